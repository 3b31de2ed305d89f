/* Where a field keeps its values for each cell. */
#pragma once

#include "scene/dataset/dataset.h"

/* The rows of a field that one cell uses, and the shape functions that weigh them. */
typedef struct {
    const pr_node_map *functions; /* NULL if the field has one value in the cell */
    double *values;
    const uint32_t *rows; /* from `values`, for each node; NULL if they are in order */
} pr_cell_values;

static inline pr_cell_values pr_values_in(const pr_cell_set *set, const pr_field *field, uint32_t cell)
{
    const pr_cell *at = &set->cells.items[cell];
    const pr_node_map *own = &set->types.items[at->type].shape_functions;
    if (field->location == PR_FIELD_POINT)
        return (pr_cell_values){own, field->values, pr_nodes_of(set, cell)};
    if (field->location == PR_FIELD_CELL)
        return (pr_cell_values){NULL, &field->values[at->row * field->components], NULL};
    if (!field->scheme)
        return (pr_cell_values){own, &field->values[at->first * field->components], NULL};
    const pr_node_map *given = &field->scheme->by_shape[own->basis.shape];
    return (pr_cell_values){given->size > 0 ? given : own,
                            &field->values[at->row * field->scheme->rows_per_cell * field->components], NULL};
}

static inline int pr_row_count(const pr_cell_values *values)
{
    return values->functions ? values->functions->node_count : 1;
}

/* The components at one of a cell's rows; NULL if the cell lacks that node. */
static inline double *pr_row_values(const pr_field *field, const pr_cell_values *values, int i)
{
    const size_t row = values->rows ? values->rows[i] : (size_t)i;
    return row == PR_NO_INDEX ? NULL : &values->values[row * field->components];
}

/* A corner's shape function in the first-order cell. */
double pr_corner_weight(pr_shape shape, pr_vec3 corner, pr_vec3 xi);

/* Gives a point field its values at the nodes within polyhedra. False if memory ran out. */
bool pr_blend_added_nodes(const pr_cell_set *set, pr_field *field);

/* In each cell where a component has values at the corners and nowhere else, gives the other nodes those of the
 * first-order cell. False if memory ran out. */
bool pr_spread_corner_values(const pr_cell_set *set, pr_field *field);

/* Gives a cell whatever values it lacks of another that has the same nodes. */
void pr_merge_cell_values(const pr_cell_set *set, pr_field *field, uint32_t kept, uint32_t repeat);
