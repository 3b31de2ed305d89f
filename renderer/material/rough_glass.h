/* Rough glass: a facet that the viewer sees reflects or refracts, as Fresnel's equations choose (Walter et al.,
 * "Microfacet models for refraction through rough surfaces", 2007).
 *
 * No light is masked on its way out. A direction that would leave on the wrong side is mirrored in the surface, so
 * every sample keeps its whole weight, whatever the two indices, and the BSDF times the cosine is just the density. */
#pragma once

#include "renderer/material/microfacets.h"

static inline vfloat3 sample_rough_glass(const vggx *ggx, vfloat eta, vfloat3 out, vfloat u, vfloat v, vfloat w)
{
    const vfloat3 facet = sample_facet(ggx, out, u, v);
    const vfloat cosine = vmax(v3_dot(out, facet), vsplat(0));
    const vfresnel boundary = fresnel(cosine, eta);
    const vint reflects = w < boundary.reflectance;
    const vfloat3 in = v3_select(reflects, mirror_about(out, facet),
                                 v3_add_scaled(v3_scale(out, -1 / eta), facet, cosine / eta - boundary.cosine));
    const vfloat height = vmax(vabs(in.z), vsplat(1e-7f));
    return (vfloat3){in.x, in.y, vselect(reflects, height, -height)};
}

/* These two give a density before any mirroring, times z + S(out). A facet's own is 2 D (out . m) / (z + S). */
static inline vfloat reflected_density(const vggx *ggx, vfloat eta, vfloat3 out, vfloat3 in)
{
    const vfloat3 half = v3_add(out, in);
    return vonly(half.z > 0, half_distribution(ggx, half) * fresnel(0.5f * vsqrt(v3_dot(half, half)), eta).reflectance);
}

/* The facet's normal m lies along h = out + eta in, and dm / din = eta^2 |in . m| / |h|^2. */
static inline vfloat refracted_density(const vggx *ggx, vfloat eta, vfloat3 out, vfloat3 in)
{
    const vfloat3 half = v3_add_scaled(out, in, eta);
    const vfloat squared = v3_dot(half, half);
    const vfloat3 facet = v3_scale(half, vselect(half.z > 0, vsplat(1), vsplat(-1)) / vsqrt(squared));
    const vfloat near = v3_dot(out, facet), far = -v3_dot(in, facet);
    return vonly((near > 0) & (far > 0), 4 * half_distribution(ggx, facet) * (1 - fresnel(near, eta).reflectance) *
                                             near * far * eta * eta / squared);
}

static inline vfloat rough_glass_density(const vggx *ggx, vfloat eta, vfloat3 out, vfloat3 in)
{
    const vfloat3 mirrored = {in.x, in.y, -in.z};
    const vfloat back = reflected_density(ggx, eta, out, in) + reflected_density(ggx, eta, out, mirrored);
    const vfloat through = refracted_density(ggx, eta, out, in) + refracted_density(ggx, eta, out, mirrored);
    return vselect(in.z > 0, back, through) / (out.z + stretched_length(ggx, out));
}
