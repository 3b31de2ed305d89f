/* Low-discrepancy samples: the first two dimensions of Sobol's sequence, with its order shuffled and its digits
 * scrambled afresh for each use (Burley, "Practical hash-based Owen scrambling", 2020). */
#ifndef PR_TRANSPORT_SAMPLER_H
#define PR_TRANSPORT_SAMPLER_H

#include "lib/patch/patch.h"

/* One sample of one pixel. */
typedef struct {
    uint32_t seed;
    uint32_t reversed_index;
} pr_sampler;

static inline uint32_t pr_hash(uint32_t x)
{
    x = (x ^ x >> 16) * 0x21f0aaadu;
    x = (x ^ x >> 15) * 0x735a2d97u;
    return x ^ x >> 15;
}

static inline uint32_t pr_reverse_bits(uint32_t x)
{
    x = __builtin_bswap32(x);
    x = (x & 0x0f0f0f0fu) << 4 | (x >> 4 & 0x0f0f0f0fu);
    x = (x & 0x33333333u) << 2 | (x >> 2 & 0x33333333u);
    return (x & 0x55555555u) << 1 | (x >> 1 & 0x55555555u);
}

/* Flips each bit by a hash of the bits below it. On reversed digits, that is Owen's scrambling. */
static inline uint32_t pr_owen_scramble(uint32_t x, uint32_t seed)
{
    x ^= x * 0x3d20adeau;
    x = (x + seed) * (seed >> 16 | 1);
    x ^= x * 0x05526c56u;
    return x ^ x * 0x53a22864u;
}

/* Sobol's second dimension, with reversed digits: the product with Pascal's triangle modulo 2. */
static inline uint32_t pr_pascal_product(uint32_t x)
{
    x ^= x >> 16;
    x ^= x >> 8 & 0x00ff00ffu;
    x ^= x >> 4 & 0x0f0f0f0fu;
    x ^= x >> 2 & 0x33333333u;
    return x ^ (x >> 1 & 0x55555555u);
}

/* Strictly between 0 and 1. */
static inline double pr_unit_of(uint32_t bits)
{
    return (bits + 0.5) * 0x1p-32;
}

static inline pr_sampler pr_sampler_make(uint32_t seed, uint32_t index)
{
    return (pr_sampler){seed, pr_reverse_bits(index)};
}

/* A point of the unit square. Each `use` has its own sequence, whose first 2^k points are stratified for any k. */
static inline pr_uv pr_sample_square(pr_sampler sampler, uint32_t use)
{
    const uint32_t seed = pr_hash(sampler.seed + use * 0x9e3779b9u);
    const uint32_t index = pr_reverse_bits(pr_owen_scramble(sampler.reversed_index, seed));
    return (pr_uv){pr_unit_of(pr_reverse_bits(pr_owen_scramble(index, pr_hash(seed + 1)))),
                   pr_unit_of(pr_reverse_bits(pr_owen_scramble(pr_pascal_product(index), pr_hash(seed + 2))))};
}

/* A number that is merely random, for a choice that gains little from strata. */
static inline double pr_sample_coin(pr_sampler sampler, uint32_t use)
{
    return pr_unit_of(pr_hash(pr_hash(sampler.seed + use * 0x9e3779b9u) ^ sampler.reversed_index));
}

#endif
