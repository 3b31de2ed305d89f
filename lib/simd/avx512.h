/* The part of vfloat.h for AVX-512. */
#pragma once

#include <immintrin.h>

typedef __mmask8 vdmask;
typedef __mmask16 vmask;
#define vmask_bits(mask) ((unsigned)(mask))
#define vdmask_bits vmask_bits
#define vmask_of(bits) ((vmask)(bits))
#define vdmask_of(bits) ((vdmask)(bits))

INLINE vdouble vd_blend(vdmask where, vdouble a, vdouble b)
{
    return _mm512_mask_blend_pd(where, b, a);
}

INLINE vfloat vlookup32(const float *table, vint index)
{
    return _mm512_permutex2var_ps(vload(table), (__m512i)index, vload(table + 16));
}

INLINE unsigned vbits(vint where)
{
    return _mm512_movepi32_mask((__m512i)where);
}

INLINE vfloat vblend(vmask where, vfloat a, vfloat b)
{
    return _mm512_mask_blend_ps(where, b, a);
}

INLINE unsigned vcompress(unsigned bits, vfloat a, void *out)
{
    vstore(out, _mm512_mask_compress_ps(a, (__mmask16)bits, a));
    return (unsigned)__builtin_popcount(bits);
}

INLINE int32_t vint_least(vint a)
{
    return _mm512_reduce_min_epi32((__m512i)a);
}

/* Transposes the 4x4 block in each half of the registers. */
INLINE void transpose_halves(const vdouble in[4], vdouble out[4])
{
    const __m512i first = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
    const __m512i second = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
    const vdouble even[2] = {_mm512_unpacklo_pd(in[0], in[1]), _mm512_unpacklo_pd(in[2], in[3])};
    const vdouble odd[2] = {_mm512_unpackhi_pd(in[0], in[1]), _mm512_unpackhi_pd(in[2], in[3])};
    out[0] = _mm512_permutex2var_pd(even[0], first, even[1]);
    out[1] = _mm512_permutex2var_pd(odd[0], first, odd[1]);
    out[2] = _mm512_permutex2var_pd(even[0], second, even[1]);
    out[3] = _mm512_permutex2var_pd(odd[0], second, odd[1]);
}

INLINE void vd_gather_four(const double *const rows[VDLANES], size_t offset, vdouble columns[4])
{
    vdouble pairs[4];
    UNROLL
    for (int i = 0; i < 4; i++)
        pairs[i] = _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(rows[i] + offset)),
                                      _mm256_loadu_pd(rows[i + 4] + offset), 1);
    transpose_halves(pairs, columns);
}

INLINE void vd_scatter_four(double *const rows[VDLANES], size_t offset, const vdouble columns[4])
{
    vdouble pairs[4];
    transpose_halves(columns, pairs);
    UNROLL
    for (int i = 0; i < 4; i++) {
        _mm256_storeu_pd(rows[i] + offset, _mm512_castpd512_pd256(pairs[i]));
        _mm256_storeu_pd(rows[i + 4] + offset, _mm512_extractf64x4_pd(pairs[i], 1));
    }
}

INLINE vfloat load_fours(const float *const *rows, size_t offset)
{
    vfloat fours = _mm512_castps128_ps512(_mm_loadu_ps(rows[0] + offset));
    fours = _mm512_insertf32x4(fours, _mm_loadu_ps(rows[4] + offset), 1);
    fours = _mm512_insertf32x4(fours, _mm_loadu_ps(rows[8] + offset), 2);
    return _mm512_insertf32x4(fours, _mm_loadu_ps(rows[12] + offset), 3);
}

#define WHOLE_REGISTER(operation) _mm512_##operation
#define HALF_REGISTER(operation) _mm256_##operation
#define COMPARE_LANES(type) _mm512_cmp_##type##_mask
#include "lib/simd/avx.h"
