/* The vector types, and arithmetic on floats. Each type fills a register of the instruction set that the file is
 * compiled for, and all that differs between those sets is in one header for each.
 *
 * Nothing here is approximate or fused, so a lane's result is the same at every width. Comparisons are false on NaN,
 * and minima and maxima then give their second argument. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The build sets this for the files that it compiles once for each instruction set. */
#ifndef PR_VECTOR_BYTES
#define PR_VECTOR_BYTES 16
#endif

enum { VLANES = PR_VECTOR_BYTES / sizeof(float), VDLANES = PR_VECTOR_BYTES / sizeof(double) };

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

typedef float vfloat __attribute__((vector_size(PR_VECTOR_BYTES)));
typedef int32_t vint __attribute__((vector_size(PR_VECTOR_BYTES)));
typedef uint32_t vuint __attribute__((vector_size(PR_VECTOR_BYTES)));
typedef double vdouble __attribute__((vector_size(PR_VECTOR_BYTES)));
typedef int64_t vlong __attribute__((vector_size(PR_VECTOR_BYTES)));

INLINE vfloat vsplat(float value)
{
    return value - (vfloat){0};
}

INLINE vfloat vload(const void *address)
{
    vfloat value;
    memcpy(&value, address, sizeof value);
    return value;
}

INLINE void vstore(void *address, vfloat value)
{
    memcpy(address, &value, sizeof value);
}

/* C's own comparisons give a vint, with all bits set where they are true. */
INLINE vfloat vselect(vint where, vfloat a, vfloat b)
{
    return (vfloat)((where & (vint)a) | (~where & (vint)b));
}

/* Each instruction set defines these, beside the obvious:
 *
 *   vmask, vdmask    what vless and vd_less give, in the processor's own form; vblend and vd_blend choose by them
 *   vmask_bits       a bit for each true lane, lowest first; vmask_of is the reverse, and vbits is the same of a vint
 *   vcompress        stores the lanes whose bits are set, closed up, and counts them; it may overwrite VLANES places
 *   vint_least       the least of the lanes as integers, which is the order of floats that are not negative
 *   vlookup32        table[index], for indices below 32
 *   vhalf            the first or second half of a vfloat, as doubles; vset_half rounds and stores them
 *   vd_gather_four   columns[i][lane] = rows[lane][offset + i], for i below 4; vd_scatter_four is the reverse
 *   load_fours       four floats from each of rows[0], rows[4] and so on; transpose_fours turns each 4x4 block over */
#if PR_VECTOR_BYTES == 64
#include "lib/simd/avx512.h"
#elif PR_VECTOR_BYTES == 32
#include "lib/simd/avx2.h"
#elif defined(PR_NEON)
#include "lib/simd/neon.h"
#else
#include "lib/simd/baseline.h"
#endif

/* For either kind of mask. */
#define both(a, b) ((__typeof__(a))((a) & (b)))
#define either(a, b) ((__typeof__(a))((a) | (b)))
#define differ(a, b) ((__typeof__(a))((a) ^ (b)))
#define unless(a, b) ((__typeof__(a))((a) & ~(b)))

INLINE bool vany(vmask a)
{
    return vmask_bits(a) != 0;
}

/* `a`, and 0 in the other lanes. */
INLINE vfloat vonly(vint where, vfloat a)
{
    return (vfloat)(where & (vint)a);
}

INLINE vfloat vabs(vfloat a)
{
    return (vfloat)((vint)a & INT32_MAX);
}

/* NaN becomes `low`. */
INLINE vfloat vclamp(vfloat a, float low, float high)
{
    return vmin(vmax(a, vsplat(low)), vsplat(high));
}

INLINE vfloat vfloat_of(vint a)
{
    return __builtin_convertvector(a, vfloat);
}

/* 0, 1, 2 and so on. */
INLINE vint vnumbers(void)
{
    vint numbers = {0};
    UNROLL
    for (int i = 0; i < VLANES; i++)
        numbers[i] = i;
    return numbers;
}

/* True in the first `count` lanes. */
INLINE vint vfirst(int count)
{
    return vnumbers() < count;
}

/* Transposes `count` floats of each row, from `first` on, reading up to the next multiple of four. */
INLINE void vgather(const float *const rows[VLANES], size_t first, size_t count, vfloat *columns)
{
    UNROLL
    for (size_t i = 0; i < count; i += 4) {
        const vfloat fours[4] = {load_fours(rows, first + i), load_fours(rows + 1, first + i),
                                 load_fours(rows + 2, first + i), load_fours(rows + 3, first + i)};
        transpose_fours(fours, columns + i);
    }
}

/* rows[lane][i] = columns[i][lane], for i below a multiple of four. */
INLINE void vscatter(float *const rows[VLANES], size_t count, const vfloat *columns)
{
    UNROLL
    for (size_t i = 0; i < count; i += 4) {
        vfloat fours[4];
        transpose_fours(columns + i, fours);
        UNROLL
        for (int lane = 0; lane < VLANES; lane++)
            memcpy(rows[lane] + i, (const float *)&fours[lane % 4] + lane / 4 * 4, 4 * sizeof(float));
    }
}

/* Runs a statement for each lane where `where` is true. */
#define FOR_LANES(lane, where)                                                                                         \
    for (unsigned lane##_rest = vbits(where), lane;                                                                    \
         lane##_rest && ((lane) = (unsigned)__builtin_ctz(lane##_rest), true); lane##_rest &= lane##_rest - 1)
