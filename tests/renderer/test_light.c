/* Light transport, on scenes whose answer is known. */
#include <stdio.h>
#include <stdlib.h>

#include "renderer/image/exr.h"
#include "tests/renderer/rendering.h"

/* Looks straight down at a speck of the square. */
#define LIT_SQUARE                                                                                                     \
    "'camera': {'position': [0,0,0.1], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1e-4},"             \
    "'materials': {'grey': {'type': 'diffuse', 'color': [0.5,0.5,0.5]}, 'lamp': {'type': 'emitter', 'intensity': 3}}," \
    "'objects': [{" SQUARE ", 'material': 'grey'}"

static void assert_vanishes(const char *material, const char *shape, double tolerance_of_pixel)
{
    rendering picture = rendering_of("{'image': {'width': 24, 'height': 24, 'samples': 32, 'max_depth': 65536},"
                                     "'camera': {'view': 'iso'}, 'background': [0.5,0.5,0.5],"
                                     "'materials': {'m': {%s, 'color': [1,1,1]}}, 'objects': [{%s, 'material': 'm'}]}",
                                     material, shape);
    rendering_render(&picture);
    assert_near(rendering_mean(&picture) / 0.5, 1, 0.005);
    for (unsigned y = 0; y < picture.height; y++)
        for (unsigned x = 0; x < picture.width; x++)
            assert_near(rendering_level(&picture, x, y) / 0.5, 1, tolerance_of_pixel);
    rendering_free(&picture);
}

TEST(white_and_clear_objects_vanish_in_a_uniform_background)
{
    static const char *const shapes[] = {BALL, BALL ", 'crease': 60", MODEL("knot.msh"), MODEL("goblet.msh")};
    for (size_t i = 0; i < PR_COUNT_OF(shapes); i++) {
        assert_vanishes("'type': 'diffuse'", shapes[i], 0.005);
        assert_vanishes("'type': 'glass'", shapes[i], 0.005);
    }
    assert_vanishes("'type': 'diffuse'", MODEL("goblet.msh") ", 'crease': 40", 0.005);
    /* Rays that leave the hollow between two smoothed balls must not start inside either. */
    assert_vanishes("'type': 'diffuse'",
                    BALL ", 'crease': 60, 'material': 'm', 'transform': [{'translate': [0.9,0.6,0]}]}, {" BALL
                         ", 'crease': 60",
                    0.005);
    assert_vanishes("'type': 'glass'", MODEL("goblet.msh") ", 'crease': 40", 0.005);
    assert_vanishes("'type': 'metal'", MODEL("knot.msh"), 0.005);
    assert_vanishes("'type': 'metal', 'roughness': 0.5", BALL, 0.3);
    assert_vanishes("'type': 'plastic'", BALL, 0.3);
}

static void assert_lit(const char *more_objects, const char *keys, double irradiance, double tolerance)
{
    rendering picture =
        rendering_of("{'image': {'width': 8, 'height': 8, 'samples': 2048}, " LIT_SQUARE "%s] %s}", more_objects, keys);
    for (pr_mode mode = PR_MODE_PATH; mode <= PR_MODE_FAST; mode++) {
        picture.scene->settings.image.mode = mode;
        rendering_render(&picture);
        assert_near(rendering_mean(&picture) / (0.5 * irradiance / PR_PI), 1, tolerance);
    }
    rendering_free(&picture);
}

TEST(a_lit_plane_has_the_analytic_radiance)
{
    assert_lit("", ", 'lights': [{'type': 'distant', 'direction': [-1,1,-2], 'intensity': 3}]", 3 * 2 / sqrt(6), 1e-5);
    assert_lit("", ", 'lights': [{'type': 'distant', 'direction': [3,0,-4], 'intensity': 2, 'angle': 50}]", 1.6, 2e-3);
    assert_lit("", ", 'lights': [{'type': 'point', 'position': [3,0,4], 'intensity': 50}]", 50 * 0.8 / 25, 1e-4);
    assert_lit("", ", 'background': [2,2,2]", 2 * PR_PI, 1e-5);
    assert_lit("", ", 'lights': [{'type': 'point', 'position': [0,0,2]}, {'type': 'distant', 'direction': [0,0,-1]}]",
               1.25, 1e-3);
    /* A square of half side a, at height h, gives E = 4 L s atan s, with s = a / sqrt(a^2 + h^2). */
    const double s = 1 / sqrt(5);
    assert_lit(", {" SQUARE ", 'material': 'lamp', 'transform': [{'translate': [0,0,2]}]}", "", 12 * s * atan(s), 2e-3);
    /* A ball of radius r, at distance d, gives E = pi L r^2 / d^2. */
    assert_lit(", {" MODEL("ball.msh") ", 'material': 'lamp', 'transform': [{'scale': 2}, {'translate': [0,0,4]}]}", "",
               3 * PR_PI / 4, 1e-2);
}

