#include "renderer/material/finish.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "renderer/material/microfacets.h"

static const double BLURRED_ALPHA = 0.4;

/* By quadrature on a Fibonacci lattice. */
static float integrate_albedo(const pr_finish *finish, float alpha, pr_vec3 direction)
{
    enum { POINTS = 610, STRIDE = 377 };
    const vfloat3 out = v3_of_vector(direction);
    if (alpha == 0)
        return finish->kind == PR_PLASTIC ? coat_reflectance(finish, out.z)[0] : 1;
    const vggx ggx = {vsplat(alpha), finish->stretch};
    double sum = 0;
    for (int first = 0; first < POINTS; first += VLANES) {
        const vint number = first + vnumbers();
        const vfloat3 in =
            mirror_about(out, sample_facet(&ggx, out, (vfloat_of(number) + 0.5f) / (float)POINTS,
                                           (vfloat_of(number * STRIDE % POINTS) + 0.5f) / (float)POINTS));
        const facet_response facets = evaluate_facets(&ggx, out, in);
        const vfloat reflectance = finish->kind == PR_PLASTIC ? coat_reflectance(finish, facets.cosine) : vsplat(1);
        const vfloat weight = facets.value / facets.density * reflectance;
        FOR_LANES (lane, (number < POINTS) & (in.z > 0))
            sum += weight[lane];
    }
    return (float)(sum / POINTS);
}

/* `bearing` is the cosine between x and the light's direction within the surface. */
static pr_microfacets microfacets_of(const pr_finish *finish, double alpha, float bearing)
{
    pr_microfacets facets = {.alpha = (float)alpha < PR_LEAST_ALPHA ? 0 : (float)alpha};
    for (int step = 0; step <= PR_ALBEDO_STEPS; step++) {
        const float root = (float)step / PR_ALBEDO_STEPS, cosine = fmaxf(root * root, 1e-5f);
        const float sine = sqrtf(1 - cosine * cosine);
        facets.albedo[step] =
            integrate_albedo(finish, facets.alpha, pr_vec(sine * bearing, sine * sqrtf(1 - bearing * bearing), cosine));
    }
    enum { POINTS = 256 };
    for (int i = 0; i < POINTS; i++) {
        const float cosine = ((float)i + 0.5f) / POINTS;
        facets.mean_albedo += albedo_at(&facets, vsplat(cosine))[0] * (2 * cosine / POINTS);
    }
    return facets;
}

/* Black would take an endless absorption. */
static void set_absorption(const pr_material *material, pr_finish *finish)
{
    const pr_color color = material->color.colors[0];
    const float left[3] = {color.r, color.g, color.b};
    finish->absorbs = true;
    for (int i = 0; i < 3; i++)
        finish->absorption[i] = -log(pr_clamp(left[i], 1e-6, 1)) / material->absorption_depth;
}

/* At full anisotropy the facets are ten times as widely spread across the grooves as along them (Burley, "Physically
 * based shading at Disney", 2012). */
pr_finish pr_finish_of(const pr_material *material)
{
    pr_finish finish = {.kind = material->kind,
                        .ior = (float)material->ior,
                        .roughness_varies = pr_roughness_varies(material),
                        .has_bumps = pr_has_bumps(material),
                        .stretch = (float)(1 / sqrt(1 - 0.9 * material->anisotropy))};
    const double alpha = finish.roughness_varies ? PR_LEAST_ALPHA : material->roughness * material->roughness;
    if (finish.kind == PR_METAL || finish.kind == PR_PLASTIC)
        finish.facets = microfacets_of(&finish, alpha, 1);
    if (finish.kind == PR_PLASTIC)
        finish.blurred = microfacets_of(&finish, pr_max(alpha, BLURRED_ALPHA), 1);
    if (finish.kind == PR_GLASS && material->absorption_depth > 0)
        set_absorption(material, &finish);
    return finish;
}

bool pr_finish_tabulate(pr_finish *finish)
{
    enum { STEPS = 16 };
    if (finish->facets.alpha == 0 || (!finish->roughness_varies && finish->stretch == 1))
        return true;
    finish->rows = finish->roughness_varies ? STEPS + 1 : 1;
    finish->columns = finish->stretch != 1 ? STEPS + 1 : 1;
    finish->table = pr_allocate((size_t)finish->rows * finish->columns, sizeof *finish->table);
    for (unsigned i = 0; finish->table && i < finish->rows * finish->columns; i++) {
        const unsigned row = i / finish->columns, column = i % finish->columns;
        const double roughness = (double)row / STEPS;
        finish->table[i] =
            microfacets_of(finish, pr_max(roughness * roughness, finish->facets.alpha), (float)column / STEPS);
    }
    return finish->table != NULL;
}

void pr_finish_free(pr_finish *finish)
{
    free(finish->table);
}
