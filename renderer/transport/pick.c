#include "renderer/transport/pick.h"

#include "renderer/transport/vertex.h"

static int64_t element_at(const pr_scene *scene, const pr_intersection *hit, const pr_hit_location *location)
{
    const pr_mesh *mesh = pr_scene_mesh(scene, location->object);
    if (!location->is_inside)
        return mesh->origins[hit->patch].element;
    return location->in_cell.cell != PR_NO_INDEX ? mesh->shape.cells.items[location->in_cell.cell].number : -1;
}

static pr_pick describe(const pr_renderer *renderer, const pr_ray *ray, const pr_intersection *hit)
{
    pr_pick pick = {.hit = *hit};
    if (hit->object == PR_NO_OBJECT)
        return pick;
    pr_vertex vertex;
    pr_vertex_at(renderer, ray, hit, &vertex);
    pick.location = vertex.location;
    pick.position = vertex.point.position;
    pick.depth = hit->t * pr_dot(ray->direction, renderer->lens.forward);
    pick.element = element_at(renderer->prepared->scene, hit, &vertex.location);
    pick.albedo = vertex.color;
    pick.has_value = vertex.shows_field;
    if (pick.has_value)
        pick.value = vertex.value;
    return pick;
}

void pr_pick_row(const pr_renderer *renderer, double x, double y, size_t count, pr_pick *picks)
{
    pr_ray rays[PR_MAX_PICKS];
    pr_intersection hits[PR_MAX_PICKS];
    if (count == 0)
        return;
    for (size_t i = 0; i < count; i++)
        rays[i] = pr_lens_ray(&renderer->lens, x + (double)i, y);
    pr_cutaway_trace(renderer->prepared->cutaway, rays, count, hits);
    for (size_t i = 0; i < count; i++)
        picks[i] = describe(renderer, &rays[i], &hits[i]);
}
