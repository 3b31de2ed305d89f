/* Rays in a cutaway. What the clipping planes leave is convex, so each ray is cut down to one interval. The surface is
 * sought there by the kernel, the caps at its ends, and the slices and the isosurfaces along it. Arrows
 * and streamlines stand out from a cap, so they end at the planes by themselves and are not clipped. */
#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "lib/kernel/geometry/geometry.h"
#include "lib/tree/visit.h"
#include "scene/interior/section.h"

enum { BATCH = PR_POINT_BATCH };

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

/* Rays that are followed inside the model. Their hits are the surface's at first, and nearer ones replace them. */
typedef struct {
    const pr_cutaway *cutaway;
    const pr_ray *rays;
    bool any;
    pr_intersection *hits;
    kept_interval kept[BATCH];
    uint32_t open[BATCH]; /* the rays that may still find one */
    size_t open_count;
} inside_search;

static bool is_settled(const inside_search *s, uint32_t ray)
{
    return s->any && s->hits[ray].object != PR_NO_OBJECT;
}

typedef enum { ENTRY_CAP, SLICE, EXIT_CAP } section_kind;

/* The plane that a ray is to try, and where it meets it; or NULL. */
static const pr_plane *choose_plane(const inside_search *s, uint32_t index, section_kind kind, const pr_plane *slice,
                                    double *t)
{
    const kept_interval *kept = &s->kept[index];
    const pr_ray *ray = &s->rays[index];
    if (kind != SLICE) {
        *t = kind == ENTRY_CAP ? kept->near : kept->far;
        return kind == ENTRY_CAP ? kept->entry : s->hits[index].object == PR_NO_OBJECT ? kept->exit : NULL;
    }
    *t = -pr_plane_height(slice, ray->origin) / pr_dot(slice->normal, ray->direction);
    const bool is_kept =
        *t > ray->t_min && *t < pr_min(s->hits[index].t, ray->t_max) && *t >= kept->near && *t <= kept->far;
    return is_kept && !is_settled(s, index) ? slice : NULL;
}

static void try_sections(const inside_search *s, section_kind kind, const pr_plane *slice)
{
    const pr_cutaway *cutaway = s->cutaway;
    const uint32_t end_object = (uint32_t)(cutaway->scene->objects.count - cutaway->scene->cuts.count);
    pr_section_query queries[BATCH];
    pr_section_point found[BATCH];
    uint32_t places[BATCH];
    double ts[BATCH];
    size_t count = 0;
    for (const uint32_t *index = s->open; index < s->open + s->open_count; index++) {
        const pr_plane *plane = choose_plane(s, *index, kind, slice, &ts[count]);
        if (!plane)
            continue;
        const pr_vec3 point = pr_add_scaled(s->rays[*index].origin, s->rays[*index].direction, ts[count]);
        queries[count] = (pr_section_query){point, plane->normal, kind != SLICE, 0, end_object};
        places[count++] = *index;
    }
    if (count > 0)
        pr_find_section_points(cutaway, queries, count, found);
    for (size_t i = 0; i < count; i++)
        if (found[i].object != PR_NO_OBJECT &&
            (kind == SLICE || !cutaway->replaced || !cutaway->replaced[found[i].object]))
            s->hits[places[i]] = hit_in_cell(PR_ON_SECTION, ts[i], queries[i].normal, found[i].object, found[i].point);
}

/* What is left of a ray for the isosurfaces. */
static pr_ray rest_of(const inside_search *s, uint32_t index)
{
    return (pr_ray){s->rays[index].origin, s->rays[index].direction, s->kept[index].near,
                    pr_min(s->hits[index].t, s->kept[index].far)};
}

/* An isosurface tests its own box, so that of a lone object would tell nothing. */
static bool meets_box(void *context, const pr_box *box, uint32_t index)
{
    const inside_search *s = context;
    const pr_ray ray = rest_of(s, index);
    const pr_vec3 d = ray.direction;
    return ray.t_min < ray.t_max && !is_settled(s, index) &&
           (s->cutaway->scene->objects.count == 1 ||
            pr_enter_box(box, &ray, pr_vec(1 / d.x, 1 / d.y, 1 / d.z)) < INFINITY);
}

/* False if the scene's solids have taken the hit away. */
static bool take_level_hit(const inside_search *s, uint32_t index, uint32_t object, double t,
                           const pr_isosurface_hit *found)
{
    const pr_ray *ray = &s->rays[index];
    if (!pr_solids_leave(s->cutaway, object, pr_add_scaled(ray->origin, ray->direction, t)))
        return false;
    const pr_transform *inverse = &s->cutaway->interior->prober.objects[object].inverse;
    const pr_vec3 normal = pr_normalize(pr_gradient_of(inverse->rows, found->in_cell.gradient));
    s->hits[index] =
        hit_in_cell(PR_ON_LEVEL_SET, t, pr_max_norm(normal) > 0 ? normal : pr_normalize(pr_scale(ray->direction, -1)),
                    object, (pr_cell_point){found->cell, found->in_cell.xi});
    return true;
}

