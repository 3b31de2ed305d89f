/* Code_Aster's elements may have a component at only some of their nodes. It writes +0 at the others, and nothing in
 * the file tells that from a value. Three patterns are sure enough. */
#include "scene/formats/med/med.h"

static bool is_plain_zero(double value)
{
    return value == 0 && !signbit(value);
}

static bool is_named(const pr_field *field, size_t component, const char *start)
{
    return pr_span_starts(pr_span_of(field->component_names.items[component]), start);
}

static bool is_translation(const pr_field *field, size_t component)
{
    return is_named(field, component, "DX") || is_named(field, component, "DY") || is_named(field, component, "DZ");
}

/* The centre of a shell of 7 or 9 nodes has rotations alone. It moves as the cell of its other nodes does. */
static bool move_shell_centre(const uint32_t *nodes, int corners, pr_field *field)
{
    double *centre = &field->values[nodes[2 * corners] * field->components];
    for (size_t k = 0; k < field->components; k++)
        if (is_translation(field, k) && !is_plain_zero(centre[k]))
            return false;
    bool moved = false;
    for (size_t k = 0; k < field->components; k++) {
        for (int i = 0; i < 2 * corners && is_translation(field, k); i++) {
            const double weight = corners == 4 ? (i < 4 ? -0.25 : 0.5) : (i < 3 ? -1.0 : 4.0) / 9;
            centre[k] += weight * field->values[nodes[i] * field->components + k];
        }
        moved |= is_translation(field, k) && centre[k] != 0;
    }
    return moved;
}

static pr_status move_shell_centres(pr_dataset_builder *builder, pr_field *field)
{
    bool moved = false;
    for (const pr_cell *cell = builder->cells.items; cell < builder->cells.items + builder->cells.count; cell++) {
        const pr_element *element = &pr_builder_cell_type(builder, cell)->element;
        const int corners = pr_shape_corner_count(element->shape);
        if (pr_shape_dimension(element->shape) == 2 && element->node_count == 2 * corners + 1)
            moved |= move_shell_centre(pr_builder_cell_nodes(builder, cell), corners, field);
    }
    return moved ? PR_BUILDER_WARN(builder,
                                   "field '%.64s' has no move at the centres of shells, which follow their other nodes",
                                   field->name)
                 : PR_OK;
}

static bool has_rotation(const pr_field *field, uint32_t node)
{
    for (size_t k = 0; k < field->components; k++)
        if (is_named(field, k, "DR") && fabs(field->values[node * field->components + k]) > 0)
            return true;
    return false;
}

enum { OF_SOLID = 1, ROTATES = 2 };

/* All the nodes of a shell have rotations, if any of them turns. */
static void mark_nodes(const pr_dataset_builder *builder, const pr_field *field, const pr_cell *cell, uint8_t *marks)
{
    const pr_element *element = &pr_builder_cell_type(builder, cell)->element;
    const uint32_t *nodes = pr_builder_cell_nodes(builder, cell);
    uint8_t mark = pr_shape_dimension(element->shape) == 3 ? OF_SOLID : 0;
    for (int i = 0; i < element->node_count && mark == 0; i++)
        mark = has_rotation(field, nodes[i]) ? ROTATES : 0;
    for (int i = 0; i < element->node_count; i++)
        marks[nodes[i]] |= mark;
}

/* A solid's nodes have no rotations, but where a shell or a beam is joined to it. */
static pr_status clear_rotations_of_solids(pr_dataset_builder *builder, pr_field *field)
{
    uint8_t *marks = pr_allocate_zeroed(builder->nodes.count, sizeof *marks);
    bool cleared = false;
    if (!marks)
        return PR_FAIL_MEMORY(builder->error);
    for (size_t i = 0; i < builder->cells.count; i++)
        mark_nodes(builder, field, &builder->cells.items[i], marks);
    for (uint32_t node = 0; node < field->rows; node++) {
        const bool lacks = marks[node] == OF_SOLID && !has_rotation(field, node);
        for (size_t k = 0; lacks && k < field->components; k++)
            if (is_named(field, k, "DR"))
                field->values[node * field->components + k] = NAN;
        cleared |= lacks;
    }
    free(marks);
    return cleared ? PR_BUILDER_WARN(builder, "field '%.64s' has no rotations in solids, so their zeros are left out",
                                     field->name)
                   : PR_OK;
}

/* Whether a component is 0 at every node that is no corner, though not at the corners of all such cells. */
static bool is_at_corners_alone(const pr_dataset_builder *builder, const pr_field *field, size_t component)
{
    bool has_any = false;
    for (const pr_cell *cell = builder->cells.items; cell < builder->cells.items + builder->cells.count; cell++) {
        const pr_element *element = &pr_builder_cell_type(builder, cell)->element;
        for (int i = 0; i < element->node_count && element->degree > 1; i++) {
            const double value = field->values[pr_builder_cell_nodes(builder, cell)[i] * field->components + component];
            if (isnan(value) || is_plain_zero(value))
                continue;
            if (i >= pr_shape_corner_count(element->shape))
                return false;
            has_any = true;
        }
    }
    return has_any;
}

/* Nodes that have no value get those of the first-order cell, when the field is completed. */
static void clear_beyond_corners(const pr_dataset_builder *builder, pr_field *field, size_t component)
{
    for (const pr_cell *cell = builder->cells.items; cell < builder->cells.items + builder->cells.count; cell++) {
        const pr_element *element = &pr_builder_cell_type(builder, cell)->element;
        for (int i = pr_shape_corner_count(element->shape); i < element->node_count; i++)
            field->values[pr_builder_cell_nodes(builder, cell)[i] * field->components + component] = NAN;
    }
}

/* A force may well be at one corner alone, and is named as the move or the rotation that it works on. */
pr_status pr_med_mend_aster_field(pr_dataset_builder *builder, pr_field *field)
{
    bool rotates = false;
    for (size_t k = 0; k < field->components; k++) {
        rotates |= is_named(field, k, "DR");
        if (is_translation(field, k) || is_named(field, k, "DR") || !is_at_corners_alone(builder, field, k))
            continue;
        clear_beyond_corners(builder, field, k);
        PR_TRY(PR_BUILDER_WARN(builder,
                               "field '%.64s' has %.16s at the corners of cells alone, so that is taken to be linear",
                               field->name, field->component_names.items[k]));
    }
    if (!rotates || strstr(field->name, "_NODA"))
        return PR_OK;
    PR_TRY(move_shell_centres(builder, field));
    return clear_rotations_of_solids(builder, field);
}
