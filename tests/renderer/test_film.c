/* A film's bytes don't depend on how its work was divided; and the denoiser brings it nearer to the truth. */
#include <stdio.h>
#include <stdlib.h>

#include "lib/simd/dispatch.h"
#include "renderer/film/denoise/denoise.h"
#include "tests/renderer/rendering.h"

#define SCENES SOURCE_DIR "/assets/scenes/"

static rendering small_rendering(const char *path, unsigned width, unsigned height, unsigned samples)
{
    rendering picture = rendering_of_file(path, PR_ISA_BEST);
    pr_image_settings *image = &picture.scene->settings.image;
    image->width = width;
    image->height = height;
    image->samples = samples;
    return picture;
}

static void render_to(const rendering *picture, pr_render_job job, pr_film *film)
{
    pr_error error;
    assert_ok(pr_render_film(picture->renderer, &job, film, NULL, &error), &error);
}

static void assert_same_film(const pr_film *a, const pr_film *b)
{
    assert_memory_equal(a->samples, b->samples, a->tile_count * sizeof *a->samples);
    assert_memory_equal(a->sums, b->sums, a->tile_count * pr_film_block_length(a) * sizeof *a->sums);
}

static bool stop_early(void *context, double fraction_done)
{
    (void)context;
    return fraction_done < 0.3;
}

static void assert_repeatable(const char *path, pr_mode mode)
{
    rendering picture = small_rendering(path, 70, 37, 7);
    picture.scene->settings.image.mode = mode;
    rendering_render(&picture);
    pr_film film;
    assert_ok(pr_renderer_film(picture.renderer, &film, NULL), NULL);
    render_to(&picture, (pr_render_job){.threads = 5}, &film);
    assert_same_film(&film, &picture.film);

    pr_film_clear(&film);
    render_to(&picture, (pr_render_job){.samples = 1, .threads = 2}, &film);
    render_to(&picture, (pr_render_job){.samples = 4, .threads = 1, .watcher = stop_early}, &film);
    assert_int_equal(film.samples[0], 4);
    assert_int_equal(pr_film_least_samples(&film), 1);
    render_to(&picture, (pr_render_job){.threads = 3}, &film);
    assert_same_film(&film, &picture.film);
    pr_film_free(&film);
    rendering_free(&picture);
}

TEST(threads_and_interruptions_change_no_byte)
{
    assert_repeatable(SCENES "still-life.json", PR_MODE_PATH);
    assert_repeatable(SCENES "stress.json", PR_MODE_PATH);
    assert_repeatable(SCENES "still-life.json", PR_MODE_FAST);
}

TEST(another_seed_gives_other_noise)
{
    rendering a = small_rendering(SCENES "paper.json", 32, 32, 8), b = small_rendering(SCENES "paper.json", 32, 32, 8);
    b.scene->settings.image.seed = 1;
    rendering_render(&a);
    rendering_render(&b);
    assert_true(rendering_block_gap(&a, &b, 1) > 0.01);
    assert_near(rendering_mean(&a), rendering_mean(&b), 0.01);
    rendering_free(&a);
    rendering_free(&b);
}

/* Of the pixels as a screen shows them, clipped at white. */
static double root_mean_square_error(const rendering *picture, const rendering *truth)
{
    double sum = 0;
    for (unsigned y = 0; y < truth->height; y++)
        for (unsigned x = 0; x < truth->width; x++)
            sum += pow(pr_min(rendering_level(picture, x, y), 1) - pr_min(rendering_level(truth, x, y), 1), 2);
    return sqrt(sum / (truth->width * truth->height));
}

static rendering render_corner(unsigned samples, bool denoise)
{
    rendering picture =
        rendering_of("{'image': {'width': 64, 'height': 48, 'samples': %u, 'denoise': %s},"
                     "'camera': {'position': [2,-5,3], 'look_at': [0,0,0.7]}, 'background': [0.2,0.2,0.2],"
                     "'materials': {'clay': {'type': 'diffuse'}, 'lamp': {'type': 'emitter', 'intensity': 3}},"
                     "'objects': [{" SQUARE ", 'material': 'clay', 'transform': [{'scale': 20}]},"
                     "{" BALL ", 'material': 'clay', 'transform': [{'translate': [0,0,1]}]},"
                     "{" BALL ", 'material': 'lamp', 'transform': [{'scale': 1.5}, {'translate': [-3,-2,3]}]}]}",
                     samples, denoise ? "true" : "false");
    rendering_render(&picture);
    return picture;
}

