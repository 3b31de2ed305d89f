/* Rough glass, brushed metal, and roughness and bumps that vary. */
#include <stdio.h>

#include "lib/base/array.h"
#include "renderer/image/exr.h"
#include "renderer/material/rough_glass.h"
#include "tests/renderer/rendering.h"

#define SPHERE "'sphere': {'radius': 1}"
#define PATCHES "{'type': 'checker', 'colors': [0.03, 0.77]}"

static void write_ripples(void)
{
    enum { SIDE = 16 };
    float heights[SIDE][SIDE];
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            heights[y][x] = (float)(0.5 + 0.5 * sin(x * PR_PI / 4) * sin(y * PR_PI / 4));
    pr_error error;
    const pr_exr_channel grey = {"Y", false, heights, sizeof(float)};
    assert_ok(pr_exr_write(scratch_path("ripples.exr"), SIDE, SIDE, &grey, 1, &error), &error);
}

/* The ball fills the picture, out to where it is seen at a glancing angle. */
TEST(each_finish_keeps_its_light_in_a_furnace)
{
    write_ripples();
    static const char *const materials[] = {
        "'type': 'glass', 'roughness': 0.1",
        "'type': 'glass', 'roughness': 1, 'ior': 2.4",
        "'type': 'glass', 'roughness': " PATCHES,
        "'type': 'glass', 'absorption_depth': 1",
        "'type': 'glass', 'bump': {'type': 'image', 'file': 'ripples.exr'}, 'bump_height': 0.05",
        "'type': 'metal', 'roughness': 0.3, 'anisotropy': 1",
        "'type': 'metal', 'roughness': 0.8, 'anisotropy': 0.7, 'brush_axis': [1,2,0]",
        "'type': 'metal', 'roughness': " PATCHES,
        "'type': 'metal', 'roughness': " PATCHES ", 'anisotropy': 0.9",
        "'type': 'plastic', 'roughness': " PATCHES,
        "'type': 'plastic', 'bump': {'type': 'image', 'file': 'ripples.exr'}, 'bump_height': 0.05",
    };
    for (size_t i = 0; i < PR_COUNT_OF(materials); i++) {
        rendering picture = rendering_of(
            "{'image': {'width': 16, 'height': 16, 'samples': 128, 'max_depth': 4096}, 'background': 1,"
            "'camera': {'position': [3,4,5], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1.5},"
            "'materials': {'m': {%s, 'color': 1}}, 'objects': [{" SPHERE ", 'material': 'm'}]}",
            materials[i]);
        rendering_render(&picture);
        print_message("%.4f for %s\n", rendering_mean(&picture), materials[i]);
        assert_near(rendering_mean(&picture), 1, 0.003);
        rendering_free(&picture);
    }
}

static double density_at(const vggx *ggx, float eta, pr_vec3 out, double height, double turn)
{
    const double radius = sqrt(1 - height * height);
    const pr_vec3 in = pr_vec(radius * cos(2 * PR_PI * turn), radius * sin(2 * PR_PI * turn), height);
    return rough_glass_density(ggx, vsplat(eta), v3_of_vector(out), v3_of_vector(in))[0];
}

/* In bands of equal solid angle, from straight down to straight up. */
static void assert_samples_follow_density(float alpha, float eta, pr_vec3 out)
{
    enum { BANDS = 8, STEPS = 32, TURNS = 128, SAMPLES = 46368 };
    const vggx ggx = {vsplat(alpha), 1};
    double shares[BANDS] = {0}, draws = 0;
    for (uint32_t i = 0; i < SAMPLES; i++) {
        vfloat3 in;
        draws += sample_rough_glass(&ggx, vsplat(eta), v3_of_vector(out), draw_sample((vsampler){{0}, {i}}, 0),
                                    vfirst(1), &in)[0];
        shares[(int)pr_min((in.z[0] + 1) / 2 * BANDS, BANDS - 1)]++;
    }
    for (int band = 0; band < BANDS; band++) {
        double chance = 0;
        for (int step = 0; step < STEPS; step++)
            for (int turn = 0; turn < TURNS; turn++)
                chance +=
                    density_at(&ggx, eta, out, 2 * (band + (step + 0.5) / STEPS) / BANDS - 1, (turn + 0.5) / TURNS);
        assert_near(chance * 4 * PR_PI / (BANDS * STEPS * TURNS), shares[band] / draws, 0.004);
    }
}

