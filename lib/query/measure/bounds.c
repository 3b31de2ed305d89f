/* Each side of the box touches an extreme point of a patch, of a loop that trims it or, on a solid, of a crease. The
 * patches come first, and creases are then traced only where they may lie outside the box so far, which for most solids
 * is nowhere. */
#include "lib/query/measure/measure.h"

#include "lib/base/box.h"
#include "lib/base/threads.h"
#include "lib/base/transform.h"
#include "lib/query/curves/arc_search.h"
#include "lib/query/curves/exposure.h"
#include "lib/query/solid/solids.h"

enum { CHUNKS = 16, LEAST_CHUNK = 64 };

/* The box in which no point of a solid can widen `bounds`. It is endless on each side that they have already reached.
 */
static pr_box settled_box(pr_box bounds, pr_box solid)
{
    const pr_box padded = pr_box_pad(bounds, pr_box_rounding(solid));
    double low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = pr_component(padded.min, axis), high[axis] = pr_component(padded.max, axis);
        low[axis] = low[axis] <= pr_component(solid.min, axis) ? -INFINITY : low[axis];
        high[axis] = high[axis] >= pr_component(solid.max, axis) ? INFINITY : high[axis];
    }
    return (pr_box){{low[0], low[1], low[2]}, {high[0], high[1], high[2]}};
}

static pr_box settled_for(const pr_geometry *geometry, uint32_t object, pr_box bounds)
{
    const uint32_t solid = pr_solid_of(geometry, object);
    return solid == PR_NO_SOLID ? bounds : settled_box(bounds, geometry->solids->terms[solid].box);
}

/* Widens `bounds` by the arc's extreme points that `filter` accepts, on the sides where `hull` passes `settled`. */
static void include_arc(const pr_arc_path *path, pr_objective filter, pr_box hull, pr_box settled, pr_box *bounds)
{
    for (int side = 0; side < 6; side++) {
        if (!pr_box_passes(hull, pr_box_union(settled, *bounds), side))
            continue;
        filter.slope = pr_box_side_direction(side);
        const pr_vec3 extreme = pr_arc_lowest(path, &filter, pr_pair_origin(path->pair)).position;
        if (pr_is_finite(extreme))
            *bounds = pr_box_include(*bounds, extreme);
    }
}

typedef struct {
    pr_patch_pair pair;
    pr_box hull, settled, bounds;
} loop_bounds;

static bool include_loop_arc(void *context, const pr_arc *arc)
{
    loop_bounds *b = context;
    const pr_arc_path path = {*arc, &b->pair};
    include_arc(&path, pr_loop_filter(&b->pair.sides[0]), pr_box_overlap(b->hull, pr_arc_box(&path)), b->settled,
                &b->bounds);
    return true;
}

/* Widens `bounds` by the loops on a patch that is placed at the world's origin. */
static pr_box include_loops(const pr_placed_patch *placed, pr_box settled, pr_box bounds)
{
    const pr_box hull = pr_face_hull_box(&placed->net.face);
    if (!pr_is_cut_by_trim(pr_placed_trims(placed), placed->id.patch) || pr_box_holds(settled, hull))
        return bounds;
    loop_bounds b;
    b.hull = hull, b.settled = settled, b.bounds = bounds;
    pr_pair_with_itself(placed, &b.pair);
    pr_visit_loop_arcs(placed, include_loop_arc, &b);
    return b.bounds;
}

