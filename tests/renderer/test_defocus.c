/* The built-in denoiser cleans what is out of focus, and leaves what is in focus sharp. */
#include <stdio.h>

#include "tests/renderer/rendering.h"

/* A ball at a depth of 10, before a fine chequer at 20. The light is even, so most noise is the lens's. */
static rendering render_ball(double focus, unsigned samples, bool denoise)
{
    rendering picture = rendering_of(
        "{'image': {'width': 64, 'height': 64, 'samples': %u, 'denoise': %s}, 'background': [1,1,1],"
        "'camera': {'position': [0,0,10], 'look_at': [0,0,0], 'up': [0,1,0], 'fov': 20, 'aperture': 1.6,"
        "           'focus_distance': %g},"
        "'materials': {'ball': {'type': 'emitter', 'color': [0.6,0.05,0.05]},"
        "              'wall': {'type': 'diffuse', 'color': {'type': 'checker', 'scale': 30}}},"
        "'objects': [{'sphere': {'radius': 0.9}, 'material': 'ball'},"
        "            {" SQUARE ", 'material': 'wall', 'transform': [{'scale': 6}, {'translate': [0,0,-10]}]}]}",
        samples, denoise ? "true" : "false", focus);
    rendering_render(&picture);
    return picture;
}

/* The root mean square, over the pixels at these distances from the centre. */
static double error_in_ring(const rendering *picture, const rendering *truth, double inner, double outer)
{
    double sum = 0, count = 0;
    for (unsigned y = 0; y < truth->height; y++)
        for (unsigned x = 0; x < truth->width; x++) {
            const double distance = hypot(x - 31.5, y - 31.5);
            const bool counts = distance >= inner && distance < outer;
            sum += counts * pow(rendering_level(picture, x, y) - rendering_level(truth, x, y), 2);
            count += counts;
        }
    return sqrt(sum / count);
}

/* Each limit is a share of the error before denoising: at the ball's outline, and on the wall beyond its blur. */
static void assert_errors_fall(double focus, double at_outline, double on_wall)
{
    rendering truth = render_ball(focus, 128, false);
    rendering noisy = render_ball(focus, 16, false), clean = render_ball(focus, 16, true);
    const double outline = error_in_ring(&clean, &truth, 12, 21) / error_in_ring(&noisy, &truth, 12, 21);
    const double wall = error_in_ring(&clean, &truth, 34, 50) / error_in_ring(&noisy, &truth, 34, 50);
    printf("focus %g: %.2f of the error is left at the outline, and %.2f on the wall\n", focus, outline, wall);
    assert_true(outline < at_outline);
    assert_true(wall < on_wall);
    assert_near(rendering_mean(&clean) / rendering_mean(&truth), 1, 0.01);
    rendering_free(&truth);
    rendering_free(&noisy);
    rendering_free(&clean);
}

TEST(a_blurred_outline_is_cleaned)
{
    assert_errors_fall(6, 0.5, 0.5);
}

TEST(a_sharp_outline_stays_so_before_a_blurred_wall)
{
    assert_errors_fall(10, 1, 0.5);
}

/* Where the chequer shows through the fringe, it loses about as much detail as noise. */
TEST(a_sharp_wall_stays_so_behind_a_blurred_outline)
{
    assert_errors_fall(20, 1.1, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_blurred_outline_is_cleaned),
        cmocka_unit_test(a_sharp_outline_stays_so_before_a_blurred_wall),
        cmocka_unit_test(a_sharp_wall_stays_so_behind_a_blurred_outline),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
