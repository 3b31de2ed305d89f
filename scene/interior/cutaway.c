#include "scene/interior/cutaway.h"

#include <patchray/measure.h>

#include <stdatomic.h>
#include <stdio.h>

#include "lib/base/box.h"
#include "lib/query/locate/locator.h"
#include "scene/dataset/evaluate.h"
#include "scene/description/extent.h"
#include "scene/description/fields.h"
#include "scene/interior/section.h"

static void release_interior(pr_interior *interior)
{
    if (!interior || atomic_fetch_sub(&interior->holders, 1) > 1)
        return;
    for (size_t i = 0; interior->isosurfaces && i < interior->prober.scene->meshes.count; i++)
        pr_isosurface_destroy(interior->isosurfaces[i]);
    free(interior->isosurfaces);
    pr_locator_destroy(interior->locator);
    pr_prober_free(&interior->prober);
    pr_strings_free(&interior->strings);
    pr_strings_free(&interior->warnings);
    free(interior);
}

/* A field's own name may hold a colon, so what follows the last one is a component only if it must be. */
static pr_status find_iso_quantities(const pr_scene *scene, pr_interior *interior, pr_quantity **quantities,
                                     pr_error *error)
{
    const pr_iso_settings *iso = &interior->iso;
    if (!strchr(iso->name, ':') || pr_scene_field(scene, iso->name))
        return pr_scene_quantities(scene, iso->name, iso->component, quantities, error);
    if (!pr_keep_text(&interior->strings, iso->name))
        return PR_FAIL_MEMORY(error);
    char *name = interior->strings.items[interior->strings.count - 1], *colon = strrchr(name, ':');
    *colon = '\0';
    return pr_scene_quantities(scene, name, colon + 1, quantities, error);
}

static pr_status warn_of_level(const pr_scene *scene, pr_interior *interior, const pr_quantity *quantities,
                               double level, pr_level_report report, pr_error *error)
{
    interior->prober.has_spikes |= report.spikes > 0;
    if (report.level_cells > 0)
        return pr_scene_warn(scene, &interior->warnings, error,
                             "\"%.100s\" is %g all over %zu cells, which hold no isosurface", interior->iso.name, level,
                             report.level_cells);
    if (report.parts + report.spikes > 0)
        return PR_OK;
    double all[2] = {NAN, NAN}, range[2];
    for (size_t i = 0; i < scene->meshes.count; i++)
        if (quantities[i].field) {
            pr_quantity_range(&quantities[i], range);
            all[0] = fmin(all[0], range[0]);
            all[1] = fmax(all[1], range[1]);
        }
    return pr_scene_warn(scene, &interior->warnings, error,
                         "\"%.100s\" never reaches %g in a volume cell; at the nodes it runs from %g to %g",
                         interior->iso.name, level, all[0], all[1]);
}

static pr_status make_isosurfaces(const pr_scene *scene, pr_interior *interior, const pr_quantity *quantities,
                                  pr_error *error)
{
    const pr_iso_settings *iso = &interior->iso;
    interior->isosurfaces = pr_allocate_zeroed(scene->meshes.count, sizeof(pr_isosurface *));
    if (!interior->isosurfaces)
        return PR_FAIL_MEMORY(error);
    pr_level_report reports[PR_MAX_LEVELS] = {{0}};
    bool any = false;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_mesh *mesh = scene->meshes.items[i];
        if (quantities[i].field && pr_has_volume_cells(&mesh->shape))
            PR_TRY(pr_isosurface_create(mesh, &quantities[i], iso->levels, iso->level_count, reports,
                                        &interior->isosurfaces[i], error));
        any = any || interior->isosurfaces[i];
    }
    if (!any)
        return PR_FAIL(error, PR_BAD_INPUT,
                       "an isosurface needs volume cells, and \"%.100s\" is on none; --contours draws "
                       "its levels on a surface",
                       iso->name);
    for (unsigned i = 0; i < iso->level_count; i++)
        PR_TRY(warn_of_level(scene, interior, quantities, iso->levels[i], reports[i], error));
    return PR_OK;
}

static bool needs_locator(const pr_scene *scene, const pr_interior *interior)
{
    bool needs = interior->has_booleans;
    for (uint32_t i = 0; i + scene->cuts.count < scene->objects.count; i++)
        needs |= !pr_has_volume_cells(&pr_scene_mesh(scene, i)->shape);
    return needs;
}

static pr_status fill_interior(const pr_cutaway *cutaway, pr_interior *interior, pr_error *error)
{
    const pr_scene *scene = cutaway->scene;
    const bool has_planes = cutaway->clips.count + cutaway->slices.count > 0;
    for (size_t i = 0; i < scene->solids.count; i++)
        interior->has_booleans |=
            scene->solids.items[i].kind != PR_SOLID_OBJECT && scene->solids.items[i].kind != PR_SOLID_CLIP;
    PR_TRY(pr_prober_create(scene, has_planes || scene->cuts.count > 0 ? PR_VOLUME_CELLS : PR_NO_CELLS,
                            &interior->prober, error));
    if ((has_planes || interior->iso.name || (interior->has_flow && interior->has_booleans)) &&
        needs_locator(scene, interior))
        PR_TRY(pr_locator_create(cutaway->geometry, &(pr_locator_options){sizeof(pr_locator_options), 1, true},
                                 &interior->locator, error));
    if (!interior->iso.name)
        return PR_OK;
    interior->iso.name = pr_keep_text(&interior->strings, interior->iso.name);
    pr_quantity *quantities = NULL;
    pr_status status =
        interior->iso.name ? find_iso_quantities(scene, interior, &quantities, error) : PR_FAIL_MEMORY(error);
    if (status == PR_OK)
        status = make_isosurfaces(scene, interior, quantities, error);
    free(quantities);
    return status;
}

