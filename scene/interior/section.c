#include "scene/interior/section.h"

#include "lib/base/transform.h"
#include "lib/query/locate/locator.h"
#include "lib/tree/visit.h"

/* A face this near to the plane, as a share of the model's size, runs along it. Single precision can't do better. */
static const double nearness = 2e-7;

typedef struct {
    const pr_cutaway *cutaway;
    const pr_section_query *queries;
    double setback; /* that much, and clear of any scatter */
    pr_section_point *found;
} section_search;

bool pr_solids_leave(const pr_cutaway *cutaway, uint32_t object, pr_vec3 point)
{
    const pr_scene *scene = cutaway->scene;
    if (!scene->objects.items[object].in_solid)
        return true;
    if (cutaway->interior->has_booleans && cutaway->interior->locator) {
        pr_location location;
        pr_locate_batch(cutaway->interior->locator, &point, 1, &location);
        return location != PR_OUTSIDE;
    }
    const double slack = 1e-9 * pr_box_diagonal(cutaway->box);
    for (const pr_clip_plane *cut = scene->cuts.items; cut < scene->cuts.items + scene->cuts.count; cut++)
        if (object >= cut->first_object && object < cut->end_object && pr_plane_height(&cut->plane, point) > slack)
            return false;
    return true;
}

static pr_vec3 point_behind(const section_search *s, uint32_t query)
{
    return pr_add_scaled(s->queries[query].point, s->queries[query].normal, -s->setback);
}

static void offer_point(const section_search *s, uint32_t query, uint32_t object, pr_cell_point point)
{
    if (pr_solids_leave(s->cutaway, object, point_behind(s, query)))
        s->found[query] = (pr_section_point){object, point};
}

/* The step to the point behind, in the object's own coordinates. */
static pr_vec3 step_back(const section_search *s, uint32_t query, const pr_placed_volume *placed)
{
    return pr_transform_vector(&placed->inverse, pr_sub(point_behind(s, query), s->queries[query].point));
}

/* The cell that was `found` may be in front of the plane, and only touch it. False if the point is then outside. */
static bool choose_cell(const section_search *s, uint32_t query, uint32_t object, pr_near_point own,
                        const pr_cell_location *found, pr_cell_point *point)
{
    const pr_placed_volume *placed = &s->cutaway->interior->prober.objects[object];
    const pr_vec3 back = step_back(s, query, placed);
    *point = (pr_cell_point){found->cell, found->preimage.xi};
    if (-found->preimage.outside > pr_length(back))
        return true;
    const pr_vec3 normal = pr_transform_normal(&placed->inverse, s->queries[query].normal);
    const double determinant = pr_transform_determinant(&placed->inverse);
    if (s->cutaway->scatter == 0 && pr_dot(found->preimage.inward, normal) * determinant < 0.999 * fabs(determinant))
        return true;

    pr_cell_location other;
    pr_volume_locate(placed->volume, &(pr_near_point){pr_add(own.point, back), own.distance}, 1, false, &other);
    if (other.cell == PR_NO_INDEX)
        return !s->queries[query].is_cap;
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(&pr_scene_mesh(s->cutaway->scene, object)->shape, other.cell, coefficients, 3);
    pr_invert_from(&map, own.point, other.preimage.xi, &other.preimage);
    *point = (pr_cell_point){other.cell, other.preimage.xi};
    return true;
}

static void try_cells(const section_search *s, uint32_t object, const uint32_t *queries, size_t count)
{
    const pr_placed_volume *placed = &s->cutaway->interior->prober.objects[object];
    if (count == 0)
        return;
    pr_near_point points[PR_POINT_BATCH];
    pr_cell_location locations[PR_POINT_BATCH];
    for (size_t i = 0; i < count; i++)
        points[i] =
            (pr_near_point){pr_transform_point(&placed->inverse, s->queries[queries[i]].point),
                            placed->volume->tolerance +
                                (s->cutaway->scatter > 0 ? 0.5 * pr_length(step_back(s, queries[i], placed)) : 0)};
    pr_volume_locate(placed->volume, points, count, false, locations);
    for (size_t i = 0; i < count; i++) {
        pr_cell_point point;
        if (locations[i].cell != PR_NO_INDEX && choose_cell(s, queries[i], object, points[i], &locations[i], &point))
            offer_point(s, queries[i], object, point);
    }
}

static bool is_in_body(const section_search *s, uint32_t query, uint32_t object)
{
    const pr_locator *locator = s->cutaway->interior->locator;
    if (!locator || !pr_body_is_closed(&locator->bodies[object]))
        return false;
    const pr_winding_target target = {s->cutaway->geometry, locator->bodies, object, locator->bodies[object].tolerance,
                                      0};
    return pr_winding_at(&target, point_behind(s, query), pr_vec(0, 0, 0)).ahead > 0;
}

static void try_object(void *context, uint32_t object, const uint32_t *queries, size_t count)
{
    const section_search *s = context;
    uint32_t wanted[PR_POINT_BATCH];
    size_t some = 0;
    for (const uint32_t *query = queries; query < queries + count; query++)
        if (object >= s->queries[*query].first_object && object < s->queries[*query].end_object &&
            object < s->found[*query].object)
            wanted[some++] = *query;
    if (s->cutaway->interior->prober.objects[object].volume) {
        try_cells(s, object, wanted, some);
        return;
    }
    for (size_t i = 0; i < some; i++)
        if (is_in_body(s, wanted[i], object))
            offer_point(s, wanted[i], object, (pr_cell_point){.cell = PR_NO_INDEX});
}

static bool box_holds(void *context, const pr_box *box, uint32_t query)
{
    const pr_vec3 point = ((const section_search *)context)->queries[query].point;
    return pr_boxes_overlap(box, &(pr_box){point, point});
}

void pr_find_section_points(const pr_cutaway *cutaway, const pr_section_query *queries, size_t count,
                            pr_section_point *found)
{
    section_search s = {cutaway, queries, pr_max(nearness * pr_box_diagonal(cutaway->box), 4 * cutaway->scatter),
                        found};
    uint32_t list[PR_POINT_BATCH];
    for (uint32_t i = 0; i < count; i++) {
        list[i] = i;
        found[i] = (pr_section_point){PR_NO_OBJECT, {.cell = PR_NO_INDEX}};
    }
    pr_tree_visit_list(&cutaway->interior->prober.tree, list, count, box_holds, try_object, &s);
}
