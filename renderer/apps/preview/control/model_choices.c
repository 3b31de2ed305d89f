#include "renderer/apps/preview/control/model_choices.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/error.h"
#include "renderer/apps/preview/control/coloring.h"
#include "renderer/apps/preview/control/flow_choices.h"
#include "renderer/apps/preview/control/setting_text.h"
#include "scene/description/step_name.h"

/* A warp's slider goes to this many times its first scale. */
static const double WARP_HEADROOM = 3;

static const char *listed_name(const pr_viewer *viewer, const char *name)
{
    const size_t place = pr_viewer_find_field(viewer, name);
    return place < viewer->field_names.count ? viewer->field_names.items[place] : NULL;
}

pr_iso_settings pr_explicit_iso(const pr_viewer *viewer, const pr_settings *settings)
{
    pr_iso_settings iso = settings->cutaway.iso;
    const char *colon = iso.name && !pr_scene_field(viewer->view->scene, iso.name) ? strrchr(iso.name, ':') : NULL;
    if (iso.name)
        snprintf(iso.component, sizeof iso.component, "%s", colon ? colon + 1 : pr_iso_component(settings));
    if (colon) {
        char *name = strndup(iso.name, (size_t)(colon - iso.name));
        iso.name = listed_name(viewer, name);
        free(name);
    }
    const pr_field *field = pr_scene_field(viewer->view->scene, iso.name);
    if (field && field->components > 1 && !iso.component[0])
        snprintf(iso.component, sizeof iso.component, "magnitude");
    return iso;
}

static pr_value_extent extent_of(const pr_viewer *viewer, const pr_iso_settings *iso)
{
    pr_field_settings field = {.name = iso->name, .factor = 1};
    memcpy(field.component, iso->component, sizeof field.component);
    pr_field_view view;
    pr_field_view_create(viewer->view->scene, true, &field, &view, NULL);
    pr_field_view_free(&view);
    return field.extent;
}

void pr_viewer_adopt_model(pr_viewer *viewer)
{
    const pr_settings settings = pr_viewer_settings(viewer);
    const pr_warp warp = pr_viewer_warp(viewer);
    viewer->level_extent = extent_of(viewer, &settings.cutaway.iso);
    if (warp.name && !warp.automatic && fabs(warp.scale) > viewer->warp_limit)
        viewer->warp_limit = WARP_HEADROOM * fabs(warp.scale);
}

void pr_viewer_withdraw_choices(pr_viewer *viewer)
{
    viewer->choices = viewer->built;
    if (viewer->choices.swings)
        pr_viewer_choose(viewer)->swings = false;
    viewer->is_playing = false;
    pr_viewer_adopt_model(viewer);
}

static void place_planes(pr_plane_list *planes, const pr_plane_list *placed)
{
    for (unsigned i = 0; i < planes->count; i++)
        planes->items[i] = planes->items[i].through_centre ? placed->items[i] : planes->items[i];
}

/* Only the scene's own planes can lack a point, and it has placed those. */
static pr_cutaway_settings cutaway_of(const pr_viewer *viewer)
{
    pr_cutaway_settings cutaway = pr_viewer_settings(viewer).cutaway;
    place_planes(&cutaway.clips, &viewer->view->cutaway->clips);
    place_planes(&cutaway.slices, &viewer->view->cutaway->slices);
    return cutaway;
}

static void choose_cutaway(pr_viewer *viewer, pr_cutaway_settings cutaway)
{
    cutaway.iso.name = pr_viewer_keep_name(viewer, cutaway.iso.name);
    pr_viewer_choose(viewer)->cutaway = cutaway;
    viewer->choices.has_cutaway = true;
}

static pr_plane_list *active_list(pr_cutaway_settings *cutaway)
{
    return cutaway->clips.count == 0 && cutaway->slices.count > 0 ? &cutaway->slices : &cutaway->clips;
}

bool pr_viewer_plane(const pr_viewer *viewer, pr_plane *plane)
{
    pr_cutaway_settings cutaway = cutaway_of(viewer);
    const pr_plane_list *planes = active_list(&cutaway);
    *plane = planes->count > 0 ? planes->items[planes->count - 1] : (pr_plane){0};
    return planes->count > 0;
}