/* A dim sky, with a small bright sun 45 degrees up toward +y. Returns the irradiance on level ground. */
static double write_sky(void)
{
    enum { WIDTH = 128, HEIGHT = 64 };
    static float sky[HEIGHT][WIDTH];
    double irradiance = 0;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) {
            sky[y][x] = abs(2 * x + 1 - WIDTH / 2) < 8 && abs(2 * y + 1 - HEIGHT / 2) < 8 ? 25 : 0.1f;
            const double band = pow(sin(PR_PI * (y + 1) / HEIGHT), 2) - pow(sin(PR_PI * y / HEIGHT), 2);
            irradiance += y < HEIGHT / 2 ? sky[y][x] * band * PR_PI / WIDTH : 0;
        }
    pr_error error;
    const pr_exr_channel grey = {"Y", false, sky, sizeof(float)};
    assert_ok(pr_exr_write(scratch_path("sky.exr"), WIDTH, HEIGHT, &grey, 1, &error), &error);
    return irradiance;
}

TEST(an_environment_lights_a_plane_as_its_integral_says)
{
    assert_lit("", ", 'background': {'file': 'sky.exr', 'intensity': 2, 'rotation': 40}", 2 * write_sky(), 5e-3);
}

TEST(an_environment_is_the_right_way_round)
{
    write_sky();
    static const char *const views[] = {"[0,1,1]}, 'background': {", "[-1,0,1]}, 'background': {'rotation': 90,"};
    for (size_t i = 0; i < PR_COUNT_OF(views); i++) {
        rendering picture = rendering_of("{'image': {'width': 4, 'height': 4, 'samples': 1}, 'objects': [],"
                                         "'camera': {'position': [0,0,0], 'fov': 5, 'look_at': %s 'file': 'sky.exr'}}",
                                         views[i]);
        rendering_render(&picture);
        assert_near(rendering_mean(&picture), 25, 1e-4);
        rendering_free(&picture);
    }
}

static rendering render_by(pr_strategy strategy, const char *lamp, const char *keys)
{
    rendering picture = rendering_of(
        "{'image': {'width': 16, 'height': 16, 'samples': 512}, 'camera': {'position': [0,-5,4], 'look_at': [0,0,0.5]},"
        "'materials': {'floor': {'type': 'plastic', 'roughness': 0.5}, 'metal': {'type': 'metal', 'roughness': 0.6},"
        "              'lamp': {'type': 'emitter', 'color': {'type': 'checker'}, 'intensity': 4}},"
        "'objects': [{" SQUARE ", 'material': 'floor', 'transform': [{'scale': 3}]},"
        "            {" BALL ", 'material': 'metal', 'transform': [{'scale': 0.7}, {'translate': [0,0,0.7]}]} %s] %s}",
        lamp, keys);
    picture.strategy = strategy;
    rendering_render(&picture);
    return picture;
}

TEST(light_sampling_and_material_sampling_converge_to_one_image)
{
    write_sky();
    static const char *const lights[][2] = {
        {", {" BALL ", 'material': 'lamp', 'transform': [{'scale': [1,2,1.5]}, {'translate': [3,0,3]}]}", ""},
        {"", ", 'lights': [{'type': 'distant', 'direction': [1,0,-1], 'angle': 40}]"},
        {"", ", 'background': {'file': 'sky.exr', 'rotation': 120}"},
    };
    for (size_t i = 0; i < PR_COUNT_OF(lights); i++) {
        rendering both = render_by(PR_SAMPLE_BOTH, lights[i][0], lights[i][1]);
        for (pr_strategy strategy = PR_SAMPLE_LIGHTS; strategy <= PR_SAMPLE_MATERIALS; strategy++) {
            rendering one = render_by(strategy, lights[i][0], lights[i][1]);
            assert_near(rendering_mean(&one) / rendering_mean(&both), 1, 0.015);
            assert_near(rendering_block_gap(&one, &both, 8) / rendering_mean(&both), 0, 0.04);
            assert_true(rendering_block_gap(&one, &both, 1) > 0);
            rendering_free(&one);
        }
        rendering_free(&both);
    }
}

