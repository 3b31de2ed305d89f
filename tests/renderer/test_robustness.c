/* No acne, no leaks and no dark spots, at any scale and place. */
#include <stdio.h>

#include "tests/renderer/rendering.h"

#define WHITE                                                                                                          \
    "'materials': {'white': {'type': 'diffuse', 'color': [1,1,1]}, 'mirror': {'type': 'metal', 'color': "              \
    "[0.5,0.5,0.5]}}"

/* A glass lens over a chequered floor, under a glowing panel. */
static rendering render_lens(double scale, double offset)
{
    char place[200];
    snprintf(place, sizeof place, "{'scale': %g}, {'translate': [%g,%g,%g]}", scale, offset, offset, offset);
    rendering picture = rendering_of(
        "{'image': {'width': 32, 'height': 32, 'samples': 32}, 'background': [0.2,0.2,0.2],"
        "'camera': {'position': [%.17g,%.17g,%.17g], 'look_at': [%g,%g,%.17g]},"
        "'materials': {'floor': {'type': 'diffuse', 'color': {'type': 'checker', 'scale': 12}}, 'glass': "
        "{'type': 'glass'},"
        "              'lamp': {'type': 'emitter', 'intensity': 4}},"
        "'objects': [{" SQUARE ", 'material': 'floor', 'transform': [{'scale': 4}, %s]},"
        "{" SQUARE ", 'material': 'lamp', 'transform': [{'translate': [1,1,4]}, %s]},"
        "{" BALL ", 'material': 'glass', 'transform': [{'scale': [1,1,0.3]}, {'translate': [0,0,1]}, %s]}]}",
        offset + 0.5 * scale, offset - 3 * scale, offset + 5 * scale, offset, offset, offset + scale, place, place,
        place);
    rendering_render(&picture);
    return picture;
}

TEST(a_lens_looks_the_same_at_any_place_and_scale)
{
    static const double placements[][2] = {{1, 1e6}, {1e-3, 0}, {1e3, 0}, {1e-9, 0}, {1e9, 1e9}};
    rendering reference = render_lens(1, 0);
    assert_true(rendering_mean(&reference) > 0.1);
    for (size_t i = 0; i < PR_COUNT_OF(placements); i++) {
        rendering moved = render_lens(placements[i][0], placements[i][1]);
        assert_near(rendering_mean(&moved) / rendering_mean(&reference), 1, 1e-3);
        assert_near(rendering_block_gap(&moved, &reference, 4), 0, 0.01);
        rendering_free(&moved);
    }
    rendering_free(&reference);
}

/* Direct light, so that a floor's size changes nothing but the rounding. */
static rendering render_ball_on_floor(double width)
{
    rendering picture =
        rendering_of("{'image': {'width': 48, 'height': 48, 'samples': 8, 'max_depth': 1}, " WHITE ","
                     "'camera': {'position': [3,-5,3], 'look_at': [0,0,0.4]},"
                     "'lights': [{'type': 'distant', 'direction': [1,-1,-1], 'angle': 5, 'intensity': 3}],"
                     "'objects': [{" SQUARE ", 'material': 'white', 'transform': [{'scale': %g}]},"
                     "{" BALL ", 'material': 'white', 'transform': [{'translate': [0,0,1]}]}]}",
                     width / 2);
    rendering_render(&picture);
    return picture;
}

TEST(a_ball_looks_the_same_on_a_vast_floor)
{
    rendering small = render_ball_on_floor(40), vast = render_ball_on_floor(1e6);
    assert_true(rendering_mean(&small) > 0.2);
    assert_near(rendering_block_gap(&small, &vast, 1), 0, 0.01);
    rendering_free(&small);
    rendering_free(&vast);
}