static bool same_iso(const pr_iso_settings *a, const pr_iso_settings *b)
{
    if (!a->name || !b->name)
        return a->name == b->name;
    bool same =
        strcmp(a->name, b->name) == 0 && strcmp(a->component, b->component) == 0 && a->level_count == b->level_count;
    for (unsigned i = 0; same && i < a->level_count; i++)
        same = a->levels[i] == b->levels[i];
    return same;
}

static pr_status find_interior(pr_cutaway *cutaway, const pr_settings *settings, const pr_cutaway *previous,
                               pr_error *error)
{
    pr_iso_settings iso = settings->cutaway.iso;
    if (iso.name)
        snprintf(iso.component, sizeof iso.component, "%s", pr_iso_component(settings));
    const bool has_planes = cutaway->clips.count + cutaway->slices.count > 0;
    if (!pr_shows_inside(cutaway->scene, settings))
        return PR_OK;
    if (previous && previous->interior && same_iso(&previous->interior->iso, &iso) &&
        (previous->interior->has_flow || !previous->interior->has_booleans || !pr_shows_flow(&settings->flow)) &&
        has_planes == (previous->clips.count + previous->slices.count > 0)) {
        cutaway->interior = previous->interior;
        atomic_fetch_add(&cutaway->interior->holders, 1);
        return PR_OK;
    }
    cutaway->interior = pr_allocate_zeroed(1, sizeof *cutaway->interior);
    if (!cutaway->interior)
        return PR_FAIL_MEMORY(error);
    cutaway->interior->holders = 1;
    cutaway->interior->has_flow = pr_shows_flow(&settings->flow);
    cutaway->interior->iso = iso;
    return fill_interior(cutaway, cutaway->interior, error);
}

static pr_status mark_replaced(pr_cutaway *cutaway, pr_error *error)
{
    const pr_scene *scene = cutaway->scene;
    const pr_interior *interior = cutaway->interior;
    const size_t first_cap = scene->objects.count - scene->cuts.count;
    free(cutaway->replaced);
    cutaway->replaced = pr_allocate_zeroed(scene->objects.count, sizeof *cutaway->replaced);
    if (!cutaway->replaced)
        return PR_FAIL_MEMORY(error);
    bool any = false;
    cutaway->shows_skin = false;
    for (size_t i = 0; i < first_cap; i++) {
        const bool has_inside = interior->prober.objects[i].volume ||
                                (interior->locator && pr_body_is_closed(&interior->locator->bodies[i]));
        cutaway->replaced[i] = (cutaway->slices.count > 0 && has_inside) ||
                               (cutaway->flow && cutaway->flow->is_within[i]) ||
                               (interior->isosurfaces && interior->isosurfaces[scene->objects.items[i].mesh]);
        any |= cutaway->replaced[i];
        cutaway->shows_skin |= !cutaway->replaced[i];
    }
    for (size_t i = 0; i < scene->cuts.count; i++)
        cutaway->replaced[first_cap + i] = cutaway->replaced[scene->cuts.items[i].first_object];
    return any ? PR_OK
               : PR_FAIL(error, PR_BAD_INPUT, "a slice needs volume cells or a closed surface, and there is neither");
}

static pr_plane_list place_planes(pr_plane_list planes, pr_box box)
{
    for (unsigned i = 0; i < planes.count; i++)
        if (planes.items[i].through_centre)
            planes.items[i] =
                (pr_plane){pr_box_is_empty(box) ? pr_vec(0, 0, 0) : pr_box_centre(box), planes.items[i].normal, false};
    return planes;
}

/* The edges on the surface are a sample of the faces' nodes, so those inside may stray some times as far. */
static void include_scatter(pr_cutaway *cutaway, const pr_plane *plane, uint32_t first, uint32_t end)
{
    const pr_plane_scatter found = pr_find_scatter(cutaway->scene, plane, first, end);
    cutaway->scatter = pr_max(cutaway->scatter, 4 * pr_max(found.behind, found.ahead));
}