bool pr_viewer_plane_is_slice(const pr_viewer *viewer)
{
    pr_cutaway_settings cutaway = cutaway_of(viewer);
    return active_list(&cutaway) == &cutaway.slices;
}

pr_vec3 pr_viewer_centre(const pr_viewer *viewer)
{
    const pr_box box = viewer->navigator.box;
    const pr_vec3 centre = pr_box_centre(box), size = pr_sub(box.max, box.min);
    return pr_vec(pr_shorten(centre.x, size.x), pr_shorten(centre.y, size.y), pr_shorten(centre.z, size.z));
}

void pr_viewer_set_plane(pr_viewer *viewer, pr_vec3 point, pr_vec3 normal)
{
    pr_cutaway_settings cutaway = cutaway_of(viewer);
    pr_plane_list *planes = active_list(&cutaway);
    planes->count += planes->count == 0;
    if (pr_max_norm(normal) == 1) /* then it can be written as x=0.5 */
        point = pr_scale(pr_abs(normal), pr_dot(pr_abs(normal), point));
    planes->items[planes->count - 1] = (pr_plane){.point = point, .normal = normal};
    choose_cutaway(viewer, cutaway);
}

static pr_vec3 nearest_axis(pr_vec3 direction)
{
    const double most = pr_max_norm(direction);
    if (fabs(direction.x) == most)
        return pr_vec(copysign(1, direction.x), 0, 0);
    return fabs(direction.y) == most ? pr_vec(0, copysign(1, direction.y), 0) : pr_vec(0, 0, copysign(1, direction.z));
}

void pr_viewer_switch_planes(pr_viewer *viewer)
{
    const pr_cutaway_settings before = cutaway_of(viewer);
    pr_cutaway_settings *last = &viewer->turned_off;
    const bool were_on = before.clips.count + before.slices.count > 0;
    if (!were_on && last->clips.count + last->slices.count == 0) {
        pr_viewer_set_plane(viewer, pr_viewer_centre(viewer),
                            nearest_axis(pr_scale(viewer->renderer->lens.forward, -1)));
        return;
    }
    choose_cutaway(viewer, were_on ? (pr_cutaway_settings){.iso = before.iso}
                                   : (pr_cutaway_settings){last->clips, last->slices, before.iso});
    last->clips = before.clips;
    last->slices = before.slices;
}

void pr_viewer_flip_plane(pr_viewer *viewer)
{
    pr_plane plane;
    if (pr_viewer_plane(viewer, &plane))
        pr_viewer_set_plane(viewer, plane.point, pr_scale(plane.normal, -1));
}

void pr_viewer_switch_slice(pr_viewer *viewer)
{
    pr_cutaway_settings cutaway = cutaway_of(viewer);
    pr_plane_list *from = active_list(&cutaway), *to = from == &cutaway.clips ? &cutaway.slices : &cutaway.clips;
    if (from->count == 0 || to->count == PR_MAX_PLANES)
        return;
    to->items[to->count++] = from->items[--from->count];
    choose_cutaway(viewer, cutaway);
}

static bool is_same_quantity(const pr_iso_settings *a, const pr_iso_settings *b)
{
    return a->name && b->name && strcmp(a->name, b->name) == 0 && strcmp(a->component, b->component) == 0;
}

