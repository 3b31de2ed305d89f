#include "scene/interior/hit_location.h"

#include <float.h>

#include "lib/base/threads.h"
#include "lib/base/transform.h"
#include "scene/dataset/evaluate.h"
#include "scene/interior/section.h"

static void locate_on_cap(const pr_cutaway *cutaway, const pr_clip_plane *cut, pr_vec3 position,
                          pr_hit_location *location)
{
    const pr_section_query query = {position, cut->plane.normal, true, cut->first_object, cut->end_object};
    const pr_section_point found = pr_find_section_point(cutaway, &query);
    *location = (pr_hit_location){found.object != PR_NO_OBJECT ? found.object : location->object, true, found.point};
}

pr_surface_point pr_locate_hit(const pr_cutaway *cutaway, const pr_ray *ray, const pr_hit *hit,
                               pr_hit_location *location)
{
    const pr_scene *scene = cutaway->scene;
    location->object = hit->object;
    location->is_inside = pr_kind_of_hit(hit) != PR_HIT_PATCH;
    if (!location->is_inside) {
        const size_t first_cap = scene->objects.count - scene->cuts.count;
        const pr_surface_point point = pr_geometry_point(cutaway->geometry, hit->object, hit->patch, hit->u, hit->v);
        if (hit->object >= first_cap)
            locate_on_cap(cutaway, &scene->cuts.items[hit->object - first_cap], point.position, location);
        return point;
    }
    location->in_cell = pr_hit_cell_point(hit);
    const double size = pr_max_norm(pr_sub(cutaway->box.max, cutaway->box.min));
    const pr_vec3 position = pr_add_scaled(ray->origin, ray->direction, hit->t);
    pr_vec3 across, along;
    pr_complete_basis(hit->normal, &across, &along);
    return (pr_surface_point){position, pr_scale(across, size), pr_scale(along, size),
                              1e-8 * size + 16 * DBL_EPSILON * (pr_max_norm(ray->origin) + pr_max_norm(position))};
}

/* Gives a location the last digits of its reference coordinates, which a picture has no use for. */
static void polish_location(const pr_cutaway *cutaway, pr_vec3 position, pr_hit_location *location)
{
    double coefficients[3 * PR_MAX_BASIS_SIZE];
    const pr_cell_map map =
        pr_load_cell(&pr_scene_mesh(cutaway->scene, location->object)->shape, location->in_cell.cell, coefficients, 3);
    const pr_transform *inverse = &cutaway->interior->prober.objects[location->object].inverse;
    pr_preimage preimage;
    if (pr_invert_from(&map, pr_transform_point(inverse, position), location->in_cell.xi, &preimage))
        location->in_cell.xi = preimage.xi;
}

double pr_location_value(const pr_scene *scene, const pr_quantity *quantities, const pr_hit *hit,
                         const pr_hit_location *location, pr_vec3 *gradient)
{
    const pr_mesh *mesh = pr_scene_mesh(scene, location->object);
    const pr_quantity *quantity = &quantities[scene->objects.items[location->object].mesh];
    pr_cell_point point;
    const pr_scalar_jet jet = location->is_inside
                                  ? pr_quantity_at(&mesh->dataset.cell_set, quantity, point = location->in_cell)
                                  : pr_mesh_value(mesh, quantity, hit->patch, (pr_uv){hit->u, hit->v}, &point);
    if (gradient) {
        pr_vec3 gradients[3];
        pr_cell_gradients(scene, location->object, point, gradients);
        *gradient = pr_gradient_of(gradients, jet.slope);
    }
    return jet.value;
}

static double value_at_hit(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *ray,
                           const pr_hit *hit)
{
    if (hit->object == PR_NO_OBJECT)
        return NAN;
    pr_hit_location location;
    const pr_surface_point point = pr_locate_hit(cutaway, ray, hit, &location);
    if (!pr_location_has_value(cutaway->scene, quantities, &location))
        return NAN;
    if (location.is_inside)
        polish_location(cutaway, point.position, &location);
    return pr_location_value(cutaway->scene, quantities, hit, &location, NULL);
}

void pr_trace_values(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *rays, size_t count,
                     pr_hit *hits, double *values, unsigned threads)
{
    pr_cutaway_trace(cutaway, rays, count, hits, threads);
    if (!values && !cutaway->interior)
        return;
#pragma omp parallel for schedule(dynamic, 256) num_threads(pr_thread_count(threads)) if (threads != 1 && count > 1000)
    for (size_t i = 0; i < count; i++) {
        if (values)
            values[i] = value_at_hit(cutaway, quantities, &rays[i], &hits[i]);
        if (hits[i].object != PR_NO_OBJECT && pr_kind_of_hit(&hits[i]) != PR_HIT_PATCH)
            hits[i] =
                (pr_hit){.t = hits[i].t, .normal = hits[i].normal, .object = hits[i].object, .patch = PR_NO_INDEX};
    }
}
