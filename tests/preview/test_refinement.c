/* No picture of a refinement shows speckle. */
#include "renderer/apps/preview/progressive/refinement.h"
#include "renderer/film/develop.h"
#include "tests/preview/fixtures.h"

enum { WIDTH = 64, HEIGHT = 40, SAMPLES = 32 };

/* The mean second difference of green along the rows, which is small but for noise and a few edges. */
static double grain(const pr_picture *picture)
{
    double sum = 0;
    for (const pr_pixel *row = picture->pixels; row < picture->pixels + WIDTH * HEIGHT; row += WIDTH)
        for (int x = 1; x + 1 < WIDTH; x++)
            sum += abs(row[x - 1].g - 2 * row[x].g + row[x + 1].g);
    return sum / (WIDTH * HEIGHT);
}

static double render_grain(const pr_view *view, pr_settings settings, unsigned samples, pr_picture *picture)
{
    pr_renderer *renderer;
    pr_film film;
    pr_error error;
    settings.image.samples = samples;
    assert_ok(pr_renderer_create(pr_prepared_of(view), &settings, &renderer, &error), &error);
    assert_ok(pr_renderer_film(renderer, &film, &error), &error);
    assert_ok(pr_render_film(renderer, &(pr_render_job){0}, &film, NULL, &error), &error);
    assert_ok(pr_develop_picture(renderer, &film, 0, picture, &error), &error);
    pr_film_free(&film);
    pr_renderer_destroy(renderer);
    return grain(picture);
}

static bool stop(void *context, double fraction_done)
{
    (void)context, (void)fraction_done;
    return false;
}

/* A wall of the room, in light that has bounced. */
static pr_frame_request wall_request(void)
{
    pr_view *view = subject_of(SOURCE_DIR "/assets/scenes/lamp-room.json");
    pr_frame_request request = {view, view->settings, 1};
    request.settings.image.width = WIDTH;
    request.settings.image.height = HEIGHT;
    request.settings.image.samples = SAMPLES;
    request.settings.image.denoise = false;
    request.settings.camera.look_at = pr_vec(0.8, 2, 2);
    request.settings.camera.fov = 5;
    return request;
}

TEST(no_picture_on_the_way_is_grainier_than_the_last)
{
    const pr_frame_request request = wall_request();
    pr_renderer *renderer;
    pr_refinement refinement;
    pr_preview_frame frame = {0};
    pr_picture expected;
    pr_error error;
    assert_ok(pr_picture_create(WIDTH, HEIGHT, &frame.picture, &error), &error);
    assert_ok(pr_picture_create(WIDTH, HEIGHT, &expected, &error), &error);
    const double speckle = render_grain(request.view, request.settings, 4, &expected);
    const double last = render_grain(request.view, request.settings, SAMPLES, &expected);
    assert_true(speckle > 2 * last);
    assert_ok(pr_renderer_create(pr_prepared_of(request.view), &request.settings, &renderer, &error), &error);
    assert_ok(pr_refinement_start(&request, renderer, &(pr_render_job){0}, &refinement, &error), &error);
    while (!frame.finished) {
        assert_ok(pr_refinement_advance(&refinement, (pr_render_job){0}, &error), &error);
        assert_ok(pr_refinement_show(&refinement, &(pr_render_job){0}, &frame, &error), &error);
        assert_true(grain(&frame.picture) < 1.1 * last);
    }
    assert_memory_equal(frame.picture.pixels, expected.pixels, sizeof(pr_pixel) * WIDTH * HEIGHT);
    pr_refinement_free(&refinement);
    pr_renderer_destroy(renderer);
    pr_picture_free(&expected);
    pr_picture_free(&frame.picture);
    pr_view_release(request.view);
}

TEST(denoising_gives_way_to_a_newer_request)
{
    const pr_frame_request request = wall_request();
    pr_renderer *renderer;
    pr_refinement refinement;
    pr_error error;
    assert_ok(pr_renderer_create(pr_prepared_of(request.view), &request.settings, &renderer, &error), &error);
    assert_ok(pr_refinement_start(&request, renderer, &(pr_render_job){0}, &refinement, &error), &error);
    assert_ok(pr_refinement_advance(&refinement, (pr_render_job){0}, &error), &error);
    assert_int_equal(pr_refinement_show(&refinement, &(pr_render_job){.watcher = stop}, &(pr_preview_frame){0}, &error),
                     PR_STOPPED);
    pr_refinement_free(&refinement);
    pr_renderer_destroy(renderer);
    pr_view_release(request.view);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_picture_on_the_way_is_grainier_than_the_last),
        cmocka_unit_test(denoising_gives_way_to_a_newer_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
