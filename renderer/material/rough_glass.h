/* Rough glass: a facet that the viewer sees reflects or refracts, as Fresnel's equations choose (Walter et al.,
 * "Microfacet models for refraction through rough surfaces", 2007).
 *
 * The light that other facets mask is given to the rest in proportion (Turquin, "Practical multiple scattering
 * compensation", 2019). A sample that is masked is drawn again, so each keeps its whole weight, and the count of draws
 * is an unbiased estimate of 1 / albedo, which takes no table for each pair of indices. */
#pragma once

#include "renderer/core/sampling/sampler.h"
#include "renderer/material/microfacets.h"

/* G2 / G1: the chance that light which `out` sees isn't masked toward `in`. */
static inline vfloat unmasked_share(const vggx *ggx, vfloat3 out, vfloat3 in)
{
    const vfloat s_out = stretched_length(ggx, out), height = vabs(in.z);
    return height * (out.z + s_out) / (height * s_out + out.z * stretched_length(ggx, in));
}

/* Sets `in`, and returns where it is neither masked nor on the wrong side. */
static inline vint draw_from_facets(const vggx *ggx, vfloat eta, vfloat3 out, const vsample *sample, vfloat3 *in)
{
    const vfloat3 facet = sample_facet(ggx, out, unit_of(sample->u), unit_of(sample->v));
    const vfloat cosine = vmax(v3_dot(out, facet), vsplat(0));
    const vfresnel boundary = fresnel(cosine, eta);
    const vint reflects = unit_of(sample->w) < boundary.reflectance;
    *in = v3_select(reflects, mirror_about(out, facet),
                    v3_add_scaled(v3_scale(out, -1 / eta), facet, cosine / eta - boundary.cosine));
    return (vselect(reflects, in->z, -in->z) > 0) & (unit_of(vhash(~sample->w)) < unmasked_share(ggx, out, *in));
}

/* Sets `in`, and returns how many draws that took. */
static inline vfloat sample_rough_glass(const vggx *ggx, vfloat eta, vfloat3 out, vsample sample, vint active,
                                        vfloat3 *in)
{
    enum { MOST_DRAWS = 64 };
    vint is_open = active & ~draw_from_facets(ggx, eta, out, &sample, in);
    vfloat draws = vsplat(1);
    for (int i = 1; i < MOST_DRAWS && vbits(is_open); i++) {
        sample = (vsample){vhash(sample.u + 1), vhash(sample.v + 2), vhash(sample.w + 3)};
        vfloat3 other;
        const vint is_kept = draw_from_facets(ggx, eta, out, &sample, &other);
        *in = v3_select(is_open, other, *in);
        draws += vonly(is_open, vsplat(1));
        is_open &= ~is_kept;
    }
    return draws;
}

/* These two give a density before masking, times z + S(out). A facet's own is 2 D (out . m) / (z + S). */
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

/* Of one draw that is kept. It is the BSDF times the cosine, less the light that is given back. */
static inline vfloat rough_glass_density(const vggx *ggx, vfloat eta, vfloat3 out, vfloat3 in)
{
    return vselect(in.z > 0, reflected_density(ggx, eta, out, in), refracted_density(ggx, eta, out, in)) *
           unmasked_share(ggx, out, in) / (out.z + stretched_length(ggx, out));
}
