/* Light through glass, on scenes whose answer is known. */
#include <stdio.h>

#include "lib/base/array.h"
#include "renderer/image/exr.h"
#include "tests/renderer/rendering.h"

#define FLOOR "{" SQUARE ", 'material': 'white', 'transform': [{'scale': 9}]}"
#define MATERIALS                                                                                                      \
    "'materials': {'white': {'type': 'diffuse', 'color': 1}, 'glass': {'type': 'glass'},"                              \
    "              'lamp': {'type': 'emitter', 'intensity': 100}}"
#define LOOKING_DOWN(z, height)                                                                                        \
    "'camera': {'position': [0,0," z "], 'look_at': [0,0,-1], 'projection': 'orthographic', 'height': " height "}"
#define PANE "{'material': 'glass', 'box': {'min': [-99,-99,1], 'max': [99,99,1.5]}}"

static double mean_of(rendering picture)
{
    rendering_render(&picture);
    const double mean = rendering_mean(&picture);
    rendering_free(&picture);
    return mean;
}

static double reflectance(double angle)
{
    const double beyond = asin(sin(angle) / 1.5);
    return angle == 0 ? 0.04
                      : 0.5 * (pow(sin(angle - beyond) / sin(angle + beyond), 2) +
                               pow(tan(angle - beyond) / tan(angle + beyond), 2));
}

/* The irradiance under a pane. The depth keeps the floor's own light from coming back. */
static double under_pane(const char *more_objects, const char *lights, const char *image)
{
    return PR_PI *
           mean_of(rendering_of("{'image': {'width': 8, 'height': 8, 'max_depth': 3, %s}, " MATERIALS
                                ", " LOOKING_DOWN("0.1", "1e-4") ", 'objects': [" FLOOR "," PANE "%s], 'lights': [%s]}",
                                image, more_objects, lights));
}

TEST(a_pane_passes_what_fresnel_says_of_the_sun)
{
    static const char *const images[] = {"'samples': 1", "'samples': 1, 'mode': 'fast'"};
    for (size_t i = 0; i < PR_COUNT_OF(images); i++)
        for (int degrees = 0; degrees <= 60; degrees += 30) {
            const double angle = degrees * PR_PI / 180, r = reflectance(angle);
            char sun[100];
            snprintf(sun, sizeof sun, "{'type': 'distant', 'direction': [%.9f,0,-1]}", tan(angle));
            assert_near(under_pane("", sun, images[i]) / cos(angle) / ((1 - r) / (1 + r)), 1, 0.01);
        }
}

/* Seen straight through a pane of thickness t, a lamp looks nearer by t (1 - 1 / n). */
TEST(a_pane_passes_the_light_of_every_kind_of_lamp)
{
    const double passed = 0.96 / 1.04, distance = 4 - 0.5 * (1 - 1 / 1.5);
    static const char *const lamps[] = {
        "{'type': 'point', 'position': [0,0,4]}", "{'type': 'spot', 'position': [0,0,4]}",
        "{'type': 'spot', 'position': [0,0,4], 'size': 0.2}", "{'type': 'area', 'position': [0,0,4], 'size': 0.2}"};
    for (size_t i = 0; i < PR_COUNT_OF(lamps); i++)
        assert_near(under_pane("", lamps[i], "'samples': 16") * distance * distance / passed, 1, 0.01);
    assert_near(under_pane("", "{'type': 'distant', 'direction': [0,0,-1], 'angle': 3}", "'samples': 16") / passed, 1,
                0.01);
    const char *panel = ", {" SQUARE ", 'material': 'lamp', 'transform': [{'scale': 0.05}, {'translate': [0,0,4]}]}";
    assert_near(under_pane(panel, "", "'samples': 16") * distance * distance / passed, 1, 0.01);
    const char *bulb = ", {'material': 'lamp', 'sphere': {'center': [0,0,4], 'radius': 0.1}}";
    assert_near(under_pane(bulb, "", "'samples': 64") * distance * distance / (PR_PI * passed), 1, 0.01);
}

