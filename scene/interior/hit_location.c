#include "scene/interior/hit_location.h"

#include <float.h>

#include "lib/base/threads.h"
#include "scene/dataset/evaluate.h"
#include "scene/description/quantities.h"
#include "scene/interior/section.h"

static void locate_on_cap(const pr_cutaway *cutaway, const pr_clip_plane *cut, pr_vec3 position,
                          pr_hit_location *location)
{
    const pr_section_query query = {position, cut->plane.normal, true, cut->first_object, cut->end_object};
    pr_section_point found;
    pr_find_section_points(cutaway, &query, 1, &found);
    *location = (pr_hit_location){found.object != PR_NO_OBJECT ? found.object : location->object, true, found.point};
}

pr_surface_point pr_locate_hit(const pr_cutaway *cutaway, const pr_ray *ray, const pr_intersection *hit,
                               pr_hit_location *location)
{
    const pr_scene *scene = cutaway->scene;
    location->object = hit->object;
    location->is_inside = hit->kind != PR_ON_PATCH;
    if (!location->is_inside) {
        const size_t first_cap = scene->objects.count - scene->cuts.count;
        const pr_surface_point point = pr_geometry_point(cutaway->geometry, hit->object, hit->patch, hit->u, hit->v);
        if (hit->object >= first_cap)
            locate_on_cap(cutaway, &scene->cuts.items[hit->object - first_cap], point.position, location);
        return point;
    }
    location->in_cell = (pr_cell_point){hit->patch, {hit->u, hit->v, hit->w}};
    const double size = pr_max_norm(pr_sub(cutaway->box.max, cutaway->box.min));
    const pr_vec3 position = pr_add_scaled(ray->origin, ray->direction, hit->t);
    pr_vec3 across, along;
    pr_complete_basis(hit->normal, &across, &along);
    return (pr_surface_point){position, pr_scale(across, size), pr_scale(along, size),
                              1e-8 * size + 16 * DBL_EPSILON * (pr_max_norm(ray->origin) + pr_max_norm(position))};
}

double pr_location_value(const pr_scene *scene, const pr_quantity *quantities, const pr_intersection *hit,
                         const pr_hit_location *location, pr_vec3 *gradient)
{
    const pr_mesh *mesh = pr_scene_mesh(scene, location->object);
    const pr_quantity *quantity = pr_object_quantity(scene, quantities, location->object);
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

double pr_value_at_hit(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *ray,
                       const pr_intersection *hit)
{
    if (hit->object == PR_NO_OBJECT || !quantities)
        return NAN;
    pr_hit_location location;
    pr_locate_hit(cutaway, ray, hit, &location);
    return pr_location_has_value(cutaway->scene, quantities, &location)
               ? pr_location_value(cutaway->scene, quantities, hit, &location, NULL)
               : NAN;
}

void pr_trace_values(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *rays, size_t count,
                     pr_hit *hits, double *values, unsigned threads)
{
    enum { BATCH = 512 };
    if (!values && !cutaway->interior) {
        pr_trace_batch(cutaway->geometry, rays, count, hits, threads);
        return;
    }
#pragma omp parallel for schedule(dynamic) num_threads(pr_thread_count(threads)) if (threads != 1 && count > BATCH)
    for (size_t first = 0; first < count; first += BATCH) {
        pr_intersection found[BATCH];
        const size_t some = count - first < BATCH ? count - first : BATCH;
        pr_cutaway_trace(cutaway, rays + first, some, found);
        for (size_t i = 0; i < some; i++) {
            hits[first + i] = pr_public_hit(&found[i]);
            if (values)
                values[first + i] = pr_value_at_hit(cutaway, quantities, &rays[first + i], &found[i]);
        }
    }
}
