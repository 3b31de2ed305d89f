/* Figure mode: nearly flat colours on a plain page, with lines to show the shape. One sample is a finished picture. */
#ifndef PR_FIGURE_FIGURE_H
#define PR_FIGURE_FIGURE_H

#include "renderer/figure/lattice.h"

/* Adds samples `first` to `end` - 1 to a tile's block of a plain film, and their rays to `counts`. `lattice` is memory
 * to work in. */
void pr_add_figure_samples(const pr_renderer *renderer, pr_lattice *lattice, unsigned tile, uint32_t first,
                           uint32_t end, double *block, pr_ray_counts *counts);

#endif