TEST(rough_glass_is_sampled_as_its_density_says)
{
    assert_samples_follow_density(0.4f, 1.5f, pr_vec(0.8, 0, 0.6));
    assert_samples_follow_density(0.3f, 1 / 1.5f, pr_vec(0.6, 0, 0.8));
    assert_samples_follow_density(1, 1 / 2.0f, pr_vec(0, 0.96, 0.28));
}

/* Facets mask light that leaves along the surface, so the BSDF is bounded and its product with the cosine vanishes. */
TEST(rough_glass_sends_no_light_along_its_surface)
{
    const vggx ggx = {vsplat(0.25f), 1};
    assert_near(density_at(&ggx, 1.5f, pr_vec(0.96, 0, 0.28), 1e-4, 0.5), 0, 2e-3);
    assert_near(density_at(&ggx, 1 / 1.5f, pr_vec(0.6, 0, 0.8), -1e-4, 0.5), 0, 2e-3);
}

static rendering lit_ball(const char *material, pr_strategy strategy)
{
    rendering picture = rendering_of(
        "{'image': {'width': 8, 'height': 8, 'samples': 256},"
        "'camera': {'position': [0,-5,0], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1.5},"
        "'lights': [{'type': 'distant', 'direction': [0.3,1,-0.2], 'angle': 70},"
        "           {'type': 'area', 'position': [1,3,0], 'size': 4, 'intensity': 9}],"
        "'materials': {'m': {%s}}, 'objects': [{" SPHERE ", 'material': 'm'}]}",
        material);
    picture.strategy = strategy;
    rendering_render(&picture);
    return picture;
}

static void assert_alike(rendering a, rendering b, double tolerance)
{
    assert_near(rendering_block_gap(&a, &b, 4) / rendering_mean(&a), 0, tolerance);
    rendering_free(&a);
    rendering_free(&b);
}

TEST(lights_and_materials_are_sampled_to_one_image)
{
    static const char *const materials[] = {"'type': 'glass', 'roughness': 0.6, 'color': 0.5, 'absorption_depth': 3",
                                            "'type': 'metal', 'roughness': 0.6, 'anisotropy': 0.8"};
    for (size_t i = 0; i < PR_COUNT_OF(materials); i++)
        assert_alike(lit_ball(materials[i], PR_SAMPLE_BOTH), lit_ball(materials[i], PR_SAMPLE_MATERIALS), 0.08);
}

TEST(a_texture_of_one_roughness_looks_as_that_number_does)
{
    static const char *const types[] = {"metal", "plastic", "glass"};
    for (size_t i = 0; i < PR_COUNT_OF(types); i++) {
        char number[100], texture[100];
        snprintf(number, sizeof number, "'type': '%s', 'roughness': 0.55", types[i]);
        snprintf(texture, sizeof texture, "'type': '%s', 'roughness': {'type': 'checker', 'colors': [0.55, 0.55]}",
                 types[i]);
        assert_alike(lit_ball(number, PR_SAMPLE_BOTH), lit_ball(texture, PR_SAMPLE_BOTH), 0.005);
    }
}

/* Round the x axis, the grooves on a level plate run along y. A highlight spreads across them. */
TEST(brushing_draws_a_highlight_out_across_the_grooves)
{
    rendering picture = rendering_of(
        "{'image': {'width': 9, 'height': 9, 'samples': 1}, 'lights': [{'type': 'point', 'position': [0,0,1]}],"
        "'camera': {'position': [0,0,2], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1.8},"
        "'materials': {'m': {'type': 'metal', 'roughness': 0.4, 'anisotropy': 1, 'brush_axis': [1,0,0]}},"
        "'objects': [{" SQUARE ", 'material': 'm'}]}");
    rendering_render(&picture);
    assert_true(rendering_level(&picture, 7, 4) > 50 * rendering_level(&picture, 4, 7));
    rendering_free(&picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_finish_keeps_its_light_in_a_furnace),
        cmocka_unit_test(rough_glass_is_sampled_as_its_density_says),
        cmocka_unit_test(rough_glass_sends_no_light_along_its_surface),
        cmocka_unit_test(lights_and_materials_are_sampled_to_one_image),
        cmocka_unit_test(a_texture_of_one_roughness_looks_as_that_number_does),
        cmocka_unit_test(brushing_draws_a_highlight_out_across_the_grooves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
