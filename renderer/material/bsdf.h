/* How materials scatter light, for lanes that share a finish. Directions have unit length, point away from the
 * surface, and are in its local axes, with z the shading normal on the viewer's side.
 *
 * Rough surfaces are GGX microfacets with height-correlated masking (Heitz, "Understanding the masking-shadowing
 * function", 2014). Metal gets back the light that its facets mask (Turquin, "Practical multiple scattering
 * compensation", 2019). Plastic's base takes just what its coat lets by (Kelemen and Szirmay-Kalos, 2001). */
#pragma once

#include "renderer/core/sampling/directions.h"
#include "renderer/core/vcolor.h"
#include "renderer/material/finish.h"

/* What becomes of light at a smooth boundary. */
typedef struct {
    vfloat reflectance; /* Fresnel's, for unpolarised light */
    vfloat cosine;      /* of the refracted ray */
} vfresnel;

/* `eta` is the index beyond the boundary over that on the near side. */
static inline vfresnel fresnel(vfloat cosine, vfloat eta)
{
    const vfloat g = vsqrt(vmax(eta * eta - 1 + cosine * cosine, vsplat(0))), scaled = eta * eta * cosine;
    const vfloat across = (cosine - g) * (scaled + g), along = (scaled - g) * (cosine + g);
    const vfloat common = (cosine + g) * (scaled + g);
    return (vfresnel){vselect(g > 0, 0.5f * (across * across + along * along) / (common * common), vsplat(1)), g / eta};
}

static inline vfloat3 reflected_direction(vfloat3 out)
{
    return (vfloat3){-out.x, -out.y, out.z};
}

static inline vfloat3 refracted_direction(vfloat3 out, vfloat eta, const vfresnel *boundary)
{
    return (vfloat3){-out.x / eta, -out.y / eta, -boundary->cosine};
}

static inline vfloat coat_reflectance(const pr_finish *finish, vfloat cosine)
{
    return fresnel(cosine, vsplat(finish->ior)).reflectance;
}

/* Schlick's approximation. */
static inline vfloat3 metal_reflectance(vfloat3 color, vfloat cosine)
{
    const vfloat c = 1 - cosine;
    return v3_add_scaled(color, v3_sub(v3_grey(vsplat(1)), color), c * c * c * c * c);
}

/* S(w), in terms of which the masking is G1 = 2 z / (z + S) and G2 = 2 zi zo / (zi So + zo Si). */
static inline vfloat stretched_length(float alpha, vfloat3 w)
{
    return vsqrt(alpha * alpha * (w.x * w.x + w.y * w.y) + w.z * w.z);
}

/* Mirrors `out` in a facet that it sees (Dupuy and Benyoub, "Sampling visible GGX normals with spherical caps"). */
static inline vfloat3 sample_facets(float alpha, vfloat3 out, vfloat u, vfloat v)
{
    const vfloat3 seen = v3_scale((vfloat3){alpha * out.x, alpha * out.y, out.z}, 1 / stretched_length(alpha, out));
    const vfloat3 half = v3_add(sample_cap(u, v, 1 + seen.z), seen);
    return mirror_about(out, v3_normalize((vfloat3){alpha * half.x, alpha * half.y, half.z}));
}

typedef struct {
    vfloat value;   /* D G2 / (4 zo), which lacks only the reflectance */
    vfloat density; /* D G1 / (4 zo) */
    vfloat cosine;  /* between the facet and either direction */
} facet_response;

static inline facet_response evaluate_facets(float alpha, vfloat3 out, vfloat3 in)
{
    const vfloat3 half = v3_add(out, in);
    const vfloat squared = v3_dot(half, half);
    const vfloat spread = half.x * half.x + half.y * half.y + alpha * alpha * half.z * half.z;
    const vfloat root = alpha * squared / spread, distribution = root * root * (0.5f / PI_F);
    const vfloat s_out = stretched_length(alpha, out), s_in = stretched_length(alpha, in);
    return (facet_response){distribution * in.z / (in.z * s_out + out.z * s_in), distribution / (out.z + s_out),
                            0.5f * vsqrt(squared)};
}

