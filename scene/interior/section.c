#include "scene/interior/section.h"

#include "lib/base/transform.h"
#include "lib/query/locate/locator.h"
#include "lib/tree/visit.h"

/* A face this near to the plane, as a share of the model's size, runs along it. Single precision can't do better. */
static const double nearness = 2e-7;

typedef struct {
    const pr_cutaway *cutaway;
    const pr_section_query *query;
    pr_vec3 behind; /* the point, moved back by that much, and clear of any scatter */
    pr_section_point found;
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

static bool find_cell(const section_search *s, uint32_t object, pr_cell_point *point)
{
    const pr_placed_volume *placed = &s->cutaway->interior->prober.objects[object];
    const pr_mesh *mesh = pr_scene_mesh(s->cutaway->scene, object);
    const pr_vec3 own = pr_transform_point(&placed->inverse, s->query->point);
    const pr_vec3 back = pr_transform_vector(&placed->inverse, pr_sub(s->behind, s->query->point));
    const bool is_rough = s->cutaway->scatter > 0;
    const double tolerance = placed->volume->tolerance + (is_rough ? 0.5 * pr_length(back) : 0);
    const pr_cell_location found = pr_volume_locate(placed->volume, own, tolerance, false);
    *point = (pr_cell_point){found.cell, found.preimage.xi};
    if (found.cell == PR_NO_INDEX || -found.preimage.outside > pr_length(back))
        return found.cell != PR_NO_INDEX;
    const pr_vec3 normal = pr_transform_normal(&placed->inverse, s->query->normal);
    if (!is_rough && pr_dot(found.preimage.inward, normal) * pr_transform_determinant(&placed->inverse) <
                         0.999 * fabs(pr_transform_determinant(&placed->inverse)))
        return true;

    /* The cell may be in front of the plane, and only touch it. */
    const pr_cell_location other = pr_volume_locate(placed->volume, pr_add(own, back), tolerance, false);
    if (other.cell == PR_NO_INDEX)
        return !s->query->is_cap;
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(&mesh->shape, other.cell, coefficients, 3);
    pr_preimage preimage = other.preimage;
    pr_invert_from(&map, own, other.preimage.xi, &preimage);
    *point = (pr_cell_point){other.cell, preimage.xi};
    return true;
}

static bool is_in_body(const section_search *s, uint32_t object)
{
    const pr_locator *locator = s->cutaway->interior->locator;
    if (!locator || !pr_body_is_closed(&locator->bodies[object]))
        return false;
    const pr_winding_target target = {s->cutaway->geometry, locator->bodies, object, locator->bodies[object].tolerance,
                                      0};
    return pr_winding_at(&target, s->behind, pr_vec(0, 0, 0)).ahead > 0;
}

static bool try_object(void *context, uint32_t object)
{
    section_search *s = context;
    if (object < s->query->first_object || object >= s->query->end_object || object > s->found.object)
        return false;
    pr_cell_point point = {.cell = PR_NO_INDEX};
    const bool inside =
        s->cutaway->interior->prober.objects[object].volume ? find_cell(s, object, &point) : is_in_body(s, object);
    if (inside && pr_solids_leave(s->cutaway, object, s->behind))
        s->found = (pr_section_point){object, point};
    return false;
}

pr_section_point pr_find_section_point(const pr_cutaway *cutaway, const pr_section_query *query)
{
    section_search s = {cutaway,
                        query,
                        pr_add_scaled(query->point, query->normal,
                                      -pr_max(nearness * pr_box_diagonal(cutaway->box), 4 * cutaway->scatter)),
                        {PR_NO_OBJECT, {.cell = PR_NO_INDEX}}};
    pr_tree_visit_box(&cutaway->interior->prober.tree, (pr_box){query->point, query->point}, try_object, &s);
    return s.found;
}
