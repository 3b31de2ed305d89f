/* The true shape of one face of a cell, whatever its degree. */
#pragma once

#include "scene/dataset/cell_set.h"

/* A cell, loaded. It points into itself, so it can't be copied. */
typedef struct {
    const pr_cell_type *type;
    pr_cell_map map;
    double coefficients[3 * PR_MAX_BASIS_SIZE];
} pr_cell_shape;

static inline void pr_cell_shape_load(pr_cell_shape *shape, const pr_cell_set *set, uint32_t cell)
{
    shape->type = pr_type_of(set, cell);
    shape->map = pr_load_cell(set, cell, shape->coefficients, 3);
}

static inline pr_vec3 pr_shape_face_point(const pr_cell_shape *shape, int face, pr_uv at)
{
    return pr_map_point(&shape->map, pr_face_position(shape->type, face, false, at));
}

/* The patch that a face is or, if that is of higher degree, the one through its corners, edge middles and centre. */
static inline pr_bezier pr_cell_face_patch(const pr_cell_set *set, uint32_t cell, int face)
{
    const pr_face_map *map = &pr_type_of(set, cell)->faces[face];
    if (pr_face_is_quadratic(map->basis)) {
        uint32_t slots[PR_MAX_SLOTS];
        double weights[PR_MAX_SLOTS];
        return pr_face_patch(pr_face_of(set, cell, face, false, slots, weights), set->nodes.items);
    }
    pr_cell_shape shape;
    pr_cell_shape_load(&shape, set, cell);
    pr_vec3 points[9] = {{0}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < (map->basis.kind == PR_TRIANGLE ? 3 - i : 3); j++)
            points[3 * i + j] = pr_shape_face_point(&shape, face, (pr_uv){0.5 * i, 0.5 * j});
    static const uint32_t in_order[9] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    return pr_face_patch((pr_face_nodes){{map->basis.kind, 2, 2, false}, in_order, NULL}, points);
}