/* Four quads of a dome, each with an edge collapsed to the top, seen there at ever greater magnification. */
TEST(the_tip_of_a_collapsed_edge_has_no_dark_spot)
{
#define GORE                                                                                                           \
    "'patches': [[[0,0,1],[0,0,1],[0,0,1], [1,0,1],[1,1,1],[0,1,1], [1,0,0],[1,1,0],[0,1,0]]], 'material': 'white', "  \
    "'crease': %d"
    for (int crease = 0; crease <= 30; crease += 30) {
        rendering picture =
            rendering_of("{'image': {'width': 15, 'height': 15, 'samples': 1, 'max_depth': 1}, " WHITE ","
                         "'camera': {'position': [0,0,3], 'look_at': [0,0,0], 'projection': 'orthographic'},"
                         "'lights': [{'type': 'distant', 'direction': [0,0,-1]}],"
                         "'objects': [{" GORE "}, {" GORE ", 'transform': [{'rotate': {'angle': 90}}]},"
                         "{" GORE ", 'transform': [{'rotate': {'angle': 180}}]}, {" GORE
                         ", 'transform': [{'rotate': {'angle': 270}}]}]}",
                         crease, crease, crease, crease);
        for (int digits = 2; digits <= 12; digits += 2) {
            picture.scene->settings.camera.height = pow(10, -digits);
            rendering_render(&picture);
            for (unsigned pixel = 0; pixel < 15 * 15; pixel++)
                assert_near(rendering_level(&picture, pixel % 15, pixel / 15) * PR_PI, 1, 1e-3);
        }
        rendering_free(&picture);
    }
}

TEST(no_light_leaks_into_a_closed_shape)
{
    static const char *const shapes[] = {BALL, BALL ", 'crease': 60", MODEL("ball.msh") ", 'crease': 40"};
    for (size_t i = 0; i < PR_COUNT_OF(shapes); i++) {
        rendering picture = rendering_of(
            "{'image': {'width': 16, 'height': 16, 'samples': 16, 'max_depth': 8}, " WHITE ","
            "'camera': {'position': [0,0,0], 'look_at': [0,0,1], 'fov': 120}, 'background': [9,9,9],"
            "'lights': [{'type': 'distant', 'direction': [0,1,-1]}, {'type': 'point', 'position': [0,0,1.001]}],"
            "'objects': [{%s, 'material': 'white'}]}",
            shapes[i]);
        rendering_render(&picture);
        assert_near(rendering_mean(&picture), 0, 0);
        rendering_free(&picture);
    }
}

/* The one patch z = 2 x^2, seen from above. */
#define TROUGH                                                                                                         \
    "'image': {'width': 200, 'height': 1, 'samples': 1, 'max_depth': %d}, " WHITE ","                                  \
    "'camera': {'position': [0,0,9], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 0.01},"               \
    "'objects': [{'patches': [[[-1,-9,2],[-1,0,2],[-1,9,2], [0,-9,-2],[0,0,-2],[0,9,-2], [1,-9,2],[1,0,2],[1,9,2]]],"

TEST(a_concave_patch_shadows_itself)
{
    rendering picture =
        rendering_of("{" TROUGH "'material': 'white'}], 'lights': [{'type': 'distant', 'direction': [1,0,-1]}]}", 1);
    rendering_render(&picture);
    for (unsigned column = 0; column < 200; column++) {
        /* The rim's shadow, z = 1 - x, meets the trough at x = 1/2. */
        const double x = (column - 99.5) / 100, cosine = (4 * x + 1) / sqrt(2 * (16 * x * x + 1));
        assert_near(rendering_level(&picture, column, 0), x > 0.5 ? cosine / PR_PI : 0, 1e-5);
    }
    rendering_free(&picture);
}