/* In a hollow ball of albedo a and radius 1, a lamp of intensity I at the centre gives the radiance
 * (I / pi) (a + a^2 + ...), with one term for each scattering. */
TEST(bounces_and_roulette_sum_the_geometric_series)
{
    rendering picture = rendering_of("{'image': {'width': 16, 'height': 16, 'samples': 64},"
                                     "'camera': {'position': [0,0.1,0], 'look_at': [1,1,1]},"
                                     "'lights': [{'type': 'point', 'position': [0,0,0]}],"
                                     "'materials': {'m': {'type': 'diffuse', 'color': [0.7,0.7,0.7]}},"
                                     "'objects': [{" MODEL("ball.msh") ", 'material': 'm'}]}");
    static const unsigned depths[] = {0, 1, 2, 100};
    for (size_t i = 0; i < PR_COUNT_OF(depths); i++) {
        picture.scene->settings.image.max_depth = depths[i];
        rendering_render(&picture);
        const double series = 0.7 * (1 - pow(0.7, depths[i])) / 0.3;
        assert_near(rendering_mean(&picture) * PR_PI, series, series * (depths[i] < 3 ? 1e-3 : 1e-2));
    }
    picture.scene->settings.image.clamp = 1e-9;
    rendering_render(&picture);
    assert_near(rendering_mean(&picture) * PR_PI, 0.7, 1e-3);
    rendering_free(&picture);
}

/* Light that is reflected back and forth in a slab gets through in the share (1 - R) / (1 + R). */
TEST(glass_in_glass_of_the_same_index_is_one_piece)
{
    rendering picture =
        rendering_of("{'image': {'width': 8, 'height': 8, 'samples': 256},"
                     "'camera': {'position': [0,0,5], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1},"
                     "'materials': {'a': {'type': 'glass'}, 'b': {'type': 'glass'}, 'lamp': {'type': 'emitter'}},"
                     "'objects': [{" SQUARE ", 'material': 'lamp'}, {" SQUARE
                     ", 'material': 'a', 'transform': [{'translate': [0,0,1]}]},"
                     "{" SQUARE ", 'material': 'b', 'transform': [{'translate': [0,0,2]}]},"
                     "{" SQUARE ", 'material': 'b', 'transform': [{'translate': [0,0,3]}]},"
                     "{" SQUARE ", 'material': 'a', 'transform': [{'translate': [0,0,4]}]}]}");
    rendering_render(&picture);
    assert_near(rendering_mean(&picture), 0.96 / 1.04, 3e-3);
    rendering_free(&picture);
}

/* A slab reflects 2 R / (1 + R) of a bright lamp, in every pixel alike and from the first sample. */
TEST(a_reflection_in_glass_has_no_speckle)
{
    rendering picture =
        rendering_of("{'image': {'width': 8, 'height': 8, 'samples': 1},"
                     "'camera': {'position': [0,0,5], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1},"
                     "'materials': {'glass': {'type': 'glass'}, 'lamp': {'type': 'emitter', 'intensity': 10}},"
                     "'objects': [{" SQUARE ", 'material': 'lamp', 'transform': [{'translate': [0,0,6]}]},"
                     "{" SQUARE ", 'material': 'glass'}, {" SQUARE
                     ", 'material': 'glass', 'transform': [{'translate': [0,0,1]}]}]}");
    rendering_render(&picture);
    for (unsigned pixel = 0; pixel < 64; pixel++)
        assert_near(rendering_level(&picture, pixel % 8, pixel / 8), 10 * 0.08 / 1.04, 0.1);
    rendering_free(&picture);
}

