#include "renderer/apps/preview/control/viewer.h"

#include <string.h>

#include "lib/base/error.h"
#include "renderer/apps/preview/control/coloring.h"
#include "renderer/apps/preview/control/model_choices.h"
#include "renderer/transport/pick.h"

static pr_settings settings_with(const pr_viewer *viewer, const pr_model_choices *choices)
{
    const pr_settings model = pr_chosen_settings(viewer->view->state->source->scene, choices);
    pr_settings settings = viewer->settings;
    settings.step = model.step;
    settings.warp = model.warp;
    settings.undeformed = model.undeformed;
    settings.flow = model.flow;
    settings.cutaway = model.cutaway;
    settings.cutaway.iso = pr_explicit_iso(viewer, &model);
    settings.camera = viewer->navigator.camera;
    settings.image.width = viewer->navigator.width;
    settings.image.height = viewer->navigator.height;
    return settings;
}

pr_settings pr_viewer_settings(const pr_viewer *viewer)
{
    return settings_with(viewer, &viewer->choices);
}

/* The ground stays where the swing has been lowest, and does not bob with the model. */
static void steady_cycle(const pr_viewer *viewer, pr_settings *settings)
{
    const pr_ground_settings placed = pr_place_ground(viewer->view->scene, settings, pr_prepared_of(viewer->view)->box);
    settings->cycle_amplitude = viewer->view->settings.cycle_amplitude;
    if (!settings->ground.has_height)
        settings->ground.height = pr_min(placed.height, viewer->renderer->ground_height);
    settings->ground.has_height = true;
}

/* Of what is built. Finding a field's extent takes a pass over the model, so it is done only once. */
static pr_settings current_settings(const pr_viewer *viewer)
{
    pr_settings settings = settings_with(viewer, &viewer->built);
    if (viewer->built.swings)
        steady_cycle(viewer, &settings);
    if (viewer->knows_extent) {
        const pr_field_settings *found = &viewer->renderer->settings.field;
        settings.field.extent = found->extent;
        if (!settings.field.has_range)
            memcpy(settings.field.range, found->range, sizeof found->range);
        settings.field.has_range = true;
    }
    return settings;
}

static pr_framing framing_of(const pr_viewer *viewer)
{
    const pr_settings settings = current_settings(viewer);
    return pr_framing_for(pr_prepared_of(viewer->view), &settings);
}

/* Takes from the view the settings that the user hasn't chosen. */
static void adopt_settings(pr_viewer *viewer)
{
    const pr_settings before = viewer->settings;
    pr_settings *settings = &viewer->settings;
    *settings = viewer->view->settings;
    settings->image.mode = viewer->chose.mode ? before.image.mode : settings->image.mode;
    settings->image.axes = viewer->chose.axes ? before.image.axes : settings->image.axes;
    settings->edges.shown = viewer->chose.edges ? before.edges.shown : settings->edges.shown;
    pr_viewer_adopt_coloring(viewer, &before.field);
    pr_viewer_adopt_model(viewer);
    viewer->navigator.box = pr_box_union(pr_prepared_of(viewer->view)->box, viewer->view->cutaway->box);
    viewer->stale = true;
}

pr_status pr_viewer_create(pr_view *view, unsigned width, unsigned height, pr_viewer *viewer, pr_error *error)
{
    *viewer = (pr_viewer){.view = view, .navigator = {.width = width, .height = height}};
    adopt_settings(viewer);
    pr_viewer_go_home(viewer);
    return pr_viewer_update(viewer, error);
}

void pr_viewer_free(pr_viewer *viewer)
{
    pr_renderer_destroy(viewer->renderer);
    pr_view_release(viewer->view);
    free(viewer->field_names.items);
    pr_strings_free(&viewer->components);
    pr_strings_free(&viewer->names);
    *viewer = (pr_viewer){0};
}

pr_status pr_viewer_update(pr_viewer *viewer, pr_error *error)
{
    if (!viewer->stale)
        return PR_OK;
    const pr_settings settings = current_settings(viewer);
    pr_renderer *renderer;
    PR_TRY(pr_renderer_create(pr_prepared_of(viewer->view), &settings, &renderer, error));
    pr_renderer_destroy(viewer->renderer);
    viewer->renderer = renderer;
    viewer->knows_extent = true;
    viewer->stale = false;
    viewer->version++;
    return PR_OK;
}

