/* Choosing which of a tile's pixels take a sample.
 *
 * Pixels stop only at set counts, and by the sums of their own tile alone. So the choice is the same however the
 * samples are divided between tile jobs. */
#pragma once

#include "renderer/transport/tile.h"

/* Pixels of a tile in square blocks, so that rays that are neighbours in a batch run close together. */
typedef struct {
    pr_tile tile;
    size_t count;
    uint16_t pixels[PR_TILE_PIXELS];
} pr_pixel_list;

#define PR_FOR_GOOD UINT32_MAX

/* Lists the pixels that take the sample of this number, and returns the number at which to choose again, or
 * PR_FOR_GOOD. The job's sums must be those of the samples before. */
uint32_t pr_choose_pixels(const pr_renderer *renderer, const pr_tile_job *job, uint32_t sample, pr_pixel_list *list);
