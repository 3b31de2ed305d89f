#include "lib/query/solid/winding.h"

#include "lib/query/solid/solids.h"

static const double seam_margin = 1e-12, grazing_cosine = 1e-5;

/* A ray starts this many tolerances behind its point, so that it finds the surface that the point is on. */
static const double start_offset = 1e6;

/* A crossing further along the ray than this many tolerances is not at the point, however slanted the surface. */
static const double longest_touch = 100;

enum { ATTEMPTS = 12, BORDER_GAPS = 3 };

pr_winding_target pr_whole_target(const pr_geometry *geometry, const pr_body *bodies)
{
    pr_winding_target target = {geometry, bodies, PR_NO_OBJECT, 0, 0};
    for (size_t i = 0; i < geometry->objects.count; i++)
        target.tolerance = pr_max(target.tolerance, bodies[i].tolerance);
    return target;
}

/* A face runs on far past a smooth edge, to stop rays that graze it. Only the first few gaps of that are its border. */
static pr_trim_side side_of_border(const pr_winding_target *target, const pr_intersection *hit)
{
    const pr_trimmed_patches *trimmed = &pr_object_patches(target->geometry, hit->object)->trimmed;
    const pr_uv at = {hit->u, hit->v};
    const pr_trim_side side = pr_side_of_patch_point(trimmed, hit->patch, at);
    if (side != PR_ON_TRIM)
        return side;
    const pr_surface_point point = pr_geometry_point(target->geometry, hit->object, hit->patch, at.u, at.v);
    const pr_uv margin = pr_chart_margin(&trimmed->patches[hit->patch].chart, at, point.du, point.dv,
                                         BORDER_GAPS * target->bodies[hit->object].gap);
    return pr_side_within_margin(trimmed, hit->patch, at, margin);
}

static bool is_at_seam(const pr_winding_target *target, const pr_intersection *hit)
{
    if (pr_domain_margin(PR_QUAD, hit->u, hit->v) < seam_margin || side_of_border(target, hit) == PR_ON_TRIM)
        return true;
    return fabs(1 - hit->u - hit->v) < seam_margin &&
           pr_patch_set_kind(pr_object_patches(target->geometry, hit->object), hit->patch) == PR_TRIANGLE;
}

/* Turns the hit's normal to point out of the target. False if the hit is not on the target's surface. */
static bool face_outward(const pr_winding_target *target, pr_intersection *hit, bool *is_doubtful)
{
    const pr_body *body = &target->bodies[hit->object];
    if (target->object == PR_NO_OBJECT && pr_solid_of(target->geometry, hit->object) != PR_NO_SOLID)
        return (pr_body_is_closed(body) || pr_is_cap(target->geometry, hit->object)) &&
               pr_solid_keeps_hit(target->geometry, hit, is_doubtful);
    if (!pr_body_is_closed(body))
        return false;
    hit->normal = pr_scale(hit->normal, pr_body_facing(body, hit->patch));
    return true;
}

int pr_log_crossing(const pr_winding_target *target, pr_crossing_log *log, pr_vec3 direction, pr_intersection *hit)
{
    if (!face_outward(target, hit, &log->doubtful))
        return 0;
    if (side_of_border(target, hit) == PR_OUTSIDE_TRIM) {
        log->doubtful = true;
        return 0;
    }
    const double cosine = pr_dot(hit->normal, direction), signed_t = copysign(hit->t, cosine);
    log->doubtful |= fabs(cosine) < grazing_cosine || is_at_seam(target, hit);
    /* The kernel's pieces have seams of their own, where it reports one crossing twice. */
    for (uint32_t i = 0; i < log->count && i < PR_LOGGED_CROSSINGS; i++)
        if (log->objects[i] == hit->object && (log->recent[i] > 0) == (cosine > 0) &&
            fabs((log->recent[i] - signed_t) * cosine) <= 4 * target->bodies[hit->object].tolerance) {
            log->doubtful = true;
            return 0;
        }
    log->recent[log->count % PR_LOGGED_CROSSINGS] = signed_t;
    log->objects[log->count++ % PR_LOGGED_CROSSINGS] = hit->object;
    return cosine > 0 ? 1 : -1;
}

/* Rays in one direction, one from each of some points. */
typedef struct {
    const pr_winding_target *target;
    pr_vec3 direction;
    pr_crossing_log *logs;
    pr_winding *windings;
} crossing_tally;

