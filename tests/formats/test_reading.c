/* Reading steps and fields on demand, and what frd and Gmsh files say of their runs. */
#include "scene/formats/read.h"
#include "tests/formats/meshes.h"

#include <stdio.h>
#include <sys/resource.h>

/* A triangle whose fields a and b are the step and its negative, at steps 1 to 3. */
static pr_bytes gmsh_run(const char *corner)
{
    pr_bytes text;
    FILE *stream = open_memstream(&text.data, &text.size);
    fprintf(stream, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 %s\n$EndNodes\n", corner);
    fputs("$Elements\n1\n1 2 0 1 2 3\n$EndElements\n$Comments\n$NodeData\n$EndComments\n", stream);
    for (int i = 2; i < 8; i++) {
        const int step = i / 2, value = i % 2 ? -step : step;
        fprintf(stream, "$NodeData\n1\n\"%c\"\n1\n%d\n3\n%d\n1\n3\n1 %d\n2 %d\n3 %d\n$EndNodeData\n", "ab"[i % 2], step,
                step, value, value, value);
    }
    fclose(stream);
    return text;
}

static pr_dataset parse(const char *name, pr_bytes text, const pr_dataset_options *options)
{
    pr_dataset dataset;
    pr_error error;
    assert_ok(pr_dataset_parse(name, text.data, text.size, options, &dataset, &error), &error);
    free(text.data);
    return dataset;
}

static pr_dataset at_step(const pr_dataset *opened, unsigned step)
{
    pr_dataset dataset;
    pr_error error;
    assert_ok(pr_dataset_read_step(opened, &(pr_dataset_options){.has_step = true, .step = step}, &dataset, &error),
              &error);
    return dataset;
}

static double first_value(const pr_dataset *dataset, size_t field)
{
    return pr_dataset_read_field(dataset, &dataset->fields.items[field], NULL, NULL) == PR_OK
               /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): it has just been read */
               ? dataset->fields.items[field].values[0]
               : NAN;
}

TEST(only_the_field_that_is_asked_for_is_decoded)
{
    pr_bytes text = gmsh_run("0 1 0");
    replace(&text, "3 -3\n", "3 oops\n");
    pr_dataset last = parse("run.msh", text, NULL), first = at_step(&last, 0);
    assert_null(last.fields.items[0].values);
    assert_near(first_value(&last, 0), 3, 0);
    pr_error error;
    assert_int_equal(pr_dataset_read_field(&last, &last.fields.items[1], NULL, &error), PR_BAD_INPUT);
    assert_holds(error.message, "run.msh:93:");
    assert_ptr_equal(first.cell_set.nodes.items, last.cell_set.nodes.items);
    pr_dataset_free(&last);
    assert_near(first_value(&first, 1), -1, 0);
    pr_dataset_free(&first);
}

static bool is_true(void *flag)
{
    return *(const bool *)flag;
}

TEST(a_reading_that_was_stopped_can_be_done_again)
{
    bool goes_on = true;
    const pr_dataset_options options = {.may_go_on = is_true, .context = &goes_on};
    pr_dataset dataset = parse("run.msh", gmsh_run("0 1 0"), &options), other;
    goes_on = false;
    assert_int_equal(pr_dataset_read_fields(&dataset, &options, NULL), PR_STOPPED);
    assert_int_equal(pr_dataset_open(RESULTS "frd/many.frd", NULL, &options, &other, NULL), PR_STOPPED);
    assert_near(first_value(&dataset, 0), 3, 0);
    pr_dataset_free(&dataset);
}

TEST(a_run_may_grow_while_it_is_open_but_not_be_written_anew)
{
    pr_bytes text = gmsh_run("0 1 0");
    const char *path = scratch_file("run.msh", text.data, text.size);
    pr_dataset dataset;
    pr_error error;
    assert_ok(pr_dataset_open(path, NULL, NULL, &dataset, &error), &error);
    FILE *file = fopen(path, "a");
    fputs("$NodeData\n", file);
    fclose(file);
    assert_near(first_value(&dataset, 0), 3, 0);
    replace(&text, " -3\n", " -77\n");
    write_text(path, text.data);
    assert_int_equal(pr_dataset_read_fields(&dataset, NULL, &error), PR_IO_ERROR);
    assert_holds(error.message, "has changed since it was opened");
    pr_dataset_free(&dataset);
    free(text.data);
}

TEST(more_files_may_be_open_than_there_are_descriptors)
{
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_NOFILE, &before), 0);
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &(struct rlimit){100, before.rlim_max}), 0);
    pr_dataset datasets[150];
    pr_error error;
    for (size_t i = 0; i < PR_COUNT_OF(datasets); i++)
        assert_ok(pr_dataset_open(RESULTS "frd/modes.frd", NULL, NULL, &datasets[i], &error), &error);
    for (size_t i = PR_COUNT_OF(datasets); i-- > 0;) {
        assert_ok(pr_dataset_read_fields(&datasets[i], NULL, &error), &error);
        pr_dataset_free(&datasets[i]);
    }
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &before), 0);
}

