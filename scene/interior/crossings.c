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

/* One ray's hits, in order. */
typedef struct {
    pr_hit *hits;
    double *values;      /* or NULL */
    size_t count, place; /* the next one inside the model goes at that place or after it */
} crossing_list;

/* False if it is a miss, or there is no room for it. */
static bool insert_hit(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *ray,
                       const pr_intersection *found, size_t capacity, crossing_list *list)
{
    while (list->place < list->count && list->hits[list->place].t <= found->t)
        list->place++;
    if (found->object == PR_NO_OBJECT || list->place == capacity)
        return false;
    list->count += list->count < capacity;
    const size_t place = list->place++, later = list->count - 1 - place;
    memmove(&list->hits[place + 1], &list->hits[place], later * sizeof *list->hits);
    list->hits[place] = pr_public_hit(found);
    if (list->values) {
        memmove(&list->values[place + 1], &list->values[place], later * sizeof *list->values);
        list->values[place] = pr_value_at_hit(cutaway, quantities, ray, found);
    }
    return true;
}

static void list_surface_hits(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *ray,
                              size_t capacity, crossing_list *list)
{
    list->count = cross_surface(cutaway, ray, capacity, list->hits);
    for (size_t i = list->count; i < capacity; i++)
        list->hits[i] = pr_public_hit(&PR_MISS);
    for (size_t i = 0; list->values && i < capacity; i++) {
        const pr_hit *hit = &list->hits[i];
        const pr_intersection found = {
            .t = hit->t, .u = hit->u, .v = hit->v, .normal = hit->normal, .object = hit->object, .patch = hit->patch};
        list->values[i] = pr_value_at_hit(cutaway, quantities, ray, &found);
    }
}

void pr_trace_crossings(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *rays, size_t count,
                        size_t capacity, pr_hit *hits, double *values)
{
    crossing_list lists[PR_CROSSING_RAYS];
    pr_ray rests[PR_CROSSING_RAYS];
    pr_intersection found[PR_CROSSING_RAYS];
    for (size_t i = 0; i < count; i++) {
        lists[i] = (crossing_list){.hits = &hits[i * capacity]};
        lists[i].values = values ? &values[i * capacity] : NULL;
        rests[i] = rays[i];
        list_surface_hits(cutaway, quantities, &rays[i], capacity, &lists[i]);
    }
    while (cutaway->interior && count > 0) {
        pr_cutaway_trace_inside(cutaway, rests, count, found);
        size_t left = 0;
        for (size_t i = 0; i < count; i++)
            if (insert_hit(cutaway, quantities, &rests[i], &found[i], capacity, &lists[i])) {
                go_past(cutaway, found[i].t, &rests[i]);
                lists[left] = lists[i];
                rests[left++] = rests[i];
            }
        count = left;
    }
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