/* The top two rows of the panorama are a small sun overhead. */
TEST(a_pane_passes_the_sun_of_a_panorama)
{
    static float sky[64][4] = {{100, 100, 100, 100}, {100, 100, 100, 100}};
    pr_error error;
    const pr_exr_channel grey = {"Y", false, sky, sizeof(float)};
    assert_ok(pr_exr_write(scratch_path("sun.exr"), 4, 64, &grey, 1, &error), &error);
    double levels[2];
    for (int i = 0; i < 2; i++)
        levels[i] =
            mean_of(rendering_of("{'image': {'width': 8, 'height': 8, 'samples': 64, 'max_depth': 3}, " MATERIALS
                                 ", " LOOKING_DOWN("0.1", "1e-4") ", 'background': {'file': 'sun.exr'},"
                                                                  "'objects': [" FLOOR "%s]}",
                                 i == 0 ? "" : "," PANE));
    assert_near(levels[1] / levels[0] / (0.96 / 1.04), 1, 0.01);
}

/* A ray at height h from the axis of a unit ball meets it at the angle a = asin h, and is turned by d = 2 (a - b). It
 * passes the centre at h again, and so lands h / cos d - z tan d from the axis on a floor that is z below. */
static double flux_by_snell(double depth, double radius)
{
    enum { STEPS = 20000 };
    double flux = 0;
    for (int i = 0; i < STEPS; i++) {
        const double h = (i + 0.5) / STEPS, a = asin(h), turn = 2 * (a - asin(h / 1.5));
        if (turn < PR_PI / 2 && fabs(h / cos(turn) - depth * tan(turn)) < radius)
            flux += pow(1 - reflectance(a), 2) * 2 * PR_PI * h / STEPS;
    }
    return flux;
}

/* The light within `radius` of the axis, less what comes straight from the sun, from a row of pixels along a radius. */
static double flux_in_picture(double depth, double radius)
{
    enum { WIDTH = 160 };
    const double step = radius / WIDTH;
    rendering picture = rendering_of(
        "{'image': {'width': %d, 'height': 1, 'samples': 16, 'max_depth': 3}, " MATERIALS ","
        "'camera': {'position': [%g,0,0.05], 'look_at': [%g,0,0], 'projection': 'orthographic', 'height': %g},"
        "'lights': [{'type': 'distant', 'direction': [0,0,-1]}],"
        "'objects': [" FLOOR ", {'material': 'glass', 'sphere': {'center': [0,0,%g], 'radius': 1}}]}",
        WIDTH, radius / 2, radius / 2, step, depth);
    rendering_render(&picture);
    double flux = 0;
    for (unsigned x = 0; x < WIDTH; x++)
        flux += PR_PI * rendering_level(&picture, x, 0) * 2 * PR_PI * (x + 0.5) * step * step;
    rendering_free(&picture);
    return flux - PR_PI * pr_max(radius * radius - 1, 0);
}

/* Before the focus three rays cross at each point; far beyond it, most of the light lands outside the shadow. */
TEST(a_balls_focus_holds_the_light_that_snell_sends_there)
{
    static const double cases[][2] = {{1.1, 0.3}, {1.3, 0.15}, {1.5, 0.2}, {2, 0.5}, {5, 2}};
    for (size_t i = 0; i < PR_COUNT_OF(cases); i++) {
        const double share = flux_in_picture(cases[i][0], cases[i][1]) / flux_by_snell(cases[i][0], cases[i][1]);
        print_message("a floor %g below the centre has %.3f of Snell's light\n", cases[i][0], share);
        assert_near(share, 1, 0.1);
    }
}

/* Paths alone find a lamp that has a size, slowly, so they show whether searches add or lose any light. */
TEST(searches_and_paths_converge_to_one_caustic)
{
    static const char *const lamps[] = {"'type': 'area', 'position': [1,0,6], 'size': 2, 'intensity': 30",
                                        "'type': 'distant', 'direction': [-0.2,0,-1], 'angle': 22"};
    static const char *const shapes[] = {"'torus': {'center': [0,0,0.8], 'radius': 0.6, 'tube_radius': 0.4}",
                                         BALL ", 'crease': 60, 'transform': [{'translate': [0,0,1.5]}]"};
    for (size_t i = 0; i < PR_COUNT_OF(lamps); i++) {
        rendering picture =
            rendering_of("{'image': {'width': 8, 'height': 8, 'samples': 96, 'max_depth': 6}, " MATERIALS
                         ", " LOOKING_DOWN("0.05", "1.5") ", 'lights': [{%s}],"
                                                          "'objects': [" FLOOR ", {'material': 'glass', %s}]}",
                         lamps[i], shapes[i]);
        rendering_render(&picture);
        const double searched = rendering_mean(&picture);
        picture.strategy = PR_SAMPLE_MATERIALS;
        picture.scene->settings.image.samples = 2048;
        assert_near(mean_of(picture) / searched, 1, 0.03);
    }
}

