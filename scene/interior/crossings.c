#include "scene/interior/crossings.h"

#include "lib/base/box.h"
#include "scene/interior/hit_location.h"
#include "scene/skin/trims.h"

/* Leaves of a ray what lies past a hit, and past any second report of it from a neighbour. */
static void go_past(const pr_cutaway *cutaway, double t, pr_ray *ray)
{
    const double gap = 1e-9 * pr_box_diagonal(cutaway->box) + pr_box_rounding(cutaway->box);
    ray->t_min = t + gap / pr_dot(pr_normalize(ray->direction), ray->direction) + 0x1p-48 * fabs(t);
}

static size_t cross_surface(const pr_cutaway *cutaway, const pr_ray *ray, size_t capacity, pr_hit *hits)
{
    pr_ray rest;
    size_t count = 0;
    for (bool more = pr_cutaway_shorten(cutaway, ray, &rest); more && count < capacity;) {
        const size_t end = count + pr_trace_all(cutaway->geometry, &rest, &hits[count], capacity - count);
        more = end == capacity && cutaway->replaced;
        if (more)
            go_past(cutaway, hits[end - 1].t, &rest);
        for (size_t i = count; i < end; i++)
            if (!cutaway->replaced || !cutaway->replaced[hits[i].object])
                hits[count++] = hits[i];
    }
    return count;
}

/* Puts the hits on sections and level sets among the `count` that there are. */
static size_t cross_inside(const pr_cutaway *cutaway, const pr_quantity *quantities, pr_ray rest, size_t capacity,
                           size_t count, pr_hit *hits, double *values)
{
    for (size_t place = 0;; place++) {
        const pr_intersection found = pr_cutaway_trace_inside(cutaway, &rest);
        while (place < count && hits[place].t <= found.t)
            place++;
        if (found.object == PR_NO_OBJECT || place == capacity)
            return count;
        count += count < capacity;
        memmove(&hits[place + 1], &hits[place], (count - 1 - place) * sizeof *hits);
        hits[place] = pr_public_hit(&found);
        if (values) {
            memmove(&values[place + 1], &values[place], (count - 1 - place) * sizeof *values);
            values[place] = pr_value_at_hit(cutaway, quantities, &rest, &found);
        }
        go_past(cutaway, found.t, &rest);
    }
}

size_t pr_trace_crossings(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *ray, size_t capacity,
                          pr_hit *hits, double *values)
{
    size_t count = cross_surface(cutaway, ray, capacity, hits);
    for (size_t i = count; i < capacity; i++)
        hits[i] = pr_public_hit(&PR_MISS);
    for (size_t i = 0; values && i < capacity; i++) {
        const pr_hit *hit = &hits[i];
        const pr_intersection found = {
            .t = hit->t, .u = hit->u, .v = hit->v, .normal = hit->normal, .object = hit->object, .patch = hit->patch};
        values[i] = pr_value_at_hit(cutaway, quantities, ray, &found);
    }
    return cutaway->interior ? cross_inside(cutaway, quantities, *ray, capacity, count, hits, values) : count;
}

void pr_hits_by_face(const pr_scene *scene, pr_hit *hits, size_t count)
{
    for (pr_hit *hit = hits; hit < hits + count; hit++) {
        if (hit->object == PR_NO_OBJECT || hit->patch == PR_NO_INDEX)
            continue;
        const pr_mesh *mesh = pr_scene_mesh(scene, hit->object);
        const pr_patch_origin *origin = &mesh->origins[hit->patch];
        const pr_chart chart = pr_mesh_chart(mesh, hit->patch);
        const pr_uv at = pr_chart_parameters(&chart, (pr_uv){hit->u, hit->v});
        hit->patch = origin->face_number;
        hit->u = at.u;
        hit->v = at.v;
    }
}
