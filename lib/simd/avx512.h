/* The part of vfloat.h for AVX-512. */
#pragma once

#include <immintrin.h>

typedef __mmask8 vdmask;
typedef __mmask16 vmask;

INLINE vdmask vd_less(vdouble a, vdouble b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

INLINE unsigned vdmask_bits(vdmask a)
{
    return a;
}

INLINE vdmask vdmask_of(unsigned bits)
{
    return (vdmask)bits;
}

INLINE vdouble vd_blend(vdmask where, vdouble a, vdouble b)
{
    return _mm512_mask_blend_pd(where, b, a);
}

INLINE vdouble vd_min(vdouble a, vdouble b)
{
    return _mm512_min_pd(a, b);
}

INLINE vdouble vd_max(vdouble a, vdouble b)
{
    return _mm512_max_pd(a, b);
}

INLINE vdouble vd_sqrt(vdouble a)
{
    return _mm512_sqrt_pd(a);
}

INLINE vfloat vmin(vfloat a, vfloat b)
{
    return _mm512_min_ps(a, b);
}

INLINE vfloat vmax(vfloat a, vfloat b)
{
    return _mm512_max_ps(a, b);
}

INLINE vfloat vsqrt(vfloat a)
{
    return _mm512_sqrt_ps(a);
}

INLINE vfloat vlookup32(const float *table, vint index)
{
    return _mm512_permutex2var_ps(vload(table), (__m512i)index, vload(table + 16));
}

INLINE unsigned vbits(vint where)
{
    return _mm512_movepi32_mask((__m512i)where);
}

INLINE unsigned vbits_at_most(vfloat a, vfloat b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}

INLINE vmask vless(vfloat a, vfloat b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

INLINE unsigned vmask_bits(vmask a)
{
    return a;
}

INLINE vmask vmask_of(unsigned bits)
{
    return (vmask)bits;
}

INLINE vfloat vblend(vmask where, vfloat a, vfloat b)
{
    return _mm512_mask_blend_ps(where, b, a);
}

INLINE vdouble vhalf(const vfloat *a, int half)
{
    return _mm512_cvtps_pd(_mm256_load_ps((const float *)a + VDLANES * half));
}

INLINE void vset_half(vfloat *a, int half, vdouble values)
{
    _mm256_store_ps((float *)a + VDLANES * half, _mm512_cvtpd_ps(values));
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

/* Transposes the 4x4 block in each 16 bytes of the registers. */
INLINE void transpose_fours(const vfloat in[4], vfloat out[4])
{
    const vfloat low[2] = {_mm512_unpacklo_ps(in[0], in[1]), _mm512_unpacklo_ps(in[2], in[3])};
    const vfloat high[2] = {_mm512_unpackhi_ps(in[0], in[1]), _mm512_unpackhi_ps(in[2], in[3])};
    out[0] = _mm512_shuffle_ps(low[0], low[1], 0x44);
    out[1] = _mm512_shuffle_ps(low[0], low[1], 0xee);
    out[2] = _mm512_shuffle_ps(high[0], high[1], 0x44);
    out[3] = _mm512_shuffle_ps(high[0], high[1], 0xee);
}

INLINE vfloat load_fours(const float *const *rows, size_t offset)
{
    vfloat fours = _mm512_castps128_ps512(_mm_loadu_ps(rows[0] + offset));
    fours = _mm512_insertf32x4(fours, _mm_loadu_ps(rows[4] + offset), 1);
    fours = _mm512_insertf32x4(fours, _mm_loadu_ps(rows[8] + offset), 2);
    return _mm512_insertf32x4(fours, _mm_loadu_ps(rows[12] + offset), 3);
}