/* More lamps than one random number chooses between, and a shade that hides every other one. */
TEST(one_shadow_ray_serves_many_lamps)
{
    char lights[2048] = "";
    double irradiance = 0;
    for (int i = 0, length = 0; i < 12; i++) {
        length += snprintf(lights + length, sizeof lights - (size_t)length,
                           "%s{'type': 'point', 'position': [%d,0,4], 'intensity': %d}", i ? "," : ", 'lights': [",
                           i % 2 ? 3 : -3, i + 1);
        irradiance += i % 2 ? 0 : (i + 1) * 0.8 / 25;
    }
    rendering picture = rendering_of("{'image': {'width': 8, 'height': 8, 'samples': 2048, 'max_depth': 1}, " LIT_SQUARE
                                     ", {" SQUARE ", 'transform': [{'translate': [1.5,0,2]}]}] %s]}",
                                     lights);
    rendering_render(&picture);
    assert_near(rendering_mean(&picture) / (0.5 * irradiance / PR_PI), 1, 0.01);
    rendering_free(&picture);
}

/* Under an even sky, the share of the light that a rectangle of half sides a and b hides from a point h below its
 * middle. A point beside a square loses half the difference between two such shares. */
static double hidden_share(double a, double b, double h)
{
    const double p = hypot(a, h), q = hypot(b, h);
    return (a / p * atan(b / p) + b / q * atan(a / q)) * 2 / PR_PI;
}

TEST(the_ground_loses_just_the_sky_that_the_model_hides)
{
    static const double places[] = {1.2, 1.5, 3, 8};
    for (size_t i = 0; i < PR_COUNT_OF(places); i++) {
        const double x = places[i];
        rendering picture = rendering_of(
            "{'image': {'width': 8, 'height': 8, 'samples': 256}, 'ground': {'height': -2}, 'background': [1,1,1],"
            "'camera': {'position': [%g,0,9], 'look_at': [%g,0,0], 'projection': 'orthographic', 'height': 1e-4},"
            "'objects': [{" SQUARE "}]}",
            x, x);
        rendering_render(&picture);
        const double hidden = 0.5 * (hidden_share(x + 1, 1, 2) - hidden_share(x - 1, 1, 2));
        assert_near((1 - rendering_mean(&picture)) / (0.9 * hidden), 1, 0.03);
        rendering_free(&picture);
    }
}

TEST(the_ground_shows_only_shadows)
{
    rendering picture =
        rendering_of("{'image': {'width': 32, 'height': 32, 'samples': 4}, 'ground': {'height': -2},"
                     "'camera': {'position': [0,0,9], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 8},"
                     "'lights': [{'type': 'distant', 'direction': [1,0,-1]}], 'backdrop': [0.5,0.5,0.5],"
                     "'objects': [{" SQUARE "}]}");
    for (pr_mode mode = PR_MODE_PATH; mode <= PR_MODE_FAST; mode++) {
        picture.scene->settings.image.mode = mode;
        picture.scene->settings.image.transparent = false;
        rendering_render(&picture);
        assert_near(rendering_level(&picture, 7, 16), 0.5, 1e-6);
        assert_near(rendering_level(&picture, 24, 16), 0.05, 1e-6);
        picture.scene->settings.image.transparent = true;
        rendering_render(&picture);
        const float *row = &picture.pixels[16 * 32 * PR_PLAIN_CHANNELS + PR_FILM_ALPHA];
        assert_near(row[7 * PR_PLAIN_CHANNELS], 0, 1e-6);
        assert_near(row[16 * PR_PLAIN_CHANNELS], 1, 1e-6);
        assert_near(row[24 * PR_PLAIN_CHANNELS], 0.9, 1e-6);
        assert_near(rendering_level(&picture, 24, 16), 0, 0);
    }
    rendering_free(&picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(white_and_clear_objects_vanish_in_a_uniform_background),
        cmocka_unit_test(a_lit_plane_has_the_analytic_radiance),
        cmocka_unit_test(an_environment_lights_a_plane_as_its_integral_says),
        cmocka_unit_test(an_environment_is_the_right_way_round),
        cmocka_unit_test(light_sampling_and_material_sampling_converge_to_one_image),
        cmocka_unit_test(bounces_and_roulette_sum_the_geometric_series),
        cmocka_unit_test(glass_in_glass_of_the_same_index_is_one_piece),
        cmocka_unit_test(a_reflection_in_glass_has_no_speckle),
        cmocka_unit_test(one_shadow_ray_serves_many_lamps),
        cmocka_unit_test(the_ground_loses_just_the_sky_that_the_model_hides),
        cmocka_unit_test(the_ground_shows_only_shadows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
