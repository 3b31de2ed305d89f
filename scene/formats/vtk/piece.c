#include "scene/formats/vtk/piece.h"

#include "scene/io/text.h"

#include <stdlib.h>

static pr_vtk_role usual_role(pr_span name, pr_field_location location)
{
    static const struct {
        const char *name;
        pr_vtk_role by_location[2];
    } known[] = {{"RationalWeights", {PR_VTK_WEIGHTS, PR_VTK_FIELD}},
                 {"HigherOrderDegrees", {PR_VTK_FIELD, PR_VTK_DEGREES}},
                 {"vtkGhostType", {PR_VTK_UNUSED, PR_VTK_GHOSTS}},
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
    const pr_vtk_attribute attribute = {.name = pr_text_copy(name.text, name.length),
                                        .role = usual_role(name, location),
                                        .location = location,
                                        .components = components};
    if (attribute.name && PR_PUSH(&piece->attributes, attribute))
        return PR_OK;
    free(attribute.name);
    return PR_FAIL_MEMORY(error);
}

size_t pr_vtk_cell_count(const pr_vtk_piece *piece)
{
    size_t count = 0;
    for (int list = 0; list < PR_VTK_LISTS; list++)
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
    if (slot < PR_VTK_ATTRIBUTE_SLOTS) {
        pr_vtk_cells *cells = &own->lists[(slot - PR_VTK_LIST_SLOTS) / 2];
        return (slot - PR_VTK_LIST_SLOTS) % 2
                   ? (pr_vtk_slot){&cells->offsets, "offsets", cells->count + 1, true}
                   : (pr_vtk_slot){&cells->connectivity, "connectivity", SIZE_MAX / 16, true};
    }
    pr_vtk_attribute *attribute = &own->attributes.items[slot - PR_VTK_ATTRIBUTE_SLOTS];
    return (pr_vtk_slot){&attribute->values, attribute->name,
                         pr_vtk_row_count(piece, attribute->location) * attribute->components,
                         attribute->role != PR_VTK_FIELD && attribute->role != PR_VTK_UNUSED};
}

pr_status pr_vtk_find_field(pr_dataset_builder *builder, const pr_vtk_piece *piece, const pr_vtk_attribute *attribute,
                            uint32_t *field)
{
    unsigned copy = 1;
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
