/* Cutting polygons, convex or not, into triangles. */
#pragma once

#include "scene/dataset/builder/builder.h"

enum { PR_MAX_POLYGON_CORNERS = 10000 };

typedef struct {
    uint16_t corners[3]; /* places in the polygon, in its order */
    uint8_t inner_edges; /* as in pr_cell */
} pr_polygon_part;

typedef PR_ARRAY(pr_polygon_part) pr_polygon_parts;

/* Replaces the contents of `parts` by the count - 2 triangles of the polygon through `nodes`. */
pr_status pr_polygon_split(pr_dataset_builder *builder, const uint32_t *nodes, size_t count, pr_polygon_parts *parts);

/* These take what they add from the allowance. `cell` gives the number, the row and the groups. */
pr_status pr_builder_add_first_order_cell(pr_dataset_builder *builder, pr_shape shape, pr_cell cell,
                                          const uint32_t *nodes);
pr_status pr_builder_add_polygon(pr_dataset_builder *builder, pr_cell cell, const uint32_t *nodes, size_t count);
