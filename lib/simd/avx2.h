/* The part of vfloat.h for AVX2. */
#pragma once

#include <immintrin.h>

typedef vlong vdmask;
typedef vint vmask;
#define vmask_bits vbits

INLINE unsigned vdmask_bits(vdmask a)
{
    return (unsigned)_mm256_movemask_pd((vdouble)a);
}

INLINE vdmask vdmask_of(unsigned bits)
{
    return (vdmask)(((vdmask){1, 2, 4, 8} & (int64_t)bits) != 0);
}

INLINE vdouble vd_blend(vdmask where, vdouble a, vdouble b)
{
    return _mm256_blendv_pd(b, a, (vdouble)where);
}

INLINE vfloat vlookup32(const float *table, vint index)
{
    return _mm256_i32gather_ps(table, (__m256i)index, sizeof *table);
}

INLINE unsigned vbits(vint where)
{
    return (unsigned)_mm256_movemask_ps((vfloat)where);
}

INLINE vmask vmask_of(unsigned bits)
{
    return ((vmask){1, 2, 4, 8, 16, 32, 64, 128} & (int32_t)bits) != 0;
}

INLINE vfloat vblend(vmask where, vfloat a, vfloat b)
{
    return _mm256_blendv_ps(b, a, (vfloat)where);
}

/* For each set of eight bits, the numbers of its members, one to a byte. */
#define MEMBER(bits, i) ((uint64_t)((bits) >> (i)&1) * (i) << 8 * __builtin_popcount((bits) & ((1 << (i)) - 1)))
#define MEMBERS(b)                                                                                                     \
    (MEMBER(b, 1) | MEMBER(b, 2) | MEMBER(b, 3) | MEMBER(b, 4) | MEMBER(b, 5) | MEMBER(b, 6) | MEMBER(b, 7))
#define MEMBERS_4(b) MEMBERS(b), MEMBERS((b) + 1), MEMBERS((b) + 2), MEMBERS((b) + 3)
#define MEMBERS_16(b) MEMBERS_4(b), MEMBERS_4((b) + 4), MEMBERS_4((b) + 8), MEMBERS_4((b) + 12)
#define MEMBERS_64(b) MEMBERS_16(b), MEMBERS_16((b) + 16), MEMBERS_16((b) + 32), MEMBERS_16((b) + 48)
static const uint64_t members_of[256] = {MEMBERS_64(0), MEMBERS_64(64), MEMBERS_64(128), MEMBERS_64(192)};

INLINE unsigned vcompress(unsigned bits, vfloat a, void *out)
{
    const __m256i order = _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&members_of[bits]));
    vstore(out, _mm256_permutevar8x32_ps(a, order));
    return (unsigned)__builtin_popcount(bits);
}

INLINE int32_t vint_least(vint a)
{
    __m128i least = _mm_min_epi32(_mm256_castsi256_si128((__m256i)a), _mm256_extracti128_si256((__m256i)a, 1));
    least = _mm_min_epi32(least, _mm_shuffle_epi32(least, 0x4e));
    return _mm_cvtsi128_si32(_mm_min_epi32(least, _mm_shuffle_epi32(least, 0xb1)));
}

INLINE void vd_gather_four(const double *const rows[VDLANES], size_t offset, vdouble columns[4])
{
    UNROLL
    for (size_t i = 0; i < 4; i += 2) {
        const vdouble even = _mm256_loadu2_m128d(rows[2] + offset + i, rows[0] + offset + i);
        const vdouble odd = _mm256_loadu2_m128d(rows[3] + offset + i, rows[1] + offset + i);
        columns[i] = _mm256_unpacklo_pd(even, odd);
        columns[i + 1] = _mm256_unpackhi_pd(even, odd);
    }
}

INLINE void vd_scatter_four(double *const rows[VDLANES], size_t offset, const vdouble columns[4])
{
    UNROLL
    for (size_t i = 0; i < 4; i += 2) {
        _mm256_storeu2_m128d(rows[2] + offset + i, rows[0] + offset + i,
                             _mm256_unpacklo_pd(columns[i], columns[i + 1]));
        _mm256_storeu2_m128d(rows[3] + offset + i, rows[1] + offset + i,
                             _mm256_unpackhi_pd(columns[i], columns[i + 1]));
    }
}

INLINE vfloat load_fours(const float *const *rows, size_t offset)
{
    return _mm256_loadu2_m128(rows[4] + offset, rows[0] + offset);
}

#define WHOLE_REGISTER(operation) _mm256_##operation
#define HALF_REGISTER(operation) _mm_##operation
#define COMPARE_LANES(type) _mm256_cmp_##type
#include "lib/simd/avx.h"
