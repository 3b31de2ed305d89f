/* Which parts of patches and arcs are on the surface, once solids have been cut from each other. */
#pragma once

#include "lib/query/curves/arc.h"
#include "lib/query/solid/winding.h"

/* 0 if the point is off the domain, is trimmed or cut away, or is inside `hiding`, which may be NULL.
 * Otherwise 1, or -1 where the outward normal of a solid is against Pu x Pv. */
int pr_exposure(const pr_placed_patch *placed, const pr_winding_target *hiding, pr_uv at);

/* An objective, with no slope or curvature yet, that accepts only exposed points. `placed` must outlive it. */
pr_objective pr_surface_filter(const pr_placed_patch *placed);

/* The same for the points of the patch's loops. */
pr_objective pr_loop_filter(const pr_placed_patch *placed);

/* The exposure of a patch just to the left and right of an arc on it, as seen in (u,v). Arcs that are nearer
 * together than their solid's clearance have the same flanks. */
typedef struct {
    int left, right;
} pr_flanks;

pr_flanks pr_arc_flanks(const pr_arc_path *path, int side, const pr_winding_target *hiding, const pr_arc_point *point);

/* Cuts an arc where `classify` changes its answer, and hands each part to `take`, which returns false to fail. */
typedef struct {
    int (*classify)(const void *context, const pr_arc_path *path, const pr_arc_point *point);
    bool (*take)(void *context, const pr_arc_path *part, int kind);
    void *context;
} pr_arc_divider;

bool pr_divide_arc(const pr_arc_path *path, const pr_arc_divider *divider);

/* Keeps the parts of arcs beside which both their patches are exposed. An edge must already be split wherever a
 * crossing ends on it. False if memory ran out. */
bool pr_keep_exposed_arcs(const pr_geometry_pair *geometries, const pr_winding_target *hiding, unsigned threads,
                          pr_arc_list *arcs);
