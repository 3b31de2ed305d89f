/* A report through the public functions, also when memory runs out. */
#include <patchray/world.h>

#include "lib/base/error.h"
#include "tests/support/allocations.h"
#include "tests/support/check.h"

/* The unit cube, with u = (x, 2y, 0). */
static pr_world *make_cube(void)
{
    static const pr_vec3 nodes[] = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0},
                                    {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}};
    static const double values[] = {0, 0, 0, 1, 0, 0, 1, 2, 0, 0, 2, 0, 0, 0, 0, 1, 0, 0, 1, 2, 0, 0, 2, 0};
    const pr_cell_arrays cells = {.size = sizeof cells,
                                  .nodes = nodes,
                                  .node_count = 8,
                                  .types = (const uint8_t[]){12},
                                  .offsets = (const int64_t[]){0, 8},
                                  .cell_count = 1,
                                  .connectivity = (const int64_t[]){0, 1, 2, 3, 4, 5, 6, 7},
                                  .connectivity_count = 8,
                                  .point_fields = &(pr_field_array){"u", values, 8, 3, NULL},
                                  .point_field_count = 1,
                                  .groups = &(pr_cell_group){"all", (const int64_t[]){0}, 1},
                                  .group_count = 1};
    const pr_commit_options commit = {.size = sizeof commit, .threads = 1};
    pr_world *world;
    pr_error error;
    assert_ok(
        pr_world_from_cells(&cells, &(pr_load_options){sizeof(pr_load_options), .commit = &commit}, &world, &error),
        &error);
    return world;
}

typedef struct {
    pr_world *world;
    pr_report_options options;
} question;

static pr_status ask(const void *context, pr_error *error)
{
    const question *q = context;
    pr_field_report report = {.size = sizeof report};
    PR_TRY(pr_world_report(q->world, &q->options, &report, error));
    assert_near(report.cells.max.value, 3, 1e-14);
    assert_near(report.cells.integral, 1.5, 1e-14);
    assert_near(report.surface.flux, 1.25, 1e-14);
    assert_near(report.resultant.x, 12, 1e-14);
    return PR_OK;
}

static pr_status list_cells(const void *world, pr_error *error)
{
    pr_cell_arrays *cells;
    PR_TRY(pr_world_cells(world, &cells, error));
    assert_int_equal(cells->types[0], 12);
    pr_cell_arrays_destroy(cells);
    return PR_OK;
}

TEST(a_report_survives_a_failed_allocation)
{
    static const char *const settings[][2] = {{"field", "v:x"},
                                              {"define", "v=u[a]+u[b], 0"},
                                              {"components", "u=a,b,c"},
                                              {"group", "all"},
                                              {"slice", "x=0.25"}};
    pr_options *options;
    pr_error error;
    assert_ok(pr_options_create(&options, &error), &error);
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
        assert_ok(pr_options_set(options, settings[i][0], settings[i][1], &error), &error);
    const question q = {make_cube(), {.size = sizeof q.options, .settings = options}};
    assert_true(fail_each_allocation(ask, &q) > 30);
    assert_true(fail_each_allocation(list_cells, q.world) > 5);
    pr_options_destroy(options);
    pr_world_destroy(q.world);
}

TEST(an_older_callers_report_is_not_overrun)
{
    pr_world *world = make_cube();
    pr_options *options;
    pr_error error;
    pr_field_report report = {.size = offsetof(pr_field_report, node_sum), .node_sum = -1};
    assert_int_equal(pr_world_report(world, NULL, &report, &error), PR_BAD_CALL);
    assert_ok(pr_options_create(&options, &error), &error);
    assert_ok(pr_options_set(options, "field", "u:y", &error), &error);
    assert_ok(
        pr_world_report(world, &(pr_report_options){sizeof(pr_report_options), .settings = options}, &report, &error),
        &error);
    assert_near(report.surface.flux, 3, 1e-14);
    assert_near(report.node_sum, -1, 0);
    pr_options_destroy(options);
    pr_world_destroy(world);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_report_survives_a_failed_allocation),
        cmocka_unit_test(an_older_callers_report_is_not_overrun),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
