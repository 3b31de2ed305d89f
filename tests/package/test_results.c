/* The public way to a model's values and its inside, from arrays in memory. */
#include <patchray/patchray.h>

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "scene/io/file.h"
#include "tests/support/allocations.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

/* The unit cube, with T = x + 2y + 3z, U = (z, 0, 0), and a stress of 5 in shear alone. */
static const pr_vec3 corners[8] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                   {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};
static const pr_field_array point_fields[] = {
    {"T", (const double[]){0, 1, 3, 2, 3, 4, 6, 5}, 8, 1, NULL},
    {"U", (const double[24]){[12] = 1, [15] = 1, [18] = 1, [21] = 1}, 8, 3, NULL}};
static const pr_field_array stress = {"S", (const double[6]){5}, 1, 6,
                                      (const char *const[]){"xy", "yz", "xz", "xx", "yy", "zz"}};
static const pr_cell_arrays cube = {.size = sizeof cube,
                                    .nodes = corners,
                                    .node_count = 8,
                                    .types = (const uint8_t[]){12},
                                    .offsets = (const int64_t[]){0, 8},
                                    .cell_count = 1,
                                    .connectivity = (const int64_t[]){0, 1, 2, 3, 4, 5, 6, 7},
                                    .connectivity_count = 8,
                                    .point_fields = point_fields,
                                    .point_field_count = 2,
                                    .cell_fields = &stress,
                                    .cell_field_count = 1};
static const pr_vec3 middle = {0.5, 0.5, 0.5}, above = {0.5, 0.5, 2}, down = {0, 0, -1};

#define PAIRS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Destroy the set whether or not this succeeds. */
static pr_status make_settings(const char *const *pairs, pr_options **settings, pr_error *error)
{
    PR_TRY(pr_options_create(settings, error));
    for (; *pairs; pairs += 2)
        PR_TRY(pr_options_set(*settings, pairs[0], pairs[1], error));
    return PR_OK;
}

static pr_status try_varying(const pr_world *base, const char *const *pairs, pr_world **world, pr_error *error)
{
    pr_options *settings;
    pr_status status = make_settings(pairs, &settings, error);
    if (status == PR_OK)
        status = pr_world_vary(base, settings, world, error);
    pr_options_destroy(settings);
    return status;
}

static pr_world *vary(const pr_world *base, const char *const *pairs)
{
    pr_world *world = NULL;
    pr_error error;
    assert_ok(try_varying(base, pairs, &world, &error), &error);
    return world;
}

static double probe(const pr_world *base, const char *const *pairs, pr_vec3 point, pr_vec3 *gradient)
{
    pr_world *world = vary(base, pairs);
    double value;
    pr_error error;
    assert_ok(pr_world_probe(world, &point, 1, &value, gradient, 0, &error), &error);
    pr_world_destroy(world);
    return value;
}

static int make_cube(void **state)
{
    return (int)pr_world_from_cells(&cube, NULL, (pr_world **)state, NULL);
}

static int free_cube(void **state)
{
    pr_world_destroy(*state);
    return 0;
}

static void probes_give_values_gradients_and_components(void **state)
{
    pr_vec3 gradient;
    assert_near(probe(*state, PAIRS("field", "T"), pr_vec(0.1, 0.2, 0.7), &gradient), 2.6, 1e-14);
    assert_vec_near(gradient, pr_vec(1, 2, 3), 1e-14);
    assert_true(isnan(probe(*state, PAIRS("field", "T"), above, &gradient)) && isnan(gradient.x));
    assert_near(probe(*state, PAIRS("field", "S", "component", "xy"), middle, NULL), 5, 0);
    assert_near(probe(*state, PAIRS("field", "S", "component", "mises"), middle, NULL), 5 * sqrt(3), 1e-14);

    pr_world *mises = vary(*state, PAIRS("field", "S", "component", "mises"));
    assert_near(probe(mises, PAIRS("field", "T", "warp", "U:0"), middle, NULL), 3, 1e-14);
    pr_world_destroy(mises);
}