TEST(denoising_cuts_the_error_by_a_third)
{
    rendering truth = render_corner(512, false);
    for (unsigned samples = 1; samples <= 16; samples *= 4) {
        rendering noisy = render_corner(samples, false), clean = render_corner(samples, true);
        const double before = root_mean_square_error(&noisy, &truth), after = root_mean_square_error(&clean, &truth);
        printf("%2u samples: error %.4f, denoised %.4f\n", samples, before, after);
        assert_true(after < before * 2 / 3);
        /* One sample tells nothing of its variance, and then bright ones are partly taken for noise. */
        assert_near(rendering_mean(&clean) / rendering_mean(&truth), 1, samples == 1 ? 0.1 : 0.03);
        rendering_free(&noisy);
        rendering_free(&clean);
    }
    rendering_free(&truth);
}

static double mean_step(const rendering *picture, unsigned columns)
{
    double sum = 0;
    for (unsigned y = 0; y < picture->height; y++)
        for (unsigned x = columns; x < picture->width; x++)
            sum += fabs(rendering_level(picture, x, y) - rendering_level(picture, x - columns, y));
    return sum / ((picture->width - columns) * picture->height);
}

/* A smooth picture changes half as much over one column as over two. Noise, or a grid of dots, changes as much. */
TEST(denoising_leaves_no_grid_of_dots)
{
    rendering wall = small_rendering(SCENES "lamp-room.json", 64, 64, 4);
    wall.scene->settings.camera.look_at = pr_vec(0.8, 2, 2);
    wall.scene->settings.camera.fov = 5;
    rendering_render(&wall);
    assert_true(mean_step(&wall, 1) < 0.75 * mean_step(&wall, 2));
    rendering_free(&wall);
}

/* The ball's lower half shows the floor, with the floor's own albedo and normal. */
TEST(denoising_tells_a_mirror_from_what_it_shows)
{
    rendering picture =
        rendering_of("{'image': {'width': 9, 'height': 9, 'samples': 1, 'denoise': true}, 'background': [1,1,1],"
                     "'camera': {'position': [3,-5,1], 'look_at': [0,0,0.5], 'fov': 40},"
                     "'materials': {'mirror': {'type': 'metal', 'color': [1,1,1]}},"
                     "'objects': [{" SQUARE ", 'transform': [{'scale': 20}]},"
                     "{" BALL ", 'material': 'mirror', 'transform': [{'translate': [0,0,1]}]}]}");
    rendering_render(&picture);
    float ball[PR_GUIDED_CHANNELS], ground[PR_GUIDED_CHANNELS];
    pr_film_means(pr_film_at(&picture.film, 4, 4), PR_GUIDED_CHANNELS, ball);
    pr_film_means(pr_film_at(&picture.film, 4, 8), PR_GUIDED_CHANNELS, ground);
    assert_near(ball[PR_FILM_ALBEDO], ground[PR_FILM_ALBEDO], 1e-6);
    assert_true(fabsf(ball[PR_FILM_NORMAL + 1] - ground[PR_FILM_NORMAL + 1]) > 0.5f);
    rendering_free(&picture);
}

/* Glass shows the floor with its albedo, less what is reflected, and with no noise from the first sample. */
TEST(guides_follow_glass)
{
    rendering picture =
        rendering_of("{'image': {'width': 4, 'height': 4, 'samples': 1, 'denoise': true}, 'background': [0,0,0],"
                     "'camera': {'position': [0,0,5], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 1},"
                     "'materials': {'glass': {'type': 'glass'}, 'floor': {'type': 'diffuse', 'color': [0.5,0.5,0.5]}},"
                     "'objects': [{" SQUARE ", 'material': 'floor'}, {" SQUARE
                     ", 'material': 'glass', 'transform': [{'translate': [0,0,1]}]}]}");
    rendering_render(&picture);
    for (unsigned pixel = 0; pixel < 16; pixel++)
        assert_near(pr_film_at(&picture.film, pixel % 4, pixel / 4).sums[PR_FILM_ALBEDO], 0.5 * 0.96, 1e-5);
    rendering_free(&picture);
}

