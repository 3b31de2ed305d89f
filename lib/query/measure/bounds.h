/* The least box round a geometry's surface. */
#pragma once

#include "lib/query/curves/arc.h"

/* `arcs` are those of pr_find_solid_arcs, or NULL to find just the ones that matter. False if memory ran out. */
bool pr_surface_bounds(const pr_geometry *geometry, const pr_arc_list *arcs, unsigned threads, pr_box *bounds);
