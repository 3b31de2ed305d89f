/* The vector types, and all that differs between instruction sets.
 *
 * `wide` holds one float for each of WIDTH rays, or of a node's WIDTH children. `lanes` holds one double for each of
 * LANES rays, which is half as many. Each fills a register.
 * Comparisons are false on NaN, and minima and maxima then give their second argument. */
#ifndef PR_SIMD_LANES_H
#define PR_SIMD_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The build sets this for the files that it compiles once for each instruction set. */
#ifndef PR_VECTOR_BYTES
#define PR_VECTOR_BYTES 16
#endif

#if PR_VECTOR_BYTES > 16
#include <immintrin.h>
#endif

enum { LANES = PR_VECTOR_BYTES / sizeof(double), WIDTH = PR_VECTOR_BYTES / sizeof(float) };

/* Each solver is specialised by inlining and unrolling, which takes minutes to compile under a sanitizer. */
#ifdef PR_SANITIZED
#define INLINE static inline
#define UNROLL
#else
#define INLINE static inline __attribute__((always_inline))
#ifdef __clang__ /* which would act on a count at once, before inlining has made the loop's bounds constant */
#define UNROLL _Pragma("unroll")
#else
#define UNROLL _Pragma("GCC unroll 64")
#endif
#endif

typedef double lanes __attribute__((vector_size(PR_VECTOR_BYTES)));
typedef int64_t lane_bits __attribute__((vector_size(PR_VECTOR_BYTES)));
typedef float wide __attribute__((vector_size(PR_VECTOR_BYTES)));
typedef int32_t wide_bits __attribute__((vector_size(PR_VECTOR_BYTES)));

INLINE lanes splat(double value)
{
    return value - (lanes){0};
}

INLINE wide wide_splat(float value)
{
    return value - (wide){0};
}

INLINE wide wide_load(const void *address)
{
    wide value;
    memcpy(&value, address, sizeof value);
    return value;
}

INLINE void wide_store(void *address, wide value)
{
    memcpy(address, &value, sizeof value);
}

/* Each instruction set defines these, beside the obvious:
 *
 *   mask_bits    a bit for each lane, lowest first; mask_of is the reverse
 *   wide_at_most a bit for each lane where a <= b
 *   wide_keep    stores the lanes whose bits are set, closed up, and counts them; it may overwrite WIDTH places
 *   wide_least   the least of the lanes as integers, which is the order of floats that are not negative
 *   gather_four  columns[i][lane] = rows[lane][offset + i], for i below 4
 *   scatter_four the reverse
 *   half_of      the first or second LANES of a `wide`, as doubles; set_half rounds and stores them
 *   load_fours   four floats from each of rows[0], rows[4] and so on; transpose_fours turns each 4x4 block over */
#if PR_VECTOR_BYTES == 64
#include "lib/simd/avx512.h"
#elif PR_VECTOR_BYTES == 32
#include "lib/simd/avx2.h"
#else
#include "lib/simd/baseline.h"
#endif

/* For either kind of mask. */
#define both(a, b) ((__typeof__(a))((a) & (b)))
#define either(a, b) ((__typeof__(a))((a) | (b)))
#define differ(a, b) ((__typeof__(a))((a) ^ (b)))
#define unless(a, b) ((__typeof__(a))((a) & ~(b)))

INLINE bool any(mask a)
{
    return mask_bits(a) != 0;
}

INLINE bool wide_any(wide_mask a)
{
    return wide_mask_bits(a) != 0;
}

INLINE lanes magnitude(lanes a)
{
    return (lanes)((lane_bits)a & INT64_MAX);
}

INLINE wide wide_magnitude(wide a)
{
    return (wide)((wide_bits)a & INT32_MAX);
}

INLINE wide_bits lane_numbers(void)
{
    wide_bits numbers = {0};
    UNROLL
    for (int i = 0; i < WIDTH; i++)
        numbers[i] = i;
    return numbers;
}

/* Of lanes that are not negative. */
INLINE float wide_greatest(wide a)
{
    const int32_t bits = -wide_least(-(wide_bits)a);
    return ((wide)(bits - (wide_bits){0}))[0];
}

INLINE wide wide_clamp(wide a, float low, float high)
{
    return wide_lesser(wide_greater(a, wide_splat(low)), wide_splat(high));
}

INLINE lanes clamp(lanes a, double low, double high)
{
    return lesser(greater(a, splat(low)), splat(high));
}

/* `a`, moved away from zero to a magnitude of at least `least`. */
INLINE lanes away_from_zero(lanes a, double least)
{
    return (lanes)((lane_bits)greater(magnitude(a), splat(least)) | ((lane_bits)a & INT64_MIN));
}

/* The greatest power of two that is at most a positive `a`; and the reciprocal of a power of two. */
INLINE lanes power_of_two_below(lanes a)
{
    return (lanes)((lane_bits)clamp(a, 0x1p-1022, 0x1p1022) & (lane_bits)splat(INFINITY));
}

INLINE lanes power_of_two_inverse(lanes a)
{
    return (lanes)((lane_bits)splat(0x1p1023) - (lane_bits)a);
}

/* 2^k, for a whole k in the range of normal doubles. */
INLINE lanes power_of_two(lanes k)
{
    typedef uint64_t words __attribute__((vector_size(PR_VECTOR_BYTES)));
    return (lanes)((words)(k + (0x1p52 + 1023)) << 52);
}

/* Transposes `count` doubles of each row, from `first` on. `count` is at least four. */
INLINE void gather(const double *const rows[LANES], size_t first, size_t count, lanes *columns)
{
    UNROLL
    for (size_t i = 0; i < count; i += 4) {
        const size_t at = i + 4 <= count ? i : count - 4;
        gather_four(rows, first + at, columns + at);
    }
}

/* The same for floats, but reading up to the next multiple of four. */
INLINE void wide_gather(const float *const rows[WIDTH], size_t first, size_t count, wide *columns)
{
    UNROLL
    for (size_t i = 0; i < count; i += 4) {
        const wide fours[4] = {load_fours(rows, first + i), load_fours(rows + 1, first + i),
                               load_fours(rows + 2, first + i), load_fours(rows + 3, first + i)};
        transpose_fours(fours, columns + i);
    }
}

/* rows[lane][i] = columns[i][lane], for i below a multiple of four. */
INLINE void wide_scatter(float *const rows[WIDTH], size_t count, const wide *columns)
{
    UNROLL
    for (size_t i = 0; i < count; i += 4) {
        wide fours[4];
        transpose_fours(columns + i, fours);
        UNROLL
        for (int lane = 0; lane < WIDTH; lane++)
            memcpy(rows[lane] + i, (const float *)&fours[lane % 4] + lane / 4 * 4, 4 * sizeof(float));
    }
}

#endif