/* On the sides where it may widen `bounds`. If nothing cuts a face, its first patch answers for all of it. */
static pr_box patch_bounds(const pr_geometry *geometry, pr_patch_id id, pr_box bounds)
{
    pr_placed_patch placed;
    const pr_patch_set *mesh = pr_object_patches(geometry, id.object);
    if (pr_is_trimmed_away(&mesh->trimmed, id.patch))
        return bounds;
    if (pr_solid_of(geometry, id.object) != PR_NO_SOLID || mesh->trimmed.patches) {
        pr_place_patch(geometry, id, pr_vec(0, 0, 0), &placed);
        const pr_box settled = settled_for(geometry, id.object, bounds);
        return include_loops(&placed, settled, pr_face_bounds(&placed.net.face, pr_surface_filter(&placed), settled));
    }
    if (!pr_starts_face(&mesh->faces, id.patch))
        return bounds;
    pr_place_face(mesh, id.patch, pr_vec(0, 0, 0), &geometry->objects.items[id.object].transform, &placed.net);
    return pr_face_bounds(&placed.net.face, (pr_objective){0}, bounds);
}

static pr_box include_object(const pr_geometry *geometry, uint32_t object, unsigned threads, pr_box bounds)
{
    const pr_patch_set *mesh = pr_object_patches(geometry, object);
    if (mesh->count == 0 || pr_box_holds(settled_for(geometry, object, bounds),
                                         pr_transform_box(&geometry->objects.items[object].transform, mesh->hull)))
        return bounds;
    const size_t count = mesh->count < CHUNKS * LEAST_CHUNK ? 1 : CHUNKS;
    pr_box chunks[CHUNKS];
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic) if (count > 1)
    for (size_t chunk = 0; chunk < count; chunk++) {
        pr_box box = bounds;
        for (size_t i = mesh->count * chunk / count; i < mesh->count * (chunk + 1) / count; i++)
            box = pr_box_union(box, patch_bounds(geometry, (pr_patch_id){object, (uint32_t)i}, box));
        chunks[chunk] = box;
    }
    for (size_t chunk = 0; chunk < count; chunk++)
        bounds = pr_box_union(bounds, chunks[chunk]);
    return bounds;
}

static pr_box settled_for_solids(const pr_geometry *geometry, pr_box bounds)
{
    pr_box all = pr_box_empty();
    for (uint32_t i = 0; i < geometry->objects.count; i++)
        if (pr_solid_of(geometry, i) != PR_NO_SOLID)
            all = pr_box_union(all, geometry->solids->terms[pr_solid_of(geometry, i)].box);
    return settled_box(bounds, all);
}

static bool include_creases(const pr_geometry *geometry, const pr_arc_list *arcs, unsigned threads, pr_box *bounds)
{
    const pr_geometry_pair geometries = {{geometry, geometry}};
    /* Where surfaces touch at an extreme point, its last digits aren't worth a search of their own. */
    const pr_box settled = settled_for_solids(
        geometry, arcs || pr_box_is_empty(*bounds) ? *bounds : pr_box_pad(*bounds, 1e-12 * pr_box_diagonal(*bounds)));
    pr_arc_list creases = {0};
    bool done = arcs || pr_find_solid_arcs(geometry, settled, threads, &creases);
    for (size_t i = 0; done && arcs && i < arcs->count; i++) {
        pr_patch_pair pair;
        const pr_arc_path path = pr_arc_follow(&geometries, &arcs->items[i], &pair);
        done = pr_box_holds(settled, pr_arc_box(&path)) || PR_PUSH(&creases, arcs->items[i]);
    }
    done = done && pr_keep_exposed_arcs(&geometries, NULL, threads, &creases);
    for (size_t i = 0; done && i < creases.count; i++) {
        pr_patch_pair pair;
        const pr_arc_path path = pr_arc_follow(&geometries, &creases.items[i], &pair);
        include_arc(&path, (pr_objective){0}, pr_arc_box(&path), settled, bounds);
    }
    free(creases.items);
    return done;
}

bool pr_surface_bounds(const pr_geometry *geometry, const pr_arc_list *arcs, unsigned threads, pr_box *bounds)
{
    *bounds = pr_box_empty();
    for (uint32_t i = 0; i < geometry->objects.count; i++)
        *bounds = include_object(geometry, i, threads, *bounds);
    return !geometry->solids || include_creases(geometry, arcs, threads, bounds);
}
