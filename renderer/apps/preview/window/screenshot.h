/* Saving a picture under a name that no file has. */
#pragma once

#include <limits.h>

#include "renderer/image/picture.h"

/* Writes STEM-001.png, or the first such name that is free, in the current folder. STEM is that of `input`. */
pr_status pr_save_screenshot(const char *input, const pr_picture *picture, bool with_alpha, char name[NAME_MAX + 1],
                             pr_error *error);