pr_status pr_viewer_switch_iso(pr_viewer *viewer, pr_error *error)
{
    pr_cutaway_settings cutaway = cutaway_of(viewer);
    pr_iso_settings *last = &viewer->turned_off.iso;
    if (cutaway.iso.name) {
        *last = cutaway.iso;
        last->name = pr_viewer_keep_name(viewer, last->name);
        choose_cutaway(viewer, (pr_cutaway_settings){.clips = cutaway.clips, .slices = cutaway.slices});
        return PR_OK;
    }
    pr_settings shown = viewer->settings;
    shown.cutaway.iso = (pr_iso_settings){.name = shown.field.name, .level_count = 1};
    cutaway.iso = pr_explicit_iso(viewer, &shown);
    const bool returns = !cutaway.iso.name || is_same_quantity(&cutaway.iso, last);
    cutaway.iso = returns ? *last : cutaway.iso;
    if (!cutaway.iso.name)
        return PR_FAIL(error, PR_BAD_CALL, "an isosurface needs a field; V shows one");
    viewer->level_extent = extent_of(viewer, &cutaway.iso);
    const double low = viewer->level_extent.low, high = viewer->level_extent.high;
    if (!returns)
        cutaway.iso.levels[0] = pr_shorten(0.5 * low + 0.5 * high, high - low);
    choose_cutaway(viewer, cutaway);
    return PR_OK;
}

void pr_viewer_set_level(pr_viewer *viewer, double level)
{
    pr_cutaway_settings cutaway = cutaway_of(viewer);
    if (!cutaway.iso.name)
        return;
    cutaway.iso.levels[cutaway.iso.level_count - 1] = level;
    choose_cutaway(viewer, cutaway);
}

pr_warp pr_viewer_warp(const pr_viewer *viewer)
{
    const pr_warp warp = pr_viewer_settings(viewer).warp, *made = &viewer->view->scene->warp;
    return warp.automatic && viewer->view->scene->settings.warp.automatic && strcmp(warp.name, made->name) == 0 ? *made
                                                                                                                : warp;
}

static pr_status choose_warp(pr_viewer *viewer, pr_warp warp, pr_error *error)
{
    const bool is_named = warp.name != NULL;
    warp.name = pr_viewer_keep_name(viewer, warp.name);
    if (is_named && !warp.name)
        return PR_FAIL_MEMORY(error);
    pr_viewer_choose(viewer)->warp = warp;
    viewer->choices.has_warp = true;
    return PR_OK;
}

/* No option takes a scene file's own warp away, but one can scale it to nothing. */
pr_status pr_viewer_warp_by(pr_viewer *viewer, const char *name, pr_error *error)
{
    const pr_warp now = pr_viewer_warp(viewer), *last = &viewer->last_warp;
    if (now.name && now.scale != 0)
        viewer->last_warp = (pr_warp){pr_viewer_keep_name(viewer, now.name), now.scale, now.automatic};
    if (!name)
        return choose_warp(viewer, (pr_warp){.name = viewer->view->scene->own_settings.warp.name}, error);
    if (last->name && strcmp(last->name, name) == 0)
        return choose_warp(viewer, *last, error);
    viewer->warp_limit = 0;
    return choose_warp(viewer, (pr_warp){.name = name, .scale = 1, .automatic = true}, error);
}

/* A displacement, going by what solvers call it; or else the first vector. */
static const char *likeliest_warp(const pr_viewer *viewer)
{
    const char *found = NULL;
    for (size_t i = 0; i < viewer->field_names.count; i++) {
        const char *name = viewer->field_names.items[i];
        if (!pr_field_can_warp(pr_scene_field(viewer->view->scene, name)))
            continue;
        if (strcasestr(name, "disp") || strcasestr(name, "depl") || strcasecmp(name, "u") == 0)
            return name;
        found = found ? found : name;
    }
    return found;
}

pr_status pr_viewer_switch_warp(pr_viewer *viewer, pr_error *error)
{
    const pr_warp now = pr_viewer_warp(viewer);
    if (now.name && now.scale != 0)
        return pr_viewer_warp_by(viewer, NULL, error);
    const char *name = viewer->last_warp.name ? viewer->last_warp.name : likeliest_warp(viewer);
    return name ? pr_viewer_warp_by(viewer, name, error)
                : PR_FAIL(error, PR_BAD_CALL, "this model has no vector field to warp by");
}

pr_status pr_viewer_set_warp_scale(pr_viewer *viewer, double scale, pr_error *error)
{
    const char *name = pr_viewer_warp(viewer).name;
    return name ? choose_warp(viewer, (pr_warp){.name = name, .scale = scale}, error)
                : PR_FAIL(error, PR_BAD_CALL, "the model is not warped; W warps it");
}

