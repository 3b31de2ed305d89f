/* What each change to a world reads and builds. The listener of a source hears of every file that is read for it. */
#include "renderer/transport/prepared_scene.h"
#include "scene/description/fields.h"
#include "tests/support/check.h"
#include "tests/support/scratch.h"

#include <stdio.h>
#include <unistd.h>

enum { STEPS = 3 };

/* A tetrahedron in XDMF. Each field has a file for each step, so a count of files is a count of arrays. */
static void write_run(const char *name, double first_time)
{
    static const char *const fields[][3] = {{"T", "Scalar", "4"}, {"P", "Scalar", "4"}, {"U", "Vector", "4 3"}};
    char path[40];
    snprintf(path, sizeof path, "%s.xdmf", name);
    FILE *file = fopen(path, "w");
    fputs("<Xdmf><Domain><Grid GridType='Collection' CollectionType='Temporal'>", file);
    for (int step = 0; step < STEPS; step++) {
        fprintf(file,
                "<Grid><Time Value='%g'/><Topology TopologyType='Tetrahedron' NumberOfElements='1'>"
                "<DataItem Dimensions='1 4' NumberType='Int'>0 1 2 3</DataItem></Topology>"
                "<Geometry><DataItem Dimensions='4 3'>0 0 0 1 0 0 0 1 0 0 0 1</DataItem></Geometry>",
                first_time + step);
        for (size_t i = 0; i < PR_COUNT_OF(fields); i++) {
            const double values[12] = {step, step + 0.25, step + 0.5, step + 1};
            snprintf(path, sizeof path, "%s-%s%d.bin", name, fields[i][0], step);
            scratch_file(path, values, sizeof values);
            fprintf(file,
                    "<Attribute Name='%s' AttributeType='%s'>"
                    "<DataItem Dimensions='%s' Precision='8' Format='Binary'>%s</DataItem></Attribute>",
                    fields[i][0], fields[i][1], fields[i][2], path);
        }
        fputs("</Grid>", file);
    }
    fputs("</Grid></Domain></Xdmf>", file);
    fclose(file);
}

static int write_models(void **state)
{
    enter_scratch_folder(state);
    write_run("a", 0);
    write_run("b", 1);
    return 0;
}

static char heard[400];
static int questions_left;

static void hear(void *unused, const char *path)
{
    (void)unused;
    snprintf(heard + strlen(heard), sizeof heard - strlen(heard), "%s ", path);
}

static bool may_go_on(void *unused)
{
    (void)unused;
    return questions_left-- != 0;
}

static pr_status open_view(const char *path, pr_view **view, pr_error *error)
{
    pr_source *source;
    *view = NULL;
    PR_TRY(
        pr_source_open(&(pr_source_input){.name = path}, &(pr_read_options){.may_go_on = may_go_on}, &source, error));
    source->scene->reading.listener = (pr_file_listener){hear, NULL};
    pr_settings settings = source->scene->settings;
    settings.field.name = "T";
    const pr_status status = pr_view_of_source(source, &settings, NULL, view, error);
    pr_source_release(source);
    return status;
}

static pr_view *view_of(const char *path)
{
    pr_view *view;
    pr_error error;
    questions_left = -1;
    assert_ok(open_view(path, &view, &error), &error);
    assert_ok(pr_view_prepare(view, &error), &error);
    return view;
}

/* Puts a view with these settings in place of `*view`, and returns whether it has the same geometry and lighting. */
static bool change(pr_view **view, const pr_settings *settings, const char *files_read)
{
    pr_view *before = *view;
    pr_error error;
    heard[0] = '\0';
    assert_ok(pr_view_of_source(before->state->source, settings, before, view, &error), &error);
    assert_ok(pr_view_prepare(*view, &error), &error);
    assert_string_equal(heard, files_read);
    const pr_prepared_scene *old = pr_prepared_of(before), *now = pr_prepared_of(*view);
    const bool is_shared = now->geometry == old->geometry && now->finishes == old->finishes;
    assert_ptr_equal(now->images.textures.items, old->images.textures.items);
    assert_ptr_equal(now->scene->meshes.items[0]->shape.cells.items, old->scene->meshes.items[0]->shape.cells.items);
    pr_view_release(before);
    return is_shared;
}

static double first_value(const pr_view *view, size_t mesh)
{
    return pr_dataset_field(&view->scene->meshes.items[mesh]->dataset, view->settings.field.name)->values[0];
}

TEST(a_step_a_field_a_cut_and_a_warp_each_read_what_they_lack)
{
    pr_view *view = view_of("a.xdmf");
    pr_settings settings = view->settings;
    settings.step = 1;
    assert_true(change(&view, &settings, "a-T1.bin "));
    assert_near(first_value(view, 0), 1, 0);
    settings.field.name = "P";
    assert_true(change(&view, &settings, "a-P1.bin "));
    settings.cutaway.clips = (pr_plane_list){1, {{.normal = {1, 0, 0}, .through_centre = true}}};
    settings.cutaway.iso = (pr_iso_settings){.name = "T", .level_count = 1, .levels = {1.5}};
    assert_true(change(&view, &settings, ""));
    settings.warp = (pr_warp){"U", 0.1, false};
    assert_false(change(&view, &settings, "a-U1.bin "));
    settings.warp.scale = 0.2;
    assert_false(change(&view, &settings, ""));
    assert_near(view->scene->meshes.items[0]->shape.nodes.items[0].x, 0.2, 0);
    settings.field.name = "U";
    assert_true(change(&view, &settings, ""));
    settings.step = 0;
    assert_false(change(&view, &settings, "a-U0.bin a-T0.bin "));
    pr_view_release(view);
}

TEST(each_file_of_a_scene_reads_its_own_step_if_that_changes)
{
    write_text("still.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    write_text("scene.json",
               "{\"objects\": [{\"file\": \"a.xdmf\"}, {\"file\": \"b.xdmf\"}, {\"file\": \"still.obj\"}], "
               "\"clip\": [\"x=0.2\"]}");
    pr_view *view = view_of("scene.json");
    assert_int_equal(unlink("scene.json") || unlink("still.obj"), 0);
    pr_settings settings = view->settings;
    settings.step = 1;
    assert_true(change(&view, &settings, "a-T1.bin b-T0.bin "));
    settings.step = 2;
    assert_true(change(&view, &settings, "a-T2.bin b-T1.bin "));
    assert_near(first_value(view, 0), 2, 0);
    assert_near(first_value(view, 1), 1, 0);
    pr_view_release(view);
}

TEST(a_load_stops_wherever_it_is_told_to)
{
    pr_view *view = NULL;
    pr_error error;
    int stops = 0;
    for (questions_left = 0; open_view("a.xdmf", &view, &error) != PR_OK; questions_left = ++stops)
        assert_int_equal(error.status, PR_STOPPED);
    assert_true(stops > 3 && questions_left >= 0);
    assert_near(first_value(view, 0), 2, 0);
    pr_view_release(view);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_step_a_field_a_cut_and_a_warp_each_read_what_they_lack),
        cmocka_unit_test(each_file_of_a_scene_reads_its_own_step_if_that_changes),
        cmocka_unit_test(a_load_stops_wherever_it_is_told_to),
    };
    return cmocka_run_group_tests(tests, write_models, NULL);
}
