/* Enlarging a coarse pass to the size of the window. */
#pragma once

#include "renderer/image/picture.h"

/* Fills `large` from `small`, which shows the same height and at least the same width about the same centre. */
pr_status pr_enlarge(const pr_picture *small, unsigned threads, pr_picture *large, pr_error *error);
