/* Framing, named views, the lens, and the camera as scene JSON. */
#include "renderer/camera/camera_json.h"
#include "renderer/transport/pick.h"
#include "tests/renderer/rendering.h"

static void assert_framed(rendering *picture)
{
    rendering_prepare(picture);
    pr_box seen = pr_box_empty();
    for (unsigned y = 0; y < picture->height; y++) {
        pr_pick picks[PR_MAX_PICKS];
        pr_pick_row(picture->renderer, 0.5, y + 0.5, picture->width, picks);
        for (unsigned x = 0; x < picture->width; x++)
            if (picks[x].hit.object != PR_NO_OBJECT)
                seen = pr_box_include(seen, pr_vec((x + 0.5) / picture->width, (y + 0.5) / picture->height, 0));
    }
    assert_near(pr_max_norm(pr_sub(seen.max, seen.min)), 0.86, 0.04);
    assert_true(pr_min(seen.min.x, seen.min.y) > 0.06 && pr_max(seen.max.x, seen.max.y) < 0.94);
}

TEST(every_view_fills_the_picture_with_the_model)
{
    rendering picture = rendering_of("{'objects': [{" BALL ", 'transform': [{'scale': [3e-4,1e-4,2e-4]},"
                                     "{'rotate': {'axis': [1,2,3], 'angle': 20}}, {'translate': [50,-20,7]}]}]}");
    pr_settings *settings = &picture.scene->settings;
    for (pr_named_view view = PR_VIEW_AUTO; view <= PR_VIEW_BOTTOM; view++)
        for (unsigned variant = 0; variant < 4; variant++) {
            settings->camera.view = view;
            settings->camera.projection = variant % 2 ? PR_ORTHOGRAPHIC : PR_PERSPECTIVE;
            settings->image.width = variant < 2 ? 120 : 60;
            settings->image.height = 80;
            assert_framed(&picture);
        }
    rendering_free(&picture);
}

TEST(a_flat_model_is_seen_face_on)
{
    rendering picture = rendering_of("{'image': {'width': 64, 'height': 64}, 'objects': [{" SQUARE "}]}");
    assert_framed(&picture);
    assert_vec_near(picture.renderer->lens.right, pr_vec(1, 0, 0), 1e-12);
    assert_vec_near(picture.renderer->lens.up, pr_vec(0, 1, 0), 1e-12);
    assert_false(picture.renderer->has_ground);
    rendering_free(&picture);
}

TEST(scenes_with_nothing_to_frame_still_render)
{
    static const char *const objects[] = {"", "{'patches': []}",
                                          "{'patches': [[[5,5,5],[5,5,5],[5,5,5],[5,5,5],[5,5,5],[5,5,5]]]}",
                                          "{'patches': [[[0,0,0],[0,0,1],[0,0,2],[0,0,1],[0,0,1],[0,0,1]]]}"};
    for (size_t i = 0; i < PR_COUNT_OF(objects); i++) {
        rendering picture = rendering_of(
            "{'image': {'width': 8, 'height': 8, 'samples': 2}, 'background': [0.5,0.5,0.5], 'objects': [%s]}",
            objects[i]);
        rendering_render(&picture);
        assert_true(pr_is_finite(picture.renderer->lens.position));
        assert_near(pr_length(picture.renderer->lens.right), 1, 1e-12);
        assert_near(rendering_mean(&picture), 0.5, 0);
        rendering_free(&picture);
    }
}

TEST(the_field_of_view_is_vertical)
{
    rendering picture = rendering_of(
        "{'image': {'width': 200, 'height': 100},"
        "'camera': {'position': [0,0,0.25], 'look_at': [0,0,0], 'up': [0,1,0], 'fov': 90}, 'objects': [{" SQUARE "}]}");
    rendering_prepare(&picture);
    const pr_pick corner = pr_pick_at(picture.renderer, 200, 0);
    assert_vec_near(corner.position, pr_vec(0.5, 0.25, 0), 1e-12);
    assert_near(corner.depth, 0.25, 1e-12);
    rendering_free(&picture);
}

/* The width in pixels over which a glowing square's edge fades out. */
static unsigned blur_width(double focus)
{
    rendering picture =
        rendering_of("{'image': {'width': 64, 'height': 64, 'samples': 64}, 'materials': {'m': {'type': 'emitter'}},"
                     "'camera': {'position': [1,0,2], 'look_at': [1,0,0], 'aperture': 0.25, 'focus_distance': %g},"
                     "'objects': [{" SQUARE ", 'material': 'm'}]}",
                     focus);
    rendering_render(&picture);
    unsigned width = 0;
    for (unsigned x = 0; x < 64; x++)
        width += fabs(rendering_level(&picture, x, 32) - 0.5) < 0.48;
    rendering_free(&picture);
    return width;
}

TEST(only_the_focal_plane_is_sharp)
{
    assert_int_equal(blur_width(2), 2);
    /* The circle of confusion is 0.25 wide at a depth of 2, where a pixel is 4 tan(15) / 64. */
    assert_near(blur_width(1), 0.25 / (4 * tan(PR_PI / 12) / 64), 2);
}

TEST(a_printed_camera_gives_the_same_view)
{
    static const char *const cameras[] = {"{}", "{'view': 'top', 'projection': 'orthographic'}",
                                          "{'aperture': 0.1, 'fov': 50}"};
    for (size_t i = 0; i < PR_COUNT_OF(cameras); i++) {
        rendering first = rendering_of(
            "{'image': {'width': 24, 'height': 16, 'samples': 2}, 'camera': %s, 'objects': [{" BALL "}]}", cameras[i]);
        rendering_render(&first);
        char text[PR_CAMERA_JSON_SIZE];
        pr_camera_json(&first.renderer->settings.camera, text);
        rendering second =
            rendering_of("{'image': {'width': 24, 'height': 16, 'samples': 2}, %s, 'objects': [{" BALL "}]}", text);
        rendering_render(&second);
        assert_near(rendering_block_gap(&first, &second, 1), 0, 0);
        rendering_free(&first);
        rendering_free(&second);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_view_fills_the_picture_with_the_model),
        cmocka_unit_test(a_flat_model_is_seen_face_on),
        cmocka_unit_test(scenes_with_nothing_to_frame_still_render),
        cmocka_unit_test(the_field_of_view_is_vertical),
        cmocka_unit_test(only_the_focal_plane_is_sharp),
        cmocka_unit_test(a_printed_camera_gives_the_same_view),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