pr_status pr_viewer_change_view(pr_viewer *viewer, pr_view *view, const pr_model_choices *built, pr_error *error)
{
    pr_view *old = viewer->view;
    viewer->view = view;
    viewer->camera_is_scenes &= built->number != viewer->built.number; /* a save may have changed the scene's */
    viewer->built = *built;
    viewer->stale = true;
    /* A cut or a flow brings the values inside into the extent. A swing changes no value. */
    const bool only_swings =
        built->swings && view->state->source == old->state->source && view->settings.step == old->settings.step;
    viewer->knows_extent &=
        (view->scene == old->scene || only_swings) &&
        pr_shows_inside(view->scene, &view->settings) == pr_shows_inside(old->scene, &old->settings);
    if (view->scene != old->scene)
        adopt_settings(viewer);
    const pr_status status = pr_viewer_try_coloring(viewer, NULL) == PR_OK ? PR_OK : pr_viewer_update(viewer, error);
    pr_view_release(old);
    return status;
}

const char *pr_viewer_keep_name(pr_viewer *viewer, const char *name)
{
    for (size_t i = 0; name && i < viewer->names.count; i++)
        if (strcmp(viewer->names.items[i], name) == 0)
            return viewer->names.items[i];
    return name ? pr_keep_text(&viewer->names, name) : NULL;
}

void pr_viewer_resize(pr_viewer *viewer, unsigned width, unsigned height)
{
    pr_navigator *navigator = &viewer->navigator;
    if (width == navigator->width && height == navigator->height)
        return;
    navigator->width = width;
    navigator->height = height;
    viewer->stale = true;
    const pr_settings settings = pr_viewer_settings(viewer);
    if (pr_shows_flow(&settings.flow))
        pr_viewer_choose(viewer);
    if (viewer->camera_is_scenes)
        pr_viewer_go_home(viewer);
}

pr_navigator *pr_viewer_move(pr_viewer *viewer)
{
    viewer->stale = true;
    viewer->camera_is_scenes = false;
    return &viewer->navigator;
}

void pr_viewer_frame(pr_viewer *viewer, pr_vec3 forward)
{
    const pr_framing framing = framing_of(viewer);
    pr_navigator *navigator = pr_viewer_move(viewer);
    const pr_camera *camera = &navigator->camera;
    const pr_camera open = {.up = navigator->vertical, .projection = camera->projection, .fov = camera->fov};
    navigator->camera = pr_camera_frame(open, forward, &framing);
}

void pr_viewer_go_home(pr_viewer *viewer)
{
    const pr_framing framing = framing_of(viewer);
    const pr_camera *own = &viewer->view->scene->settings.camera;
    pr_navigator *navigator = pr_viewer_move(viewer);
    navigator->camera = pr_camera_place(*own, &framing);
    navigator->vertical = pr_normalize(own->up);
    viewer->camera_is_scenes = true;
}

/* Looking round the place lets a zoom toward a silhouette close in on it, from whichever side the pointer is on. */
double pr_viewer_depth_near(const pr_viewer *viewer, double x, double y)
{
    enum { SPOKES = 16 };
    for (unsigned radius = 0; radius < viewer->navigator.height; radius += 1 + radius / 2)
        for (int spoke = 0; spoke < (radius > 0 ? SPOKES : 1); spoke++) {
            const double angle = 2 * PR_PI * spoke / SPOKES;
            const pr_vec3 offset = pr_vec(radius * cos(angle), radius * sin(angle), 0);
            const pr_pick pick = pr_pick_at(viewer->renderer, x + offset.x, y + offset.y);
            if (pick.depth > 0)
                return pick.depth;
        }
    return pr_pivot_depth(&viewer->navigator);
}

void pr_viewer_set_mode(pr_viewer *viewer, pr_mode mode)
{
    viewer->stale = viewer->stale || mode != viewer->settings.image.mode;
    viewer->settings.image.mode = mode;
    viewer->chose.mode = true;
}

void pr_viewer_switch_edges(pr_viewer *viewer)
{
    viewer->settings.edges.shown = !viewer->settings.edges.shown;
    viewer->stale = viewer->chose.edges = true;
}

void pr_viewer_switch_axes(pr_viewer *viewer)
{
    viewer->settings.image.axes = !viewer->settings.image.axes;
    viewer->stale = viewer->chose.axes = true;
}
