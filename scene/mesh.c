#include "scene/mesh.h"

#include "scene/skin/surface.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 12 };

pr_status pr_mesh_from_patches(const pr_patch *patches, size_t count, pr_mesh **mesh, pr_error *error)
{
    pr_mesh *made = *mesh = pr_allocate_zeroed(1, sizeof *made);
    if (made) {
        made->patches = pr_allocate(count, sizeof *made->patches);
        made->sources = pr_allocate(count, sizeof *made->sources);
    }
    if (!made || !made->patches || !made->sources) {
        pr_mesh_free(made);
        *mesh = NULL;
        return PR_FAIL_MEMORY(error);
    }
    made->format = "patches";
    made->patch_count = count;
    for (size_t i = 0; i < count; i++) {
        made->patches[i] = patches[i];
        made->sources[i] = (pr_patch_source){(int64_t)i, 0, (uint8_t)((1 << pr_edge_count(patches[i].kind)) - 1)};
    }
    return PR_OK;
}

static void free_field(pr_field *field)
{
    for (size_t i = 0; i < field->steps.count; i++)
        free(field->steps.items[i].values);
    free(field->steps.items);
    free(field->name);
    pr_strings_free(&field->component_names);
}

void pr_mesh_free(pr_mesh *mesh)
{
    if (!mesh)
        return;
    for (size_t i = 0; i < mesh->fields.count; i++)
        free_field(&mesh->fields.items[i]);
    if (mesh->surface)
        pr_surface_free(mesh->surface);
    free(mesh->surface);
    free(mesh->fields.items);
    free(mesh->patches);
    free(mesh->sources);
    free(mesh->texture);
    free(mesh->normals);
    free(mesh->group_links.items);
    pr_strings_free(&mesh->groups);
    pr_strings_free(&mesh->warnings);
    pr_strings_free(&mesh->files);
    free(mesh);
}

pr_status pr_mesh_find_group(const pr_mesh *mesh, const char *name, uint32_t *group, pr_error *error)
{
    const pr_strings *groups = &mesh->groups;
    for (*group = 0; *group < groups->count; ++*group)
        if (strcmp(groups->items[*group], name) == 0)
            return PR_OK;
    for (*group = 0; *group < groups->count; ++*group)
        if (pr_span_is(pr_span_of(groups->items[*group]), name))
            return PR_OK;
    if (groups->count == 0)
        return PR_FAIL(error, PR_BAD_INPUT, "no group is called '%s'; the mesh has no groups", name);
    char list[MOST_LISTED * 64 + 1] = "";
    for (size_t i = 0, length = 0; i < groups->count && i < MOST_LISTED; i++)
        length += (size_t)snprintf(list + length, sizeof list - length, "%s'%.60s'", i ? ", " : "", groups->items[i]);
    return PR_FAIL(error, PR_BAD_INPUT, "no group is called '%s'; the groups are %s%s", name, list,
                   groups->count > MOST_LISTED ? ", ..." : "");
}

pr_vec3 pr_mesh_normal(const pr_mesh *mesh, size_t patch, double u, double v)
{
    const pr_vec3 geometric = pr_patch_normal(&mesh->patches[patch], u, v);
    if (!mesh->normals)
        return geometric;
    const pr_vec3 *corners = &mesh->normals[3 * patch];
    const pr_vec3 blend = pr_add_scaled(pr_add_scaled(pr_scale(corners[0], 1 - u - v), corners[1], u), corners[2], v);
    /* A normal that is missing, or lies nearly in the surface, is of no use. */
    const double agreement = pr_dot(blend, geometric);
    return fabs(agreement) > 0.1 ? pr_normalize(pr_scale(blend, agreement)) : geometric;
}

void pr_mesh_field_controls(const pr_mesh *mesh, const pr_field *field, size_t step, size_t component, size_t patch,
                            double controls[9])
{
    const double *column = field->steps.items[step].values + component;
    if (field->location == PR_FIELD_CELL) {
        for (int i = 0; i < 9; i++)
            controls[i] = column[patch * field->components];
        return;
    }
    const pr_surface_face *stored = &mesh->surface->faces.items[patch];
    const pr_face face = pr_surface_get(mesh->surface, patch);
    const bool by_node = field->location == PR_FIELD_POINT;
    const unsigned filled = pr_face_filled(face) & ~(by_node ? 0u : stored->borrowed);
    double values[9] = {0};
    for (uint32_t i = 0; i < 9; i++)
        if (filled >> i & 1)
            values[i] = column[(by_node ? face.slots[i] : stored->first + i) * field->components];
    pr_face_controls(face.basis, filled, values, controls);
}
