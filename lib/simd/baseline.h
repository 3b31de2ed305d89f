/* The part of vfloat.h for any processor: the compiler's own 16-byte vectors, and SSE2 where that is shorter. */
#pragma once

#include "lib/simd/narrow.h"

INLINE unsigned vdmask_bits(vdmask a)
{
    return (unsigned)((a[0] & 1) | (a[1] & 2));
}

INLINE vdouble vd_sqrt(vdouble a)
{
    return (vdouble){sqrt(a[0]), sqrt(a[1])};
}

#ifdef __SSE2__
#include <emmintrin.h>
#define vmin _mm_min_ps
#define vmax _mm_max_ps
#define vsqrt _mm_sqrt_ps
#define vbits(where) ((unsigned)_mm_movemask_ps((vfloat)(where)))
#else
INLINE vfloat vmin(vfloat a, vfloat b)
{
    return vselect(a < b, a, b);
}

INLINE vfloat vmax(vfloat a, vfloat b)
{
    return vselect(a > b, a, b);
}

INLINE vfloat vsqrt(vfloat a)
{
    return (vfloat){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

INLINE unsigned vbits(vint where)
{
    const vint bits = where & (vint){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
}
#endif

INLINE unsigned vbits_at_most(vfloat a, vfloat b)
{
    return vmask_bits(a <= b);
}

INLINE vdouble vhalf(const vfloat *a, int half)
{
    return (vdouble){(*a)[2 * half], (*a)[2 * half + 1]};
}

INLINE void vset_half(vfloat *a, int half, vdouble values)
{
    (*a)[2 * half] = (float)values[0];
    (*a)[2 * half + 1] = (float)values[1];
}

INLINE unsigned vcompress(unsigned bits, vfloat a, void *out)
{
    unsigned count = 0;
    UNROLL
    for (int i = 0; i < VLANES; i++) {
        const int32_t own = ((vint)a)[i];
        memcpy((char *)out + count * sizeof own, &own, sizeof own);
        count += bits >> i & 1;
    }
    return count;
}

INLINE int32_t vint_least(vint a)
{
    const int32_t first = a[0] < a[1] ? a[0] : a[1], second = a[2] < a[3] ? a[2] : a[3];
    return first < second ? first : second;
}

INLINE void vd_gather_four(const double *const rows[VDLANES], size_t offset, vdouble columns[4])
{
    UNROLL
    for (size_t i = 0; i < 4; i++) {
        double values[VDLANES];
        for (int lane = 0; lane < VDLANES; lane++)
            memcpy(&values[lane], rows[lane] + offset + i, sizeof(double));
        columns[i] = (vdouble){values[0], values[1]};
    }
}

INLINE void vd_scatter_four(double *const rows[VDLANES], size_t offset, const vdouble columns[4])
{
    UNROLL
    for (int lane = 0; lane < VDLANES; lane++) {
        const double values[4] = {columns[0][lane], columns[1][lane], columns[2][lane], columns[3][lane]};
        memcpy(rows[lane] + offset, values, sizeof values);
    }
}

INLINE void transpose_fours(const vfloat in[4], vfloat out[4])
{
    UNROLL
    for (int i = 0; i < 4; i++)
        out[i] = (vfloat){in[0][i], in[1][i], in[2][i], in[3][i]};
}
