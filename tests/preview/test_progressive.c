/* Coarse passes, their resolution, and the progressive renderer's threads. */
#include "renderer/apps/preview/control/viewer.h"
#include "renderer/apps/preview/progressive/coarse_pass.h"
#include "renderer/apps/preview/progressive/progressive.h"
#include "renderer/apps/preview/progressive/resolution.h"
#include "renderer/film/develop.h"
#include "tests/preview/fixtures.h"
#include "tests/support/scratch.h"

TEST(the_pace_settles_on_the_budget_and_holds_still)
{
    pr_resolution resolution = {0};
    for (int step = 0; step < 50; step++)
        pr_resolution_record(&resolution, step < 10 ? 1e5 : 2e7);
    const unsigned rows = pr_resolution_rows(&resolution, 1600, 800);
    assert_near(2.0 * rows * rows / 2e7 / PR_COARSE_PASS_SECONDS, 1, 0.01);
    for (int step = 0; step < 50; step++) {
        pr_resolution_record(&resolution, step % 2 ? 1.8e7 : 2.2e7);
        assert_int_equal(pr_resolution_rows(&resolution, 1600, 800), rows);
    }
    assert_int_equal(pr_resolution_rows(&resolution, 160, 80), 80);
    for (int step = 0; step < 20; step++)
        pr_resolution_record(&resolution, 1e6);
    const unsigned few = pr_resolution_rows(&resolution, 1600, 800);
    assert_near(2.0 * few * few / 1e6 / PR_COARSE_PASS_SECONDS, 1.5, 0.05);
    for (int step = 0; step < 5; step++)
        pr_resolution_record(&resolution, 1);
    assert_int_equal(pr_resolution_rows(&resolution, 1600, 800), PR_FEWEST_ROWS);
    assert_int_equal(pr_resolution_rows(&resolution, 1600, 3), 3);
}

/* The mean place of what is opaque. */
static pr_vec3 centroid(const pr_picture *picture)
{
    pr_vec3 sum = {0};
    for (unsigned y = 0; y < picture->height; y++)
        for (unsigned x = 0; x < picture->width; x++)
            sum = pr_add_scaled(sum, pr_vec(x, y, 1), picture->pixels[y * picture->width + x].a);
    return pr_scale(sum, 1 / sum.z);
}

TEST(a_coarse_pass_lies_where_the_full_picture_does)
{
    pr_viewer viewer;
    pr_picture picture;
    pr_error error;
    assert_ok(pr_viewer_create(subject_of(BALL), 333, 200, &viewer, &error), &error);
    pr_pan(pr_viewer_move(&viewer), 70, 5, pr_pivot_depth(&viewer.navigator));
    pr_viewer_set_mode(&viewer, PR_MODE_NORMAL);
    assert_ok(pr_viewer_update(&viewer, &error), &error);
    pr_frame_request request = {viewer.view, viewer.renderer->settings, 1};
    request.settings.image.transparent = true;
    assert_ok(pr_picture_create(333, 200, &picture, &error), &error);
    pr_coarse_pass_report report;
    assert_ok(pr_render_coarse_pass(&request, 200, &(pr_render_job){0}, &picture, &report, &error), &error);
    const pr_vec3 full = centroid(&picture);
    for (unsigned rows = 61; rows < 200; rows += 46) {
        assert_ok(pr_render_coarse_pass(&request, rows, &(pr_render_job){0}, &picture, &report, &error), &error);
        assert_true(report.whole);
        assert_vec_near(centroid(&picture), full, 0.25);
    }
    pr_picture_free(&picture);
    pr_viewer_free(&viewer);
}

