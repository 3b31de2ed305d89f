/* Cutting arcs down to what the trims leave of their patches. */
#pragma once

#include "lib/query/curves/arc.h"

/* Replaces the arcs from `first` on, which are all on `pair`, by their parts that are inside the loops of both patches
 * or that follow those loops. False if memory ran out. */
bool pr_trim_arcs(const pr_patch_pair *pair, size_t first, pr_arc_list *arcs);
