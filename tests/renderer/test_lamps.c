/* Area and spot lamps, and fast mode's lights, on scenes whose answer is known. */
#include "lib/base/array.h"
#include "tests/renderer/rendering.h"

/* The irradiance at (x, 0, 0) on a floor. */
static double irradiance_at(double x, const char *lamp, pr_mode mode, pr_strategy strategy)
{
    rendering picture = rendering_of(
        "{'image': {'width': 8, 'height': 8, 'samples': 512}, 'lights': [{%s}],"
        "'camera': {'position': [%g,0,0.1], 'look_at': [%g,0,0], 'projection': 'orthographic', 'height': 1e-4},"
        "'materials': {'white': {'type': 'diffuse', 'color': [1,1,1]}},"
        "'objects': [{" SQUARE ", 'material': 'white', 'transform': [{'scale': 9}]}]}",
        lamp, x, x);
    picture.scene->settings.image.mode = mode;
    picture.strategy = strategy;
    rendering_render(&picture);
    const double irradiance = PR_PI * rendering_mean(&picture);
    rendering_free(&picture);
    return irradiance;
}

static void assert_each_strategy_finds(double irradiance, const char *lamp)
{
    for (pr_strategy strategy = PR_SAMPLE_BOTH; strategy <= PR_SAMPLE_MATERIALS; strategy++)
        assert_near(irradiance_at(0, lamp, PR_MODE_PATH, strategy) / irradiance, 1,
                    strategy == PR_SAMPLE_MATERIALS ? 0.01 : 0.003);
}

/* A rectangle of half sides a and b, at height h, gives E = 2 L (a / p atan(b / p) + b / q atan(a / q)). */
TEST(an_area_lamp_gives_the_analytic_irradiance)
{
    const double a = 2, b = 0.5, h = 2, p = hypot(a, h), q = hypot(b, h), radiance = 3 / (4 * a * b);
    assert_each_strategy_finds(2 * radiance * (a / p * atan(b / p) + b / q * atan(a / q)),
                               "'type': 'area', 'position': [0,0,2], 'size': [4,1], 'intensity': 3");
    for (pr_mode mode = PR_MODE_PATH; mode <= PR_MODE_FAST; mode++) {
        assert_near(irradiance_at(0, "'type': 'area', 'position': [3,0,4], 'size': 0.01, 'intensity': 25", mode, 0),
                    0.8, 1e-4);
        assert_near(irradiance_at(0, "'type': 'area', 'position': [0,0,2], 'look_at': [0,0,3]", mode, 0), 0, 0);
    }
}

TEST(a_spot_lights_its_cone_alone)
{
    const char *spot = "'type': 'spot', 'position': [0,0,2], 'angle': 90, 'blend': 0.5, 'intensity': 4";
    const double halfway = (cos(PR_PI / 4) + cos(PR_PI / 8)) / 2;
    for (pr_mode mode = PR_MODE_PATH; mode <= PR_MODE_FAST; mode++) {
        assert_near(irradiance_at(0, spot, mode, 0), 1, 1e-4);
        assert_near(irradiance_at(0.5, spot, mode, 0), pow(cos(atan(0.25)), 3), 1e-4);
        assert_near(irradiance_at(2 * tan(acos(halfway)), spot, mode, 0), 0.5 * pow(halfway, 3), 1e-3);
        assert_near(irradiance_at(2.01, spot, mode, 0), 0, 0);
    }
    /* Points spread over a disc of radius r, at height h, give E = 2 I (1 - h / hypot(r, h)) / r^2. */
    assert_each_strategy_finds(2 * (1 - 2 / hypot(1, 2)),
                               "'type': 'spot', 'position': [0,0,2], 'angle': 120, 'size': 2");
}

/* The camera looks up at the lamp, or down at its image in a mirror. */
static double seen_radiance(const char *more_keys, int look_at)
{
    rendering picture =
        rendering_of("{'image': {'width': 2, 'height': 2, 'samples': 1}, 'background': [0.25,0.25,0.25],"
                     "'camera': {'position': [0.1,0,1], 'look_at': [0.1,0,%d], 'fov': 1},"
                     "'lights': [{'type': 'area', 'position': [0,0,2], 'size': 2, 'intensity': 8 %s}],"
                     "'materials': {'mirror': {'type': 'metal', 'color': [1,1,1]}},"
                     "'objects': [{" SQUARE ", 'material': 'mirror'}]}",
                     look_at, more_keys);
    rendering_render(&picture);
    const double radiance = rendering_mean(&picture);
    rendering_free(&picture);
    return radiance;
}

TEST(a_hidden_lamp_still_shows_in_a_mirror)
{
    assert_near(seen_radiance("", 2), 2, 1e-5);
    assert_near(seen_radiance(", 'visible': false", 2), 0.25, 1e-5);
    assert_near(seen_radiance(", 'visible': false", 0), 2.25, 1e-5);
}

/* Every pixel looks at the same speck of a floor, which two boxes light. */
TEST(fast_mode_has_no_noise_from_emitters)
{
    rendering picture = rendering_of(
        "{'image': {'width': 8, 'height': 8, 'samples': 512},"
        "'camera': {'position': [0,0,0.1], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1e-6},"
        "'materials': {'lamp': {'type': 'emitter', 'intensity': 10}}, 'objects': [{" SQUARE "},"
        "{'material': 'lamp', 'box': {'min': [-6,-4,3], 'max': [-5.99,-1,7]}},"
        "{'material': 'lamp', 'box': {'min': [6,-1,1], 'max': [6.01,0,6]}}]}");
    rendering_render(&picture);
    const double level = rendering_mean(&picture);
    picture.scene->settings.image.mode = PR_MODE_FAST;
    for (unsigned samples = 1; samples <= 16; samples *= 16) {
        picture.scene->settings.image.samples = samples;
        rendering_render(&picture);
        assert_near(rendering_mean(&picture) / level, 1, samples == 1 ? 0.4 : 0.1);
        for (unsigned pixel = 0; pixel < 64; pixel++)
            assert_near(rendering_level(&picture, pixel % 8, pixel / 8) / rendering_mean(&picture), 1, 1e-4);
    }
    rendering_free(&picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_area_lamp_gives_the_analytic_irradiance),
        cmocka_unit_test(a_spot_lights_its_cone_alone),
        cmocka_unit_test(a_hidden_lamp_still_shows_in_a_mirror),
        cmocka_unit_test(fast_mode_has_no_noise_from_emitters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