TEST(a_concave_patch_reflects_itself)
{
    rendering picture = rendering_of("{" TROUGH "'material': 'mirror'}], 'background': [1,1,1]}", 8);
    rendering_render(&picture);
    for (unsigned column = 0; column < 200; column++) {
        /* Through the focus, a ray meets the parabola again at -1 / (16 x), and then leaves straight up. */
        const double x = (column - 99.5) / 100, again = 1 / (16 * x);
        const double first = 0.5 + 0.5 * pow(1 - 1 / sqrt(16 * x * x + 1), 5);
        const double second = fabs(again) < 1 ? 0.5 + 0.5 * pow(1 - 1 / sqrt(16 * again * again + 1), 5) : 1;
        assert_near(rendering_level(&picture, column, 0), first * second, 1e-5);
    }
    rendering_free(&picture);
}

/* The largest step in brightness between neighbours, over the inside of a ball that is lit from the side. */
static double largest_step(int crease)
{
    rendering picture = rendering_of(
        "{'image': {'width': 128, 'height': 128, 'samples': 1, 'max_depth': 1}, " WHITE ","
        "'camera': {'position': [3,-4,2], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1},"
        "'lights': [{'type': 'distant', 'direction': [-4,-3,-0.3], 'intensity': 3.14}],"
        "'objects': [{" BALL ", 'material': 'white', 'crease': %d, 'transform': [{'rotate': {'angle': 30}}]}]}",
        crease);
    rendering_render(&picture);
    assert_true(rendering_mean(&picture) > 0.05);
    double step = 0;
    for (unsigned y = 1; y < picture.height; y++)
        for (unsigned x = 1; x < picture.width; x++)
            step = pr_max(step, pr_max(fabs(rendering_level(&picture, x, y) - rendering_level(&picture, x - 1, y)),
                                       fabs(rendering_level(&picture, x, y) - rendering_level(&picture, x, y - 1))));
    rendering_free(&picture);
    return step;
}

TEST(smoothed_normals_hide_creases_and_leave_no_jagged_shadow)
{
    assert_true(largest_step(0) > 0.1);
    assert_near(largest_step(60), 0, 0.015);
}

TEST(creases_beyond_the_angle_stay_sharp)
{
    assert_near(largest_step(1), largest_step(0), 0.05);
}

/* Two faces that meet at 20 degrees, wound alike or against each other, lit and seen from above. */
TEST(a_knife_edge_stays_sharp_however_it_is_wound)
{
    static const char *const undersides[] = {
        "[0,-1,0],[0,0,0],[0,1,0], [1,-1,-0.18],[1,0,-0.18],[1,1,-0.18], [2,-1,-0.36],[2,0,-0.36],[2,1,-0.36]",
        "[0,1,0],[0,0,0],[0,-1,0], [1,1,-0.18],[1,0,-0.18],[1,-1,-0.18], [2,1,-0.36],[2,0,-0.36],[2,-1,-0.36]"};
    for (size_t i = 0; i < PR_COUNT_OF(undersides); i++) {
        rendering picture = rendering_of(
            "{'image': {'width': 16, 'height': 16, 'samples': 1, 'max_depth': 1}, " WHITE ","
            "'camera': {'position': [1,0,5], 'look_at': [1,0,0], 'projection': 'orthographic', 'height': 1.9},"
            "'lights': [{'type': 'distant', 'direction': [0,0,-1]}], 'objects': [{'material': 'white', 'crease': 30,"
            "'patches': [[[0,-1,0],[0,0,0],[0,1,0], [1,-1,0.18],[1,0,0.18],[1,1,0.18], [2,-1,0.36],[2,0,0.36],"
            "[2,1,0.36]], [%s]]}]}",
            undersides[i]);
        rendering_render(&picture);
        for (unsigned pixel = 0; pixel < 16 * 16; pixel++)
            assert_near(rendering_level(&picture, pixel % 16, pixel / 16) * PR_PI, 1 / hypot(1, 0.18), 1e-5);
        rendering_free(&picture);
    }
}

