/* Seeded random numbers for tests and benchmarks. */
#pragma once

#include "lib/patch/patch.h"

#include <stdlib.h>

/* SplitMix64. Any seed will do. */
static inline uint64_t random_bits(uint64_t *seed)
{
    uint64_t z = *seed += 0x9e3779b97f4a7c15u;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return z ^ (z >> 31);
}

static inline double random_between(uint64_t *seed, double low, double high)
{
    return low + (high - low) * ((double)(random_bits(seed) >> 11) * 0x1p-53);
}

static inline pr_vec3 random_in_box(uint64_t *seed, pr_box box)
{
    const double x = random_between(seed, box.min.x, box.max.x), y = random_between(seed, box.min.y, box.max.y);
    return pr_vec(x, y, random_between(seed, box.min.z, box.max.z));
}

static inline pr_vec3 random_direction(uint64_t *seed)
{
    const double z = random_between(seed, -1, 1), angle = random_between(seed, 0, 2 * PR_PI), r = sqrt(1 - z * z);
    return pr_vec(r * cos(angle), r * sin(angle), z);
}

static inline pr_uv random_uv(uint64_t *seed, pr_patch_kind kind)
{
    const double u = random_between(seed, 0, 1), v = random_between(seed, 0, 1);
    return kind == PR_TRIANGLE && u + v > 1 ? (pr_uv){1 - u, 1 - v} : (pr_uv){u, v};
}

/* The size of a random family: its usual one times PATCHRAY_ROUNDS, which may be a fraction. */
static inline uint64_t random_count(uint64_t usual)
{
    const char *given = getenv("PATCHRAY_ROUNDS");
    return given ? (uint64_t)ceil((double)usual * strtod(given, NULL)) : usual;
}
