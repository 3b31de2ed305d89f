/* Arithmetic on a register of doubles, which has half the lanes of a vfloat. */
#pragma once

#include "lib/simd/vfloat.h"

INLINE vdouble vd_splat(double value)
{
    return value - (vdouble){0};
}

INLINE bool vd_any(vdmask a)
{
    return vdmask_bits(a) != 0;
}

INLINE vdouble vd_abs(vdouble a)
{
    return (vdouble)((vlong)a & INT64_MAX);
}

INLINE vdouble vd_clamp(vdouble a, double low, double high)
{
    return vd_min(vd_max(a, vd_splat(low)), vd_splat(high));
}

/* `a`, moved away from zero to a magnitude of at least `least`. */
INLINE vdouble away_from_zero(vdouble a, double least)
{
    return (vdouble)((vlong)vd_max(vd_abs(a), vd_splat(least)) | ((vlong)a & INT64_MIN));
}

/* The greatest power of two that is at most a positive `a`; and the reciprocal of a power of two. */
INLINE vdouble power_of_two_below(vdouble a)
{
    return (vdouble)((vlong)vd_clamp(a, 0x1p-1022, 0x1p1022) & (vlong)vd_splat(INFINITY));
}

INLINE vdouble power_of_two_inverse(vdouble a)
{
    return (vdouble)((vlong)vd_splat(0x1p1023) - (vlong)a);
}

/* 2^k, for a whole k in the range of normal doubles. */
INLINE vdouble power_of_two(vdouble k)
{
    typedef uint64_t words __attribute__((vector_size(PR_VECTOR_BYTES)));
    return (vdouble)((words)(k + (0x1p52 + 1023)) << 52);
}

/* Transposes `count` doubles of each row, from `first` on. `count` is at least four. */
INLINE void vd_gather(const double *const rows[VDLANES], size_t first, size_t count, vdouble *columns)
{
    UNROLL
    for (size_t i = 0; i < count; i += 4) {
        const size_t at = i + 4 <= count ? i : count - 4;
        vd_gather_four(rows, first + at, columns + at);
    }
}

/* The reverse, into the start of each row. */
INLINE void vd_scatter(double *const rows[VDLANES], size_t count, const vdouble *columns)
{
    UNROLL
    for (size_t i = 0; i < count; i += 4) {
        const size_t at = i + 4 <= count ? i : count - 4;
        vd_scatter_four(rows, at, columns + at);
    }
}
