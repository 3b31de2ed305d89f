/* How materials scatter light, for lanes that share a finish. Directions are as in microfacets.h.
 *
 * Metal gets back the light that its facets mask (Turquin, "Practical multiple scattering compensation", 2019).
 * Plastic's base takes just what its coat lets by (Kelemen and Szirmay-Kalos, 2001). */
#pragma once

#include "renderer/material/rough_glass.h"

/* What differs from one point of a finish to the next. */
typedef struct {
    vfloat3 color;
    vfloat roughness; /* used by glass, and where it varies */
    vfloat eta;       /* of glass, as for `fresnel` */
    vfloat draws;     /* of rough glass, from sample_rough_glass */
} vmaterial;

/* A finish, seen from one direction in each lane. Glass must be rough. */
typedef struct {
    const pr_finish *finish;
    const pr_microfacets *facets; /* one of its two */
    vggx ggx;
    vfloat3 color, out;
    vfloat eta, draws;
    vfloat gloss;        /* the microfacets' albedo toward `out` */
    vfloat gloss_chance; /* of sampling them and not the diffuse base */
} vbsdf;

static inline valbedo facet_albedo(const vbsdf *bsdf, vfloat3 w)
{
    if (bsdf->finish->table)
        return tabulated_albedo(bsdf->finish, bsdf->ggx.alpha, w);
    return (valbedo){albedo_at(bsdf->facets, w.z), vsplat(bsdf->facets->mean_albedo)};
}

/* `out.z` must be above 0. */
static inline void bsdf_make(vbsdf *bsdf, const pr_finish *finish, const pr_microfacets *facets, const vmaterial *at,
                             vfloat3 out)
{
    *bsdf = (vbsdf){finish,    facets,   {vsplat(facets->alpha), finish->stretch}, at->color, out, at->eta, at->draws,
                    vsplat(0), vsplat(0)};
    if (finish->kind == PR_GLASS || finish->roughness_varies)
        bsdf->ggx.alpha = vmax(at->roughness * at->roughness, bsdf->ggx.alpha);
    if (finish->kind == PR_DIFFUSE || finish->kind == PR_GLASS)
        return;
    bsdf->gloss = facet_albedo(bsdf, out).toward;
    /* Highlights are bright for their albedo, so a coat gets more than its share of the samples. */
    const vfloat coat = 2 * bsdf->gloss, base = (1 - bsdf->gloss) * v3_max(at->color);
    bsdf->gloss_chance = finish->kind == PR_METAL ? vsplat(1) : vonly(coat > 0, coat / (coat + base));
}

typedef struct {
    vfloat3 value;  /* the BSDF times the cosine at `in` */
    vfloat density; /* with which bsdf_sample gives `in`, for each unit of solid angle */
} vresponse;

static inline vresponse evaluate_metal(const vbsdf *bsdf, vfloat3 in)
{
    const facet_response facets = evaluate_facets(&bsdf->ggx, bsdf->out, in);
    const vfloat3 regained = v3_add_scaled(v3_grey(vsplat(1)), bsdf->color, 1 / bsdf->gloss - 1);
    const vfloat3 reflectance = v3_multiply(metal_reflectance(bsdf->color, facets.cosine), regained);
    return (vresponse){v3_scale(reflectance, facets.value), facets.density};
}

static inline vresponse evaluate_plastic(const vbsdf *bsdf, vfloat3 in)
{
    const pr_finish *finish = bsdf->finish;
    const vfloat cosine_density = in.z * (1 / PI_F);
    const valbedo coat = facet_albedo(bsdf, in);
    const vfloat through = (1 - bsdf->gloss) * (1 - coat.toward) * (1 / (1 - coat.mean));
    vresponse response = {v3_scale(bsdf->color, through * cosine_density), (1 - bsdf->gloss_chance) * cosine_density};
    if (bsdf->facets->alpha > 0) {
        const facet_response facets = evaluate_facets(&bsdf->ggx, bsdf->out, in);
        response.value = v3_add(response.value, v3_grey(facets.value * coat_reflectance(finish, facets.cosine)));
        response.density += bsdf->gloss_chance * facets.density;
    }
    return response;
}

/* For a finish that isn't specular. Leaves out what a smooth coat scatters into a single direction. */
static inline vresponse bsdf_evaluate(const vbsdf *bsdf, vfloat3 in)
{
    if (bsdf->finish->kind == PR_GLASS) {
        const vfloat density = rough_glass_density(&bsdf->ggx, bsdf->eta, bsdf->out, in);
        return (vresponse){v3_scale(v3_select(in.z > 0, v3_grey(vsplat(1)), bsdf->color), density * bsdf->draws),
                           density};
    }
    vresponse response;
    if (bsdf->finish->kind == PR_DIFFUSE)
        response = (vresponse){v3_scale(bsdf->color, in.z * (1 / PI_F)), in.z * (1 / PI_F)};
    else
        response = bsdf->finish->kind == PR_METAL ? evaluate_metal(bsdf, in) : evaluate_plastic(bsdf, in);
    return (vresponse){v3_only(in.z > 0, response.value), vonly(in.z > 0, response.density)};
}

typedef struct {
    vfloat3 in;
    vfloat3 weight; /* value over density; black if the light is absorbed */
    vfloat density; /* 0 for a single direction */
} vscattering;

static inline vscattering sample_layers(const vbsdf *bsdf, vfloat u, vfloat v)
{
    const float alpha = bsdf->facets->alpha;
    const vfloat chance = bsdf->gloss_chance;
    const vint glossy = u < chance;
    const vfloat rest = vselect(glossy, u, u - chance) / vselect(glossy, chance, 1 - chance);
    const vfloat3 gloss_in = alpha > 0 ? mirror_about(bsdf->out, sample_facet(&bsdf->ggx, bsdf->out, rest, v))
                                       : reflected_direction(bsdf->out);
    const vfloat3 in = v3_select(glossy, gloss_in, sample_cosine(rest, v));
    const vresponse response = bsdf_evaluate(bsdf, in);
    const vfloat3 weight = v3_only(response.density > 0, v3_scale(response.value, 1 / response.density));
    if (alpha > 0)
        return (vscattering){in, weight, response.density};
    return (vscattering){in, v3_select(glossy, v3_grey(bsdf->gloss / chance), weight),
                         vonly(~glossy, response.density)};
}

/* For an opaque finish. */
static inline vscattering bsdf_sample(const vbsdf *bsdf, vfloat u, vfloat v)
{
    if (pr_is_specular(bsdf->finish, 0))
        return (vscattering){reflected_direction(bsdf->out), metal_reflectance(bsdf->color, bsdf->out.z), vsplat(0)};
    if (bsdf->finish->kind != PR_DIFFUSE)
        return sample_layers(bsdf, u, v);
    const vfloat3 in = sample_cosine(u, v);
    return (vscattering){in, bsdf->color, in.z * (1 / PI_F)};
}

/* Roughly what is reflected of light that varies slowly, given its mean round the normal and round the mirror
 * direction. */
static inline vfloat3 bsdf_reflect_ambient(const vbsdf *bsdf, vfloat3 round_normal, vfloat3 round_mirror)
{
    if (bsdf->finish->kind == PR_METAL)
        return v3_multiply(metal_reflectance(bsdf->color, bsdf->out.z), round_mirror);
    return v3_add_scaled(v3_multiply(v3_scale(bsdf->color, 1 - bsdf->gloss), round_normal), round_mirror, bsdf->gloss);
}
