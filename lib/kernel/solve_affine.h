/* Meeting a ray with a piece of a straight triangle or a parallelogram. Its equation is its plane's, so the first step
 * of the polish solves it, from any start. */
#pragma once

#include "lib/kernel/solve.h"

/* A ray that is nearer than this to the plane's direction is left to subdivision. */
#define LEAST_PLANE_ANGLE 1e-5

/* As solve. */
INLINE unsigned solve_affine(patch_form form, const wave *all, piece_group *pieces, pair_row *row, unsigned given)
{
    update_pieces(form, row, given, pieces);
    unsigned doubtful = 0;
    for (int half = 0; given >> VDLANES * half; half++) {
        const local_pieces *own = local_half(pieces, half);
        local_rays local;
        localize(row->rays[half], own->anchor, own->scale, &local);

        /* The slack, over the angle, must be small beside the piece's width. */
        const vdouble3 ds = own->surface.terms[3], dt = own->surface.terms[1], normal = vd3_cross(ds, dt);
        const vdouble least = LEAST_PLANE_ANGLE * vd3_sum_norm(normal) +
                              TRUSTED_SLOPE * local.ray.slack * (vd3_sum_norm(ds) + vd3_sum_norm(dt));
        const vdmask lanes = vdmask_of(given >> VDLANES * half);
        const vdmask steep = both(
            lanes, vd_less(least * vd3_sum_norm(local.ray.direction), vd_abs(vd3_dot(normal, local.ray.direction))));
        const vdouble zero = vd_splat(0);
        crossing found = polish(form, &own->surface, &local.ray, (parameters){zero, zero}, zero, steep);
        const vdmask hit = trim(form, &own->surface, &local.ray, &found, unless(steep, found.failed));
        report(form.kind, all, row, &local, own->scale, &pieces->region, half, &found, hit);
        doubtful |= vdmask_bits(either(found.failed, unless(lanes, steep))) << VDLANES * half;
    }
    return doubtful;
}
