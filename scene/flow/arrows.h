/* How long arrows are, and how they stand at their sites. */
#pragma once

#include "scene/flow/glyphs.h"

/* The length, for each unit of the field, at which the arrows just clear each other; 0 if the field is 0 at all the
 * sites. NaN if memory ran out. */
double pr_fitting_arrow_scale(const pr_flow_sites *sites);

/* Those that would be shorter than `least_length` are left out. */
pr_status pr_add_arrows(const pr_flow_sites *sites, double scale, double least_length, pr_glyphs *glyphs,
                        pr_error *error);
