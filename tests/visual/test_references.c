/* Small renders against the pictures in references/: those of scenes/ on every instruction set that the processor
 * has, and the examples on its best.
 *
 * A failure leaves NAME.actual.png and NAME.difference.png in the current folder. With --renew, which is what
 * `./run references` passes, the references are written in place of being checked. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/simd/dispatch.h"
#include "renderer/film/develop.h"
#include "scene/io/path.h"
#include "tests/renderer/rendering.h"

#define FOLDER SOURCE_DIR "/tests/visual/"

/* In sRGB codes. Samples are the same on every machine, so only rounding differs, and no pixel may be wrong. */
enum { PIXEL_TOLERANCE = 6 };
static const double MEAN_TOLERANCE = 0.1;

static bool renewing;

static pr_picture develop(rendering *picture)
{
    rendering_render(picture);
    pr_picture result;
    assert_ok(pr_picture_create(picture->width, picture->height, &result, NULL), NULL);
    assert_ok(pr_develop_picture(picture->renderer, &picture->film, 1, &result, NULL), NULL);
    rendering_free(picture);
    return result;
}

static pr_picture read_reference(const char *name)
{
    char path[1024];
    snprintf(path, sizeof path, FOLDER "references/%s.png", name);
    pr_image image;
    pr_error error;
    assert_ok(pr_image_read(path, &image, &error), &error);
    pr_display display;
    pr_display_init(&display, 0, PR_TONE_LINEAR);
    pr_picture reference;
    assert_ok(pr_picture_create(image.width, image.height, &reference, NULL), NULL);
    for (size_t i = 0; i < (size_t)image.width * image.height; i++)
        reference.pixels[i] = pr_display_plain(&display, image.pixels[i]);
    pr_image_free(&image);
    return reference;
}

static void write_picture(const char *prefix, const char *name, const char *suffix, const pr_picture *picture)
{
    char path[1024];
    snprintf(path, sizeof path, "%s%s%s.png", prefix, name, suffix);
    pr_error error;
    assert_ok(pr_png_write(path, picture, false, 0, &error), &error);
}

/* On a mismatch, writes the pictures with `prefix` before their names. In the difference, wrong pixels are red. */
static bool matches(const pr_picture *actual, const char *name, const char *prefix)
{
    pr_picture difference = read_reference(name);
    assert_int_equal(difference.width, actual->width);
    assert_int_equal(difference.height, actual->height);
    const size_t count = (size_t)actual->width * actual->height;
    size_t wrong = 0;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const pr_pixel a = actual->pixels[i], b = difference.pixels[i];
        const double gap = pr_max_norm(pr_vec(a.r - b.r, a.g - b.g, a.b - b.b));
        const uint8_t grey = (uint8_t)(b.g / 4.0 + pr_min(gap * 24, 190));
        difference.pixels[i] = gap > PIXEL_TOLERANCE ? (pr_pixel){255, 0, 0, 255} : (pr_pixel){grey, grey, grey, 255};
        wrong += gap > PIXEL_TOLERANCE;
        sum += gap;
    }
    const bool same = wrong == 0 && sum <= MEAN_TOLERANCE * (double)count;
    if (!same) {
        write_picture(prefix, name, ".actual", actual);
        write_picture(prefix, name, ".difference", &difference);
        printf("%s%s.difference.png: %zu wrong pixels, and a mean gap of %.3f\n", prefix, name, wrong,
               sum / (double)count);
    }
    pr_picture_free(&difference);
    return same;
}

static void shrink_example(pr_image_settings *image)
{
    enum { HEIGHT = 90 };
    image->width = HEIGHT * image->width / image->height;
    image->height = HEIGHT;
    image->samples = 4;
    image->max_depth = 6;
}

/* The showcase needs OpenCASCADE and Assimp, which a build may lack. */
static bool is_unsupported(const char *path)
{
    pr_state *state;
    pr_error error;
    const bool lacks = pr_state_load(&(pr_source_input){.name = path}, NULL, &state, &error) == PR_UNSUPPORTED;
    if (lacks)
        printf("left out: %s\n", error.message);
    pr_state_release(state);
    return lacks;
}

static bool check_scene(const char *path, bool is_example, pr_isa isa)
{
    if (is_example && is_unsupported(path))
        return true;
    rendering picture = rendering_of_file(path, isa);
    if (is_example)
        shrink_example(&picture.scene->settings.image);
    pr_picture actual = develop(&picture);
    char *name = pr_path_stem(path);
    if (renewing && isa == PR_ISA_BEST)
        write_picture(FOLDER "references/", name, "", &actual);
    const bool same = matches(&actual, name, "");
    if (!same)
        printf("    with %s\n", pr_isa_name(isa));
    free(name);
    pr_picture_free(&actual);
    return same;
}

static void check_folder(const char *pattern, bool are_examples)
{
    glob_t scenes;
    assert_int_equal(glob(pattern, 0, NULL, &scenes), 0);
    size_t failures = 0;
    for (size_t i = 0; i < scenes.gl_pathc; i++)
        for (pr_isa isa = PR_ISA_BEST; isa <= (are_examples ? PR_ISA_BEST : pr_isa_resolve(PR_ISA_BEST)); isa++)
            failures += pr_isa_available(isa) && !check_scene(scenes.gl_pathv[i], are_examples, isa);
    globfree(&scenes);
    assert_int_equal(failures, 0);
}

TEST(small_scenes_match)
{
    check_folder(FOLDER "scenes/*.json", false);
}

TEST(the_examples_match)
{
    check_folder(SOURCE_DIR "/assets/scenes/*.json", true);
}

/* The two halves of seam.json, moved apart by `gap` pixels. */
static pr_picture render_seam(double gap)
{
    pr_state *state;
    pr_error error;
    assert_ok(pr_state_load(&(pr_source_input){.name = FOLDER "scenes/seam.json"}, NULL, &state, &error), &error);
    const pr_settings *settings = &state->scene.settings;
    state->scene.objects.items[1].transform.translation.x = gap * settings->camera.height / settings->image.height;
    rendering picture = rendering_of_state(state);
    return develop(&picture);
}

TEST(a_crack_of_one_pixel_fails)
{
    char prefix[1024];
    snprintf(prefix, sizeof prefix, "%s", scratch_path(""));
    pr_picture whole = render_seam(0), cracked = render_seam(1);
    assert_true(matches(&whole, "seam", prefix));
    assert_false(matches(&cracked, "seam", prefix));

    const size_t middle = (size_t)whole.width * (whole.height / 2) + whole.width / 2;
    whole.pixels[middle] = cracked.pixels[middle];
    assert_false(matches(&whole, "seam", prefix));
    pr_image difference;
    assert_ok(pr_image_read(scratch_path("seam.difference.png"), &difference, NULL), NULL);
    assert_true(difference.pixels[middle].r == 1 && difference.pixels[middle].g == 0);
    pr_image_free(&difference);
    pr_picture_free(&whole);
    pr_picture_free(&cracked);
}

int main(int argc, char **argv)
{
    renewing = argc > 1 && strcmp(argv[1], "--renew") == 0;
    if (argc > 1 && !renewing)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_scenes_match),
        cmocka_unit_test(the_examples_match),
        cmocka_unit_test(a_crack_of_one_pixel_fails),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
