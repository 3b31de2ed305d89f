#include "scene/formats/vtk/piece.h"

#include "scene/dataset/builder/grid.h"
#include "scene/io/text.h"

#include <stdlib.h>

static pr_vtk_role usual_role(pr_span name, pr_field_location location)
{
    static const struct {
        const char *name;
        pr_vtk_role by_location[2];
    } known[] = {{"RationalWeights", {PR_VTK_WEIGHTS, PR_VTK_FIELD}},
                 {"HigherOrderDegrees", {PR_VTK_FIELD, PR_VTK_DEGREES}},
                 {"vtkGhostType", {PR_VTK_GHOSTS, PR_VTK_GHOSTS}},
                 {"vtkGhostLevels", {PR_VTK_UNUSED, PR_VTK_GHOST_LEVELS}},
                 {"vtkOriginalPointIds", {PR_VTK_UNUSED, PR_VTK_UNUSED}},
                 {"vtkOriginalCellIds", {PR_VTK_UNUSED, PR_VTK_UNUSED}},
                 /* VTK has no groups, but some programs' cell fields stand for them. */
                 {"CellEntityIds", {PR_VTK_FIELD, PR_VTK_LABELS}},
                 {"gmsh:physical", {PR_VTK_FIELD, PR_VTK_LABELS}},
                 {"material", {PR_VTK_FIELD, PR_VTK_LABELS}},
                 {"attribute", {PR_VTK_FIELD, PR_VTK_LABELS}},
                 {"MaterialIDs", {PR_VTK_FIELD, PR_VTK_LABELS}}};
    for (size_t i = 0; i < PR_COUNT_OF(known); i++)
        if (pr_span_is(name, known[i].name))
            return known[i].by_location[location != PR_FIELD_POINT];
    return PR_VTK_FIELD;
}

pr_status pr_vtk_add_attribute(pr_vtk_piece *piece, pr_span name, pr_field_location location, size_t components,
                               pr_error *error)
{
    PR_TRY(pr_check_field_size(name, components, piece->attributes.count, error));
    const pr_vtk_role role = usual_role(name, location);
    const bool idle = role == PR_VTK_GHOSTS && location == PR_FIELD_POINT && piece->structure == PR_VTK_UNSTRUCTURED &&
                      !piece->is_alone;
    const pr_vtk_attribute attribute = {.name = pr_text_copy(name.text, name.length),
                                        .role = idle ? PR_VTK_UNUSED : role,
                                        .location = location,
                                        .components = components};
    if (attribute.name && PR_PUSH(&piece->attributes, attribute))
        return PR_OK;
    free(attribute.name);
    return PR_FAIL_MEMORY(error);
}

bool pr_vtk_find_structure(pr_span name, pr_vtk_structure *structure)
{
    static const char *const names[][3] = {
        [PR_VTK_UNSTRUCTURED] = {"UnstructuredGrid", "UNSTRUCTURED_GRID", "PolyData"},
        [PR_VTK_CURVILINEAR] = {"StructuredGrid", "STRUCTURED_GRID"},
        [PR_VTK_RECTILINEAR] = {"RectilinearGrid", "RECTILINEAR_GRID"},
        [PR_VTK_IMAGE] = {"ImageData", "STRUCTURED_POINTS"}};
    for (*structure = PR_VTK_UNSTRUCTURED; *structure <= PR_VTK_IMAGE; ++*structure)
        for (size_t k = 0; k < PR_COUNT_OF(names[0]) && names[*structure][k]; k++)
            if (pr_span_is(name, names[*structure][k]))
                return true;
    return false;
}