/* A fine chequer, lit by a sky that a ball partly hides: the filter must take out noise, and none of the pattern. */
TEST(denoising_keeps_textures_and_outlines)
{
    rendering pictures[3];
    for (int i = 0; i < 3; i++) {
        pictures[i] =
            rendering_of("{'image': {'width': 64, 'height': 48, 'samples': %d, 'denoise': %s}, 'background': [1,1,1],"
                         "'camera': {'position': [2,-5,5], 'look_at': [0,0,0.3]},"
                         "'materials': {'floor': {'type': 'diffuse', 'color': {'type': 'checker', 'scale': 60}}},"
                         "'objects': [{" SQUARE ", 'material': 'floor', 'transform': [{'scale': 9}]},"
                         "{" BALL ", 'transform': [{'translate': [0,0,1]}]}]}",
                         i == 0 ? 1024 : 32, i == 2 ? "true" : "false");
        rendering_render(&pictures[i]);
    }
    assert_true(root_mean_square_error(&pictures[2], &pictures[0]) <
                0.9 * root_mean_square_error(&pictures[1], &pictures[0]));
    assert_near(mean_step(&pictures[2], 1) / mean_step(&pictures[0], 1), 1, 0.05);
    for (int i = 0; i < 3; i++)
        rendering_free(&pictures[i]);
}

/* A small lamp glints on a dark glossy ball, many times as bright as white. */
TEST(a_glint_neither_spreads_nor_gets_a_dark_ring)
{
    rendering pictures[2];
    for (int i = 0; i < 2; i++) {
        pictures[i] = rendering_of(
            "{'image': {'width': 48, 'height': 48, 'samples': %d, 'denoise': %s}, 'background': [0.5,0.5,0.5],"
            "'camera': {'position': [0,-5,0], 'look_at': [0,0,0], 'fov': 20},"
            "'lights': [{'type': 'point', 'position': [3,-6,4], 'intensity': 200}],"
            "'objects': [{'sphere': {'radius': 1}, 'material': {'type': 'plastic', 'color': 0.1, 'roughness': 0.08}}]}",
            i == 0 ? 256 : 16, i == 0 ? "false" : "true");
        rendering_render(&pictures[i]);
    }
    int white[2] = {0, 0};
    double peak = 0, true_peak = 0, darkest = INFINITY;
    for (unsigned pixel = 0; pixel < 48 * 48; pixel++) {
        const double truth = rendering_level(&pictures[0], pixel % 48, pixel / 48);
        const double clean = rendering_level(&pictures[1], pixel % 48, pixel / 48);
        white[0] += truth > 1;
        white[1] += clean > 1;
        peak = pr_max(peak, clean);
        true_peak = pr_max(true_peak, truth);
        darkest = pr_min(darkest, clean / pr_min(truth, 0.2));
    }
    printf("%d pixels are white, of %d; the peak is %g; the darkest has %.2f\n", white[1], white[0], peak, darkest);
    assert_true(white[1] <= 2 * white[0] && peak > 0.5 * true_peak && darkest > 0.6);
    rendering_free(&pictures[0]);
    rendering_free(&pictures[1]);
}

TEST(the_filter_takes_any_size_and_rounds_alike_on_each_instruction_set)
{
    static const unsigned sizes[][2] = {{1, 1}, {3, 40}, {37, 2}, {48, 33}};
    for (size_t i = 0; i < PR_COUNT_OF(sizes); i++) {
        rendering picture = small_rendering(SCENES "lamp-room.json", sizes[i][0], sizes[i][1], 4);
        rendering_render(&picture);
        float pixels[48 * 33 * PR_PLAIN_CHANNELS];
        PR_FOR_AVAILABLE_ISAS (isa) {
            const pr_denoise_job job = {.isa = isa, .threads = 3};
            assert_ok(pr_denoise_builtin(picture.renderer, &picture.film, &job, pixels, NULL), NULL);
            assert_memory_equal(pixels, picture.pixels, sizeof *pixels * PR_PLAIN_CHANNELS * sizes[i][0] * sizes[i][1]);
        }
        rendering_free(&picture);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_and_interruptions_change_no_byte),
        cmocka_unit_test(another_seed_gives_other_noise),
        cmocka_unit_test(denoising_cuts_the_error_by_a_third),
        cmocka_unit_test(denoising_leaves_no_grid_of_dots),
        cmocka_unit_test(denoising_tells_a_mirror_from_what_it_shows),
        cmocka_unit_test(guides_follow_glass),
        cmocka_unit_test(denoising_keeps_textures_and_outlines),
        cmocka_unit_test(a_glint_neither_spreads_nor_gets_a_dark_ring),
        cmocka_unit_test(the_filter_takes_any_size_and_rounds_alike_on_each_instruction_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
