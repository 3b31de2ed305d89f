/* Points, tangents and gradients, with a cell in each lane. */
#pragma once

#include "lib/cell/map.h"
#include "lib/simd/vdouble3.h"

INLINE vdouble3 vector_at(const vdouble *columns)
{
    return (vdouble3){columns[0], columns[1], columns[2]};
}

/* Four numbers of each row, from `at` on. If the rows end after three of them, the fourth has no meaning. */
INLINE void gather_control(const double *const rows[VDLANES], size_t at, size_t end, vdouble columns[4])
{
    const bool steps_back = at + 4 > end;
    vd_gather_four(rows, at - steps_back, columns);
    if (steps_back)
        columns[0] = columns[1], columns[1] = columns[2], columns[2] = columns[3];
}

INLINE vdouble max_norm(vdouble3 a)
{
    return vd_max(vd_abs(a.x), vd_max(vd_abs(a.y), vd_abs(a.z)));
}

/* A bit for each lane where every component is under `limit` in size, and none is NaN. */
INLINE unsigned lanes_within(vdouble3 a, double limit)
{
    return vdmask_bits(vd_less(vd_abs(a.x), vd_splat(limit))) & vdmask_bits(vd_less(vd_abs(a.y), vd_splat(limit))) &
           vdmask_bits(vd_less(vd_abs(a.z), vd_splat(limit)));
}

/* As pr_invert_tangents, with a bit for each lane where that is true. */
INLINE unsigned invert_tangents(const vdouble3 tangents[3], vdouble3 gradients[3])
{
    UNROLL
    for (int i = 0; i < 3; i++)
        gradients[i] = vd3_cross(tangents[(i + 1) % 3], tangents[(i + 2) % 3]);
    const vdouble volume = vd3_dot(tangents[0], gradients[0]);
    const vdouble rounding = 1e-14 * max_norm(tangents[0]) * max_norm(tangents[1]) * max_norm(tangents[2]);
    UNROLL
    for (int i = 0; i < 3; i++)
        gradients[i] = vd3_scale(gradients[i], 1 / volume);
    return vdmask_bits(vd_less(vd_max(rounding, vd_splat(1e-305)), vd_abs(volume)));
}

/* As pr_gradient_of. */
INLINE vdouble3 combine(const vdouble3 vectors[3], vdouble3 factors)
{
    return vd3_add_scaled(vd3_add_scaled(vd3_scale(vectors[0], factors.x), vectors[1], factors.y), vectors[2],
                          factors.z);
}

INLINE void set_lane(vdouble3 *a, unsigned lane, pr_vec3 value)
{
    a->x[lane] = value.x, a->y[lane] = value.y, a->z[lane] = value.z;
}

/* Gives a surface cell's two tangents their third. */
INLINE void complete_tangents(vdouble3 tangents[3])
{
    tangents[2] = tangents[0];
    for (unsigned lane = 0; lane < VDLANES; lane++)
        set_lane(&tangents[2], lane,
                 pr_third_tangent(vd3_lane(&tangents[0], (int)lane), vd3_lane(&tangents[1], (int)lane)));
}
