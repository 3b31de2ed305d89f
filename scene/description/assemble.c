#include "scene/description/assemble.h"

#include "lib/base/error.h"
#include "lib/base/transform.h"
#include "scene/description/settings/overrides.h"

pr_status pr_scene_create(const char *name, pr_read_options *options, pr_scene **scene, pr_error *error)
{
    pr_scene *made = *scene = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    made->settings = pr_default_settings();
    made->threads = options->commit.threads;
    made->reading =
        (pr_dataset_options){.threads = made->threads, .may_go_on = options->may_go_on, .context = options->context};
    PR_TRY(pr_override_reading(options->overrides, options, &made->strings, error));
    made->name = made->step_place = made->warp_place = pr_keep_text(&made->strings, name);
    pr_material material = pr_default_material(PR_PLASTIC);
    material.name = "";
    material.color.colors[0] = (pr_color){0.17f, 0.35f, 0.6f};
    material.roughness = 0.32;
    return made->name && PR_PUSH(&made->materials, material) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_scene_override(pr_scene *scene, const pr_read_options *options, pr_error *error)
{
    scene->settings.implies_beams = options->implies_beams;
    scene->own_settings = scene->settings;
    PR_TRY(pr_override_settings(options->overrides, &scene->settings, &scene->strings, error));
    scene->settings.step = options->step ? *options->step : scene->settings.step;
    return PR_OK;
}

pr_status pr_scene_add_mesh(pr_scene *scene, pr_mesh *mesh, uint32_t *number, pr_error *error)
{
    *number = (uint32_t)scene->meshes.count;
    if (PR_PUSH(&scene->meshes, mesh)) /* NOLINT(bugprone-sizeof-expression): the items are pointers */
        return PR_OK;
    pr_mesh_free(mesh);
    return PR_FAIL_MEMORY(error);
}

pr_mesh_options pr_mesh_options_from(const pr_scene *scene, const pr_read_options *options)
{
    pr_mesh_options made = {.reading = pr_reading_at(scene, scene->settings.step),
                            .tolerance = options->tolerance,
                            .fit_use = options->fit_use};
    made.reading.smooth_degrees = options->smooth_degrees;
    made.reading.flat = options->flat;
    made.reading.thickness = options->thickness;
    made.reading.beam_radius = options->beam_radius;
    made.reading.max_expansion = options->max_expansion;
    made.reading.listener = options->listener;
    return made;
}

pr_transform pr_upright(pr_up_axis up)
{
    if (up == PR_UP_X)
        return pr_transform_rotation(pr_vec(0, 1, 0), -90);
    return up == PR_UP_Y ? pr_transform_rotation(pr_vec(1, 0, 0), 90) : pr_transform_identity();
}