/* Its light meets the surface face on, so 4% is reflected, which passes the lamp and then shines away from the floor.
 */
TEST(a_lamp_at_the_centre_of_a_ball_makes_no_more_light)
{
    static const char *const lamps[] = {"'type': 'spot', 'angle': 120", "'type': 'spot', 'angle': 120, 'size': 0.2",
                                        "'type': 'area', 'size': 0.2"};
    for (size_t i = 0; i < PR_COUNT_OF(lamps); i++)
        for (int is_rough = 0; is_rough < 2; is_rough++) {
            const double level = mean_of(rendering_of(
                "{'image': {'width': 16, 'height': 16, 'samples': %d, 'max_depth': 2}, " MATERIALS ", " LOOKING_DOWN(
                    "0.1", "0.1") ","
                                  "'lights': [{%s, 'position': [0,0,3], 'intensity': 9}], 'objects': [" FLOOR ","
                                  "{'material': {'type': 'glass', 'roughness': %g}, 'sphere': {'center': [0,0,3], "
                                  "'radius': 1}}]}",
                is_rough ? 256 : 4, lamps[i], 0.5 * is_rough));
            assert_near(PR_PI * level, 0.96, is_rough ? 0.15 : 0.01);
        }
}

static bool has_sheet(const char *objects)
{
    rendering picture = rendering_of("{" MATERIALS ", 'objects': [%s]}", objects);
    const bool found = picture.prepared->media.has_sheet;
    rendering_free(&picture);
    return found;
}

#define SHEET(z) "{" SQUARE ", 'material': 'glass', 'transform': [{'translate': [0,0," #z "]}]}"

TEST(a_lone_sheet_is_told_from_a_pane)
{
    assert_true(has_sheet(FLOOR "," SHEET(1)));
    assert_false(has_sheet(SHEET(1) "," SHEET(1.001)));
    assert_false(has_sheet(FLOOR "," PANE));
}

/* What is seen of a lamp through a stack of objects. */
static double through(const char *objects)
{
    return mean_of(rendering_of(
        "{'image': {'width': 4, 'height': 4, 'samples': 256}, " LOOKING_DOWN(
            "9", "0.5") ","
                        "'materials': {'glass': {'type': 'glass'}, 'water': {'type': 'glass', 'ior': 1.33}, 'lamp': "
                        "{'type': 'emitter'},"
                        "              'smoke': {'type': 'glass', 'ior': 1, 'color': 0.5, 'absorption_depth': 2},"
                        "              'ink': {'type': 'glass', 'ior': 1, 'color': 0.5, 'absorption_depth': 1}},"
                        "'objects': [{" SQUARE ", 'material': 'lamp'}, %s]}",
        objects));
}

#define SLAB(material, from, to) "{'material': '" material "', 'box': {'min': [-1,-1," #from "], 'max': [1,1," #to "]}}"

/* For boundaries that absorb nothing, R / T adds up. */
TEST(glass_may_touch_or_overlap)
{
    const double air_glass = 0.04 / 0.96, air_water = 0.33 * 0.33 / (4 * 1.33),
                 between = 0.17 * 0.17 / (4 * 1.5 * 1.33);
    const double one_glass = 1 / (1 + 2 * air_glass), two = 1 / (1 + air_glass + between + air_water);
    assert_near(through(SLAB("glass", 1, 2) "," SLAB("glass", 2, 3)), one_glass, 3e-3);
    assert_near(through(SLAB("glass", 1, 2.5) "," SLAB("glass", 2, 3)), one_glass, 3e-3);
    assert_near(through(SLAB("glass", 1, 2) "," SLAB("water", 2, 3)), two, 3e-3);
    assert_near(through(SLAB("water", 1, 2.1) "," SLAB("glass", 2, 4)), two, 3e-3);
    assert_near(through(SLAB("glass", 0, 1)), 0.96, 3e-3);
}

TEST(glass_absorbs_with_depth_and_the_smaller_of_two_has_priority)
{
    assert_near(through(SLAB("smoke", 1, 4)), pow(0.5, 1.5), 1e-5);
    assert_near(through(SLAB("smoke", 1, 5) "," SLAB("ink", 4, 6)), pow(0.5, 1.5 + 2), 1e-5);
    assert_near(through(SLAB("smoke", 2, 6) "," SLAB("ink", 1, 3)), pow(0.5, 1.5 + 2), 1e-5);
}