static void rays_meet_what_is_left_and_get_its_values(void **state)
{
    enum { COUNT = 10000 };
    static pr_vec3 origins[COUNT], directions[COUNT];
    static pr_hit hits[COUNT];
    static double values[COUNT];
    for (size_t i = 0; i < COUNT; i++)
        origins[i] = pr_vec(((double)i + 0.5) / (COUNT - 1), 0.5, 2), directions[i] = down;
    const struct {
        const char *name, *value;
        double height, slope; /* of what is hit, z = height + slope x */
    } cases[] = {
        {"view", "top", 1, 0}, {"clip", "z=0.75", 0.75, 0}, {"slice", "z", 0.5, 0}, {"iso", "T=2.5", 0.5, -1.0 / 3}};
    for (size_t k = 0; k < PR_COUNT_OF(cases); k++) {
        pr_world *world = vary(*state, PAIRS("field", "T", cases[k].name, cases[k].value));
        assert_ok(pr_world_trace(world, origins, directions, COUNT, hits, values, 3, NULL), NULL);
        for (size_t i = 0; i + 1 < COUNT; i++) {
            const double z = cases[k].height + cases[k].slope * origins[i].x;
            assert_near(hits[i].t, 2 - z, 1e-9);
            assert_near(values[i], origins[i].x + 1 + 3 * z, 1e-9);
            assert_int_equal(hits[i].patch == UINT32_MAX, k > 0);
        }
        assert_true(isinf(hits[COUNT - 1].t) && isnan(values[COUNT - 1]));
        pr_world_destroy(world);
    }
}

TEST(a_warp_needs_none_of_the_callers_arrays_and_leaves_its_base_alone)
{
    pr_vec3 nodes[8];
    memcpy(nodes, corners, sizeof nodes);
    pr_cell_arrays arrays = cube;
    arrays.nodes = nodes;
    pr_world *world;
    assert_ok(pr_world_from_cells(&arrays, NULL, &world, NULL), NULL);
    memset(nodes, 0, sizeof nodes);
    assert_near(probe(world, PAIRS("field", "T", "warp", "U:4"), pr_vec(2.5, 0.5, 0.5), NULL), 3, 1e-13);
    assert_true(isnan(probe(world, PAIRS("field", "T"), pr_vec(2.5, 0.5, 0.5), NULL)));
    pr_world_destroy(world);
}

TEST(another_step_is_found_after_the_working_folder_has_changed)
{
    static const char triangle[] =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
        "$Elements\n1\n1 2 0 1 2 3\n$EndElements\n"
        "$ElementData\n1\n\"p\"\n1\n0\n3\n0\n1\n1\n1 10\n$EndElementData\n"
        "$ElementData\n1\n\"p\"\n1\n1\n3\n1\n1\n1\n1 20\n$EndElementData\n";
    pr_world *worlds[2];
    pr_error error;
    assert_int_equal(enter_scratch_folder(NULL), 0);
    write_text("steps.msh", triangle);
    assert_ok(pr_world_load("steps.msh", NULL, &worlds[0], &error), &error);
    assert_ok(pr_world_from_json("{\"objects\": [{\"file\": \"steps.msh\"}]}", NULL, &worlds[1], &error), &error);
    assert_int_equal(chdir("/"), 0);
    for (int i = 0; i < 2; i++) {
        pr_world *late = NULL;
        assert_near(probe(worlds[i], PAIRS("field", "p", "step", "0"), pr_vec(0.2, 0.2, 0), NULL), 10, 0);
        assert_near(probe(worlds[i], PAIRS("field", "p"), pr_vec(0.2, 0.2, 0), NULL), 20, 0);
        assert_int_equal(try_varying(worlds[i], PAIRS("step", "2"), &late, NULL), PR_BAD_INPUT);
        assert_null(late);
        pr_world_destroy(worlds[i]);
    }
}

