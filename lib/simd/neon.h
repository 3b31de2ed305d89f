/* The part of vfloat.h for the NEON of 64-bit ARM. */
#pragma once

#include <arm_neon.h>

#include "lib/simd/narrow.h"

INLINE unsigned vdmask_bits(vdmask a)
{
    return (unsigned)vaddvq_u64(vshlq_u64(vshrq_n_u64((uint64x2_t)a, 63), (int64x2_t){0, 1}));
}

INLINE unsigned vbits(vint where)
{
    return vaddvq_u32(vshlq_u32(vshrq_n_u32((uint32x4_t)where, 31), (int32x4_t){0, 1, 2, 3}));
}

INLINE unsigned vbits_at_most(vfloat a, vfloat b)
{
    return vaddvq_u32(vcleq_f32(a, b) & (uint32x4_t){1, 2, 4, 8});
}

/* NEON's own minima and maxima give the NaN, or the number, whichever argument that is. */
INLINE vfloat vmin(vfloat a, vfloat b)
{
    return vbslq_f32(vcltq_f32(a, b), a, b);
}

INLINE vfloat vmax(vfloat a, vfloat b)
{
    return vbslq_f32(vcgtq_f32(a, b), a, b);
}

#define vsqrt(a) ((vfloat)vsqrtq_f32(a))
#define vd_sqrt(a) ((vdouble)vsqrtq_f64(a))
#define vint_least(a) vminvq_s32(a)

INLINE vdouble vhalf(const vfloat *a, int half)
{
    return vcvt_f64_f32(half ? vget_high_f32(*a) : vget_low_f32(*a));
}

INLINE void vset_half(vfloat *a, int half, vdouble values)
{
    vst1_f32((float *)a + VDLANES * half, vcvt_f32_f64(values));
}

/* For each set of four bits, the places of its members' bytes. */
#define LANE(i) (0x03020100u + 0x04040404u * (i))
static const uint32_t members_of[16][4] = {{0},
                                           {LANE(0)},
                                           {LANE(1)},
                                           {LANE(0), LANE(1)},
                                           {LANE(2)},
                                           {LANE(0), LANE(2)},
                                           {LANE(1), LANE(2)},
                                           {LANE(0), LANE(1), LANE(2)},
                                           {LANE(3)},
                                           {LANE(0), LANE(3)},
                                           {LANE(1), LANE(3)},
                                           {LANE(0), LANE(1), LANE(3)},
                                           {LANE(2), LANE(3)},
                                           {LANE(0), LANE(2), LANE(3)},
                                           {LANE(1), LANE(2), LANE(3)},
                                           {LANE(0), LANE(1), LANE(2), LANE(3)}};
#undef LANE

INLINE unsigned vcompress(unsigned bits, vfloat a, void *out)
{
    vstore(out, (vfloat)vqtbl1q_u8((uint8x16_t)a, (uint8x16_t)vld1q_u32(members_of[bits])));
    return (unsigned)(0x4332322132212110 >> 4 * bits) & 7; /* a digit for each set: the count of its members */
}

INLINE void vd_gather_four(const double *const rows[VDLANES], size_t offset, vdouble columns[4])
{
    UNROLL
    for (size_t i = 0; i < 4; i += 2) {
        const vdouble first = (vdouble)vload(rows[0] + offset + i), second = (vdouble)vload(rows[1] + offset + i);
        columns[i] = vzip1q_f64(first, second);
        columns[i + 1] = vzip2q_f64(first, second);
    }
}

INLINE void vd_scatter_four(double *const rows[VDLANES], size_t offset, const vdouble columns[4])
{
    UNROLL
    for (size_t i = 0; i < 4; i += 2) {
        vstore(rows[0] + offset + i, (vfloat)vzip1q_f64(columns[i], columns[i + 1]));
        vstore(rows[1] + offset + i, (vfloat)vzip2q_f64(columns[i], columns[i + 1]));
    }
}

INLINE void transpose_fours(const vfloat in[4], vfloat out[4])
{
    const vfloat low[2] = {vzip1q_f32(in[0], in[2]), vzip1q_f32(in[1], in[3])};
    const vfloat high[2] = {vzip2q_f32(in[0], in[2]), vzip2q_f32(in[1], in[3])};
    out[0] = vzip1q_f32(low[0], low[1]);
    out[1] = vzip2q_f32(low[0], low[1]);
    out[2] = vzip1q_f32(high[0], high[1]);
    out[3] = vzip2q_f32(high[0], high[1]);
}
