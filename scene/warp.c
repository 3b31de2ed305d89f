#include "scene/warp.h"

#include "lib/base/error.h"
#include "scene/fields.h"

#include <stdio.h>

/* The displacement of each of a patch's control points, or zero where the field has none. False if it lacks any. */
static bool displacements(const pr_scene *scene, const pr_mesh *mesh, const pr_field *field, size_t patch,
                          pr_vec3 moves[9])
{
    double controls[3][9] = {{0}};
    for (size_t axis = 0; axis < field->components; axis++)
        pr_mesh_field_controls(mesh, field, pr_field_step_of(scene, field), axis, patch, controls[axis]);
    bool complete = true;
    for (int i = 0; i < pr_point_count(&mesh->patches[patch]); i++) {
        moves[i] = pr_vec(controls[0][i], controls[1][i], controls[2][i]);
        if (!pr_is_finite(moves[i])) {
            moves[i] = pr_vec(0, 0, 0);
            complete = false;
        }
    }
    return complete;
}

static double automatic_scale(const pr_scene *scene, const char *name)
{
    double largest = 0;
    pr_box box = pr_box_empty();
    for (size_t m = 0; m < scene->meshes.count; m++) {
        const pr_mesh *mesh = scene->meshes.items[m];
        const pr_field *field = pr_mesh_field(mesh, name);
        for (size_t patch = 0; field && patch < mesh->patch_count; patch++) {
            pr_vec3 moves[9];
            displacements(scene, mesh, field, patch, moves);
            for (int i = 0; i < pr_point_count(&mesh->patches[patch]); i++)
                largest = pr_max(largest, pr_length(moves[i]));
            box = pr_box_union(box, pr_patch_hull_box(&mesh->patches[patch]));
        }
    }
    return largest > 0 ? 0.1 * pr_box_diagonal(box) / largest : 1;
}

static pr_status warp_mesh(pr_scene *scene, pr_mesh *mesh, const pr_field *field, pr_error *error)
{
    size_t incomplete = 0;
    for (size_t patch = 0; patch < mesh->patch_count; patch++) {
        pr_vec3 moves[9], *points = mesh->patches[patch].points;
        incomplete += !displacements(scene, mesh, field, patch, moves);
        for (int i = 0; i < pr_point_count(&mesh->patches[patch]); i++)
            points[i] = pr_add_scaled(points[i], moves[i], scene->warp.scale);
    }
    if (incomplete == 0)
        return PR_OK;
    char warning[512];
    snprintf(warning, sizeof warning,
             "%.250s: \"%.100s\" lacks values on %zu patches, whose points stay where they are", scene->name,
             field->name, incomplete);
    return pr_keep_text(&scene->warnings, warning) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_scene_warp(pr_scene *scene, const pr_warp *warp, pr_error *error)
{
    PR_TRY(pr_scene_check_field(scene, warp->name, error));
    for (size_t m = 0; m < scene->meshes.count; m++) {
        const pr_field *field = pr_mesh_field(scene->meshes.items[m], warp->name);
        if (field && field->components != 2 && field->components != 3)
            return PR_FAIL(error, PR_BAD_INPUT, "a warp needs a field of 2 or 3 components, and \"%.100s\" has %zu",
                           field->name, field->components);
    }
    scene->warp = (pr_warp){.name = pr_keep_text(&scene->strings, warp->name),
                            .scale = warp->automatic ? automatic_scale(scene, warp->name) : warp->scale};
    if (!scene->warp.name)
        return PR_FAIL_MEMORY(error);
    for (size_t m = 0; m < scene->meshes.count; m++) {
        const pr_field *field = pr_mesh_field(scene->meshes.items[m], warp->name);
        if (field)
            PR_TRY(warp_mesh(scene, scene->meshes.items[m], field, error));
    }
    return PR_OK;
}