TEST(patches_make_a_world)
{
    pr_patch patch = {PR_TRIANGLE, {{2, 0, 0}, {0, 2, 0}, {0, 0, 0}, {1, 1, 0}, {1, 0, 0}, {0, 1, 0}}};
    pr_world *world;
    pr_hit hit;
    const char *info;
    assert_ok(pr_world_from_patches(&patch, 1, NULL, &world, NULL), NULL);
    assert_ok(pr_world_trace(world, &above, &down, 1, &hit, NULL, 0, NULL), NULL);
    assert_near(hit.t, 2, 1e-14);
    assert_ok(pr_world_info(world, &info, NULL), NULL);
    assert_non_null(strstr(info, "\"triangles\": 1,"));
    pr_world_destroy(world);
    patch.points[1].x = NAN;
    assert_int_equal(pr_world_from_patches(&patch, 1, NULL, &world, NULL), PR_BAD_INPUT);
    assert_int_equal(pr_world_from_patches(&(pr_patch){0}, 1, NULL, &world, NULL), PR_BAD_INPUT);
}

static void keep_warning(void *context, const char *message)
{
    pr_error_set(context, PR_OK, "%s", message);
}

static void warnings_of_settings_reach_the_caller_once(void **state)
{
    pr_world *world = vary(*state, PAIRS("field", "S", "iso", "T=9")), *further = vary(world, PAIRS("step", "0"));
    assert_null(pr_world_warning(*state, 0));
    assert_non_null(strstr(pr_world_warning(world, 0), "mises"));
    assert_non_null(strstr(pr_world_warning(world, 1), "never reaches 9"));
    assert_null(pr_world_warning(world, 2));
    assert_null(pr_world_warning(further, 0));
    pr_world_destroy(further);
    pr_world_destroy(world);

    pr_options *settings;
    pr_error warning = {0};
    float pixels[4];
    assert_ok(make_settings(PAIRS("iso", "T=9"), &settings, NULL), NULL);
    const pr_image_options image = {sizeof image,       1, 1, .settings = settings, .warn = keep_warning,
                                    .context = &warning};
    assert_ok(pr_world_render(*state, &image, pixels, NULL), NULL);
    assert_non_null(strstr(warning.message, "never reaches 9"));
    pr_options_destroy(settings);
}

static void a_picture_is_cut_alike_whenever_the_setting_is_given(void **state)
{
    enum { SIDE = 12, FLOATS = 4 * SIDE * SIDE };
    const char *const cuts[][2] = {{"clip", "z"}, {"slice", "x"}, {"iso", "T=3"}};
    pr_image_options image = {sizeof image, SIDE, SIDE, .samples = 2};
    float plain[FLOATS], early[FLOATS], late[FLOATS];
    assert_ok(pr_world_render(*state, &image, plain, NULL), NULL);
    for (size_t i = 0; i < PR_COUNT_OF(cuts); i++) {
        pr_options *settings;
        pr_world *world;
        assert_ok(make_settings(PAIRS(cuts[i][0], cuts[i][1]), &settings, NULL), NULL);
        const pr_load_options load = {sizeof load, .settings = settings};
        assert_ok(pr_world_from_cells(&cube, &load, &world, NULL), NULL);
        image.settings = NULL;
        assert_ok(pr_world_render(world, &image, early, NULL), NULL);
        image.settings = settings;
        assert_ok(pr_world_render(*state, &image, late, NULL), NULL);
        assert_memory_equal(early, late, sizeof late);
        assert_memory_not_equal(plain, late, sizeof late);
        pr_options_destroy(settings);
        pr_world_destroy(world);
    }
}

static bool go_on(void *context, double fraction_done)
{
    return fraction_done > 0 && fraction_done <= 1 && !context;
}

static pr_bytes take_file(const char *path)
{
    pr_bytes bytes;
    assert_ok(pr_file_read(path, SIZE_MAX / 2, &bytes, NULL), NULL);
    assert_int_equal(unlink(path), 0);
    return bytes;
}