static inline vfloat albedo_at(const pr_microfacets *facets, vfloat cosine)
{
    const vfloat place = vsqrt(vclamp(cosine, 0, 0.999999f)) * (float)PR_ALBEDO_STEPS;
    const vint step = __builtin_convertvector(place, vint);
    const vfloat below = vlookup32(facets->albedo, step), above = vlookup32(facets->albedo + 1, step);
    return below + (place - vfloat_of(step)) * (above - below);
}

/* An opaque finish and its colours, seen from one direction in each lane. */
typedef struct {
    const pr_finish *finish;
    const pr_microfacets *facets; /* one of its two */
    vfloat3 color, out;
    vfloat gloss;        /* the microfacets' albedo toward `out` */
    vfloat gloss_chance; /* of sampling them and not the diffuse base */
} vbsdf;

/* `out.z` must be above 0. */
static inline vbsdf bsdf_make(const pr_finish *finish, const pr_microfacets *facets, vfloat3 color, vfloat3 out)
{
    if (finish->kind == PR_DIFFUSE)
        return (vbsdf){finish, facets, color, out, vsplat(0), vsplat(0)};
    const vfloat gloss = albedo_at(facets, out.z);
    /* Highlights are bright for their albedo, so a coat gets more than its share of the samples. */
    const vfloat coat = 2 * gloss, base = (1 - gloss) * v3_max(color);
    return (vbsdf){finish, facets, color,
                   out,    gloss,  finish->kind == PR_METAL ? vsplat(1) : vonly(coat > 0, coat / (coat + base))};
}

typedef struct {
    vfloat3 value;  /* the BSDF times the cosine at `in` */
    vfloat density; /* with which bsdf_sample gives `in`, for each unit of solid angle */
} vresponse;

static inline vresponse evaluate_metal(const vbsdf *bsdf, vfloat3 in)
{
    const facet_response facets = evaluate_facets(bsdf->facets->alpha, bsdf->out, in);
    const vfloat3 regained = v3_add_scaled(v3_grey(vsplat(1)), bsdf->color, 1 / bsdf->gloss - 1);
    const vfloat3 reflectance = v3_multiply(metal_reflectance(bsdf->color, facets.cosine), regained);
    return (vresponse){v3_scale(reflectance, facets.value), facets.density};
}

static inline vresponse evaluate_plastic(const vbsdf *bsdf, vfloat3 in)
{
    const pr_finish *finish = bsdf->finish;
    const vfloat cosine_density = in.z * (1 / PI_F);
    const vfloat through =
        (1 - bsdf->gloss) * (1 - albedo_at(bsdf->facets, in.z)) * (1 / (1 - bsdf->facets->mean_albedo));
    vresponse response = {v3_scale(bsdf->color, through * cosine_density), (1 - bsdf->gloss_chance) * cosine_density};
    if (bsdf->facets->alpha > 0) {
        const facet_response facets = evaluate_facets(bsdf->facets->alpha, bsdf->out, in);
        response.value = v3_add(response.value, v3_grey(facets.value * coat_reflectance(finish, facets.cosine)));
        response.density += bsdf->gloss_chance * facets.density;
    }
    return response;
}

/* For a finish that isn't specular. Leaves out what a smooth coat scatters into a single direction. */
static inline vresponse bsdf_evaluate(const vbsdf *bsdf, vfloat3 in)
{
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
    const vfloat3 gloss_in = alpha > 0 ? sample_facets(alpha, bsdf->out, rest, v) : reflected_direction(bsdf->out);
    const vfloat3 in = v3_select(glossy, gloss_in, sample_cosine(rest, v));
    const vresponse response = bsdf_evaluate(bsdf, in);
    const vfloat3 weight = v3_only(response.density > 0, v3_scale(response.value, 1 / response.density));
    if (alpha > 0)
        return (vscattering){in, weight, response.density};
    return (vscattering){in, v3_select(glossy, v3_grey(bsdf->gloss / chance), weight),
                         vonly(~glossy, response.density)};
}

static inline vscattering bsdf_sample(const vbsdf *bsdf, vfloat u, vfloat v)
{
    if (pr_finish_is_specular(bsdf->finish))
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