pr_status pr_vtk_set_extent(pr_vtk_piece *piece, const double extent[6], pr_error *error)
{
    for (size_t axis = 0; axis < 3; axis++) {
        const double low = extent[2 * axis], high = extent[2 * axis + 1];
        if (!(fabs(low) <= INT32_MAX && fabs(high) <= INT32_MAX) || low != floor(low) || high != floor(high))
            return PR_FAIL(error, PR_BAD_INPUT, "the grid's indices run from %.15g to %.15g", low, high);
        piece->grid.start[axis] = low;
        piece->grid.sizes[axis] = high < low ? 0 : (size_t)(high - low) + 1;
    }
    return pr_grid_counts(piece->grid.sizes, &piece->point_count, &piece->lists[PR_VTK_CELLS].count, error);
}

size_t pr_vtk_cell_count(const pr_vtk_piece *piece)
{
    size_t count = 0;
    for (int list = 0; list < PR_VTK_CELL_LISTS; list++)
        count += piece->lists[list].count;
    return count;
}

pr_vtk_slot pr_vtk_find_slot(const pr_vtk_piece *piece, size_t slot)
{
    pr_vtk_piece *own = (pr_vtk_piece *)piece; /* as strchr does */
    if (slot == PR_VTK_POINT_SLOT)
        return (pr_vtk_slot){&own->points, "points", piece->point_count * piece->dimensions, true};
    if (slot == PR_VTK_TYPE_SLOT)
        return (pr_vtk_slot){&own->types, "types", piece->lists[PR_VTK_CELLS].count, true};
    if (slot < PR_VTK_LIST_SLOTS)
        return (pr_vtk_slot){&own->ticks[slot - PR_VTK_TICK_SLOTS], "coordinates",
                             piece->grid.sizes[slot - PR_VTK_TICK_SLOTS], true};
    if (slot < PR_VTK_ATTRIBUTE_SLOTS) {
        const size_t list = (slot - PR_VTK_LIST_SLOTS) / 2, unknown = SIZE_MAX / 16;
        pr_vtk_cells *cells = &own->lists[list];
        if ((slot - PR_VTK_LIST_SLOTS) % 2 == 0)
            return (pr_vtk_slot){&cells->connectivity, list < PR_VTK_CELL_LISTS ? "connectivity" : "faces", unknown,
                                 true};
        return (pr_vtk_slot){&cells->offsets, "offsets", list < PR_VTK_CELL_LISTS ? cells->count + 1 : unknown, true};
    }
    pr_vtk_attribute *attribute = &own->attributes.items[slot - PR_VTK_ATTRIBUTE_SLOTS];
    return (pr_vtk_slot){&attribute->values, attribute->name,
                         pr_vtk_row_count(piece, attribute->location) * attribute->components,
                         attribute->role != PR_VTK_FIELD && attribute->role != PR_VTK_UNUSED};
}

pr_status pr_vtk_find_field(pr_dataset_builder *builder, const pr_vtk_piece *piece, const pr_vtk_attribute *attribute,
                            unsigned namesakes, uint32_t *field)
{
    unsigned copy = namesakes + 1;
    for (const pr_vtk_attribute *other = piece->attributes.items; other < attribute; other++)
        copy += other->location == attribute->location && strcmp(other->name, attribute->name) == 0;
    pr_field *found;
    PR_TRY(pr_builder_field_copy(builder, pr_span_of(attribute->name), copy, attribute->location, attribute->components,
                                 &found));
    *field = (uint32_t)(found - builder->dataset->fields.items);
    const pr_strings *names = &attribute->component_names;
    for (size_t i = found->component_names.count; i < attribute->components && names->count > 0; i++)
        PR_TRY(pr_strings_add(&found->component_names, pr_span_of(i < names->count ? names->items[i] : ""),
                              builder->error));
    return PR_OK;
}

void pr_vtk_piece_free(pr_vtk_piece *piece)
{
    for (size_t slot = 0; slot < pr_vtk_slot_count(piece); slot++)
        free(pr_vtk_find_slot(piece, slot).array->owned);
    for (size_t i = 0; i < piece->attributes.count; i++) {
        free(piece->attributes.items[i].name);
        pr_strings_free(&piece->attributes.items[i].component_names);
    }
    free(piece->attributes.items);
}