pr_status pr_viewer_scale_warp(pr_viewer *viewer, double factor, pr_error *error)
{
    const pr_warp warp = pr_viewer_warp(viewer);
    return warp.automatic ? PR_FAIL(error, PR_BAD_CALL, "the warp's scale is still being found")
                          : pr_viewer_set_warp_scale(viewer, factor * warp.scale, error);
}

unsigned pr_viewer_step(const pr_viewer *viewer)
{
    return (unsigned)pr_min(pr_viewer_settings(viewer).step, (double)viewer->view->scene->step_count - 1);
}

static pr_status check_steps(const pr_viewer *viewer, pr_error *error)
{
    return viewer->view->scene->step_count > 1 ? PR_OK
                                               : PR_FAIL(error, PR_BAD_CALL, "this model has only one time step");
}

/* Those that follow the model's size or centre would otherwise move with it. */
static pr_status hold_scale_and_planes(pr_viewer *viewer, pr_error *error)
{
    pr_plane plane;
    if (pr_viewer_settings(viewer).warp.automatic)
        PR_TRY(choose_warp(viewer, pr_viewer_warp(viewer), error));
    if (pr_viewer_plane(viewer, &plane))
        choose_cutaway(viewer, cutaway_of(viewer));
    return PR_OK;
}

pr_status pr_viewer_set_step(pr_viewer *viewer, unsigned step, pr_error *error)
{
    PR_TRY(check_steps(viewer, error));
    pr_viewer_hold_range(viewer);
    pr_viewer_hold_arrow_scale(viewer);
    PR_TRY(hold_scale_and_planes(viewer, error));
    pr_viewer_choose(viewer)->step = step;
    viewer->choices.has_step = true;
    return PR_OK;
}

pr_status pr_viewer_next_step(pr_viewer *viewer, bool backward, pr_error *error)
{
    const size_t count = viewer->view->scene->step_count;
    return pr_viewer_set_step(viewer, (unsigned)((pr_viewer_step(viewer) + (backward ? count - 1 : 1)) % count), error);
}

pr_status pr_viewer_switch_playing(pr_viewer *viewer, pr_error *error)
{
    PR_TRY(check_steps(viewer, error));
    viewer->is_playing = !viewer->is_playing;
    if (viewer->choices.swings)
        pr_viewer_choose(viewer)->swings = false;
    return PR_OK;
}

static bool is_warped(const pr_viewer *viewer)
{
    const pr_warp warp = pr_viewer_warp(viewer);
    return warp.name && warp.scale != 0;
}

pr_status pr_viewer_switch_swinging(pr_viewer *viewer, pr_error *error)
{
    const bool starts = !viewer->choices.swings;
    if (starts && !is_warped(viewer))
        PR_TRY(pr_viewer_switch_warp(viewer, error));
    pr_viewer_choose(viewer)->swings = starts;
    viewer->choices.phase = 0;
    viewer->is_playing = false;
    return PR_OK;
}

bool pr_viewer_prefers_swinging(const pr_viewer *viewer)
{
    const pr_scene *scene = viewer->view->scene;
    return pr_is_at_mode(scene) || (scene->step_count == 1 && is_warped(viewer));
}

void pr_viewer_swing_on(pr_viewer *viewer, double turns)
{
    const bool goes_on = is_warped(viewer) && hold_scale_and_planes(viewer, NULL) == PR_OK;
    pr_viewer_choose(viewer)->swings = goes_on;
    viewer->choices.phase = fmod(viewer->choices.phase + turns, 1);
}

pr_status pr_viewer_switch_undeformed(pr_viewer *viewer, pr_error *error)
{
    const bool shown = !pr_viewer_settings(viewer).undeformed;
    if (shown && !is_warped(viewer))
        return PR_FAIL(error, PR_BAD_CALL, "the model is not warped; W warps it");
    pr_viewer_choose(viewer)->undeformed = shown;
    viewer->choices.has_undeformed = true;
    return PR_OK;
}
