/* From near a crossing to a point of the piece, in doubles: polish and trimming. */
#ifndef PR_REFINE_POLISH_H
#define PR_REFINE_POLISH_H

#include "lib/cayley/equation.h"
#include "lib/simd/lanes3.h"

enum { POLISH_STEPS = 5 };

typedef struct {
    lanes s, t;
} parameters;

typedef struct {
    lanes3 position, ds, dt;
} jet;

/* `c` has a vector for each s^i t^j, in order of i and then j. */
INLINE jet polynomial_at(pr_patch_kind kind, const lanes3 *c, parameters at)
{
    const lanes s = at.s, t = at.t;
    if (kind == PR_TRIANGLE) {
        const lanes3 by_t = add_scaled3(c[1], c[2], t), by_s = add_scaled3(add_scaled3(c[3], c[4], t), c[5], s);
        return (jet){add_scaled3(add_scaled3(c[0], by_t, t), by_s, s), add_scaled3(by_s, c[5], s),
                     add_scaled3(add_scaled3(by_t, c[2], t), c[4], s)};
    }
    lanes3 value[3], slope[3];
    UNROLL
    for (int i = 0; i < 3; i++) {
        const lanes3 by_t = add_scaled3(c[3 * i + 1], c[3 * i + 2], t);
        value[i] = add_scaled3(c[3 * i], by_t, t);
        slope[i] = add_scaled3(by_t, c[3 * i + 2], t);
    }
    const lanes3 by_s = add_scaled3(value[1], value[2], s);
    return (jet){add_scaled3(value[0], by_s, s), add_scaled3(by_s, value[2], s),
                 add_scaled3(slope[0], add_scaled3(slope[1], slope[2], s), s)};
}

/* A pr_power_patch in each lane. W is in the x of `weights`, so that one code serves for both. */
typedef struct {
    lanes3 terms[PR_QUAD], weights[PR_QUAD];
} surface_lanes;

/* What a solver is compiled for. */
typedef struct {
    pr_patch_kind kind;
    bool rational;
} patch_form;

INLINE jet jet_at(patch_form form, const surface_lanes *surface, parameters at)
{
    const jet x = polynomial_at(form.kind, surface->terms, at);
    if (!form.rational)
        return x;
    const jet w = polynomial_at(form.kind, surface->weights, at);
    const lanes inverse = 1 / w.position.x;
    const lanes3 offset = scale3(sub3(x.position, surface->terms[0]), inverse);
    return (jet){add3(surface->terms[0], offset), scale3(add_scaled3(x.ds, offset, -w.ds.x), inverse),
                 scale3(add_scaled3(x.dt, offset, -w.dt.x), inverse)};
}

/* How far outside the domain; negative inside. */
INLINE lanes excess(pr_patch_kind kind, parameters at)
{
    const lanes furthest =
        kind == PR_TRIANGLE ? greater(at.s + at.t, -lesser(at.s, at.t)) : greater(magnitude(at.s), magnitude(at.t));
    return furthest - pr_domain_reach(kind);
}

INLINE parameters confine(pr_patch_kind kind, parameters at, double reach)
{
    if (kind == PR_QUAD)
        return (parameters){clamp(at.s, -reach, reach), clamp(at.t, -reach, reach)};
    const lanes over = 0.5 * greater(at.s + at.t - reach, splat(0));
    return (parameters){clamp(at.s - over, -reach, 2 * reach), clamp(at.t - over, -reach, 2 * reach)};
}

INLINE parameters choose_parameters(mask where, parameters a, parameters b)
{
    return (parameters){choose(where, a.s, b.s), choose(where, a.t, b.t)};
}

/* A ray in a piece's local coordinates, starting near the piece. */
typedef struct {
    lanes3 origin, direction;
    lanes slack;
} local_ray;

typedef struct {
    parameters at;
    lanes t;
    jet surface;
    mask failed;
} crossing;

/* Newton's method on P(s,t) = origin + t direction, until the two are within half the slack. From a root in floats, one
 * step is nearly always needed, and is nearly always enough. */
INLINE crossing polish(patch_form form, const surface_lanes *surface, const local_ray *ray, parameters at, lanes t,
                       mask moving)
{
    for (int step = 0;; step++) {
        const jet here = jet_at(form, surface, at);
        const lanes3 gap = sub3(add_scaled3(ray->origin, ray->direction, t), here.position);
        moving = unless(moving, less(sum_norm3(gap), 0.5 * ray->slack));
        if (step > 0 && (!any(moving) || step == POLISH_STEPS))
            return (crossing){at, t, here, moving};
        const lanes3 normal = cross3(here.ds, here.dt), twist = cross3(ray->direction, gap);
        const lanes inverse = 1 / dot3(normal, ray->direction);
        const parameters next = {at.s + dot3(here.dt, twist) * inverse, at.t - dot3(here.ds, twist) * inverse};
        at = choose_parameters(moving, next, at);
        t = choose(moving, t - dot3(normal, gap) * inverse, t);
    }
}

/* Returns the crossings that are in the domain, after moving onto its border those that pass within the slack of it.
 * One that misses the border, but by less than the slack can account for at its angle, is marked as failed. */
INLINE mask trim(patch_form form, const surface_lanes *surface, const local_ray *ray, crossing *found, mask candidates)
{
    const lanes beyond = excess(form.kind, found->at);
    const mask outside = both(candidates, less(splat(0), beyond));
    if (!any(outside))
        return candidates;
    const lanes facing = magnitude(dot3(cross3(found->surface.ds, found->surface.dt), ray->direction));
    const lanes play = 8 * ray->slack * (sum_norm3(found->surface.ds) + sum_norm3(found->surface.dt));
    const mask near = both(outside, less(beyond * facing, play));
    if (!any(near))
        return unless(candidates, outside);
    found->at = choose_parameters(near, confine(form.kind, found->at, pr_domain_reach(form.kind)), found->at);
    const jet border = jet_at(form, surface, found->at);
    const lanes3 offset = sub3(border.position, ray->origin);
    const lanes t = dot3(offset, ray->direction) / dot3(ray->direction, ray->direction);
    const mask touching = both(near, less(sum_norm3(add_scaled3(offset, ray->direction, -t)), 2 * ray->slack));
    found->t = choose(touching, t, found->t);
    found->surface.ds = choose3(touching, border.ds, found->surface.ds);
    found->surface.dt = choose3(touching, border.dt, found->surface.dt);
    found->failed = either(found->failed, unless(near, touching));
    return either(unless(candidates, outside), touching);
}

#endif
