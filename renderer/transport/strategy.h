/* Sharing light between the two kinds of sample that may find it. */
#pragma once

#include "lib/simd/vfloat.h"
#include "renderer/transport/renderer.h"

/* The weight of light that a material's sample found, given each way's density: the power heuristic. */
static inline vfloat material_weight(const pr_renderer *renderer, vfloat material_density, vfloat light_density)
{
    const vfloat ratio = light_density / material_density;
    const vfloat weight = renderer->strategy == PR_SAMPLE_BOTH
                              ? 1 / (1 + ratio * ratio)
                              : vsplat(renderer->strategy == PR_SAMPLE_MATERIALS ? 1.0f : 0.0f);
    return vselect((material_density > 0) & (light_density > 0), weight, vsplat(1));
}