static void try_isosurface(void *context, uint32_t object, const uint32_t *indices, size_t count)
{
    const inside_search *s = context;
    const pr_object *placed = &s->cutaway->scene->objects.items[object];
    const pr_isosurface *isosurface = s->cutaway->interior->isosurfaces[placed->mesh];
    const pr_transform inverse = s->cutaway->interior->prober.objects[object].inverse;
    if (!isosurface)
        return;
    pr_ray own[BATCH];
    pr_isosurface_hit found[BATCH];
    uint32_t places[BATCH];
    for (size_t i = 0; i < count; i++) {
        const pr_ray ray = rest_of(s, places[i] = indices[i]);
        own[i] = (pr_ray){pr_transform_point(&inverse, ray.origin), pr_transform_vector(&inverse, ray.direction),
                          ray.t_min, ray.t_max};
    }
    while (count > 0) {
        pr_isosurface_trace(isosurface, own, count, s->any && !placed->in_solid, found);
        size_t again = 0;
        for (size_t i = 0; i < count; i++)
            if (found[i].cell != PR_NO_INDEX && !take_level_hit(s, places[i], object, own[i].t_max, &found[i])) {
                own[again] = (pr_ray){own[i].origin, own[i].direction, own[i].t_max, rest_of(s, places[i]).t_max};
                places[again++] = places[i];
            }
        count = again;
    }
}

static bool is_sound(const pr_ray *ray)
{
    return pr_is_finite(ray->origin) && pr_is_finite(ray->direction) && pr_max_norm(ray->direction) > 0;
}

/* For at most BATCH rays. */
static void trace_cuts(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, bool any, pr_intersection *hits)
{
    inside_search s;
    s.cutaway = cutaway, s.rays = rays, s.any = any, s.hits = hits, s.open_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        s.kept[i] = clip_ray(&cutaway->clips, &rays[i], 0);
        s.open[s.open_count] = i;
        s.open_count += s.kept[i].near < s.kept[i].far && is_sound(&rays[i]) && !is_settled(&s, i) ? 1 : 0;
    }
    const bool has_caps = cutaway->shows_skin && cutaway->clips.count > 0;
    if (has_caps)
        try_sections(&s, ENTRY_CAP, NULL);
    for (unsigned i = 0; i < cutaway->slices.count; i++)
        try_sections(&s, SLICE, &cutaway->slices.items[i]);
    if (cutaway->interior->isosurfaces)
        pr_tree_visit_list(&cutaway->interior->prober.tree, s.open, s.open_count, meets_box, try_isosurface, &s);
    if (has_caps)
        try_sections(&s, EXIT_CAP, NULL);
}

static void trace_inside(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, bool any, pr_intersection *hits)
{
    if (cutaway->clips.count + cutaway->slices.count > 0 || cutaway->interior->isosurfaces)
        trace_cuts(cutaway, rays, count, any, hits);
    if (cutaway->flow)
        pr_glyphs_trace(&cutaway->flow->glyphs, rays, count, any, hits);
}

static bool keep_shown(void *context, size_t ray_index, pr_intersection *hit)
{
    (void)ray_index;
    const pr_cutaway *cutaway = context;
    return !(cutaway->replaced && cutaway->replaced[hit->object]) &&
           (!cutaway->stops_ray || cutaway->stops_ray(cutaway->context, hit)) &&
           (!cutaway->geometry->keep_hit || cutaway->geometry->keep_hit(cutaway->geometry, hit));
}

void pr_cutaway_trace_inside(const pr_cutaway *cutaway, const pr_ray *rays, size_t count, pr_intersection *hits)
{
    for (size_t i = 0; i < count; i++)
        hits[i] = PR_MISS;
    trace_inside(cutaway, rays, count, false, hits);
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
    for (uint32_t i = 0; cutaway->shows_skin && i < count; i++) {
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
    const bool is_filtered = cutaway->replaced || cutaway->stops_ray, needs_hits = is_filtered || !any;
    if (is_filtered)
        pr_trace_filtered(cutaway->geometry, PR_NO_OBJECT, shortened, left, found, keep_shown, (void *)cutaway);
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
    if (cutaway->interior)
        trace_inside(cutaway, rays, count, any, hits);
}

static bool is_whole(const pr_cutaway *cutaway)
{
    return cutaway->clips.count == 0 && !cutaway->replaced && !cutaway->stops_ray && !cutaway->flow;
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
