/* The steps of a scene's files pair by their times. */
#include "scene/description/fields.h"
#include "tests/scene/scenes.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

#include <stdio.h>

#define TRIANGLE                                                                                                       \
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n$Elements\n1\n1 2 0 1 2 "  \
    "3\n$EndElements\n"
#define STEP(name, time, number, value)                                                                                \
    "$ElementData\n1\n\"" name "\"\n1\n" #time "\n3\n" #number "\n1\n1\n1 " #value "\n$EndElementData\n"

static int write_models(void **state)
{
    enter_scratch_folder(state);
    write_text("a.msh", TRIANGLE STEP("T", 0, 0, 10) STEP("T", 0.1, 1, 11) STEP("T", 0.2, 2, 12) STEP("T", 0.3, 3, 13)
                            STEP("early", 0.1, 1, 5));
    write_text("late.msh", TRIANGLE STEP("T", 0.10000000149, 0, 21) STEP("T", 0.3, 1, 23));
    write_text("b.msh", TRIANGLE STEP("T", 0, 5, 15) STEP("T", 0, 6, 16));
    write_text("c.msh", TRIANGLE STEP("T", 0, 6, 26) STEP("T", 0, 7, 27));
    return 0;
}

static pr_scene *read_pair(const char *first, const char *second, const char *keys)
{
    char text[200];
    snprintf(text, sizeof text, "{\"objects\": [{\"file\": \"%s\"}, {\"file\": \"%s\"}], %s}", first, second, keys);
    write_text("scene.json", text);
    pr_scene *scene;
    pr_error error;
    assert_ok(load_scene((pr_source_input){.name = "scene.json"}, NULL, &scene, &error), &error);
    return scene;
}

/* Also frees the scene. `warning` is NULL if there must be none. */
static void assert_values(pr_scene *scene, size_t steps, double first, double second, const char *warning)
{
    pr_strings warnings = {0};
    pr_error error;
    assert_ok(pr_scene_read_fields(scene, &scene->settings, false, &warnings, &error), &error);
    assert_ok(pr_scene_read_field(scene, "T", NULL, &error), &error);
    assert_int_equal(scene->step_count, steps);
    assert_int_equal(scene->objects.count, 2);
    assert_near(pr_dataset_field(&scene->meshes.items[0]->dataset, "T")->values[0], first, 0);
    assert_near(pr_dataset_field(&scene->meshes.items[1]->dataset, "T")->values[0], second, 0);
    assert_int_equal(warnings.count, warning != NULL);
    assert_true(!warning || strstr(warnings.items[0], warning));
    pr_strings_free(&warnings);
    release_scene(scene);
}

TEST(files_pair_by_time_even_if_it_is_rounded)
{
    assert_values(read_pair("a.msh", "late.msh", "\"field\": \"T\", \"step\": 1"), 4, 11, 21, NULL);
    assert_values(read_pair("a.msh", "late.msh", "\"field\": \"T\", \"step\": 3"), 4, 13, 23, NULL);
}

TEST(files_with_no_times_pair_by_number)
{
    assert_values(read_pair("b.msh", "c.msh", "\"field\": \"T\", \"step\": 1"), 3, 16, 26, NULL);
}

TEST(a_field_at_another_time_says_so)
{
    assert_values(read_pair("a.msh", "late.msh", "\"field\": \"T\", \"step\": 2"), 4, 12, 21,
                  "late.msh has no values at this step, of time 0.2; those of time 0.1 are used");
    assert_values(read_pair("a.msh", "late.msh", "\"field\": \"early\""), 4, 13, 23, "those of time 0.1 are used");
}

TEST(a_file_has_no_values_before_its_first_step)
{
    pr_scene *scene = read_pair("a.msh", "late.msh", "\"step\": 0");
    pr_quantity *quantities;
    pr_error error;
    assert_int_equal(pr_scene_quantities(scene, "T", "", &quantities, &error), PR_BAD_INPUT);
    assert_non_null(strstr(error.message, "in late.msh its times are from 0.1 to 0.3"));
    free(quantities);
    release_scene(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_pair_by_time_even_if_it_is_rounded),
        cmocka_unit_test(files_with_no_times_pair_by_number),
        cmocka_unit_test(a_field_at_another_time_says_so),
        cmocka_unit_test(a_file_has_no_values_before_its_first_step),
    };
    return cmocka_run_group_tests(tests, write_models, NULL);
}
