/* Mixing the codes of two pixels, quickly. */
#pragma once

#include <string.h>

#include "renderer/image/picture.h"

/* `weight` is that of `b`, in 256ths. Two channels at a time, each with a byte of room above it. */
static inline pr_pixel pr_pixel_mix(pr_pixel a, pr_pixel b, uint32_t weight)
{
    const uint32_t mask = 0x00ff00ff, half = 0x00800080;
    uint32_t p, q;
    memcpy(&p, &a, sizeof p);
    memcpy(&q, &b, sizeof q);
    const uint32_t even = (p & mask) * (256 - weight) + (q & mask) * weight + half;
    const uint32_t odd = (p >> 8 & mask) * (256 - weight) + (q >> 8 & mask) * weight + half;
    p = (even >> 8 & mask) | (odd & ~mask);
    memcpy(&a, &p, sizeof a);
    return a;
}