static pr_status examine_planes(pr_cutaway *cutaway, pr_error *error)
{
    const pr_scene *scene = cutaway->scene;
    for (const pr_clip_plane *cut = scene->cuts.items; cut < scene->cuts.items + scene->cuts.count; cut++)
        include_scatter(cutaway, &cut->plane, cut->first_object, cut->end_object);
    for (unsigned i = 0; i < cutaway->clips.count + cutaway->slices.count; i++) {
        const bool is_slice = i >= cutaway->clips.count;
        const pr_plane *plane = is_slice ? &cutaway->slices.items[i - cutaway->clips.count] : &cutaway->clips.items[i];
        include_scatter(cutaway, plane, 0, (uint32_t)(scene->objects.count - scene->cuts.count));
        PR_TRY(pr_warn_of_plane(scene, plane, is_slice, &cutaway->warnings, error));
    }
    return PR_OK;
}

/* A point of a cap is left, however it is rounded. */
static bool keeps_flow_point(const void *context, uint32_t object, pr_vec3 point)
{
    const pr_cutaway *cutaway = context;
    const double slack = 1e-6 * pr_box_diagonal(cutaway->box) + pr_box_rounding(cutaway->box);
    for (unsigned i = 0; i < cutaway->clips.count; i++)
        if (pr_plane_height(&cutaway->clips.items[i], point) > slack)
            return false;
    return pr_solids_leave(cutaway, object, point);
}

static pr_status add_flow(pr_cutaway *cutaway, const pr_settings *settings, const pr_cutaway *previous, pr_error *error)
{
    const double whole_size = pr_box_diagonal(cutaway->box);
    const pr_box shown = pr_cutaway_box(cutaway, settings->skin != PR_SKIN_NONE);
    cutaway->flow_request =
        (pr_flow_request){.scene = cutaway->scene,
                          .geometry = cutaway->geometry,
                          .settings = settings->flow,
                          .clips = cutaway->clips,
                          .slices = cutaway->slices,
                          .has_isosurfaces = settings->cutaway.iso.name != NULL,
                          .filter = {keeps_flow_point, cutaway},
                          .shown_size = pr_box_is_empty(shown) ? whole_size : pr_box_diagonal(shown),
                          .whole_size = whole_size,
                          .pixels = pr_picture_measure(&settings->image)};
    if (previous && previous->flow && pr_same_flow_request(&previous->flow_request, &cutaway->flow_request)) {
        cutaway->flow = previous->flow;
        cutaway->flow->holders++;
    } else {
        PR_TRY(pr_flow_create(&cutaway->flow_request, &cutaway->flow, error));
    }
    if (cutaway->flow->has_within)
        PR_TRY(mark_replaced(cutaway, error));
    return pr_strings_append(&cutaway->warnings, &cutaway->flow->warnings, error);
}

static pr_status fill(pr_cutaway *cutaway, const pr_settings *settings, const pr_cutaway *previous, pr_error *error)
{
    if (previous)
        cutaway->box = previous->box;
    else if (cutaway->scene->solids.count > 0)
        PR_TRY(pr_measure_bounds(cutaway->geometry, cutaway->scene->threads, &cutaway->box, error));
    else
        cutaway->box = pr_scene_box(cutaway->scene);
    cutaway->clips = place_planes(settings->cutaway.clips, cutaway->box);
    cutaway->slices = place_planes(settings->cutaway.slices, cutaway->box);
    PR_TRY(examine_planes(cutaway, error));
    PR_TRY(find_interior(cutaway, settings, previous, error));
    if (!cutaway->interior)
        return PR_OK;
    PR_TRY(pr_warn_of_spikes(&cutaway->interior->prober, &cutaway->warnings, error));
    PR_TRY(pr_strings_append(&cutaway->warnings, &cutaway->interior->warnings, error));
    if (cutaway->slices.count > 0 || settings->cutaway.iso.name)
        PR_TRY(mark_replaced(cutaway, error));
    if (pr_shows_flow(&settings->flow))
        PR_TRY(add_flow(cutaway, settings, previous, error));
    if (cutaway->clips.count + cutaway->slices.count > 1 && pr_cutaway_is_empty(cutaway))
        return pr_scene_warn(cutaway->scene, &cutaway->warnings, error,
                             "the planes together leave nothing of the model; --clip takes away the side that its "
                             "normal points to");
    return PR_OK;
}

pr_status pr_cutaway_create(const pr_scene *scene, const pr_geometry *geometry, const pr_settings *settings,
                            const pr_cutaway *previous, pr_cutaway **cutaway, pr_error *error)
{
    *cutaway = pr_allocate_zeroed(1, sizeof **cutaway);
    if (!*cutaway)
        return PR_FAIL_MEMORY(error);
    **cutaway = (pr_cutaway){.scene = scene, .geometry = geometry, .shows_skin = true};
    return fill(*cutaway, settings, previous, error);
}

void pr_cutaway_destroy(pr_cutaway *cutaway)
{
    if (!cutaway)
        return;
    release_interior(cutaway->interior);
    pr_flow_release(cutaway->flow);
    pr_strings_free(&cutaway->warnings);
    free(cutaway->replaced);
    free(cutaway);
}

bool pr_cutaway_keeps(const pr_cutaway *cutaway, uint32_t object, pr_vec3 point)
{
    bool kept = !(cutaway->replaced && cutaway->replaced[object]);
    for (unsigned i = 0; i < cutaway->clips.count; i++)
        kept &= pr_plane_height(&cutaway->clips.items[i], point) < 0;
    return kept;
}
