#include "renderer/preview/control/viewer.h"

#include <stdio.h>

#include "lib/base/error.h"
#include "renderer/camera/pick.h"

static pr_settings current_settings(const pr_viewer *viewer)
{
    pr_settings settings = viewer->settings;
    settings.camera = viewer->navigator.camera;
    settings.image.width = viewer->navigator.width;
    settings.image.height = viewer->navigator.height;
    return settings;
}

static pr_framing framing_of(const pr_viewer *viewer)
{
    const pr_settings settings = current_settings(viewer);
    return pr_framing_for(viewer->loaded->prepared, &settings);
}

/* Takes from the loaded scene the settings that the user hasn't chosen. */
static void adopt_settings(pr_viewer *viewer)
{
    const pr_settings before = viewer->settings;
    pr_settings *settings = &viewer->settings;
    *settings = viewer->loaded->scene->settings;
    settings->field = viewer->loaded->own_field;
    settings->image.mode = viewer->chose_mode ? before.image.mode : settings->image.mode;
    settings->edges.shown = viewer->chose_edges ? before.edges.shown : settings->edges.shown;
    viewer->navigator.box = viewer->loaded->prepared->box;
    viewer->stale = true;
}

pr_status pr_viewer_create(pr_loaded_scene *loaded, unsigned width, unsigned height, pr_viewer *viewer, pr_error *error)
{
    *viewer = (pr_viewer){.loaded = loaded,
                          .navigator = {.width = width, .height = height},
                          .field = pr_loaded_scene_find_field(loaded, loaded->own_field.name)};
    adopt_settings(viewer);
    pr_viewer_go_home(viewer);
    return pr_viewer_update(viewer, error);
}

void pr_viewer_free(pr_viewer *viewer)
{
    pr_renderer_destroy(viewer->renderer);
    pr_loaded_scene_release(viewer->loaded);
    *viewer = (pr_viewer){0};
}

pr_status pr_viewer_update(pr_viewer *viewer, pr_error *error)
{
    if (!viewer->stale)
        return PR_OK;
    const pr_settings settings = current_settings(viewer);
    pr_renderer *renderer;
    PR_TRY(pr_renderer_create(viewer->loaded->prepared, &settings, &renderer, error));
    pr_renderer_destroy(viewer->renderer);
    viewer->renderer = renderer;
    viewer->settings.field = renderer->settings.field; /* so that its range is found only once */
    viewer->stale = false;
    viewer->version++;
    return PR_OK;
}

static void name_component(const pr_field *field, size_t component, char name[PR_COMPONENT_SIZE])
{
    if (component == 0)
        name[0] = '\0';
    else if (field->components <= 3 && field->component_names.count == 0)
        snprintf(name, PR_COMPONENT_SIZE, "%c", "xyz"[component - 1]);
    else
        snprintf(name, PR_COMPONENT_SIZE, "%zu", component - 1);
}

/* The scene's range and label are for its own field alone. */
static pr_status show_field(pr_viewer *viewer, pr_error *error)
{
    const pr_loaded_scene *loaded = viewer->loaded;
    pr_field_settings *field = &viewer->settings.field;
    *field = loaded->own_field;
    if (viewer->field != pr_loaded_scene_find_field(loaded, field->name) || viewer->component > 0) {
        field->name = viewer->field < loaded->field_names.count ? loaded->field_names.items[viewer->field] : NULL;
        field->label = NULL;
        field->has_range = false;
        name_component(pr_loaded_scene_field(loaded, field->name), viewer->component, field->component);
    }
    viewer->stale = true;
    const pr_status status = pr_viewer_update(viewer, error);
    if (status != PR_OK)
        field->name = NULL;
    return status;
}

/* How many choices of component there are. */
static size_t component_choices(const pr_viewer *viewer)
{
    const pr_strings *names = &viewer->loaded->field_names;
    const pr_field *field =
        viewer->field < names->count ? pr_loaded_scene_field(viewer->loaded, names->items[viewer->field]) : NULL;
    return field && field->components > 1 ? field->components + 1 : 1;
}

pr_status pr_viewer_change_scene(pr_viewer *viewer, pr_loaded_scene *loaded, pr_error *error)
{
    pr_loaded_scene *old = viewer->loaded;
    viewer->field =
        pr_loaded_scene_find_field(loaded, viewer->chose_field ? viewer->settings.field.name : loaded->own_field.name);
    viewer->loaded = loaded;
    viewer->component = viewer->component < component_choices(viewer) ? viewer->component : 0;
    viewer->camera_is_scenes = false;
    adopt_settings(viewer);
    const pr_status status = show_field(viewer, NULL) == PR_OK ? PR_OK : pr_viewer_update(viewer, error);
    pr_loaded_scene_release(old);
    return status;
}

void pr_viewer_resize(pr_viewer *viewer, unsigned width, unsigned height)
{
    pr_navigator *navigator = &viewer->navigator;
    if (width == navigator->width && height == navigator->height)
        return;
    navigator->width = width;
    navigator->height = height;
    viewer->stale = true;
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
    const pr_camera *own = &viewer->loaded->scene->settings.camera;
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
    viewer->chose_mode = true;
}

void pr_viewer_switch_edges(pr_viewer *viewer)
{
    viewer->settings.edges.shown = !viewer->settings.edges.shown;
    viewer->stale = viewer->chose_edges = true;
}

static size_t next_of(size_t index, size_t count, bool backward)
{
    return (index + (backward ? count - 1 : 1)) % count;
}

pr_status pr_viewer_next_field(pr_viewer *viewer, bool backward, pr_error *error)
{
    if (viewer->loaded->field_names.count == 0)
        return PR_FAIL(error, PR_BAD_CALL, "this model has no fields");
    viewer->field = next_of(viewer->field, viewer->loaded->field_names.count + 1, backward);
    viewer->component = 0;
    viewer->chose_field = true;
    return show_field(viewer, error);
}

pr_status pr_viewer_next_component(pr_viewer *viewer, bool backward, pr_error *error)
{
    if (component_choices(viewer) == 1)
        return PR_FAIL(error, PR_BAD_CALL, "no field with components is shown");
    viewer->component = next_of(viewer->component, component_choices(viewer), backward);
    viewer->chose_field = true;
    return show_field(viewer, error);
}