/* A coarse ball, smoothed, lies just under a lid that hides the lamp. */
TEST(a_lifted_shadow_ray_does_not_start_beyond_another_surface)
{
    rendering picture = rendering_of(
        "{'image': {'width': 32, 'height': 32, 'samples': 1, 'max_depth': 1}, " WHITE ","
        "'camera': {'position': [0,-3,0.9], 'look_at': [0,0,0.9], 'projection': 'orthographic', 'height': 0.2},"
        "'lights': [{'type': 'distant', 'direction': [1,0,-0.1]}],"
        "'objects': [{" BALL ", 'material': 'white', 'crease': 60},"
        "{" SQUARE ", 'material': 'white', 'transform': [{'scale': 99}, {'translate': [0,0,1.01]}]}]}");
    rendering_render(&picture);
    assert_near(rendering_mean(&picture), 0, 0);
    rendering_free(&picture);
}

static rendering floor_and_ball(const char *color, const char *place)
{
    return rendering_of(
        "{'image': {'width': 32, 'height': 32, 'samples': 8}, 'background': [0.3,0.3,0.3], 'camera': {'view': 'iso'},"
        "'lights': [{'type': 'distant', 'direction': [1,-1,-1], 'angle': 5}, {'type': 'distant', 'direction': "
        "[0,1,-2]}],"
        "'materials': {'m': {'type': 'diffuse', 'color': %s}},"
        "'objects': [{" SQUARE ", 'material': 'm', 'transform': [{'scale': 3}, %s]},"
        "{" BALL ", 'material': 'm', 'transform': [{'translate': [0,0,1]}, %s]}]}",
        color, place, place);
}

/* A chequer of one colour takes the general way to a vertex; and with no floor known, every ray is traced. */
TEST(the_short_cuts_for_plain_objects_and_the_floor_change_nothing)
{
    static const char *const places[] = {"{'scale': 1}",
                                         "{'rotate': {'axis': [1,2,0], 'angle': 20}}, {'scale': [1,1,1e-3]}",
                                         "{'rotate': {'axis': [1,2,0], 'angle': 20}}, {'translate': [1e6,1e6,1e6]}"};
    for (size_t i = 0; i < PR_COUNT_OF(places); i++)
        for (pr_mode mode = PR_MODE_PATH; mode <= PR_MODE_FAST; mode++) {
            rendering quick = floor_and_ball("[0.5,0.5,0.5]", places[i]);
            rendering general =
                floor_and_ball("{'type': 'checker', 'colors': [[0.5,0.5,0.5], [0.5,0.5,0.5]]}", places[i]);
            assert_int_equal(quick.prepared->floor.object, 0);
            ((pr_prepared_scene *)general.prepared)->floor.object = PR_NO_OBJECT;
            quick.scene->settings.image.mode = general.scene->settings.image.mode = mode;
            rendering_render(&quick);
            rendering_render(&general);
            assert_true(rendering_mean(&quick) > 0.1);
            assert_near(rendering_block_gap(&quick, &general, 1), 0, 1e-4);
            rendering_free(&quick);
            rendering_free(&general);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lens_looks_the_same_at_any_place_and_scale),
        cmocka_unit_test(a_ball_looks_the_same_on_a_vast_floor),
        cmocka_unit_test(the_tip_of_a_collapsed_edge_has_no_dark_spot),
        cmocka_unit_test(no_light_leaks_into_a_closed_shape),
        cmocka_unit_test(a_concave_patch_shadows_itself),
        cmocka_unit_test(a_concave_patch_reflects_itself),
        cmocka_unit_test(smoothed_normals_hide_creases_and_leave_no_jagged_shadow),
        cmocka_unit_test(creases_beyond_the_angle_stay_sharp),
        cmocka_unit_test(a_knife_edge_stays_sharp_however_it_is_wound),
        cmocka_unit_test(a_lifted_shadow_ray_does_not_start_beyond_another_surface),
        cmocka_unit_test(the_short_cuts_for_plain_objects_and_the_floor_change_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
