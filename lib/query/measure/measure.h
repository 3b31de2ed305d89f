/* The parts of measuring that follow the arcs of pr_find_solid_arcs. Those that can fail return false if memory ran
 * out. */
#pragma once

#include "lib/patch/integrate.h"
#include "lib/query/curves/crossing.h"

/* The least box round a geometry's surface. If `arcs` is NULL, it finds just the ones that matter. */
bool pr_surface_bounds(const pr_geometry *geometry, const pr_arc_list *arcs, unsigned threads, pr_box *bounds);

/* Adds to `content` the size of what is left of the objects in all the geometry's solids. Sets `is_sampled` if that
 * takes pr_scanned_content. */
bool pr_measure_solids(const pr_geometry *geometry, const pr_crossings *found, unsigned threads, pr_content *content,
                       bool *is_sampled);

/* Of the exposed part of a patch, with no need of its borders. It is slow, and misses what is under 1/50 of the patch
 * across. */
pr_content pr_scanned_content(const pr_placed_patch *placed);
