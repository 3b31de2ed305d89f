/* The public ray queries, each as a batch for the kernel. */
#include "lib/base/threads.h"
#include "lib/base/transform.h"
#include "lib/kernel/geometry/batch.h"
#include "lib/patch/patch.h"
#include "lib/patch/slack.h"

#include <string.h>

/* A thread's first rays of each share are not prefetched, so a large batch has large shares. */
enum { LEAST_SHARE = 1024, SHARES_EACH = 64 };

/* Two trimmed faces that overlap at an edge are within so many of their tolerances of each other there. */
enum { OVERLAP_TOLERANCES = 4 };

static bool keep_by_geometry(void *context, size_t ray_index, pr_intersection *hit)
{
    (void)ray_index;
    const pr_geometry *geometry = context;
    return geometry->keep_hit(geometry, hit);
}

static void run_batch(const pr_batch *batch)
{
    if (batch->geometry->kernel) {
        batch->geometry->kernel(batch);
        return;
    }
    for (size_t i = 0; i < batch->count; i++) /* nothing is committed yet */
        pr_batch_clear(batch, i);
}

/* `batch` has its array of answers. */
static void run(const pr_geometry *geometry, const pr_ray *rays, size_t count, pr_batch batch, unsigned threads)
{
    batch.geometry = geometry, batch.object = PR_NO_OBJECT, batch.rays = rays, batch.count = count;
    batch.keep = geometry->keep_hit ? keep_by_geometry : NULL;
    batch.context = (void *)geometry;
    if (threads == 1 || count <= 2 * (size_t)LEAST_SHARE || !geometry->kernel) {
        run_batch(&batch);
        return;
    }
    size_t claimed = 0;
    batch.claimed = &claimed;
    batch.share = (1 + count / ((size_t)pr_thread_count(threads) * SHARES_EACH * LEAST_SHARE)) * LEAST_SHARE;
#pragma omp parallel num_threads(pr_thread_count(threads))
    run_batch(&batch);
}

void pr_trace_batch(const pr_geometry *geometry, const pr_ray *rays, size_t count, pr_hit *hits, unsigned threads)
{
    run(geometry, rays, count, (pr_batch){.hits = hits}, threads);
}

void pr_intersect_batch(const pr_geometry *geometry, const pr_ray *rays, size_t count, pr_intersection *hits,
                        unsigned threads)
{
    run(geometry, rays, count, (pr_batch){.intersections = hits}, threads);
}

void pr_occluded_batch(const pr_geometry *geometry, const pr_ray *rays, size_t count, bool *occluded, unsigned threads)
{
    run(geometry, rays, count, (pr_batch){.occluded = occluded}, threads);
}

bool pr_trace(const pr_geometry *geometry, const pr_ray *ray, pr_hit *hit)
{
    run(geometry, ray, 1, (pr_batch){.hits = hit}, 1);
    return hit->object != PR_NO_OBJECT;
}

bool pr_occluded(const pr_geometry *geometry, const pr_ray *ray)
{
    bool occluded = false;
    run(geometry, ray, 1, (pr_batch){.occluded = &occluded}, 1);
    return occluded;
}

void pr_trace_filtered(const pr_geometry *geometry, uint32_t object, const pr_ray *rays, size_t count,
                       pr_intersection *hits, pr_hit_filter *keep, void *context)
{
    run_batch(&(pr_batch){geometry, object, rays, count, .intersections = hits, .keep = keep, .context = context});
}

/* The nearest hits so far, in order. */
typedef struct {
    const pr_geometry *geometry;
    const pr_ray *ray;
    pr_hit *hits;
    size_t count, capacity;
} hit_list;

/* How far in t another report of the same crossing can be. A solid's faces overlap where they meet, but an entry is not
 * the same crossing as an exit. */
static double spread_of(const hit_list *list, const pr_hit *hit, const pr_hit *other)
{
    const pr_instance *placed = &list->geometry->objects.items[hit->object];
    const pr_patch_set *set = pr_object_patches(list->geometry, hit->object);
    pr_face_net room;
    const pr_face *face = pr_patch_set_face(set, hit->patch, &room);
    const double stretch = placed->is_transformed ? pr_transform_stretch(&placed->transform) : 1;
    const double size = pr_box_diagonal(pr_transform_box(&placed->transform, pr_face_hull_box(face)));
    const double coordinates = pr_face_is_patch(face) ? 0 : stretch * pr_max_norm(face->points[0]);
    const pr_vec3 heading = pr_normalize(list->ray->direction);
    const double speed = pr_dot(heading, list->ray->direction);
    const double cosine = pr_dot(hit->normal, heading);
    double spread = pr_crossing_spread(size, fabs(hit->t) * speed + coordinates, cosine);
    const bool is_opposite = set->trimmed.list.is_closed && cosine * pr_dot(other->normal, heading) < 0;
    if (set->trimmed.patches && !is_opposite &&
        pr_side_of_patch_point(&set->trimmed, hit->patch, (pr_uv){hit->u, hit->v}) == PR_ON_TRIM)
        spread += pr_min(OVERLAP_TOLERANCES * set->trimmed.list.tolerance * stretch / fabs(cosine), size);
    return spread / speed;
}

static bool is_repeat(const hit_list *list, const pr_hit *hit, const pr_hit *listed)
{
    return listed->object == hit->object &&
           fabs(listed->t - hit->t) <= pr_max(spread_of(list, hit, listed), spread_of(list, listed, hit));
}

/* Keeps, and so shortens the ray to, only a hit that is past a full list. */
static bool collect(void *context, size_t ray_index, pr_intersection *found)
{
    (void)ray_index;
    hit_list *list = context;
    if (list->geometry->keep_hit && !list->geometry->keep_hit(list->geometry, found))
        return false;
    const pr_hit own = pr_public_hit(found), *hit = &own;
    size_t place = list->count;
    while (place > 0 && list->hits[place - 1].t > hit->t)
        place--;
    if (place == list->capacity)
        return true;
    /* Other objects' hits may lie between two reports of one crossing, so look for this object's on each side. */
    size_t before = place, after = place;
    while (before > 0 && list->hits[before - 1].object != hit->object)
        before--;
    while (after < list->count && list->hits[after].object != hit->object)
        after++;
    if ((before > 0 && is_repeat(list, hit, &list->hits[before - 1])) ||
        (after < list->count && is_repeat(list, hit, &list->hits[after])))
        return false;
    list->count += list->count < list->capacity;
    memmove(&list->hits[place + 1], &list->hits[place], (list->count - 1 - place) * sizeof *hit);
    list->hits[place] = *hit;
    return false;
}

size_t pr_trace_all(const pr_geometry *geometry, const pr_ray *ray, pr_hit *hits, size_t capacity)
{
    hit_list list = {geometry, ray, hits, 0, capacity};
    pr_intersection beyond;
    pr_trace_filtered(geometry, PR_NO_OBJECT, ray, 1, &beyond, collect, &list);
    return list.count;
}
