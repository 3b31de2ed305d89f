/* The part of lanes.h for AVX-512. */
#ifndef PR_SIMD_AVX512_H
#define PR_SIMD_AVX512_H

typedef __mmask8 mask;
typedef __mmask16 wide_mask;

INLINE mask less(lanes a, lanes b)
{
    return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
}

INLINE unsigned mask_bits(mask a)
{
    return a;
}

INLINE mask mask_of(unsigned bits)
{
    return (mask)bits;
}

INLINE lanes choose(mask where, lanes a, lanes b)
{
    return _mm512_mask_blend_pd(where, b, a);
}

INLINE lanes lesser(lanes a, lanes b)
{
    return _mm512_min_pd(a, b);
}

INLINE lanes greater(lanes a, lanes b)
{
    return _mm512_max_pd(a, b);
}

INLINE lanes square_root(lanes a)
{
    return _mm512_sqrt_pd(a);
}

INLINE wide wide_lesser(wide a, wide b)
{
    return _mm512_min_ps(a, b);
}

INLINE wide wide_greater(wide a, wide b)
{
    return _mm512_max_ps(a, b);
}

INLINE unsigned wide_at_most(wide a, wide b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}

INLINE wide_mask wide_less(wide a, wide b)
{
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}

INLINE unsigned wide_mask_bits(wide_mask a)
{
    return a;
}

INLINE wide_mask wide_mask_of(unsigned bits)
{
    return (wide_mask)bits;
}

INLINE wide wide_choose(wide_mask where, wide a, wide b)
{
    return _mm512_mask_blend_ps(where, b, a);
}

INLINE lanes half_of(const wide *a, int half)
{
    return _mm512_cvtps_pd(_mm256_load_ps((const float *)a + LANES * half));
}

INLINE void set_half(wide *a, int half, lanes values)
{
    _mm256_store_ps((float *)a + LANES * half, _mm512_cvtpd_ps(values));
}

INLINE unsigned wide_keep(unsigned bits, wide a, void *out)
{
    wide_store(out, _mm512_mask_compress_ps(a, (__mmask16)bits, a));
    return (unsigned)__builtin_popcount(bits);
}

INLINE int32_t wide_least(wide_bits a)
{
    return _mm512_reduce_min_epi32((__m512i)a);
}

/* Transposes the 4x4 block in each half of the registers. */
INLINE void transpose_halves(const lanes in[4], lanes out[4])
{
    const __m512i first = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
    const __m512i second = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
    const lanes even[2] = {_mm512_unpacklo_pd(in[0], in[1]), _mm512_unpacklo_pd(in[2], in[3])};
    const lanes odd[2] = {_mm512_unpackhi_pd(in[0], in[1]), _mm512_unpackhi_pd(in[2], in[3])};
    out[0] = _mm512_permutex2var_pd(even[0], first, even[1]);
    out[1] = _mm512_permutex2var_pd(odd[0], first, odd[1]);
    out[2] = _mm512_permutex2var_pd(even[0], second, even[1]);
    out[3] = _mm512_permutex2var_pd(odd[0], second, odd[1]);
}

INLINE void gather_four(const double *const rows[LANES], size_t offset, lanes columns[4])
{
    lanes pairs[4];
    UNROLL
    for (int i = 0; i < 4; i++)
        pairs[i] = _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_loadu_pd(rows[i] + offset)),
                                      _mm256_loadu_pd(rows[i + 4] + offset), 1);
    transpose_halves(pairs, columns);
}

INLINE void scatter_four(double *const rows[LANES], size_t offset, const lanes columns[4])
{
    lanes pairs[4];
    transpose_halves(columns, pairs);
    UNROLL
    for (int i = 0; i < 4; i++) {
        _mm256_storeu_pd(rows[i] + offset, _mm512_castpd512_pd256(pairs[i]));
        _mm256_storeu_pd(rows[i + 4] + offset, _mm512_extractf64x4_pd(pairs[i], 1));
    }
}

/* Transposes the 4x4 block in each 16 bytes of the registers. */
INLINE void transpose_fours(const wide in[4], wide out[4])
{
    const wide low[2] = {_mm512_unpacklo_ps(in[0], in[1]), _mm512_unpacklo_ps(in[2], in[3])};
    const wide high[2] = {_mm512_unpackhi_ps(in[0], in[1]), _mm512_unpackhi_ps(in[2], in[3])};
    out[0] = _mm512_shuffle_ps(low[0], low[1], 0x44);
    out[1] = _mm512_shuffle_ps(low[0], low[1], 0xee);
    out[2] = _mm512_shuffle_ps(high[0], high[1], 0x44);
    out[3] = _mm512_shuffle_ps(high[0], high[1], 0xee);
}

INLINE wide load_fours(const float *const *rows, size_t offset)
{
    wide fours = _mm512_castps128_ps512(_mm_loadu_ps(rows[0] + offset));
    fours = _mm512_insertf32x4(fours, _mm_loadu_ps(rows[4] + offset), 1);
    fours = _mm512_insertf32x4(fours, _mm_loadu_ps(rows[8] + offset), 2);
    return _mm512_insertf32x4(fours, _mm_loadu_ps(rows[12] + offset), 3);
}

#endif