static void a_rendering_outlives_its_world_and_saves_the_same_files(void **state)
{
    const char *const names[] = {"a.png", "a.exr"};
    for (size_t i = 0; i < 2; i++) {
        pr_world *world = vary(*state, PAIRS("field", "T", "size", "90x60", "samples", "5", "dpi", "300"));
        pr_rendering *rendering;
        assert_ok(pr_world_render_file(world, NULL, scratch_path(names[i]), NULL), NULL);
        const pr_bytes direct = take_file(scratch_path(names[i]));
        const pr_image_options watched = {sizeof watched, .progress = go_on};
        assert_ok(pr_rendering_create(world, &watched, &rendering, NULL), NULL);
        pr_world_destroy(world);
        assert_true(rendering->width == 90 && rendering->height == 60 && rendering->channels == 3);
        assert_ok(pr_rendering_save(rendering, scratch_path(names[i]), NULL), NULL);
        const pr_bytes saved = take_file(scratch_path(names[i]));
        assert_int_equal(saved.size, direct.size);
        assert_memory_equal(saved.data, direct.data, direct.size);
        assert_int_equal(pr_rendering_save(rendering, scratch_path("a.jpg"), NULL), PR_BAD_CALL);
        free(direct.data);
        free(saved.data);
        pr_rendering_destroy(rendering);
    }
}

static void a_callback_stops_a_render_that_would_take_hours(void **state)
{
    const pr_image_options image = {sizeof image, 64, 64, .samples = 1 << 24, .progress = go_on, .context = state};
    pr_rendering *rendering;
    assert_int_equal(pr_rendering_create(*state, &image, &rendering, NULL), PR_STOPPED);
    assert_null(rendering);
    assert_int_equal(pr_world_render_file(*state, &image, scratch_path("stopped.png"), NULL), PR_STOPPED);
    assert_int_not_equal(access(scratch_path("stopped.png"), F_OK), 0);
}

#define assert_arrays_refused(member, value, words)                                                                    \
    do {                                                                                                               \
        pr_cell_arrays arrays = cube;                                                                                  \
        arrays.member = value;                                                                                         \
        check_refused(&arrays, words);                                                                                 \
    } while (0)

static void check_refused(const pr_cell_arrays *arrays, const char *words)
{
    pr_world *world;
    pr_error error;
    assert_int_not_equal(pr_world_from_cells(arrays, NULL, &world, &error), PR_OK);
    assert_null(world);
    if (!strstr(error.message, words))
        fail_msg("%s", error.message);
}

TEST(wrong_arrays_are_refused)
{
    check_refused(NULL, "nothing to load");
    assert_arrays_refused(size, 0, "size");
    assert_arrays_refused(nodes, NULL, "'nodes' is missing");
    assert_arrays_refused(node_count, 7, "8 rows, but there are 7 nodes");
    assert_arrays_refused(cell_count, 0, "no cells");
    assert_arrays_refused(cell_count, SIZE_MAX, "at most");
    assert_arrays_refused(types, (const uint8_t[]){24}, "has 10 nodes, not 8");
    assert_arrays_refused(offsets, ((const int64_t[]){1, 8}), "start with 0");
    assert_arrays_refused(offsets, ((const int64_t[]){0, 9}), "outside");
    assert_arrays_refused(connectivity, ((const int64_t[8]){8}), "<cells>: cell 0: the point index 8 is out of range");
    assert_arrays_refused(connectivity, ((const int64_t[8]){-1}), "out of range");
    assert_arrays_refused(cell_fields, NULL, "missing");
    assert_arrays_refused(cell_fields, (&(pr_field_array){.rows = 1, .components = 1}), "no name");
    assert_arrays_refused(cell_fields, (&(pr_field_array){.name = "a", .rows = 1, .components = SIZE_MAX}),
                          "components");
}