/* In a white world that absorbs nothing, any path that slips into the floor shows as a dark pixel. */
TEST(glass_may_rest_on_a_floor)
{
    rendering picture =
        rendering_of("{'image': {'width': 16, 'height': 16, 'samples': 4, 'max_depth': 4096}, " MATERIALS
                     ", 'background': 1, 'camera': {'position': [3,-5,6], 'look_at': [0,0,0], 'fov': 15},"
                     "'objects': [{'material': 'white', 'box': {'min': [-9,-9,-1], 'max': [9,9,0]}},"
                     "{'material': 'glass', 'cylinder': {'to': [0,0,0.4], 'radius': 1}}]}");
    assert_near(mean_of(picture), 1, 0.005);
}

static void assert_pixel(const rendering *picture, unsigned x, double level, double alpha)
{
    assert_near(rendering_level(picture, x, 16), level, 2e-3);
    assert_near(picture->pixels[(16 * 32 + x) * PR_PLAIN_CHANNELS + PR_FILM_ALPHA], alpha, 2e-3);
}

TEST(glass_casts_a_light_shadow_on_the_ground_and_is_clear_in_a_transparent_picture)
{
    rendering picture =
        rendering_of("{'image': {'width': 32, 'height': 32, 'samples': 16}, 'ground': {'height': -3}," LOOKING_DOWN(
            "9", "10") ", " MATERIALS ", 'backdrop': 0.5,"
                       "'lights': [{'type': 'distant', 'direction': [1,0,-1]}],"
                       "'objects': [" SLAB("glass", 0, 0.01) "]}");
    const double shadow = 0.9 * (1 - pow(1 - reflectance(PR_PI / 4), 2));
    for (pr_mode mode = PR_MODE_PATH; mode <= PR_MODE_FAST; mode++) {
        picture.scene->settings.image.mode = mode;
        picture.scene->settings.image.transparent = false;
        rendering_render(&picture);
        assert_pixel(&picture, 25, 0.5 * (1 - shadow), 1);
        picture.scene->settings.image.transparent = true;
        rendering_render(&picture);
        assert_pixel(&picture, 25, 0, shadow);
        assert_pixel(&picture, 16, 0, 0.04);
    }
    rendering_free(&picture);
}

/* Taking the samples a few at a time puts other paths in each wave, and resolves the searches at other moments. */
TEST(a_caustics_samples_are_independent)
{
    rendering picture = rendering_of("{'image': {'width': 8, 'height': 8, 'samples': 16}, " MATERIALS ", " LOOKING_DOWN(
        "9", "4") ","
                  "'lights': [{'type': 'point', 'position': [3,0,3]}, {'type': 'area', 'position': [0,3,3]}],"
                  "'objects': [" FLOOR ", {'material': 'glass', 'cylinder': {'to': [0,0,1], 'radius': 0.7}}]}");
    rendering_render(&picture);
    pr_film parts;
    pr_error error;
    assert_ok(pr_renderer_film(picture.renderer, &parts, &error), &error);
    for (uint32_t samples = 1; samples <= 16; samples += 3)
        assert_ok(pr_render_film(picture.renderer, &(pr_render_job){.samples = samples}, &parts, NULL, &error), &error);
    for (unsigned pixel = 0; pixel < 64; pixel++)
        assert_memory_equal(pr_film_at(&parts, pixel % 8, pixel / 8).sums,
                            pr_film_at(&picture.film, pixel % 8, pixel / 8).sums, PR_PLAIN_CHANNELS * sizeof(double));
    pr_film_free(&parts);
    rendering_free(&picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pane_passes_what_fresnel_says_of_the_sun),
        cmocka_unit_test(a_pane_passes_the_light_of_every_kind_of_lamp),
        cmocka_unit_test(a_pane_passes_the_sun_of_a_panorama),
        cmocka_unit_test(a_balls_focus_holds_the_light_that_snell_sends_there),
        cmocka_unit_test(searches_and_paths_converge_to_one_caustic),
        cmocka_unit_test(a_lamp_at_the_centre_of_a_ball_makes_no_more_light),
        cmocka_unit_test(a_lone_sheet_is_told_from_a_pane),
        cmocka_unit_test(glass_may_touch_or_overlap),
        cmocka_unit_test(glass_absorbs_with_depth_and_the_smaller_of_two_has_priority),
        cmocka_unit_test(glass_may_rest_on_a_floor),
        cmocka_unit_test(glass_casts_a_light_shadow_on_the_ground_and_is_clear_in_a_transparent_picture),
        cmocka_unit_test(a_caustics_samples_are_independent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
