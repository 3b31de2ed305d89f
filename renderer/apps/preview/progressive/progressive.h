/* The progressive renderer turns requests into frames, on two threads of its own. One makes a coarse pass of the latest
 * request in a few milliseconds. The other refines a request that has stood for a moment, and gives it up when there is
 * a newer one. So nothing slow, not even denoising, is ever in a coarse pass's way. With nothing to do, both sleep. */
#pragma once

#include "renderer/apps/preview/progressive/request.h"
#include "renderer/apps/preview/threads/wakeup.h"

typedef struct pr_progressive pr_progressive;

/* `wakeup` is called when there is a frame to collect. Destroy it whether or not this succeeds. */
pr_status pr_progressive_create(unsigned threads, pr_wakeup wakeup, pr_progressive **progressive, pr_error *error);

/* `progressive` may be NULL. */
void pr_progressive_destroy(pr_progressive *progressive);

/* Makes a request in place of any before it, and returns its number at once. */
uint64_t pr_progressive_ask(pr_progressive *progressive, pr_view *view, const pr_settings *settings);

/* If there is a newer frame, exchanges it for the caller's, which starts zeroed. The caller frees its last. */
bool pr_progressive_collect(pr_progressive *progressive, pr_preview_frame *frame);
