/* Meeting a ray with a piece through its implicit equation, for LANES pairs at once. A pair whose answer is in any
 * doubt is left to subdivision. Every loop is masked, so that no lane's result depends on its neighbours. */
#ifndef PR_ROOTS_SOLVE_H
#define PR_ROOTS_SOLVE_H

#include "lib/kernel/roots/roots.h"
#include "lib/kernel/trim/recover.h"
#include "lib/kernel/trim/slack.h"
#include "lib/kernel/wave.h"
#include "lib/patch/piece.h"

enum {
    HEADER_DOUBLES = sizeof(pr_piece) / sizeof(double),
    PIECE_DOUBLES = HEADER_DOUBLES + 3 * PR_QUAD + PR_MAX_TERMS
};

/* A pr_piece in each lane. The terms of F follow the surface's own. */
typedef union {
    struct {
        lanes3 anchor;
        lanes scale, corner_u, corner_v, extent, numbers;
        lanes3 rows[3];
        lanes lift, low, high, diagonal, top, residual, gain;
        lanes3 surface[PR_QUAD];
    };
    lanes columns[PIECE_DOUBLES];
} piece_lanes;

_Static_assert(offsetof(piece_lanes, surface) == HEADER_DOUBLES * sizeof(lanes), "piece_lanes must mirror pr_piece");

/* The stretch of a ray that can meet the piece. */
typedef struct {
    local_ray ray;
    lanes start;              /* the local t of `ray.origin` */
    lanes t_min, t_max;       /* local */
    lanes middle, half;       /* the stretch is t = middle + half r along `ray`, for r in [-1,1] */
    lanes3 origin, direction; /* the same in the frame, as origin + r direction */
    mask active, doubtful;
} stretch;

INLINE const pr_piece *piece_of(const flight *ray)
{
    return (const pr_piece *)(ray->now.entrance->set->pieces + pr_link_target(ray->now.link) * PR_LINE);
}

INLINE stretch clip_to_frame(pr_patch_kind kind, const piece_lanes *piece, const ray_lanes *ray, mask active)
{
    /* Start from the ray's point nearest the anchor, so that what follows rounds at the patch's size. */
    const lanes3 far_origin = scale3(sub3(ray->origin, piece->anchor), piece->scale);
    stretch part = {.t_min = ray->t_min * piece->scale, .t_max = ray->t_max * piece->scale};
    part.start = -dot3(far_origin, ray->direction) / dot3(ray->direction, ray->direction);
    part.ray = (local_ray){add_scaled3(far_origin, ray->direction, part.start), ray->direction,
                           PR_SLACK_OF_SIZE + PR_SLACK_OF_DISTANCE * sum_norm3(far_origin)};

    lanes3 origin = apply3(piece->rows, sub3(part.ray.origin, piece->surface[0]));
    origin.z += piece->lift;
    const lanes3 direction = apply3(piece->rows, ray->direction);
    interval span = {splat(-INFINITY), splat(INFINITY)};
    span = clip(span, origin.x, inverse_slope(direction.x), piece->low, piece->high);
    span = clip(span, origin.y, inverse_slope(direction.y), piece->low, piece->high);
    span = clip(span, origin.z, inverse_slope(direction.z), -piece->top, piece->top);
    if (kind == PR_TRIANGLE)
        span =
            clip(span, origin.x + origin.y, inverse_slope(direction.x + direction.y), 2 * piece->low, piece->diagonal);
    part.middle = 0.5 * (span.near + span.far);
    part.half = 0.5 * (span.far - span.near);
    part.origin = add_scaled3(origin, direction, part.middle);
    part.direction = scale3(direction, part.half);

    /* The frame's margin must cover the slack, which a ray from very far away can outgrow. */
    part.doubtful = unless(active, less(piece->gain * part.ray.slack, splat(PR_FRAME_MARGIN / 8)));
    const mask in_range = both(less(part.start + span.near, part.t_max), less(part.t_min, part.start + span.far));
    part.active = both(unless(active, part.doubtful), both(less(span.near, span.far), in_range));
    return part;
}

/* A ray that keeps its height over a plane or a quadric, to within rounding, does not cross it. In a higher degree p
 * may be constant because the ray lies in an extra factor. */
INLINE mask runs_level(const univariate *p, int degree, const piece_lanes *piece)
{
    if (degree > 2)
        return mask_of(0);
    const lanes change = magnitude(p->c[1]) + (degree == 2 ? magnitude(p->c[2]) : splat(0));
    return less(change + piece->residual, piece->gain * (PR_SLACK_OF_SIZE / 64));
}

/* The piece in its frame, where its terms in s and t are the x and y axes. */
INLINE void to_frame(pr_patch_kind kind, const piece_lanes *piece, lanes3 graph[PR_QUAD])
{
    const lanes zero = splat(0), one = splat(1);
    UNROLL
    for (int i = 2; i < (int)kind; i++)
        graph[i] = i == 3 ? (lanes3){one, zero, zero} : apply3(piece->rows, piece->surface[i]);
    graph[0] = (lanes3){zero, zero, piece->lift};
    graph[1] = (lanes3){zero, one, zero};
}

