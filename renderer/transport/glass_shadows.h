/* Shadow rays that go straight through glass, for the ground and for fast mode. They lose what the glass reflects and
 * absorbs, and are not bent. */
#pragma once

#include "renderer/transport/crossing.h"
#include "renderer/transport/path.h"

typedef struct {
    uint16_t ray; /* its place among the shadow rays */
    pr_media_list inside;
    pr_color transmittance;
} pr_shadow_walk;

typedef struct {
    size_t count;
    pr_shadow_walk walks[PR_WAVE_SIZE];

    /* Room for those that are under way. */
    uint16_t open[PR_WAVE_SIZE];
    pr_ray rays[PR_WAVE_SIZE];
    pr_intersection hits[PR_WAVE_SIZE];
} pr_glass_shadows;

/* Finds the transmittance of each walk whose ray is occluded by glass alone, and marks that ray as not occluded.
 * Returns how many rays it traced. */
size_t pr_walk_glass_shadows(const pr_renderer *renderer, pr_glass_shadows *shadows, const pr_ray *rays,
                             bool *occluded);
