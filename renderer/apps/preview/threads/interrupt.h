/* Turns Ctrl-C and SIGTERM into a request to quit. */
#pragma once

#include <patchray/base.h>

#include "renderer/apps/preview/threads/wakeup.h"

/* `wakeup` is called when a signal has come. If this succeeds, end with pr_interrupts_release. */
pr_status pr_interrupts_catch(pr_wakeup wakeup, pr_error *error);
void pr_interrupts_release(void);

bool pr_interrupted(void);
