#include "scene/dataset/values.h"

static bool has_gaps(const pr_field *field, size_t k)
{
    for (size_t row = 0; row < field->rows; row++)
        if (isnan(field->values[row * field->components + k]))
            return true;
    return false;
}

static bool has_corners_only(const pr_cell_set *set, const pr_field *field, size_t k, uint32_t cell)
{
    const pr_cell_type *type = pr_type_of(set, cell);
    const pr_cell_values values = pr_values_in(set, field, cell);
    const int corners = pr_shape_corner_count(type->element.shape);
    bool only = values.functions == &type->shape_functions && type->element.node_count > corners;
    for (int i = 0; only && i < type->element.node_count; i++) {
        const double *row = pr_row_values(field, &values, i);
        only = (row && !isnan(row[k])) == (i < corners);
    }
    return only;
}

/* A pyramid's apex stands for the whole top of its cube. */
double pr_corner_weight(pr_shape shape, pr_vec3 corner, pr_vec3 xi)
{
    if (shape == PR_SHAPE_PYRAMID && corner.z == 1)
        return xi.z;
    const int axes = pr_simplex_axes(shape);
    double weight = pr_simplex_sum(shape, corner) == 0 ? 1 - pr_simplex_sum(shape, xi) : 1;
    for (int axis = 0; axis < 3; axis++)
        if (pr_component(corner, axis) == 1)
            weight *= pr_component(xi, axis);
        else if (axis >= axes)
            weight *= 1 - pr_component(xi, axis);
    return weight;
}

static void spread_in_cell(const pr_cell_set *set, const pr_field *field, size_t k, uint32_t cell)
{
    const pr_cell_type *type = pr_type_of(set, cell);
    const pr_cell_values values = pr_values_in(set, field, cell);
    const int corners = pr_shape_corner_count(type->element.shape);
    for (int i = corners; i < type->element.node_count; i++) {
        double *row = pr_row_values(field, &values, i);
        double sum = 0;
        for (int corner = 0; corner < corners; corner++)
            sum += pr_corner_weight(type->element.shape, type->node_positions[corner], type->node_positions[i]) *
                   pr_row_values(field, &values, corner)[k];
        if (row)
            row[k] = sum;
    }
}

bool pr_spread_corner_values(const pr_cell_set *set, pr_field *field)
{
    bool *chosen = NULL;
    for (size_t k = 0; k < field->components && field->location != PR_FIELD_CELL; k++) {
        if (!has_gaps(field, k))
            continue;
        if (!chosen && !(chosen = pr_allocate(set->cells.count, sizeof *chosen)))
            return false;
        /* All are judged first, since neighbours share nodes. */
        for (uint32_t cell = 0; cell < set->cells.count; cell++)
            chosen[cell] = has_corners_only(set, field, k, cell);
        for (uint32_t cell = 0; cell < set->cells.count; cell++)
            if (chosen[cell])
                spread_in_cell(set, field, k, cell);
    }
    free(chosen);
    return true;
}

bool pr_blend_added_nodes(const pr_cell_set *set, pr_field *field)
{
    const size_t width = field->components;
    if (field->location != PR_FIELD_POINT || set->blends.count == 0)
        return true;
    double *values = realloc(field->values, set->nodes.count * width * sizeof *values);
    if (!values)
        return false;
    field->values = values;
    for (; field->rows < set->nodes.count; field->rows++)
        for (size_t k = 0; k < width; k++)
            values[field->rows * width + k] = NAN;
    for (const pr_node_blend *blend = set->blends.items; blend < set->blends.items + set->blends.count; blend++) {
        const bool starts = blend == set->blends.items || blend[-1].node != blend->node;
        double *row = &values[blend->node * width];
        for (size_t k = 0; k < width; k++)
            row[k] = (starts ? 0 : row[k]) + blend->weight * values[blend->source * width + k];
    }
    return true;
}

void pr_merge_cell_values(const pr_cell_set *set, pr_field *field, uint32_t kept, uint32_t repeat)
{
    if (!field->values || field->location == PR_FIELD_POINT)
        return;
    const size_t node_count = (size_t)pr_type_of(set, kept)->element.node_count;
    const bool same_order =
        pr_type_of(set, kept) == pr_type_of(set, repeat) &&
        memcmp(pr_nodes_of(set, kept), pr_nodes_of(set, repeat), node_count * sizeof(uint32_t)) == 0;
    if (field->location == PR_FIELD_ELEMENT_NODE && !same_order)
        return;
    const pr_cell_values to = pr_values_in(set, field, kept), from = pr_values_in(set, field, repeat);
    for (size_t i = 0; i < (size_t)pr_row_count(&to) * field->components; i++)
        if (isnan(to.values[i]))
            to.values[i] = from.values[i];
}
