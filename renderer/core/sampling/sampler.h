/* Low-discrepancy samples: the first two dimensions of Sobol's sequence, with its order shuffled and its digits
 * scrambled afresh for each use (Burley, "Practical hash-based Owen scrambling", 2020). */
#pragma once

#include "lib/patch/patch.h"
#include "lib/simd/vfloat.h"

/* In each lane, one sample of one pixel. */
typedef struct {
    vuint seed, index;
} vsampler;

/* A point of the unit cube, as fractions of 2^32. */
typedef struct {
    vuint u, v, w;
} vsample;

static inline vuint vhash(vuint x)
{
    x = (x ^ x >> 16) * 0x21f0aaadu;
    x = (x ^ x >> 15) * 0x735a2d97u;
    return x ^ x >> 15;
}

static inline uint32_t pr_hash(uint32_t x)
{
    return vhash((vuint){x})[0];
}

static inline vuint reverse_bits(vuint x)
{
    x = x << 16 | x >> 16;
    x = (x & 0x00ff00ffu) << 8 | (x >> 8 & 0x00ff00ffu);
    x = (x & 0x0f0f0f0fu) << 4 | (x >> 4 & 0x0f0f0f0fu);
    x = (x & 0x33333333u) << 2 | (x >> 2 & 0x33333333u);
    return (x & 0x55555555u) << 1 | (x >> 1 & 0x55555555u);
}

/* Flips each bit by a hash of the bits below it. On reversed digits, that is Owen's scrambling. */
static inline vuint owen_scramble(vuint x, vuint seed)
{
    x ^= x * 0x3d20adeau;
    x = (x + seed) * (seed >> 16 | 1);
    x ^= x * 0x05526c56u;
    return x ^ x * 0x53a22864u;
}

/* Sobol's second dimension, with reversed digits: the product with Pascal's triangle modulo 2. */
static inline vuint pascal_product(vuint x)
{
    x ^= x >> 16;
    x ^= x >> 8 & 0x00ff00ffu;
    x ^= x >> 4 & 0x0f0f0f0fu;
    x ^= x >> 2 & 0x33333333u;
    return x ^ (x >> 1 & 0x55555555u);
}

/* Each `use` has its own sequence, whose first 2^k points are stratified in (u,v) for any k. w steps by the golden
 * ratio, which spreads it evenly over any such stratum too. */
static inline vsample draw_sample(vsampler sampler, uint32_t use)
{
    const vuint seed = vhash(vhash(sampler.seed) + use * 0x9e3779b9u);
    const vuint index = reverse_bits(owen_scramble(reverse_bits(sampler.index), seed));
    return (vsample){reverse_bits(owen_scramble(index, vhash(seed + 1))),
                     reverse_bits(owen_scramble(pascal_product(index), vhash(seed + 2))), index * 0x9e3779b9u + seed};
}

/* Strictly between 0 and 1. */
static inline vfloat unit_of(vuint bits)
{
    return (vfloat_of((vint)(bits >> 9)) + 0.5f) * 0x1p-23f;
}

/* One lane's (u,v), with all of its digits. */
static inline pr_uv sample_in_lane(const vsample *sample, unsigned lane)
{
    return (pr_uv){(sample->u[lane] + 0.5) * 0x1p-32, (sample->v[lane] + 0.5) * 0x1p-32};
}