static void wrong_calls_are_refused(void **state)
{
    pr_world *world, *unknown = vary(*state, PAIRS("field", "t2"));
    pr_rendering *rendering;
    pr_error error;
    pr_hit hit;
    double value;
    assert_int_equal(pr_world_probe(unknown, &middle, 1, &value, NULL, 0, &error), PR_BAD_INPUT);
    assert_non_null(strstr(error.message, "no field \"t2\""));
    assert_int_equal(pr_world_probe(*state, &middle, 1, &value, NULL, 0, NULL), PR_BAD_CALL);
    assert_int_equal(pr_world_probe(unknown, NULL, 1, &value, NULL, 0, NULL), PR_BAD_CALL);
    assert_int_equal(pr_world_trace(*state, &above, &down, 1, &hit, &value, 0, NULL), PR_BAD_CALL);
    assert_int_equal(pr_world_trace(*state, &above, NULL, 1, &hit, NULL, 0, NULL), PR_BAD_CALL);
    assert_int_equal(pr_world_trace(*state, NULL, NULL, 0, NULL, NULL, 0, NULL), PR_OK);
    assert_int_equal(pr_world_info(*state, NULL, NULL), PR_BAD_CALL);
    assert_int_equal(pr_world_vary(NULL, NULL, &world, NULL), PR_BAD_CALL);
    assert_int_equal(try_varying(*state, PAIRS("iso", "absent=1"), &world, NULL), PR_BAD_INPUT);
    assert_int_equal(try_varying(*state, PAIRS("warp", "T"), &world, NULL), PR_BAD_INPUT);
    assert_int_equal(pr_world_from_json("{\"objects\": 3}", NULL, &world, NULL), PR_BAD_INPUT);
    assert_int_equal(pr_rendering_create(NULL, NULL, &rendering, NULL), PR_BAD_CALL);
    assert_int_equal(pr_rendering_save(NULL, "a.png", NULL), PR_BAD_CALL);
    pr_world_destroy(unknown);
}

static pr_status ask_everything(const pr_world *world, pr_error *error)
{
    const char *info;
    double value;
    pr_hit hit;
    pr_rendering *rendering;
    PR_TRY(pr_world_info(world, &info, error));
    PR_TRY(pr_world_probe(world, &middle, 1, &value, NULL, 1, error));
    PR_TRY(pr_world_trace(world, &above, &down, 1, &hit, &value, 1, error));
    PR_TRY(pr_rendering_create(world, &(pr_image_options){sizeof(pr_image_options), 4, 4, .samples = 1, .threads = 1},
                               &rendering, error));
    pr_rendering_destroy(rendering);
    return PR_OK;
}

static pr_status make_and_ask(const void *pairs, pr_error *error)
{
    const pr_load_options load = {sizeof load, .commit = &(pr_commit_options){sizeof(pr_commit_options), .threads = 1}};
    pr_world *base, *world = NULL;
    PR_TRY(pr_world_from_cells(&cube, &load, &base, error));
    pr_status status = try_varying(base, pairs, &world, error);
    if (status == PR_OK)
        status = ask_everything(world, error);
    pr_world_destroy(world);
    pr_world_destroy(base);
    return status;
}

TEST(a_failed_allocation_is_an_error_and_leaks_nothing)
{
    assert_true(fail_each_allocation(make_and_ask, PAIRS("field", "S", "warp", "U", "clip", "x", "iso", "T=3,9",
                                                         "no-legend", "true")) > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(probes_give_values_gradients_and_components),
        cmocka_unit_test(rays_meet_what_is_left_and_get_its_values),
        cmocka_unit_test(a_warp_needs_none_of_the_callers_arrays_and_leaves_its_base_alone),
        cmocka_unit_test(another_step_is_found_after_the_working_folder_has_changed),
        cmocka_unit_test(patches_make_a_world),
        cmocka_unit_test(warnings_of_settings_reach_the_caller_once),
        cmocka_unit_test(a_picture_is_cut_alike_whenever_the_setting_is_given),
        cmocka_unit_test(a_rendering_outlives_its_world_and_saves_the_same_files),
        cmocka_unit_test(a_callback_stops_a_render_that_would_take_hours),
        cmocka_unit_test(wrong_arrays_are_refused),
        cmocka_unit_test(wrong_calls_are_refused),
        cmocka_unit_test(a_failed_allocation_is_an_error_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, make_cube, free_cube);
}
