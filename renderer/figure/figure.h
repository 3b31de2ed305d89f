/* Figure mode: nearly flat colours on a plain page, with lines to show the shape. One sample is a finished picture. */
#pragma once

#include "renderer/figure/lattice.h"

/* As pr_add_path_samples, for a plain film. The lattice's queue must have its renderer and its counts. */
void pr_add_figure_samples(pr_lattice *lattice, pr_tile area, const pr_overlay *overlay, pr_tile_job *job);
