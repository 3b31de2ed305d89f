/* Materials on their own: energy, densities and symmetry. */
#include "renderer/core/sampling/sampler.h"
#include "renderer/material/bsdf.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

#include "lib/base/array.h"

static const pr_material opaque[] = {
    {.kind = PR_DIFFUSE},
    {.kind = PR_METAL, .roughness = 0.3},
    {.kind = PR_METAL, .roughness = 0.6},
    {.kind = PR_METAL, .roughness = 1},
    {.kind = PR_PLASTIC, .roughness = 0, .ior = 1.5},
    {.kind = PR_PLASTIC, .roughness = 0.3, .ior = 1.5},
    {.kind = PR_PLASTIC, .roughness = 1, .ior = 3},
};

/* The tests look at one lane. */
typedef struct {
    pr_vec3 in;
    pr_color weight;
    double density;
} lane_scattering;

static vbsdf make_bsdf(const pr_finish *finish, pr_color color, pr_vec3 out)
{
    vbsdf bsdf;
    bsdf_make(&bsdf, finish, &finish->facets, &(vmaterial){.color = v3_of_color(color)}, v3_of_vector(out));
    return bsdf;
}

static lane_scattering sample_at(const vbsdf *bsdf, pr_uv at)
{
    const vscattering all = bsdf_sample(bsdf, vsplat((float)at.u), vsplat((float)at.v));
    return (lane_scattering){v3_vector(&all.in, 0), v3_color(&all.weight, 0), all.density[0]};
}

static vresponse response_to(const vbsdf *bsdf, pr_vec3 in)
{
    return bsdf_evaluate(bsdf, v3_of_vector(in));
}

static pr_uv sobol_point(uint32_t seed, uint32_t index, uint32_t use)
{
    const vsample sample = draw_sample((vsampler){{seed}, {index}}, use);
    return sample_in_lane(&sample, 0);
}

static pr_vec3 at_cosine(double cosine)
{
    const double sine = sqrt(1 - cosine * cosine);
    return pr_vec(0.6 * sine, -0.8 * sine, cosine);
}

static pr_uv random_square(uint64_t *seed)
{
    return random_uv(seed, PR_QUAD);
}

static double albedo_of(const vbsdf *bsdf)
{
    enum { SAMPLES = 1 << 13 };
    double sum = 0;
    for (uint32_t i = 0; i < SAMPLES; i++)
        sum += pr_color_max(sample_at(bsdf, sobol_point(1, i, 0)).weight);
    return sum / SAMPLES;
}

TEST(white_materials_neither_gain_nor_lose_energy)
{
    static const double roughnesses[] = {0, 0.04, 0.15, 0.4, 0.7, 1}, cosines[] = {1, 0.7, 0.3, 0.1, 0.02};
    static const pr_material_kind kinds[] = {PR_DIFFUSE, PR_METAL, PR_PLASTIC};
    for (size_t kind = 0; kind < PR_COUNT_OF(kinds); kind++)
        for (size_t i = 0; i < PR_COUNT_OF(roughnesses); i++) {
            const pr_finish finish =
                pr_finish_of(&(pr_material){.kind = kinds[kind], .roughness = roughnesses[i], .ior = 1.5});
            for (size_t j = 0; j < PR_COUNT_OF(cosines); j++) {
                const vbsdf bsdf = make_bsdf(&finish, pr_grey(1), at_cosine(cosines[j]));
                assert_near(albedo_of(&bsdf), 1, 0.005);
            }
        }
}

enum { BANDS = 10, SECTORS = 16, CELLS = BANDS * SECTORS, DRAWS = 100000 };

/* Cells of equal solid angle, and one more for samples that are absorbed or go in a single direction. */
static int cell_of(const lane_scattering *scattering)
{
    if (scattering->density == 0)
        return CELLS;
    const double turn = atan2(scattering->in.y, scattering->in.x) / (2 * PR_PI) + 0.5;
    return (int)pr_min(scattering->in.z * BANDS, BANDS - 1) * SECTORS + (int)pr_min(turn * SECTORS, SECTORS - 1);
}

static double cell_chance(const vbsdf *bsdf, int band, int sector)
{
    enum { STEPS = 20 };
    const double top = acos((band + 1.0) / BANDS), step = (acos((double)band / BANDS) - top) / STEPS;
    double sum = 0;
    for (int i = 0; i < STEPS; i++)
        for (int j = 0; j < STEPS; j++) {
            const double polar = top + (i + 0.5) * step,
                         angle = 2 * PR_PI * ((sector + (j + 0.5) / STEPS) / SECTORS - 0.5);
            const pr_vec3 in = pr_vec(sin(polar) * cos(angle), sin(polar) * sin(angle), cos(polar));
            sum += response_to(bsdf, in).density[0] * sin(polar);
        }
    return sum * step * 2 * PR_PI / (SECTORS * STEPS);
}

/* Pearson's statistic for samples of one BSDF against the density of another, in deviations above its mean. */
static double chi_square_excess(const vbsdf *sampled, const vbsdf *claimed)
{
    double observed[CELLS + 1] = {0};
    uint64_t seed = 7;
    for (int i = 0; i < DRAWS; i++) {
        const lane_scattering scattering = sample_at(sampled, random_square(&seed));
        observed[cell_of(&scattering)]++;
    }
    double statistic = 0, freedom = 0, rest_expected = DRAWS, rest_observed = DRAWS;
    for (int cell = 0; cell < CELLS; cell++) {
        const double expected = DRAWS * cell_chance(claimed, cell / SECTORS, cell % SECTORS);
        if (expected < 10)
            continue;
        statistic += pow(observed[cell] - expected, 2) / expected;
        freedom++;
        rest_expected -= expected;
        rest_observed -= observed[cell];
    }
    statistic += pow(rest_observed - rest_expected, 2) / pr_max(rest_expected, 10);
    return (statistic - freedom) / sqrt(2 * freedom);
}

