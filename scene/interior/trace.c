/* Rays in a cutaway. What the clipping planes leave is convex, so each ray is cut down to one interval. The surface is
 * sought there by the kernel, the caps at its ends, and the slices and the isosurfaces along it. */
#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "lib/kernel/geometry/geometry.h"
#include "lib/tree/visit.h"
#include "scene/interior/section.h"

enum { BATCH = 512 };

/* A ray's interval, and the planes at its ends, or NULL. */
typedef struct {
    double near, far;
    const pr_plane *entry, *exit;
} kept_interval;

/* The planes are moved back by `margin`. */
static kept_interval clip_ray(const pr_plane_list *clips, const pr_ray *ray, double margin)
{
    kept_interval kept = {ray->t_min, ray->t_max, NULL, NULL};
    for (const pr_plane *plane = clips->items; plane < clips->items + clips->count; plane++) {
        const double height = pr_plane_height(plane, ray->origin) + margin,
                     rate = pr_dot(plane->normal, ray->direction);
        const double t = -height / rate;
        if (rate < 0 && t > kept.near)
            kept = (kept_interval){t, kept.far, plane, kept.exit};
        else if (rate > 0 && t < kept.far)
            kept = (kept_interval){kept.near, t, kept.entry, plane};
        else if (rate == 0 && height > 0)
            kept.far = -INFINITY;
    }
    return kept;
}

static pr_intersection hit_in_cell(pr_intersection_kind kind, double t, pr_vec3 normal, uint32_t object,
                                   pr_cell_point point)
{
    return (pr_intersection){t, point.xi.x, point.xi.y, point.xi.z, normal, object, point.cell, .kind = kind};
}

static bool try_plane(const pr_cutaway *cutaway, const pr_ray *ray, const pr_plane *plane, double t, bool is_cap,
                      pr_intersection *hit)
{
    const pr_scene *scene = cutaway->scene;
    const pr_section_query query = {pr_add_scaled(ray->origin, ray->direction, t), plane->normal, is_cap, 0,
                                    (uint32_t)(scene->objects.count - scene->cuts.count)};
    const pr_section_point found = pr_find_section_point(cutaway, &query);
    if (found.object == PR_NO_OBJECT || (is_cap && cutaway->replaced && cutaway->replaced[found.object]))
        return false;
    *hit = hit_in_cell(PR_ON_SECTION, t, plane->normal, found.object, found.point);
    return true;
}

typedef struct {
    const pr_cutaway *cutaway;
    pr_ray ray;
    bool any;
    pr_intersection *hit;
} level_set_search;

static bool try_isosurface(void *context, uint32_t object)
{
    level_set_search *s = context;
    const pr_interior *interior = s->cutaway->interior;
    const pr_object *placed = &s->cutaway->scene->objects.items[object];
    const pr_isosurface *isosurface = interior->isosurfaces[placed->mesh];
    const pr_transform *inverse = &interior->prober.objects[object].inverse;
    if (!isosurface)
        return false;
    pr_ray own = {pr_transform_point(inverse, s->ray.origin), pr_transform_vector(inverse, s->ray.direction),
                  s->ray.t_min, s->ray.t_max};
    pr_level_hit found;
    for (uint32_t cell;
         (cell = pr_isosurface_trace(isosurface, &own, s->any && !placed->in_solid, &found)) != PR_NO_INDEX;) {
        if (pr_solids_leave(s->cutaway, object, pr_add_scaled(s->ray.origin, s->ray.direction, own.t_max))) {
            const pr_vec3 normal = pr_normalize(pr_gradient_of(inverse->rows, found.gradient));
            s->ray.t_max = own.t_max;
            *s->hit = hit_in_cell(PR_ON_LEVEL_SET, own.t_max,
                                  pr_max_norm(normal) > 0 ? normal : pr_normalize(pr_scale(s->ray.direction, -1)),
                                  object, (pr_cell_point){cell, found.xi});
            return s->any;
        }
        own.t_min = own.t_max;
        own.t_max = s->ray.t_max;
    }
    return false;
}

static bool is_sound(const pr_ray *ray)
{
    return pr_is_finite(ray->origin) && pr_is_finite(ray->direction) && pr_max_norm(ray->direction) > 0;
}