TEST(the_limit_on_expansion_names_the_option_that_sets_it)
{
    pr_bytes text;
    FILE *stream = open_memstream(&text.data, &text.size);
    fputs("*PART,NAME=P\n*NODE\n", stream);
    for (int i = 1; i <= 1000; i++)
        fprintf(stream, "%d,%d,%d\n", i, i, i % 2);
    fputs("*ELEMENT,TYPE=S3\n1,1,2,3\n*END PART\n", stream);
    for (int i = 0; i < 500; i++)
        fprintf(stream, "*INSTANCE,NAME=%d,PART=P\n*END INSTANCE\n", i);
    fclose(stream);
    pr_dataset dataset;
    pr_error error;
    assert_int_equal(
        pr_dataset_parse("a.inp", text.data, text.size, &(pr_dataset_options){.max_expansion = 1}, &dataset, &error),
        PR_BAD_INPUT);
    assert_holds(error.message, "--max-expansion");
    dataset = parse("a.inp", text, &(pr_dataset_options){.max_expansion = 200});
    assert_int_equal(dataset.cell_set.cells.count, 500);
    pr_dataset_free(&dataset);
}

/* Cuts a file `extra` bytes after the last `mark`, and then adds zeros. */
static void assert_cut_run(const char *name, pr_bytes text, const char *mark, size_t extra, size_t zeros, size_t steps)
{
    size_t end = text.size - strlen(mark);
    while (memcmp(text.data + end, mark, strlen(mark)) != 0)
        end--;
    const pr_bytes cut = {calloc(end + extra + zeros + 1, 1), end + extra + zeros};
    memcpy(cut.data, text.data, end + extra);
    free(text.data);
    pr_dataset dataset = parse(name, cut, NULL);
    assert_int_equal(dataset.times.count, steps);
    assert_int_equal(dataset.warnings.count, 1);
    assert_int_equal(pr_dataset_read_fields(&dataset, NULL, NULL), PR_OK);
    pr_dataset_free(&dataset);
}

TEST(a_run_that_was_cut_off_keeps_its_whole_steps)
{
    for (size_t zeros = 0; zeros <= 5000; zeros += 5000) {
        assert_cut_run("run.msh", gmsh_run("0 1 0"), "$NodeData\n1\n\"a\"\n1\n1\n", 30, zeros, 0);
        for (size_t extra = 1; extra < 52; extra++)
            assert_cut_run("run.msh", gmsh_run("0 1 0"), "$NodeData\n1\n\"a\"", extra, zeros, 2);
        assert_cut_run("run.frd", file_bytes(RESULTS "frd/modes.frd"), " -1 ", 20, zeros, 2);
    }
}

TEST(a_step_knows_whether_it_is_a_mode)
{
    pr_dataset modes = parse("a.frd", file_bytes(RESULTS "frd/modes.frd"), NULL);
    assert_true(modes.step_kind == PR_STEP_FREQUENCY && modes.mode == 3);
    pr_dataset buckled = parse("a.frd", file_bytes(RESULTS "frd/buckling.frd"), NULL), loaded = at_step(&buckled, 0);
    assert_true(buckled.step_kind == PR_STEP_BUCKLING && buckled.mode == 2);
    assert_true(loaded.step_kind == PR_STEP_TIME && loaded.mode == 0);
    pr_dataset harmonic = parse("a.frd", file_bytes(RESULTS "frd/many.frd"), NULL);
    assert_true(harmonic.step_kind == PR_STEP_FREQUENCY && harmonic.mode == 0);
    pr_dataset_free(&harmonic);
    pr_dataset_free(&modes);
    pr_dataset_free(&buckled);
    pr_dataset_free(&loaded);
}

TEST(a_removed_element_is_not_drawn)
{
    for (unsigned step = 0; step < 2; step++) {
        pr_mesh *mesh = read_mesh(RESULTS "frd/removed-element.frd",
                                  &(pr_mesh_options){.reading = {.has_step = true, .step = step}});
        assert_near(mesh_volume(mesh), 2 - step, 1e-12);
        assert_int_equal(mesh->dataset.warnings.count, step);
        pr_mesh_free(mesh);
    }
}

TEST(coordinates_show_their_precision)
{
    const struct {
        const char *corner;
        double precision;
    } cases[] = {{"0.1 0.25 0", 0},
                 {"0.333333 0.707107 0", 5e-6},
                 {"0.333333333 0.70710678 0", 5e-9},
                 {"0.3333333432674408 1 0", 0x1p-24},
                 {"0.3333333333333333 1 0", 0}};
    for (size_t i = 0; i < PR_COUNT_OF(cases); i++) {
        pr_dataset dataset = parse("run.msh", gmsh_run(cases[i].corner), NULL);
        assert_near(dataset.precision, cases[i].precision, 1e-18);
        pr_dataset_free(&dataset);
    }
    pr_dataset dataset = parse("a.frd", file_bytes(RESULTS "frd/modes.frd"), NULL);
    assert_near(dataset.precision, 5e-6, 1e-18);
    pr_dataset_free(&dataset);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_field_that_is_asked_for_is_decoded),
        cmocka_unit_test(a_reading_that_was_stopped_can_be_done_again),
        cmocka_unit_test(a_run_may_grow_while_it_is_open_but_not_be_written_anew),
        cmocka_unit_test(more_files_may_be_open_than_there_are_descriptors),
        cmocka_unit_test(the_limit_on_expansion_names_the_option_that_sets_it),
        cmocka_unit_test(a_run_that_was_cut_off_keeps_its_whole_steps),
        cmocka_unit_test(a_step_knows_whether_it_is_a_mode),
        cmocka_unit_test(a_removed_element_is_not_drawn),
        cmocka_unit_test(coordinates_show_their_precision),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