/* Follows each bracket's root to the piece, and returns the lanes where it is a point of it. */
INLINE mask follow_root(pr_patch_kind kind, int degree, const piece_lanes *piece, const stretch *part,
                        const bracket *cell, lanes value_error, crossing *found)
{
    /* On a graph, these bound the change in (s,t), and in height, for a unit move in the frame. */
    const double parameter_gain = 8, height_gain = 32;
    lanes root_error;
    const lanes root = cell->centre + cell->half * root_in(cell, degree, value_error, &root_error);
    const lanes blur = root_error * cell->half * sum_norm3(part->direction) + 1e-3;
    lanes3 graph[PR_QUAD];
    to_frame(kind, piece, graph);
    const inversion under = invert(kind, graph, add_scaled3(part->origin, part->direction, root), cell->found);

    /* F = 0 runs on past the domain, and has other sheets. */
    const mask elsewhere =
        either(less(parameter_gain * blur, excess(kind, under.at)), less(height_gain * blur, magnitude(under.height)));
    const mask candidates = unless(cell->found, either(elsewhere, under.failed));
    const lanes t = part->middle + part->half * root;
    *found = polish(kind, piece->surface, &part->ray, under.at, t, candidates);
    const mask strayed = unless(candidates, less(magnitude(found->t - t), 0.125 * cell->half * part->half));
    found->failed = either(found->failed, either(strayed, under.failed));
    return trim(kind, piece->surface, &part->ray, found, unless(candidates, found->failed));
}

/* Returns the lanes that need look no further in this piece. */
INLINE mask report(pr_patch_kind kind, const wave *all, flight *const rays[LANES], const double *const records[LANES],
                   const piece_lanes *piece, const stretch *part, const crossing *found, mask hit)
{
    const lanes local_t = part->start + found->t, t = local_t * power_of_two_inverse(piece->scale);
    const double centre = pr_domain_centre(kind).u, step = pr_parameter_step(kind);
    const lanes u = clamp(piece->corner_u + piece->extent * (centre + step * found->at.s), 0, 1);
    lanes v = clamp(piece->corner_v + piece->extent * (centre + step * found->at.t), 0, 1);
    v = kind == PR_TRIANGLE ? lesser(v, 1 - u) : v;
    const lanes3 cross = cross3(found->surface.ds, found->surface.dt);
    const lanes3 normal = scale3(cross, 1 / square_root(dot3(cross, cross)));
    const mask ahead = both(hit, less(part->t_min, local_t));
    unsigned refused = 0;
    for (unsigned rest = mask_bits(unless(ahead, less(part->t_max, local_t))); rest; rest &= rest - 1) {
        const int lane = __builtin_ctz(rest);
        const pr_piece_place *place = (const pr_piece_place *)records[lane];
        const pr_hit own = {t[lane], u[lane],      v[lane],       {normal.x[lane], normal.y[lane], normal.z[lane]},
                            0,       place->patch, place->degree, 0};
        refused |= (unsigned)!offer_hit(all, rays[lane], own) << lane;
    }
    return unless(ahead, mask_of(refused));
}

/* `rays` has LANES entries; those from `count` on repeat an earlier one. */
INLINE void solve(pr_patch_kind kind, int degree, wave *all, flight *const rays[LANES], size_t count)
{
    const double *records[LANES], *own_rays[LANES];
    UNROLL
    for (int lane = 0; lane < LANES; lane++) {
        records[lane] = (const double *)piece_of(rays[lane]);
        own_rays[lane] = (const double *)&rays[lane]->ray;
    }
    const size_t first_term = HEADER_DOUBLES + 3 * (size_t)kind;
    ray_lanes ray;
    piece_lanes piece;
    gather(own_rays, 0, 8, ray.columns);
    gather(records, 0, first_term + (degree > 1 ? (size_t)PR_TERM_COUNT(degree) : 0), piece.columns);

    const stretch part = clip_to_frame(kind, &piece, &ray, first_lanes(count));
    const univariate p = substitute(piece.columns + first_term, degree, part.origin, part.direction);
    march roots = start_march(p, degree, piece.residual + piece.gain * part.ray.slack,
                              unless(part.active, runs_level(&p, degree, &piece)));
    while (any(roots.active)) {
        const bracket cell = next_bracket(&roots, degree);
        if (!any(cell.found))
            break;
        crossing found;
        const mask hit = follow_root(kind, degree, &piece, &part, &cell, roots.error, &found);
        const mask settled = report(kind, all, rays, records, &piece, &part, &found, hit);
        roots.doubtful = either(roots.doubtful, found.failed);
        roots.active = unless(roots.active, either(settled, found.failed));
        leave_bracket(&roots, cell.found);
    }
    const unsigned doubtful = mask_bits(either(roots.doubtful, part.doubtful));
    queue *popping = &all->waiting[PR_STEP_POP];
    if (!doubtful) {
        memcpy(&popping->items[popping->count], rays, LANES * sizeof(flight *));
        popping->count += count;
        return;
    }
    for (size_t lane = 0; lane < count; lane++)
        enqueue(doubtful >> lane & 1 ? &all->doubtful : popping, rays[lane]);
}

#endif