/* With one look a pixel, squares that are far smaller than a pixel would come out black or white. */
TEST(a_fine_texture_does_not_sparkle_in_a_coarse_pass)
{
    enum { SIDE = 24 };
    static const char scene[] =
        "{\"camera\": {\"position\": [0,0,2], \"look_at\": [0,0,0], \"up\": [0.3,1,0]}, \"objects\": [{"
        "\"patches\": [[[[-1,-1,0],[-1,1,0]],[[1,-1,0],[1,1,0]]]], \"material\": {\"type\": \"emitter\","
        "\"color\": {\"type\": \"checker\", \"colors\": [0, 1], \"scale\": 150}}}]}";
    pr_view *view = subject_of(scratch_file("chequer.json", scene, sizeof scene - 1));
    pr_frame_request request = {view, view->settings, 1};
    request.settings.image.width = request.settings.image.height = SIDE;
    pr_picture picture;
    pr_coarse_pass_report report;
    assert_ok(pr_picture_create(SIDE, SIDE, &picture, NULL), NULL);
    assert_ok(pr_render_coarse_pass(&request, SIDE, &(pr_render_job){0}, &picture, &report, NULL), NULL);
    int greys = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        greys += picture.pixels[i].g > 120 && picture.pixels[i].g < 230;
    assert_true(greys > 0.9 * SIDE * SIDE);
    pr_picture_free(&picture);
    pr_view_release(view);
}

static void assert_is_render(const pr_renderer *renderer, const pr_picture *picture)
{
    pr_film film;
    pr_picture expected;
    pr_error error;
    assert_ok(pr_renderer_film(renderer, &film, &error), &error);
    assert_ok(pr_render_film(renderer, &(pr_render_job){0}, &film, NULL, &error), &error);
    assert_ok(pr_picture_create(film.width, film.height, &expected, &error), &error);
    assert_ok(pr_develop_picture(renderer, &film, 0, &expected, &error), &error);
    assert_true(picture->width == film.width && picture->height == film.height);
    assert_memory_equal(picture->pixels, expected.pixels, sizeof(pr_pixel) * film.width * film.height);
    pr_picture_free(&expected);
    pr_film_free(&film);
}

/* Each request is left at another prepared scene: not begun, sketched, part refined, or finished. */
TEST(frames_come_in_order_and_end_as_the_render)
{
    sem_t bell;
    pr_viewer viewer;
    pr_progressive *progressive;
    pr_preview_frame frame = {0};
    pr_error error;
    assert_ok(pr_viewer_create(subject_of(BALL), 64, 48, &viewer, &error), &error);
    assert_ok(pr_progressive_create(3, wakeup_of(&bell), &progressive, &error), &error);
    for (unsigned step = 0; step < 16; step++) {
        if (step % 3 == 0)
            assert_ok(pr_viewer_change_view(&viewer, subject_of(BALL), &(pr_model_choices){0}, &error), &error);
        const unsigned prepared = step % 4;
        viewer.settings.image.samples = prepared == 3 ? 9 : PR_MAX_SAMPLES;
        pr_viewer_resize(&viewer, 64 + step / 2, 48);
        pr_orbit(pr_viewer_move(&viewer), 3, 1);
        assert_ok(pr_viewer_update(&viewer, &error), &error);
        const uint64_t request = pr_progressive_ask(progressive, viewer.view, &viewer.renderer->settings);
        const unsigned wanted[] = {0, 0, 1, 9};
        while (prepared > 0 && (frame.request != request || frame.samples < wanted[prepared])) {
            const pr_preview_frame before = frame;
            await(&bell);
            pr_progressive_collect(progressive, &frame);
            assert_true(frame.request > before.request ||
                        (frame.request == before.request && frame.samples >= before.samples));
        }
        if (prepared == 3)
            assert_is_render(viewer.renderer, &frame.picture);
    }
    assert_true(frame.finished);
    pr_viewer_free(&viewer);
    pr_progressive_destroy(progressive);
    pr_picture_free(&frame.picture);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pace_settles_on_the_budget_and_holds_still),
        cmocka_unit_test(a_coarse_pass_lies_where_the_full_picture_does),
        cmocka_unit_test(a_fine_texture_does_not_sparkle_in_a_coarse_pass),
        cmocka_unit_test(frames_come_in_order_and_end_as_the_render),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
