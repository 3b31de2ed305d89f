/* From near a crossing to a point of the piece, in doubles: polish and trimming. */
#pragma once

#include "lib/cayley/equation.h"
#include "lib/kernel/refine/face_lanes.h"

/* A face starts from a rougher guess than a patch does. */
enum { POLISH_STEPS = 5, FACE_POLISH_STEPS = 8 };

/* A pr_power_patch in each lane. W is in the x of `weights`, so that one code serves for both. Or else a face. */
typedef union {
    struct {
        vdouble3 terms[PR_QUAD], weights[PR_QUAD];
    };
    face_lanes face;
} surface_lanes;

/* What a solver is compiled for. */
typedef struct {
    pr_patch_kind kind;
    bool rational, of_face, affine;
} patch_form;

INLINE jet jet_at(patch_form form, const surface_lanes *surface, parameters at)
{
    if (form.of_face)
        return face_jet(form.kind, form.rational, &surface->face, at);
    const vdouble3 *c = surface->terms;
    if (form.affine)
        return (jet){vd3_add_scaled(vd3_add_scaled(c[0], c[3], at.s), c[1], at.t), c[3], c[1]};
    return patch_jet(form.kind, form.rational, surface->terms, surface->weights, at);
}

/* How far outside the domain; negative inside. */
INLINE vdouble excess(pr_patch_kind kind, parameters at)
{
    const vdouble furthest =
        kind == PR_TRIANGLE ? vd_max(at.s + at.t, -vd_min(at.s, at.t)) : vd_max(vd_abs(at.s), vd_abs(at.t));
    return furthest - pr_domain_half_width(kind);
}

INLINE parameters confine(pr_patch_kind kind, parameters at, double half_width)
{
    if (kind == PR_QUAD)
        return (parameters){vd_clamp(at.s, -half_width, half_width), vd_clamp(at.t, -half_width, half_width)};
    const vdouble over = 0.5 * vd_max(at.s + at.t - half_width, vd_splat(0));
    return (parameters){vd_clamp(at.s - over, -half_width, 2 * half_width),
                        vd_clamp(at.t - over, -half_width, 2 * half_width)};
}

INLINE parameters choose_parameters(vdmask where, parameters a, parameters b)
{
    return (parameters){vd_blend(where, a.s, b.s), vd_blend(where, a.t, b.t)};
}

/* A ray in a piece's local coordinates, starting near the piece. */
typedef struct {
    vdouble3 origin, direction;
    vdouble slack;
} local_ray;

typedef struct {
    parameters at;
    vdouble t;
    jet surface;
    vdmask failed;
} crossing;

/* Newton's method on P(s,t) = origin + t direction, until the two are within half the slack. From a root in floats, one
 * step is nearly always needed, and is nearly always enough. */
INLINE crossing polish(patch_form form, const surface_lanes *surface, const local_ray *ray, parameters at, vdouble t,
                       vdmask moving)
{
    for (int step = 0;; step++) {
        const jet here = jet_at(form, surface, at);
        const vdouble3 gap = vd3_sub(vd3_add_scaled(ray->origin, ray->direction, t), here.position);
        moving = unless(moving, vd_less(vd3_sum_norm(gap), 0.5 * ray->slack));
        if (step > 0 && (!vd_any(moving) || step == (form.of_face ? FACE_POLISH_STEPS : POLISH_STEPS)))
            return (crossing){at, t, here, moving};
        const vdouble3 normal = vd3_cross(here.ds, here.dt), twist = vd3_cross(ray->direction, gap);
        const vdouble inverse = 1 / vd3_dot(normal, ray->direction);
        const parameters next = {at.s + vd3_dot(here.dt, twist) * inverse, at.t - vd3_dot(here.ds, twist) * inverse};
        at = choose_parameters(moving, next, at);
        t = vd_blend(moving, t - vd3_dot(normal, gap) * inverse, t);
        if (form.affine) /* a clear miss needs no more digits */
            moving = unless(moving, vd_less(vd_splat(1), excess(form.kind, at)));
    }
}

/* Returns the crossings that are in the domain, after moving onto its border those that pass within the slack of it.
 * One that misses the border, but by less than the slack can account for at its angle, is marked as failed. */
INLINE vdmask trim(patch_form form, const surface_lanes *surface, const local_ray *ray, crossing *found,
                   vdmask candidates)
{
    const vdouble beyond = excess(form.kind, found->at);
    const vdmask outside = both(candidates, vd_less(vd_splat(0), beyond));
    if (!vd_any(outside))
        return candidates;
    const vdouble facing = vd_abs(vd3_dot(vd3_cross(found->surface.ds, found->surface.dt), ray->direction));
    const vdouble tolerance = 8 * ray->slack * (vd3_sum_norm(found->surface.ds) + vd3_sum_norm(found->surface.dt));
    const vdmask near = both(outside, vd_less(beyond * facing, tolerance));
    if (!vd_any(near))
        return unless(candidates, outside);
    found->at = choose_parameters(near, confine(form.kind, found->at, pr_domain_half_width(form.kind)), found->at);
    const jet border = jet_at(form, surface, found->at);
    const vdouble3 offset = vd3_sub(border.position, ray->origin);
    const vdouble t = vd3_dot(offset, ray->direction) / vd3_dot(ray->direction, ray->direction);
    const vdmask touching =
        both(near, vd_less(vd3_sum_norm(vd3_add_scaled(offset, ray->direction, -t)), 2 * ray->slack));
    found->t = vd_blend(touching, t, found->t);
    found->surface.ds = vd3_blend(touching, border.ds, found->surface.ds);
    found->surface.dt = vd3_blend(touching, border.dt, found->surface.dt);
    found->failed = either(found->failed, unless(near, touching));
    return either(unless(candidates, outside), touching);
}
