/* Camera control, with no window and no scene. */
#include "renderer/apps/preview/control/navigator.h"
#include "tests/support/check.h"

enum { WIDTH = 640, HEIGHT = 480 };

static pr_navigator navigator_of(pr_projection projection)
{
    return (pr_navigator){.camera = {.has_position = true,
                                     .has_look_at = true,
                                     .position = {4, -6, 3},
                                     .look_at = {0.2, 0.1, 0},
                                     .up = {0, 0, 1},
                                     .projection = projection,
                                     .fov = 35,
                                     .height = projection == PR_ORTHOGRAPHIC ? 4 : 0},
                          .vertical = {0, 0, 1},
                          .box = {{-1, -1, -1}, {1, 1, 1}},
                          .width = WIDTH,
                          .height = HEIGHT};
}

static pr_lens lens_of(const pr_navigator *navigator)
{
    return pr_lens_make(&navigator->camera, WIDTH, HEIGHT);
}

/* A point's place in the picture, and its depth. */
static pr_vec3 project(const pr_navigator *navigator, pr_vec3 point)
{
    const pr_lens lens = lens_of(navigator);
    const pr_vec3 offset = pr_sub(point, lens.position);
    const double depth = pr_dot(offset, lens.forward), pixel = lens.pixel * (lens.orthographic ? 1 : depth);
    return pr_vec(0.5 * WIDTH + pr_dot(offset, lens.right) / pixel, 0.5 * HEIGHT - pr_dot(offset, lens.up) / pixel,
                  depth);
}

#define assert_pictured_at(navigator, point, x_, y_, tolerance)                                                        \
    assert_near(hypot(project(navigator, point).x - (x_), project(navigator, point).y - (y_)), 0, tolerance)

TEST(the_near_side_follows_a_drag)
{
    pr_navigator navigator = navigator_of(PR_PERSPECTIVE);
    const pr_camera before = navigator.camera;
    const pr_vec3 near = pr_add_scaled(before.look_at, lens_of(&navigator).forward, -1);
    pr_orbit(&navigator, 20, 30);
    assert_true(project(&navigator, near).x > 0.5 * WIDTH + 5 && project(&navigator, near).y > 0.5 * HEIGHT + 5);
    assert_vec_near(navigator.camera.look_at, before.look_at, 0);
    assert_near(pr_pivot_depth(&navigator), pr_distance(before.position, before.look_at), 1e-14);
    pr_orbit(&navigator, 2 * HEIGHT - 20, -30);
    assert_vec_near(navigator.camera.position, before.position, 1e-13);
}

TEST(orbiting_stays_upright_and_stops_at_the_poles)
{
    const pr_vec3 verticals[] = {{0, 0, 1}, {0, 1, 0}};
    for (int i = 0; i < 4; i++) {
        pr_navigator navigator = navigator_of(PR_PERSPECTIVE);
        navigator.camera.up = navigator.vertical = verticals[i / 2];
        const pr_vec3 right = lens_of(&navigator).right;
        const double sign = i % 2 ? 1 : -1;
        for (int step = 0; step < 100; step++)
            pr_orbit(&navigator, 0, sign * 37);
        assert_vec_near(lens_of(&navigator).right, right, 1e-8);
        assert_vec_near(lens_of(&navigator).forward, pr_scale(navigator.vertical, -sign), 1e-3);
    }
}

TEST(orbiting_leaves_the_top_view_without_a_jump)
{
    pr_navigator navigator = navigator_of(PR_PERSPECTIVE);
    navigator.camera.position = pr_vec(0.2, 0.1, 7);
    navigator.camera.up = pr_vec(0, 1, 0);
    pr_orbit(&navigator, 0, -0.5 * HEIGHT);
    assert_vec_near(navigator.camera.position, pr_vec(0.2, -6.9, 0), 1e-14);
    assert_vec_near(lens_of(&navigator).right, pr_vec(1, 0, 0), 1e-15);
}

TEST(a_pan_holds_its_point)
{
    for (pr_projection projection = PR_PERSPECTIVE; projection <= PR_ORTHOGRAPHIC; projection++) {
        pr_navigator navigator = navigator_of(projection);
        const pr_vec3 point = {0.9, -0.8, 0.5}, at = project(&navigator, point);
        pr_pan(&navigator, 70, -45, at.z);
        assert_pictured_at(&navigator, point, at.x + 70, at.y - 45, 1e-10);
    }
}

