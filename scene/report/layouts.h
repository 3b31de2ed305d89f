/* The tables of Lagrange bases, each made when it is first wanted, by any thread. */
#pragma once

#include <stdatomic.h>

#include "lib/cell/net.h"

/* Zeroed, it is empty. */
typedef struct {
    _Atomic(pr_net_layout *) items[PR_SHAPE_UNDRAWN + 1][PR_MAX_CELL_DEGREE + 1];
} pr_layout_cache;

/* A quad of one dimension has the degree 0 in y. NULL if memory ran out. */
const pr_net_layout *pr_cached_layout(pr_layout_cache *cache, pr_shape shape, int dimension, int degree);

void pr_layout_cache_free(pr_layout_cache *cache);

/* As pr_lattice_position, for such a quad too. */
static inline pr_vec3 pr_layout_position(const pr_net_layout *layout, pr_lattice_point point)
{
    const double degree = layout->basis.degrees[0];
    return pr_vec(point.at[0] / degree, point.at[1] / degree, point.at[2] / degree);
}

static inline double pr_edge_length(const pr_cell_region *region, const pr_net_edge *edge)
{
    return edge->degree == 0 ? 0 : pr_length(pr_gradient_of(region->axes, pr_edge_direction(edge)));
}
