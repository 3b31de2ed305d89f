/* A register of floats, with one lane for each path or pixel.
 *
 * Its width is that of the instruction set that the file is compiled for. Nothing here is approximate or fused, so a
 * lane's result is the same at every width. A comparison gives a vint with all bits set where it is true. */
#ifndef PR_SIMD_VFLOAT_H
#define PR_SIMD_VFLOAT_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512DQ__)
#include <immintrin.h>
enum { VLANES = 16 };
#define VINTRINSIC(name) _mm512_##name##_ps
#elif defined(__AVX2__)
#include <immintrin.h>
enum { VLANES = 8 };
#define VINTRINSIC(name) _mm256_##name##_ps
#elif defined(__SSE2__)
#include <emmintrin.h>
enum { VLANES = 4 };
#define VINTRINSIC(name) _mm_##name##_ps
#else
enum { VLANES = 4 };
#endif

typedef float vfloat __attribute__((vector_size(VLANES * sizeof(float))));
typedef int32_t vint __attribute__((vector_size(sizeof(vfloat))));
typedef uint32_t vuint __attribute__((vector_size(sizeof(vfloat))));

static inline vfloat vsplat(float value)
{
    return value - (vfloat){0};
}

static inline vfloat vload(const float *address)
{
    vfloat value;
    memcpy(&value, address, sizeof value);
    return value;
}

static inline void vstore(float *address, vfloat value)
{
    memcpy(address, &value, sizeof value);
}

static inline vfloat vselect(vint where, vfloat a, vfloat b)
{
    return (vfloat)((where & (vint)a) | (~where & (vint)b));
}

/* `a`, and 0 in the other lanes. */
static inline vfloat vonly(vint where, vfloat a)
{
    return (vfloat)(where & (vint)a);
}

static inline vfloat vabs(vfloat a)
{
    return (vfloat)((vint)a & INT32_MAX);
}

/* The minimum and the maximum are `b` if either is NaN. vbits has a bit for each true lane, lowest first. */
#ifdef VINTRINSIC
static inline vfloat vmin(vfloat a, vfloat b)
{
    return VINTRINSIC(min)(a, b);
}

static inline vfloat vmax(vfloat a, vfloat b)
{
    return VINTRINSIC(max)(a, b);
}

static inline vfloat vsqrt(vfloat a)
{
    return VINTRINSIC(sqrt)(a);
}

static inline unsigned vbits(vint where)
{
#ifdef __AVX512DQ__
    return _mm512_movepi32_mask((__m512i)where);
#else
    return (unsigned)VINTRINSIC(movemask)((vfloat)where);
#endif
}
#else
static inline vfloat vmin(vfloat a, vfloat b)
{
    return vselect(a < b, a, b);
}

static inline vfloat vmax(vfloat a, vfloat b)
{
    return vselect(a > b, a, b);
}

static inline vfloat vsqrt(vfloat a)
{
    for (int lane = 0; lane < VLANES; lane++)
        a[lane] = sqrtf(a[lane]);
    return a;
}

static inline unsigned vbits(vint where)
{
    unsigned bits = 0;
    for (int lane = 0; lane < VLANES; lane++)
        bits |= (unsigned)(where[lane] & 1) << lane;
    return bits;
}
#endif

/* NaN becomes `low`. */
static inline vfloat vclamp(vfloat a, float low, float high)
{
    return vmin(vmax(a, vsplat(low)), vsplat(high));
}

/* table[index], for indices below 32. */
static inline vfloat vlookup32(const float *table, vint index)
{
#if defined(__AVX512DQ__)
    return _mm512_permutex2var_ps(vload(table), (__m512i)index, vload(table + 16));
#elif defined(__AVX2__)
    return _mm256_i32gather_ps(table, (__m256i)index, sizeof *table);
#else
    return (vfloat){table[index[0]], table[index[1]], table[index[2]], table[index[3]]};
#endif
}

static inline vfloat vfloat_of(vint a)
{
    return __builtin_convertvector(a, vfloat);
}

/* 0, 1, 2 and so on. */
static inline vint vnumbers(void)
{
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    vint lanes;
    memcpy(&lanes, numbers, sizeof lanes);
    return lanes;
}

/* True in the first `count` lanes. */
static inline vint vfirst(int count)
{
    return vnumbers() < count;
}

/* Runs a statement for each lane where `where` is true. */
#define FOR_LANES(lane, where)                                                                                         \
    for (unsigned lane##_rest = vbits(where), lane;                                                                    \
         lane##_rest && ((lane) = (unsigned)__builtin_ctz(lane##_rest), true); lane##_rest &= lane##_rest - 1)

#endif
