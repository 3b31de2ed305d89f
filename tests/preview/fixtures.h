/* What the tests of the preview's parts share. */
#pragma once

#include <semaphore.h>

#include "renderer/apps/preview/threads/wakeup.h"
#include "renderer/transport/prepared_scene.h"
#include "tests/support/check.h"

#define LEVER SOURCE_DIR "/assets/models/lever.msh"
#define BALL SOURCE_DIR "/assets/models/ball.msh"

pr_view *subject_of(const char *path);

/* An wakeup that posts `bell`, which it sets up. */
pr_wakeup wakeup_of(sem_t *bell);

/* Fails the test if the bell stays silent for minutes. */
void await(sem_t *bell);