static double start_distance(const pr_winding_target *target)
{
    return start_offset * (target->tolerance + target->slack);
}

/* Away from its loops a trimmed face is exact. Only where a solid lays other faces on it does its gap count there. */
static double thickness_at(const pr_winding_target *target, const pr_intersection *hit)
{
    const pr_body *body = &target->bodies[hit->object];
    const bool is_exact = body->gap > 0 && target->object == PR_NO_OBJECT && !is_at_seam(target, hit);
    return is_exact ? body->tolerance - body->gap : body->tolerance;
}

static bool count_crossing(void *context, size_t ray_index, pr_intersection *hit)
{
    const crossing_tally *v = context;
    pr_crossing_log *log = &v->logs[ray_index];
    pr_winding *winding = &v->windings[ray_index];
    const int sign = pr_log_crossing(v->target, log, v->direction, hit);
    if (sign == 0)
        return false;
    const double past = hit->t - start_distance(v->target);
    const double tolerance = thickness_at(v->target, hit) + v->target->slack;
    const bool is_level = fabs(past * pr_dot(hit->normal, v->direction)) <= tolerance;
    if (is_level && fabs(past) <= longest_touch * tolerance) {
        const bool alone = !winding->touches && !is_at_seam(v->target, hit);
        winding->normal = alone ? hit->normal : pr_vec(0, 0, 0);
        winding->touches = true;
        winding->here += sign;
    } else {
        log->doubtful |= is_level;
        winding->ahead += past > 0 ? sign : 0;
    }
    return false;
}

static pr_ray ray_through(const pr_winding_target *target, pr_vec3 point, pr_vec3 direction)
{
    return (pr_ray){pr_add_scaled(point, direction, -start_distance(target)), direction, 0, INFINITY};
}

/* Directions in line with nothing that people model. Any vector is well off square to one of the first three. */
static pr_vec3 direction_of(int attempt)
{
    static const pr_vec3 directions[] = {{0.1317, 0.2269, 0.9649},  {0.9323, -0.3371, 0.1291},
                                         {0.2897, 0.9127, -0.2879}, {0.5701, 0.6133, 0.5471},
                                         {-0.6247, 0.4999, 0.6007}, {0.4463, -0.7057, 0.5503}};
    const int count = (int)PR_COUNT_OF(directions);
    return pr_normalize(pr_add(directions[attempt % count], pr_vec(attempt < count ? 0 : 0.2113, 0, 0)));
}

pr_winding pr_winding_at(const pr_winding_target *target, pr_vec3 point, pr_vec3 side)
{
    pr_winding winding = {0};
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        const double cosine = pr_dot(direction_of(attempt), side);
        if (fabs(cosine) < 0.25 * pr_dot(side, side))
            continue;
        pr_crossing_log log = {0};
        winding = (pr_winding){0};
        crossing_tally v = {target, pr_scale(direction_of(attempt), cosine < 0 ? -1 : 1), &log, &winding};
        const pr_ray ray = ray_through(target, point, v.direction);
        pr_trace_filtered(target->geometry, target->object, &ray, 1, &(pr_intersection){0}, count_crossing, &v);
        /* Every ray from a point on a seam meets that seam. */
        if (!log.doubtful || (winding.touches && pr_max_norm(winding.normal) == 0))
            break;
    }
    return winding;
}

void pr_windings_at(const pr_winding_target *target, const pr_vec3 *points, size_t count, pr_winding *windings)
{
    pr_ray rays[PR_WINDING_BATCH];
    pr_intersection hits[PR_WINDING_BATCH];
    pr_crossing_log logs[PR_WINDING_BATCH];
    crossing_tally v = {target, direction_of(0), logs, windings};
    for (size_t i = 0; i < PR_WINDING_BATCH; i++)
        rays[i] = ray_through(target, points[i < count ? i : 0], v.direction);
    for (size_t i = 0; i < count; i++) {
        logs[i] = (pr_crossing_log){0};
        windings[i] = (pr_winding){0};
    }
    pr_trace_filtered(target->geometry, target->object, rays, count, hits, count_crossing, &v);
    for (size_t i = 0; i < count; i++)
        if (logs[i].doubtful && !windings[i].touches)
            windings[i] = pr_winding_at(target, points[i], pr_vec(0, 0, 0));
}