TEST(sampling_matches_density)
{
    static const double cosines[] = {0.95, 0.5, 0.15};
    for (size_t i = 0; i < PR_COUNT_OF(opaque); i++) {
        const pr_finish finish = pr_finish_of(&opaque[i]);
        for (size_t j = 0; j < PR_COUNT_OF(cosines); j++) {
            const vbsdf bsdf = make_bsdf(&finish, (pr_color){0.2f, 0.5f, 0.3f}, at_cosine(cosines[j]));
            assert_near(chi_square_excess(&bsdf, &bsdf), 0, 4);
        }
    }
}

TEST(chi_square_notices_a_slightly_wrong_density)
{
    const pr_finish right = pr_finish_of(&(pr_material){.kind = PR_METAL, .roughness = 0.6});
    const pr_finish wrong = pr_finish_of(&(pr_material){.kind = PR_METAL, .roughness = 0.62});
    const vbsdf sampled = make_bsdf(&right, pr_grey(1), at_cosine(0.5));
    const vbsdf claimed = make_bsdf(&wrong, pr_grey(1), at_cosine(0.5));
    assert_true(chi_square_excess(&sampled, &claimed) > 4);
}

TEST(a_sample_weighs_its_value_over_its_density)
{
    uint64_t seed = 3;
    for (size_t i = 0; i < PR_COUNT_OF(opaque); i++) {
        const pr_finish finish = pr_finish_of(&opaque[i]);
        for (int trial = 0; trial < 1000; trial++) {
            const vbsdf bsdf = make_bsdf(&finish, pr_grey(0.6f), at_cosine(random_between(&seed, 0.01, 1)));
            const lane_scattering scattering = sample_at(&bsdf, random_square(&seed));
            const vresponse response = response_to(&bsdf, scattering.in);
            assert_near(pr_length(scattering.in), 1, 2e-6);
            if (scattering.density > 0)
                assert_near(scattering.weight.g, response.value.y[0] / response.density[0], 1e-5);
        }
    }
}

static pr_vec3 random_upward(uint64_t *seed)
{
    const pr_uv at = random_square(seed);
    const vfloat3 direction = sample_cosine(vsplat((float)at.u), vsplat((float)at.v));
    return v3_vector(&direction, 0);
}

TEST(plastic_is_reciprocal)
{
    uint64_t seed = 5;
    const pr_finish finish = pr_finish_of(&opaque[5]);
    for (int trial = 0; trial < 1000; trial++) {
        const pr_vec3 a = random_upward(&seed), b = random_upward(&seed);
        const vbsdf from_a = make_bsdf(&finish, pr_grey(0.5f), a), from_b = make_bsdf(&finish, pr_grey(0.5f), b);
        assert_near(response_to(&from_a, b).value.x[0] / b.z * a.z / response_to(&from_b, a).value.x[0], 1, 1e-4);
    }
}

static double reflected_share(double cosine, double eta)
{
    const vfloat3 out = v3_of_vector(at_cosine(cosine));
    const vfresnel boundary = fresnel(out.z, vsplat((float)eta));
    const vfloat3 refracted = refracted_direction(out, vsplat((float)eta), &boundary);
    const pr_vec3 in = v3_vector(&refracted, 0);
    if (boundary.reflectance[0] < 1)
        assert_vec_near(pr_vec(in.x * eta, in.y * eta, pr_length(in)), pr_vec(-out.x[0], -out.y[0], 1), 1e-6);
    return boundary.reflectance[0];
}

TEST(glass_follows_snell_and_fresnel)
{
    assert_near(reflected_share(1, 1.5), 0.04, 1e-4);
    /* At Brewster's angle, half of ((n^2 - 1) / (n^2 + 1))^2. */
    assert_near(reflected_share(cos(atan(1.5)), 1.5), 0.5 * pow(1.25 / 3.25, 2), 1e-4);
    assert_near(reflected_share(0.7, 1 / 1.5), 1, 1e-9);
}

TEST(samples_are_stratified_in_every_shape_of_cell)
{
    enum { BITS = 8, COUNT = 1 << BITS };
    for (uint32_t use = 0; use < 20; use++)
        for (int across = 0; across <= BITS; across++) {
            bool taken[COUNT] = {false};
            for (uint32_t i = 0; i < COUNT; i++) {
                const pr_uv at = sobol_point(99, i, use);
                const int cell = (int)(at.v * (COUNT >> across)) << across | (int)(at.u * (1 << across));
                assert_false(taken[cell]);
                taken[cell] = true;
            }
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(white_materials_neither_gain_nor_lose_energy),
        cmocka_unit_test(sampling_matches_density),
        cmocka_unit_test(chi_square_notices_a_slightly_wrong_density),
        cmocka_unit_test(a_sample_weighs_its_value_over_its_density),
        cmocka_unit_test(plastic_is_reciprocal),
        cmocka_unit_test(glass_follows_snell_and_fresnel),
        cmocka_unit_test(samples_are_stratified_in_every_shape_of_cell),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
