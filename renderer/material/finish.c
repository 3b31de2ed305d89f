#include "renderer/material/finish.h"

#include "renderer/material/bsdf.h"

static const double LEAST_ALPHA = 1e-3, BLURRED_ALPHA = 0.4;

/* By quadrature on a Fibonacci lattice. */
static float integrate_albedo(const pr_finish *finish, float alpha, float cosine)
{
    enum { POINTS = 610, STRIDE = 377 };
    if (alpha == 0)
        return finish->kind == PR_PLASTIC ? coat_reflectance(finish, vsplat(cosine))[0] : 1;
    const vfloat3 out = v3_of_vector(pr_vec(sqrtf(1 - cosine * cosine), 0, cosine));
    double sum = 0;
    for (int first = 0; first < POINTS; first += VLANES) {
        const vint number = first + vnumbers();
        const vfloat3 in = sample_facets(alpha, out, (vfloat_of(number) + 0.5f) / (float)POINTS,
                                         (vfloat_of(number * STRIDE % POINTS) + 0.5f) / (float)POINTS);
        const facet_response facets = evaluate_facets(alpha, out, in);
        const vfloat reflectance = finish->kind == PR_PLASTIC ? coat_reflectance(finish, facets.cosine) : vsplat(1);
        const vfloat weight = facets.value / facets.density * reflectance;
        FOR_LANES (lane, (number < POINTS) & (in.z > 0))
            sum += weight[lane];
    }
    return (float)(sum / POINTS);
}

static pr_microfacets microfacets_of(const pr_finish *finish, double alpha)
{
    pr_microfacets facets = {.alpha = alpha < LEAST_ALPHA ? 0 : (float)alpha};
    for (int step = 0; step <= PR_ALBEDO_STEPS; step++) {
        const float root = (float)step / PR_ALBEDO_STEPS;
        facets.albedo[step] = integrate_albedo(finish, facets.alpha, fmaxf(root * root, 1e-5f));
    }
    enum { POINTS = 256 };
    for (int i = 0; i < POINTS; i++) {
        const float cosine = ((float)i + 0.5f) / POINTS;
        facets.mean_albedo += albedo_at(&facets, vsplat(cosine))[0] * (2 * cosine / POINTS);
    }
    return facets;
}

pr_finish pr_finish_of(const pr_material *material)
{
    const double alpha = material->roughness * material->roughness;
    pr_finish finish = {.kind = material->kind, .ior = (float)material->ior};
    if (finish.kind == PR_METAL || finish.kind == PR_PLASTIC)
        finish.facets = microfacets_of(&finish, alpha);
    if (finish.kind == PR_PLASTIC)
        finish.blurred = microfacets_of(&finish, pr_max(alpha, BLURRED_ALPHA));
    return finish;
}
