/* The nearest point is a local minimum of the distance to a patch, to a loop that trims it, or to a crease of a solid.
 */
#include "lib/query/locate/locator.h"

#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "lib/patch/minimize.h"
#include "lib/query/curves/exposure.h"

enum { BLOCK = 1 << 18, NEIGHBOURS = 32, GILBERT_STEPS = 3 };

typedef struct {
    union { /* the box is the point, and the radius is the distance so far */
        pr_patch_search patches;
        pr_search creases;
    };
    const pr_locator *locator;
    pr_nearest_point *nearest;
} point_search;

/* Whether the control points, measured from the query point, all lie past a plane at the present distance. The plane
 * faces the nearest point of their hull, as far as a few steps of Gilbert's algorithm find it. */
static bool is_beyond_radius(const pr_face *around, double radius_squared)
{
    const pr_vec3 *points = around->points;
    pr_vec3 toward = points[0];
    for (int i = 1; i < pr_face_point_count(around); i++)
        toward = pr_dot(points[i], points[i]) < pr_dot(toward, toward) ? points[i] : toward;
    for (int step = 0; step < GILBERT_STEPS && pr_dot(toward, toward) > radius_squared; step++) {
        int lowest = 0;
        double least = INFINITY;
        for (int i = 0; i < pr_face_point_count(around); i++) {
            lowest = pr_dot(points[i], toward) < least ? i : lowest;
            least = pr_min(pr_dot(points[i], toward), least);
        }
        if (least > 0 && least * (least / pr_dot(toward, toward)) > radius_squared)
            return true;
        const pr_vec3 chord = pr_sub(points[lowest], toward);
        toward = pr_add_scaled(toward, chord, pr_clamp(-pr_dot(toward, chord) / pr_dot(chord, chord), 0, 1));
    }
    return false;
}

static void visit_patch(pr_patch_search *search, pr_patch_id id)
{
    const point_search *s = (const point_search *)search;
    pr_placed_patch placed;
    pr_place_patch(s->locator->target.geometry, id, search->box.min, &placed);
    if (is_beyond_radius(&placed.net.face, search->radius_squared))
        return;
    pr_objective distance = pr_surface_filter(&placed);
    distance.curvature = 1;
    pr_minimum best = {.value = search->radius_squared};
    if (!pr_face_minimize(&placed.net.face, &distance, &best))
        return;
    search->radius_squared = best.value;
    *s->nearest = (pr_nearest_point){.u = best.at.u, .v = best.at.v, .object = id.object, .patch = id.patch};
}

static void visit_crease(pr_search *search, uint32_t item)
{
    const point_search *s = (const point_search *)search;
    const pr_geometry *geometry = s->locator->target.geometry;
    const pr_arc *arc = &s->locator->creases.items[item];
    pr_patch_pair pair;
    const pr_arc_path path = pr_arc_follow(&(pr_geometry_pair){{geometry, geometry}}, arc, &pair);
    pr_objective distance = arc->edge == PR_LOOP_EDGE ? pr_loop_filter(&pair.sides[0]) : (pr_objective){0};
    distance.curvature = 1;
    const pr_arc_point found = pr_arc_lowest(&path, &distance, search->box.min);
    const pr_vec3 offset = pr_sub(found.position, search->box.min);
    if (!(pr_dot(offset, offset) < search->radius_squared))
        return;
    search->radius_squared = pr_dot(offset, offset);
    *s->nearest = (pr_nearest_point){
        .u = found.at[0].u, .v = found.at[0].v, .object = arc->sides[0].object, .patch = arc->sides[0].patch};
}

/* From very far away, squared distances overflow or can't be told apart. From the same direction at 1e8 times the
 * geometry's size, the nearest point is as near as any, to within rounding. */
static pr_vec3 brought_near(const pr_locator *locator, pr_vec3 point)
{
    const pr_box box = locator->index.objects.nodes[0].box;
    const pr_vec3 offset = pr_sub(point, pr_box_centre(box));
    const double furthest = 1e8 * pr_box_diagonal(box);
    return pr_max_norm(offset) > furthest ? pr_add_scaled(pr_box_centre(box), pr_normalize(offset), furthest) : point;
}

static pr_nearest_point nearest_to(const pr_locator *locator, pr_vec3 point, pr_location location)
{
    pr_nearest_point nearest = {.distance = INFINITY, .position = {NAN, NAN, NAN}, .object = PR_NO_OBJECT};
    if (!pr_is_finite(point))
        return nearest;
    const pr_vec3 start = brought_near(locator, point);
    point_search s = {.patches = {{start, start}, INFINITY, visit_patch, NULL}, locator, &nearest};
    pr_search_patches(&locator->index, &s.patches);
    s.creases = (pr_search){{start, start}, s.patches.radius_squared, visit_crease, NULL};
    pr_search_tree(&locator->crease_tree, &s.creases);
    if (nearest.object == PR_NO_OBJECT)
        return nearest;
    nearest.position =
        pr_geometry_point(locator->target.geometry, nearest.object, nearest.patch, nearest.u, nearest.v).position;
    const pr_vec3 offset = pr_sub(point, nearest.position);
    const double distance =
        pr_equal(start, point) ? sqrt(s.creases.radius_squared) : pr_dot(offset, pr_normalize(offset));
    nearest.distance = location == PR_INSIDE ? -distance : distance;
    return nearest;
}

static pr_box point_box(const void *points, size_t index)
{
    const pr_vec3 point = ((const pr_vec3 *)points)[index];
    return pr_is_finite(point) ? (pr_box){point, point} : (pr_box){.min = {0, 0, 0}};
}

/* The search mostly waits on memory, so points are taken in the order of a tree over them, in which each needs much
 * the same patches as the last. With no memory for that, they are taken as they come. */
static void answer_block(const pr_locator *locator, const pr_vec3 *points, size_t count, pr_nearest_point *nearest,
                         unsigned threads)
{
    pr_tree order = {0};
    if (count > PR_WINDING_BATCH)
        pr_tree_over(count, point_box, points, NEIGHBOURS, threads, &order);
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic) if (count > PR_WINDING_BATCH)
    for (size_t first = 0; first < count; first += PR_WINDING_BATCH) {
        const size_t size = count - first < PR_WINDING_BATCH ? count - first : PR_WINDING_BATCH;
        size_t places[PR_WINDING_BATCH];
        pr_vec3 batch[PR_WINDING_BATCH];
        pr_location locations[PR_WINDING_BATCH];
        for (size_t i = 0; i < size; i++) {
            places[i] = order.items ? order.items[first + i] : first + i;
            batch[i] = points[places[i]];
        }
        pr_locate_batch(locator, batch, size, locations);
        for (size_t i = 0; i < size; i++)
            nearest[places[i]] = nearest_to(locator, batch[i], locations[i]);
    }
    pr_tree_free(&order);
}

pr_status pr_nearest(const pr_locator *locator, const pr_vec3 *points, size_t count, pr_nearest_point *nearest,
                     unsigned threads, pr_error *error)
{
    if (!locator->index.discs)
        return PR_FAIL(error, PR_BAD_CALL, "this locator was made for inside tests only");
    for (size_t first = 0; first < count; first += BLOCK)
        answer_block(locator, &points[first], count - first < BLOCK ? count - first : BLOCK, &nearest[first], threads);
    return PR_OK;
}