TEST(a_zoom_holds_its_point_and_can_be_undone)
{
    for (pr_projection projection = PR_PERSPECTIVE; projection <= PR_ORTHOGRAPHIC; projection++) {
        pr_navigator navigator = navigator_of(projection);
        const pr_camera before = navigator.camera;
        const pr_vec3 point = {0.9, -0.8, 0.5}, at = project(&navigator, point), right = lens_of(&navigator).right;
        const double step = project(&navigator, pr_add(point, right)).x - at.x;
        for (int i = 0; i < 4; i++)
            pr_zoom(&navigator, at.x, at.y, project(&navigator, point).z, 10);
        assert_pictured_at(&navigator, point, at.x, at.y, 1e-5);
        assert_pictured_at(&navigator, pr_add_scaled(point, right, 1e-4), at.x + step, at.y, 1e-5);
        pr_zoom(&navigator, at.x, at.y, project(&navigator, point).z, 1e-4);
        assert_vec_near(navigator.camera.position, before.position, 1e-9);
        assert_vec_near(navigator.camera.look_at, before.look_at, 1e-9);
    }
}

TEST(after_a_deep_zoom_an_orbit_keeps_the_target_in_sight)
{
    for (pr_projection projection = PR_PERSPECTIVE; projection <= PR_ORTHOGRAPHIC; projection++) {
        pr_navigator navigator = navigator_of(projection);
        const pr_vec3 point = {0.9, -0.8, 0.5}, at = project(&navigator, point);
        pr_zoom(&navigator, at.x, at.y, at.z, 1e4);
        pr_orbit(&navigator, 30, 30);
        assert_pictured_at(&navigator, point, at.x, at.y, 0.2 * HEIGHT);
    }
}

TEST(zooming_has_limits_both_ways)
{
    for (int i = 0; i < 4; i++) {
        pr_navigator navigator = navigator_of(i % 2 ? PR_ORTHOGRAPHIC : PR_PERSPECTIVE);
        const pr_vec3 forward = lens_of(&navigator).forward;
        for (int step = 0; step < 3000; step++)
            pr_zoom(&navigator, 100, 200, pr_pivot_depth(&navigator), i < 2 ? 2 : 0.5);
        const double span = i % 2 ? navigator.camera.height : pr_pivot_depth(&navigator);
        assert_true(i < 2 ? span > 1e-10 && span < 1e-7 : span > 1e4 && span < 1e6);
        assert_vec_near(lens_of(&navigator).forward, forward, 1e-5);
    }
}

TEST(a_new_pivot_comes_to_the_middle_and_stays_there)
{
    for (pr_projection projection = PR_PERSPECTIVE; projection <= PR_ORTHOGRAPHIC; projection++) {
        pr_navigator navigator = navigator_of(projection);
        const pr_vec3 point = {0.9, -0.8, 0.5}, forward = lens_of(&navigator).forward;
        pr_set_pivot(&navigator, point);
        assert_vec_near(lens_of(&navigator).forward, forward, 1e-15);
        pr_orbit(&navigator, 123, -45);
        assert_pictured_at(&navigator, point, 0.5 * WIDTH, 0.5 * HEIGHT, 1e-10);
    }
}

TEST(a_parallel_view_keeps_the_scale_and_stands_clear_of_the_scene)
{
    pr_navigator navigator = navigator_of(PR_PERSPECTIVE);
    pr_zoom(&navigator, 300, 200, pr_pivot_depth(&navigator), 50);
    const pr_camera before = navigator.camera;
    const pr_vec3 point = pr_add_scaled(before.look_at, lens_of(&navigator).up, 0.01), at = project(&navigator, point);
    pr_switch_projection(&navigator);
    assert_true(lens_of(&navigator).orthographic);
    assert_pictured_at(&navigator, point, at.x, at.y, 1e-8);
    assert_true(project(&navigator, pr_vec(1, -1, 1)).z > 0);
    pr_switch_projection(&navigator);
    assert_vec_near(navigator.camera.position, before.position, 1e-14);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_near_side_follows_a_drag),
        cmocka_unit_test(orbiting_stays_upright_and_stops_at_the_poles),
        cmocka_unit_test(orbiting_leaves_the_top_view_without_a_jump),
        cmocka_unit_test(a_pan_holds_its_point),
        cmocka_unit_test(a_zoom_holds_its_point_and_can_be_undone),
        cmocka_unit_test(after_a_deep_zoom_an_orbit_keeps_the_target_in_sight),
        cmocka_unit_test(zooming_has_limits_both_ways),
        cmocka_unit_test(a_new_pivot_comes_to_the_middle_and_stays_there),
        cmocka_unit_test(a_parallel_view_keeps_the_scale_and_stands_clear_of_the_scene),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
