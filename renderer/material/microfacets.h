/* Smooth boundaries, and rough ones made of smooth facets. Directions have unit length, point away from the surface,
 * and are in its local axes, with z the shading normal on the viewer's side.
 *
 * The facets follow GGX, with height-correlated masking (Heitz, "Understanding the masking-shadowing function", 2014).
 */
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

/* As in a pr_finish. */
typedef struct {
    vfloat alpha;
    float stretch;
} vggx;

static inline vfloat3 scaled_by_widths(const vggx *ggx, vfloat3 w)
{
    return (vfloat3){ggx->alpha * ggx->stretch * w.x, ggx->alpha * (1 / ggx->stretch) * w.y, w.z};
}

/* S(w), in terms of which the masking is G1 = 2 z / (z + S) and G2 = 2 zi zo / (zi So + zo Si). */
static inline vfloat stretched_length(const vggx *ggx, vfloat3 w)
{
    const vfloat3 scaled = scaled_by_widths(ggx, w);
    return vsqrt(v3_dot(scaled, scaled));
}

/* The normal of a facet that `out` sees (Dupuy and Benyoub, "Sampling visible GGX normals with spherical caps"). */
static inline vfloat3 sample_facet(const vggx *ggx, vfloat3 out, vfloat u, vfloat v)
{
    const vfloat3 seen = v3_normalize(scaled_by_widths(ggx, out));
    return v3_normalize(scaled_by_widths(ggx, v3_add(sample_cap(u, v, 1 + seen.z), seen)));
}

/* D / 2, for the facets whose normal lies along `half`, of any length. */
static inline vfloat half_distribution(const vggx *ggx, vfloat3 half)
{
    const vfloat x = half.x * (1 / ggx->stretch), y = half.y * ggx->stretch, z = half.z * ggx->alpha;
    const vfloat root = ggx->alpha * v3_dot(half, half) / (x * x + y * y + z * z);
    return root * root * (0.5f / PI_F);
}

typedef struct {
    vfloat value;   /* D G2 / (4 zo), which lacks only the reflectance */
    vfloat density; /* D G1 / (4 zo) */
    vfloat cosine;  /* between the facet and either direction */
} facet_response;

static inline facet_response evaluate_facets(const vggx *ggx, vfloat3 out, vfloat3 in)
{
    const vfloat3 half = v3_add(out, in);
    const vfloat distribution = half_distribution(ggx, half);
    const vfloat s_out = stretched_length(ggx, out), s_in = stretched_length(ggx, in);
    return (facet_response){distribution * in.z / (in.z * s_out + out.z * s_in), distribution / (out.z + s_out),
                            0.5f * vsqrt(v3_dot(half, half))};
}

static inline vfloat albedo_at(const pr_microfacets *facets, vfloat cosine)
{
    const vfloat place = vsqrt(vclamp(cosine, 0, 0.999999f)) * (float)PR_ALBEDO_STEPS;
    const vint step = __builtin_convertvector(place, vint);
    const vfloat below = vlookup32(facets->albedo, step), above = vlookup32(facets->albedo + 1, step);
    return below + (place - vfloat_of(step)) * (above - below);
}

typedef struct {
    vfloat toward, mean;
} valbedo;

/* From a finish's table, which is read linearly in each of its three directions. */
static inline valbedo tabulated_albedo(const pr_finish *finish, vfloat alpha, vfloat3 w)
{
    const float most = 0.999999f;
    const vfloat rows = vclamp(vsqrt(alpha), 0, most) * (float)(finish->rows - 1);
    const vfloat columns = vclamp(vabs(w.x) / vsqrt(w.x * w.x + w.y * w.y), 0, most) * (float)(finish->columns - 1);
    const vfloat steps = vsqrt(vclamp(w.z, 0, most)) * (float)PR_ALBEDO_STEPS;
    valbedo sum = {vsplat(0), vsplat(0)};
    for (unsigned lane = 0; lane < VLANES; lane++)
        for (unsigned corner = 0; corner < 4; corner++) {
            const unsigned row = (unsigned)rows[lane] + corner / 2, column = (unsigned)columns[lane] + corner % 2;
            const float weight = (1 - fabsf(rows[lane] - (float)row)) * (1 - fabsf(columns[lane] - (float)column));
            if (!(weight > 0))
                continue;
            const pr_microfacets *entry = &finish->table[row * finish->columns + column];
            const unsigned step = (unsigned)steps[lane];
            const float *albedo = &entry->albedo[step];
            sum.toward[lane] += weight * (albedo[0] + (steps[lane] - (float)step) * (albedo[1] - albedo[0]));
            sum.mean[lane] += weight * entry->mean_albedo;
        }
    return sum;
}
