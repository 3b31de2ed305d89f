/* The public way to load and render. */
#include <patchray/patchray.h>

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/renderer/rendering.h"
#include "tests/support/allocations.h"

#define BALL_FILE SOURCE_DIR "/assets/models/ball.msh"
#define WASHER_FILE SOURCE_DIR "/tests/formats/models/obj/washer.obj"
#define CUBIC_FILE SOURCE_DIR "/tests/formats/models/gmsh/cubic.msh"

enum { WIDTH = 40, HEIGHT = 6, FLOATS = 4 * WIDTH * HEIGHT };
static const pr_image_options small = {.size = sizeof small, .width = WIDTH, .height = HEIGHT, .samples = 3};

static pr_world *load(const char *path, const pr_load_options *options)
{
    pr_world *world;
    pr_error error;
    assert_ok(pr_world_load(path, options, &world, &error), &error);
    return world;
}

TEST(pixels_are_the_renderers_own)
{
    pr_world *world = load(BALL_FILE, NULL);
    float pixels[FLOATS];
    pr_error error;
    assert_ok(pr_world_render(world, &small, pixels, &error), &error);
    rendering expected = rendering_of_file(BALL_FILE, PR_ISA_BEST);
    pr_image_settings *image = &expected.scene->settings.image;
    image->width = WIDTH, image->height = HEIGHT, image->samples = small.samples;
    rendering_render(&expected);
    assert_memory_equal(pixels, expected.pixels, sizeof pixels);
    assert_null(pr_world_warning(world, 0));
    rendering_free(&expected);
    pr_world_destroy(world);
}

TEST(a_trimmed_face_has_its_hole)
{
    pr_world *world = load(WASHER_FILE, NULL);
    const pr_vec3 origins[2] = {{-1, 2, 5}, {1.2, 0.3, 5}}, directions[2] = {{0, 0, -1}, {0, 0, -1}};
    pr_hit hits[2];
    pr_error error;
    assert_ok(pr_world_trace(world, origins, directions, 2, hits, NULL, 1, &error), &error);
    assert_near(hits[0].t, 5, 1e-12);
    assert_int_equal(hits[1].object, PR_NO_OBJECT);
    pr_world_destroy(world);
}

TEST(options_are_read_as_far_as_their_size)
{
    const pr_commit_options commit = {.size = sizeof commit, .isa = PR_ISA_BASELINE};
    pr_world *coarse =
        load(CUBIC_FILE, &(pr_load_options){sizeof(pr_load_options), .tolerance = 0.1, .commit = &commit});
    pr_world *fine = load(CUBIC_FILE, &(pr_load_options){sizeof(size_t), .tolerance = -1});
    assert_int_equal(pr_geometry_isa(pr_world_geometry(coarse)), PR_ISA_BASELINE);
    assert_true(pr_geometry_patch_count(pr_world_geometry(coarse), 0) <
                pr_geometry_patch_count(pr_world_geometry(fine), 0));
    pr_world_destroy(coarse);
    pr_world_destroy(fine);
}

TEST(warnings_reach_the_caller)
{
    static const char text[] = "*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n*ELEMENT,TYPE=S3\n1,1,2,3\n*ELSET,ELSET=A\nB\n";
    pr_world *world = load(scratch_file("sets.inp", text, strlen(text)), NULL);
    assert_non_null(pr_world_warning(world, 0));
    assert_non_null(strstr(pr_world_warning(world, 0), "sets.inp"));
    assert_null(pr_world_warning(world, 1));
    pr_world_destroy(world);
}

TEST(wrong_calls_are_refused)
{
    pr_world *world;
    pr_error error;
    assert_int_equal(pr_world_load("absent.msh", NULL, &world, &error), PR_IO_ERROR);
    assert_non_null(strstr(error.message, "absent.msh"));
    assert_null(world);
    assert_int_equal(pr_world_load(NULL, NULL, &world, NULL), PR_BAD_CALL);
    assert_int_equal(pr_world_load(BALL_FILE, &(pr_load_options){0}, &world, NULL), PR_BAD_CALL);
    assert_int_equal(
        pr_world_load(BALL_FILE, &(pr_load_options){sizeof(pr_load_options), .tolerance = NAN}, &world, NULL),
        PR_BAD_CALL);

    world = load(BALL_FILE, NULL);
    float pixels[FLOATS];
    assert_int_equal(pr_world_render(world, NULL, pixels, NULL), PR_BAD_CALL);
    const pr_image_options wrong[] = {{sizeof small, .width = 5},
                                      {sizeof small, .width = 1 << 20, .height = 1},
                                      {sizeof small, .samples = UINT32_MAX}};
    for (size_t i = 0; i < PR_COUNT_OF(wrong); i++)
        assert_int_equal(pr_world_render_file(world, &wrong[i], scratch_path("wrong.png"), NULL), PR_BAD_CALL);
    assert_int_equal(pr_world_render_file(world, &small, scratch_path("wrong.jpg"), NULL), PR_BAD_CALL);
    assert_int_equal(pr_world_render_file(world, &small, scratch_path("absent/a.png"), NULL), PR_IO_ERROR);
    assert_int_not_equal(access(scratch_path("wrong.png"), F_OK), 0);
    pr_world_destroy(world);

    static const char deck[] = "*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n*ELEMENT,TYPE=S3\n1,1,2,3\n";
    world = load(scratch_file("deck.png", deck, strlen(deck)), NULL);
    assert_int_equal(pr_world_render_file(world, &small, scratch_path("deck.png"), NULL), PR_BAD_CALL);
    pr_world_destroy(world);
    pr_world_destroy(load(scratch_path("deck.png"), NULL));
}

static pr_status load_and_render(const void *path, pr_error *error)
{
    pr_world *world;
    float pixels[FLOATS];
    pr_image_options options = small;
    options.threads = 1;
    PR_TRY(pr_world_load(path, NULL, &world, error));
    const pr_status status = pr_world_render(world, &options, pixels, error);
    pr_world_destroy(world);
    return status;
}

TEST(a_failed_allocation_is_an_error_and_leaks_nothing)
{
    assert_true(fail_each_allocation(load_and_render, SOURCE_DIR "/tests/formats/models/bpt/arch.bpt") > 10);
    assert_true(fail_each_allocation(load_and_render, WASHER_FILE) > 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pixels_are_the_renderers_own),
        cmocka_unit_test(a_trimmed_face_has_its_hole),
        cmocka_unit_test(options_are_read_as_far_as_their_size),
        cmocka_unit_test(warnings_reach_the_caller),
        cmocka_unit_test(wrong_calls_are_refused),
        cmocka_unit_test(a_failed_allocation_is_an_error_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
