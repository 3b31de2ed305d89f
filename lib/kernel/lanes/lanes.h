/* The vector types, and all that differs between instruction sets.
 *
 * `lanes` holds one double for each of LANES rays. `wide` holds one float for each of a node's WIDTH children.
 * Each fills a register. Comparisons are false on NaN, and minima and maxima then give their second argument. */
#ifndef PR_LANES_LANES_H
#define PR_LANES_LANES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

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
 *   wide_at_most a bit for each lane where a <= b; wide_count counts such bits
 *   wide_keep    stores the lanes of `a` and `b` whose bits are set, closed up, and may overwrite WIDTH places
 *   wide_least   the least of the lanes as integers, which is the order of floats that are not negative
 *   gather_four  columns[i][lane] = rows[lane][offset + i], for i below 4
 *   scatter_four the reverse */
#if PR_VECTOR_BYTES == 64
#include "lib/kernel/lanes/avx512.h"
#elif PR_VECTOR_BYTES == 32
#include "lib/kernel/lanes/avx2.h"
#else
#include "lib/kernel/lanes/baseline.h"
#endif

INLINE mask both(mask a, mask b)
{
    return (mask)(a & b);
}

INLINE mask either(mask a, mask b)
{
    return (mask)(a | b);
}

INLINE mask differ(mask a, mask b)
{
    return (mask)(a ^ b);
}

INLINE mask unless(mask a, mask b)
{
    return (mask)(a & ~b);
}

INLINE bool any(mask a)
{
    return mask_bits(a) != 0;
}

INLINE mask first_lanes(size_t count)
{
    return mask_of((1u << count) - 1);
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

/* Of the lanes whose bits are set in `chosen`, none of which is negative. */
INLINE float wide_greatest(wide a, unsigned chosen)
{
    const int32_t bits = -wide_least((wide_bits)a * -((int32_t)chosen >> lane_numbers() & 1));
    return ((wide)(bits - (wide_bits){0}))[0];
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

typedef float floats __attribute__((vector_size(PR_VECTOR_BYTES / 2)));

INLINE void store_as_floats(float *address, lanes a)
{
    const floats rounded = __builtin_convertvector(a, floats);
    memcpy(address, &rounded, sizeof rounded);
}

/* Lanes whose bytes are `first` and then `second`, rounded to floats. */
INLINE lanes float_pairs(lanes first, lanes second)
{
    typedef uint32_t words __attribute__((vector_size(PR_VECTOR_BYTES / 2)));
    typedef uint64_t pairs __attribute__((vector_size(PR_VECTOR_BYTES)));
    const pairs a = __builtin_convertvector((words) __builtin_convertvector(first, floats), pairs);
    const pairs b = __builtin_convertvector((words) __builtin_convertvector(second, floats), pairs);
    return (lanes)(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? a | b << 32 : b | a << 32);
}

/* Transposes `count` doubles of each row, from `first` on, reading up to the next multiple of four. */
INLINE void gather(const double *const rows[LANES], size_t first, size_t count, lanes *columns)
{
    UNROLL
    for (size_t i = 0; i < count; i += 4)
        gather_four(rows, first + i, columns + i);
}

#endif