/* Replaces `hit`, which is the surface's, by any nearer one inside. */
static void trace_inside(const pr_cutaway *cutaway, const pr_ray *ray, bool any, pr_intersection *hit)
{
    const kept_interval kept = clip_ray(&cutaway->clips, ray, 0);
    const bool has_caps = cutaway->shows_skin;
    if (!(kept.near < kept.far) || !is_sound(ray) ||
        (has_caps && kept.entry && try_plane(cutaway, ray, kept.entry, kept.near, true, hit)))
        return;
    for (const pr_plane *plane = cutaway->slices.items; plane < cutaway->slices.items + cutaway->slices.count;
         plane++) {
        const double t = -pr_plane_height(plane, ray->origin) / pr_dot(plane->normal, ray->direction);
        if (t > ray->t_min && t < pr_min(hit->t, ray->t_max) && t >= kept.near && t <= kept.far &&
            try_plane(cutaway, ray, plane, t, false, hit) && any)
            return;
    }
    if (cutaway->interior->isosurfaces) {
        level_set_search s = {cutaway, {ray->origin, ray->direction, kept.near, pr_min(hit->t, kept.far)}, any, hit};
        pr_tree_visit_ray(&cutaway->interior->prober.tree, &s.ray, try_isosurface, &s);
    }
    if (has_caps && kept.exit && hit->object == PR_NO_OBJECT)
        try_plane(cutaway, ray, kept.exit, kept.far, true, hit);
}

static bool keep_unreplaced(void *context, size_t ray_index, pr_intersection *hit)
{
    (void)ray_index;
    const pr_cutaway *cutaway = context;
    return !cutaway->replaced[hit->object] &&
           (!cutaway->geometry->keep_hit || cutaway->geometry->keep_hit(cutaway->geometry, hit));
}

pr_intersection pr_cutaway_trace_inside(const pr_cutaway *cutaway, const pr_ray *ray)
{
    pr_intersection hit = PR_MISS;
    trace_inside(cutaway, ray, false, &hit);
    return hit;
}

/* A face that lies in a plane is left to the cap, whose tolerance is wider than this margin. */
bool pr_cutaway_shorten(const pr_cutaway *cutaway, const pr_ray *ray, pr_ray *shortened)
{
    const double margin =
        1e-11 * pr_box_diagonal(cutaway->box) + 0.5 * pr_box_rounding(cutaway->box) + cutaway->scatter;
    const kept_interval kept = clip_ray(&cutaway->clips, ray, margin);
    *shortened = (pr_ray){ray->origin, ray->direction, kept.near, kept.far};
    return kept.near < kept.far && cutaway->shows_skin;
}

/* Rays with nothing left are dropped, and `places` says where the rest came from. */
static size_t shorten_rays(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, pr_ray *shortened,
                           uint32_t *places)
{
    size_t left = 0;
    for (uint32_t i = 0; i < count; i++) {
        places[left] = i;
        left += pr_cutaway_shorten(cutaway, &rays[i], &shortened[left]);
    }
    return left;
}

static void trace_some(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, bool any, pr_intersection *hits)
{
    pr_ray shortened[BATCH];
    uint32_t places[BATCH] = {0};
    pr_intersection found[BATCH];
    bool occluded[BATCH];
    const size_t left = shorten_rays(cutaway, rays, count, shortened, places);
    const bool needs_hits = cutaway->replaced || !any;
    if (cutaway->replaced)
        pr_trace_filtered(cutaway->geometry, PR_NO_OBJECT, shortened, left, found, keep_unreplaced, (void *)cutaway);
    else if (needs_hits)
        pr_intersect_batch(cutaway->geometry, shortened, left, found, 1);
    else
        pr_occluded_batch(cutaway->geometry, shortened, left, occluded, 1);
    for (size_t i = 0; i < count; i++)
        hits[i] = PR_MISS;
    for (size_t i = 0; i < left; i++)
        if (needs_hits)
            hits[places[i]] = found[i];
        else if (occluded[i])
            hits[places[i]].object = 0;
    for (size_t i = 0; i < count; i++)
        if (!any || hits[i].object == PR_NO_OBJECT)
            trace_inside(cutaway, &rays[i], any, &hits[i]);
}

static bool is_whole(const pr_cutaway *cutaway)
{
    return cutaway->clips.count == 0 && !cutaway->replaced;
}

void pr_cutaway_trace(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, pr_intersection *hits)
{
    if (is_whole(cutaway)) {
        pr_intersect_batch(cutaway->geometry, rays, count, hits, 1);
        return;
    }
    for (size_t first = 0; first < count; first += BATCH)
        trace_some(cutaway, rays + first, count - first < BATCH ? count - first : BATCH, false, hits + first);
}

void pr_cutaway_occluded(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, bool *occluded)
{
    if (is_whole(cutaway)) {
        pr_occluded_batch(cutaway->geometry, rays, count, occluded, 1);
        return;
    }
    pr_intersection hits[BATCH];
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t some = count - first < BATCH ? count - first : BATCH;
        trace_some(cutaway, rays + first, some, true, hits);
        for (size_t i = 0; i < some; i++)
            occluded[first + i] = hits[i].object != PR_NO_OBJECT;
    }
}
