#include <patchray/curves.h>

#include <stdlib.h>

#include "lib/base/options.h"
#include "lib/query/curves/arc_search.h"
#include "lib/query/curves/exposure.h"
#include "lib/query/curves/network.h"

static pr_status read_options(const pr_curve_options *given, pr_curve_options *options, pr_error *error)
{
    *options = (pr_curve_options){0};
    PR_TRY(pr_take_options(given, options, sizeof *options, error));
    if (options->turn_degrees == 0)
        options->turn_degrees = 2;
    if (!(options->turn_degrees >= 0.01 && options->turn_degrees <= 90))
        return PR_FAIL(error, PR_BAD_CALL, "a segment may turn by 0.01 to 90 degrees, not %g", options->turn_degrees);
    return PR_OK;
}

/* Trims and joins the arcs if they are `complete`, and frees them. A curve along a seam is found from both sides, and
 * the copies may be trimmed differently, so repeats are dropped last. */
static pr_status finish(bool complete, const pr_geometry_pair *geometries, const pr_winding_target *hiding,
                        const pr_curve_options *options, pr_crossings *found, pr_curves *curves, pr_error *error)
{
    pr_curves made = {.contacts = found->contacts.items, .contact_count = found->contacts.count};
    complete = complete && pr_split_at_nodes(geometries, &found->arcs) &&
               pr_keep_exposed_arcs(geometries, hiding, options->threads, &found->arcs);
    uint32_t *nodes = complete ? pr_drop_repeated_arcs(geometries, INFINITY, &found->arcs) : NULL;
    complete = nodes && pr_join_arcs(geometries, &found->arcs, nodes, options->turn_degrees, &made);
    free(nodes);
    free(found->arcs.items);
    if (!complete) {
        pr_curves_free(&made);
        return PR_FAIL_MEMORY(error);
    }
    *curves = made;
    return PR_OK;
}

pr_status pr_intersect(const pr_geometry *first, const pr_geometry *second, const pr_curve_options *options,
                       pr_curves *curves, pr_error *error)
{
    *curves = (pr_curves){0};
    pr_curve_options known;
    PR_TRY(read_options(options, &known, error));
    if (!first->kernel || !second->kernel)
        return PR_FAIL(error, PR_BAD_CALL, "the geometry has not been committed");
    pr_crossings found = {.arcs = {0}};
    const bool complete = pr_find_crossings(first, second, NULL, known.threads, &found);
    return finish(complete, &(pr_geometry_pair){{first, second}}, NULL, &known, &found, curves, error);
}

typedef struct {
    const pr_trim_list *list;
    bool wants_repeats;
    pr_arc_list *arcs;
} edge_gatherer;

static bool gather_edge(void *context, const pr_arc *arc)
{
    const edge_gatherer *g = context;
    const pr_trim_curve *curve = &g->list->curves.items[arc->curve];
    return !curve->is_edge || (curve->is_repeated && !g->wants_repeats) || PR_PUSH(g->arcs, *arc);
}

/* Two faces' curves for an edge agree only to a tolerance, and merging them breaks the line up. So both are taken only
 * if another object may hide one of the faces. */
static bool add_edges(const pr_geometry *geometry, const pr_curve_options *options, pr_arc_list *arcs)
{
    for (pr_patch_id id = {0}; id.object < geometry->objects.count; id.object++)
        for (id.patch = 0; id.patch < pr_geometry_patch_count(geometry, id.object); id.patch++) {
            pr_placed_patch placed;
            pr_place_patch(geometry, id, pr_vec(0, 0, 0), &placed);
            const pr_trimmed_patch *trimmed = pr_placed_trims(&placed)->patches;
            const bool has_loops = trimmed && trimmed[id.patch].chart.trim != PR_UNTRIMMED;
            edge_gatherer gatherer = {&pr_placed_trims(&placed)->list, geometry->objects.count > 1, arcs};
            if (has_loops && !pr_visit_loop_arcs(&placed, gather_edge, &gatherer))
                return false;
            for (int edge = 0; !has_loops && edge < pr_edge_count(placed.net.face.kind); edge++)
                if ((!options->wants_edge ||
                     options->wants_edge(options->context, id.object, id.patch, (unsigned)edge)) &&
                    !pr_add_edge_arcs(&placed, edge, arcs))
                    return false;
        }
    return true;
}

pr_status pr_wireframe(const pr_geometry *geometry, const pr_curve_options *options, pr_curves *curves, pr_error *error)
{
    *curves = (pr_curves){0};
    pr_curve_options known;
    pr_body *bodies;
    PR_TRY(read_options(options, &known, error));
    PR_TRY(pr_bodies_create(geometry, &bodies, error));
    pr_crossings found = {.arcs = {0}};
    const bool complete = add_edges(geometry, &known, &found.arcs) &&
                          pr_find_crossings(geometry, geometry, bodies, known.threads, &found);
    const bool is_alone = geometry->objects.count == 1 && bodies[0].closure->shell_count <= 1;
    const pr_winding_target everything = pr_whole_target(geometry, bodies);
    const pr_status status = finish(complete, &(pr_geometry_pair){{geometry, geometry}}, is_alone ? NULL : &everything,
                                    &known, &found, curves, error);
    free(bodies);
    return status;
}

void pr_curves_free(pr_curves *curves)
{
    free(curves->polylines);
    free(curves->contacts);
    *curves = (pr_curves){0};
}
