/* The part of lanes.h for any processor: the compiler's own 16-byte vectors, with no intrinsics. */
#ifndef PR_SIMD_BASELINE_H
#define PR_SIMD_BASELINE_H

typedef lane_bits mask;
typedef wide_bits wide_mask;

INLINE mask less(lanes a, lanes b)
{
    return (mask)(a < b);
}

INLINE unsigned mask_bits(mask a)
{
    return (unsigned)((a[0] & 1) | (a[1] & 2));
}

INLINE mask mask_of(unsigned bits)
{
    return (mask){-(int64_t)(bits & 1), -(int64_t)(bits >> 1 & 1)};
}

INLINE lanes choose(mask where, lanes a, lanes b)
{
    return (lanes)((where & (mask)a) | (~where & (mask)b));
}

INLINE lanes lesser(lanes a, lanes b)
{
    return choose(less(a, b), a, b);
}

INLINE lanes greater(lanes a, lanes b)
{
    return choose(less(b, a), a, b);
}

INLINE lanes square_root(lanes a)
{
    return (lanes){sqrt(a[0]), sqrt(a[1])};
}

INLINE wide wide_choose(wide_mask where, wide a, wide b)
{
    return (wide)((where & (wide_bits)a) | (~where & (wide_bits)b));
}

INLINE wide wide_lesser(wide a, wide b)
{
    return wide_choose(a < b, a, b);
}

INLINE wide wide_greater(wide a, wide b)
{
    return wide_choose(a > b, a, b);
}

INLINE wide_mask wide_less(wide a, wide b)
{
    return a < b;
}

INLINE unsigned wide_mask_bits(wide_mask a)
{
    const wide_bits bits = a & (wide_bits){1, 2, 4, 8};
    return (unsigned)(bits[0] | bits[1] | bits[2] | bits[3]);
}

INLINE wide_mask wide_mask_of(unsigned bits)
{
    return ((wide_mask){1, 2, 4, 8} & (int32_t)bits) != 0;
}

INLINE unsigned wide_at_most(wide a, wide b)
{
    return wide_mask_bits(a <= b);
}

INLINE lanes half_of(const wide *a, int half)
{
    return (lanes){(*a)[2 * half], (*a)[2 * half + 1]};
}

INLINE void set_half(wide *a, int half, lanes values)
{
    (*a)[2 * half] = (float)values[0];
    (*a)[2 * half + 1] = (float)values[1];
}

INLINE unsigned wide_keep(unsigned bits, wide a, void *out)
{
    unsigned count = 0;
    UNROLL
    for (int i = 0; i < WIDTH; i++) {
        const int32_t own = ((wide_bits)a)[i];
        memcpy((char *)out + count * sizeof own, &own, sizeof own);
        count += bits >> i & 1;
    }
    return count;
}

INLINE int32_t wide_least(wide_bits a)
{
    const int32_t first = a[0] < a[1] ? a[0] : a[1], second = a[2] < a[3] ? a[2] : a[3];
    return first < second ? first : second;
}

INLINE void gather_four(const double *const rows[LANES], size_t offset, lanes columns[4])
{
    UNROLL
    for (size_t i = 0; i < 4; i++) {
        double values[LANES];
        for (int lane = 0; lane < LANES; lane++)
            memcpy(&values[lane], rows[lane] + offset + i, sizeof(double));
        columns[i] = (lanes){values[0], values[1]};
    }
}

INLINE void scatter_four(double *const rows[LANES], size_t offset, const lanes columns[4])
{
    UNROLL
    for (int lane = 0; lane < LANES; lane++) {
        const double values[4] = {columns[0][lane], columns[1][lane], columns[2][lane], columns[3][lane]};
        memcpy(rows[lane] + offset, values, sizeof values);
    }
}

INLINE void transpose_fours(const wide in[4], wide out[4])
{
    UNROLL
    for (int i = 0; i < 4; i++)
        out[i] = (wide){in[0][i], in[1][i], in[2][i], in[3][i]};
}

INLINE wide load_fours(const float *const *rows, size_t offset)
{
    return wide_load(rows[0] + offset);
}

#endif
