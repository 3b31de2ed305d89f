#include "lib/query/locate/locator.h"

#include <stdlib.h>

#include "lib/base/options.h"
#include "lib/base/threads.h"
#include "lib/query/curves/arc_search.h"
#include "lib/query/curves/exposure.h"
#include "lib/query/solid/solids.h"

static pr_box crease_box(const void *context, size_t item)
{
    const pr_locator *locator = context;
    const pr_geometry_pair geometries = {{locator->target.geometry, locator->target.geometry}};
    pr_patch_pair pair;
    const pr_arc_path path = pr_arc_follow(&geometries, &locator->creases.items[item], &pair);
    return pr_arc_box(&path);
}

static bool find_creases(pr_locator *locator, unsigned threads)
{
    const pr_geometry_pair geometries = {{locator->target.geometry, locator->target.geometry}};
    return pr_find_solid_arcs(locator->target.geometry, pr_box_empty(), threads, &locator->creases) &&
           pr_keep_exposed_arcs(&geometries, NULL, threads, &locator->creases) &&
           pr_add_all_loop_arcs(locator->target.geometry, &locator->creases) &&
           pr_tree_over(locator->creases.count, crease_box, locator, 1, threads, &locator->crease_tree);
}

static pr_status fill(const pr_geometry *geometry, const pr_locator_options *options, pr_locator *locator,
                      pr_error *error)
{
    PR_TRY(pr_bodies_create(geometry, &locator->bodies, error));
    locator->target = pr_whole_target(geometry, locator->bodies);
    locator->open_object = pr_first_open_object(geometry, locator->bodies);
    if (!pr_patch_index_build(geometry, !options->inside_only, options->threads, &locator->index) ||
        (!options->inside_only && !find_creases(locator, options->threads)))
        return PR_FAIL_MEMORY(error);
    return PR_OK;
}

pr_status pr_locator_create(const pr_geometry *geometry, const pr_locator_options *options, pr_locator **locator,
                            pr_error *error)
{
    *locator = NULL;
    pr_locator_options known = {0};
    PR_TRY(pr_take_options(options, &known, sizeof known, error));
    pr_locator *made = pr_allocate_zeroed(1, sizeof *made);
    const pr_status status = made ? fill(geometry, &known, made, error) : PR_FAIL_MEMORY(error);
    if (status == PR_OK)
        *locator = made;
    else
        pr_locator_destroy(made);
    return status;
}

void pr_locator_destroy(pr_locator *locator)
{
    if (!locator)
        return;
    pr_tree_free(&locator->crease_tree);
    free(locator->creases.items);
    pr_patch_index_free(&locator->index);
    free(locator->bodies);
    free(locator);
}

pr_status pr_locator_check_closed(const pr_locator *locator, pr_error *error)
{
    if (locator->open_object == PR_NO_OBJECT)
        return PR_OK;
    return pr_body_check_closed(locator->target.geometry, locator->bodies, locator->open_object, error);
}

typedef struct {
    pr_patch_search search; /* its radius turns negative once the point is found to be on an edge */
    const pr_locator *locator;
} edge_search;

/* An edge strays from its chord by no more than its control points do, which are measured from the point. */
static bool may_pass(const pr_face_curve *curve, double tolerance)
{
    const pr_vec3 start = curve->controls[0].point, chord = pr_sub(curve->controls[curve->degree].point, start);
    double stray = 0;
    for (int i = 1; i < curve->degree; i++)
        stray = pr_max(stray, pr_length(pr_cross(pr_sub(curve->controls[i].point, start), chord)));
    return pr_length(pr_cross(start, chord)) <= stray + 2 * tolerance * pr_length(chord);
}

static void try_edges(pr_patch_search *search, pr_patch_id id)
{
    const pr_locator *locator = ((const edge_search *)search)->locator;
    pr_placed_patch placed;
    pr_place_patch(locator->target.geometry, id, search->box.min, &placed);
    const double tolerance = locator->bodies[id.object].tolerance - locator->bodies[id.object].gap;
    for (int edge = 0; edge < pr_edge_count(placed.net.face.kind); edge++) {
        const pr_face_curve curve = pr_face_edge(&placed.net.face, edge);
        if (!may_pass(&curve, tolerance))
            continue;
        const pr_minimum nearest = pr_edge_nearest(&placed.net.face, edge, pr_vec(0, 0, 0));
        const pr_objective filter = pr_surface_filter(&placed);
        if (nearest.value <= tolerance * tolerance && (!filter.accept || filter.accept(filter.context, nearest.at)))
            search->radius_squared = -1;
    }
}

/* A ray from a point that is a rounding error outside a sharp edge can miss both of its faces. */
static bool is_on_edge(const pr_locator *locator, pr_vec3 point)
{
    edge_search s = {{{point, point}, locator->target.tolerance * locator->target.tolerance, try_edges, NULL}, locator};
    if (pr_is_finite(point))
        pr_search_patches(&locator->index, &s.search);
    return s.search.radius_squared < 0;
}

void pr_locate_batch(const pr_locator *locator, const pr_vec3 *points, size_t count, pr_location *locations)
{
    pr_winding windings[PR_WINDING_BATCH];
    pr_windings_at(&locator->target, points, count, windings);
    for (size_t i = 0; i < count; i++)
        if (windings[i].touches || is_on_edge(locator, points[i]))
            locations[i] = PR_ON;
        else
            locations[i] = windings[i].ahead > 0 ? PR_INSIDE : PR_OUTSIDE;
}

pr_status pr_contains(const pr_locator *locator, const pr_vec3 *points, size_t count, pr_location *locations,
                      unsigned threads, pr_error *error)
{
    PR_TRY(pr_locator_check_closed(locator, error));
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic) if (count > PR_WINDING_BATCH)
    for (size_t first = 0; first < count; first += PR_WINDING_BATCH)
        pr_locate_batch(locator, &points[first], count - first < PR_WINDING_BATCH ? count - first : PR_WINDING_BATCH,
                        &locations[first]);
    return PR_OK;
}
