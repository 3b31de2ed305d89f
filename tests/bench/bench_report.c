/* The true extremes of von Mises stress in curved tet10 cells, and its integral, beside loading those from raw binary.
 */
#include "tests/bench/block.h"

#include "scene/report/extremes.h"
#include "scene/report/integrals.h"
#include "scene/report/report.h"
#include "scene/report/selection.h"
#include "scene/world/state.h"

#include <stdio.h>

enum { RUNS = 5, ARRAYS = 5 };

static void write_item(FILE *file, int array, size_t side, size_t item)
{
    const pr_vec3 p = block_point(side, item);
    size_t points[10];
    if (array == 0)
        for (int i = 0; i < 6; i++)
            fwrite(&(double){60 - 9 * i + 50 * cos(7 * p.z + i) * sin(5 * p.x + i * p.y + i)}, sizeof(double), 1, file);
    if (array == 1)
        fwrite(&p, sizeof p, 1, file);
    if (array == 2) {
        block_cell(side, item, points);
        fwrite(points, sizeof points, 1, file);
    }
    if (array == 3)
        fwrite(&(size_t){10 * (item + 1)}, sizeof(size_t), 1, file);
    if (array == 4)
        fputc(24, file);
}

static void write_block(const char *path, size_t side)
{
    static const char *const heads[ARRAYS] = {"<PointData><DataArray type='Float64' Name='S' NumberOfComponents='6'",
                                              "</PointData><Points><DataArray type='Float64' NumberOfComponents='3'",
                                              "</Points><Cells><DataArray type='Int64' Name='connectivity'",
                                              "<DataArray type='Int64' Name='offsets'",
                                              "<DataArray type='UInt8' Name='types'"};
    static const size_t item_sizes[ARRAYS] = {48, 24, 80, 8, 1};
    const size_t counts[2] = {block_point_count(side), block_cell_count(side)};
    FILE *file = fopen(path, "wb");
    if (!file)
        bench_fail("can't write %s", path);
    fprintf(file,
            "<VTKFile type='UnstructuredGrid' version='2.2' header_type='UInt64'><UnstructuredGrid>"
            "<Piece NumberOfPoints='%zu' NumberOfCells='%zu'>",
            counts[0], counts[1]);
    size_t offset = 0;
    for (int i = 0; i < ARRAYS; offset += 8 + counts[i > 1] * item_sizes[i], i++)
        fprintf(file, "%s format='appended' offset='%zu'/>", heads[i], offset);
    fputs("</Cells></Piece></UnstructuredGrid><AppendedData encoding='raw'>_", file);
    for (int i = 0; i < ARRAYS; i++) {
        fwrite(&(uint64_t){counts[i > 1] * item_sizes[i]}, sizeof(uint64_t), 1, file);
        for (size_t item = 0; item < counts[i > 1]; item++)
            write_item(file, i, side, item);
    }
    fputs("</AppendedData></VTKFile>", file);
    if (fclose(file) != 0)
        bench_fail("can't write %s", path);
}

/* Records the seconds of the extremes, of the integral, and of all that `info --field` adds. */
static void measure(const pr_scene *scene, bench_rounds seconds[3])
{
    pr_error error;
    pr_quantity *quantities;
    pr_portions cells = {.scene = scene};
    pr_found_extreme ends[2];
    pr_integral integral;
    pr_field_report report;
    pr_strings warnings = {0};
    pr_settings settings = scene->settings;
    settings.field.name = "S:mises";
    bench_check(pr_scene_quantities(scene, "S", "mises", &quantities, &error), &error);
    double times[4] = {bench_seconds()};
    bool done = pr_select_shown(quantities, true, &cells) && pr_find_extremes(&cells, quantities, true, ends);
    times[1] = bench_seconds();
    done = done && pr_integrate(&cells, quantities, 3, -1, &integral);
    times[2] = bench_seconds();
    bench_check(pr_report_field(scene, &settings, &report, &warnings, &error), &error);
    times[3] = bench_seconds();
    if (!done || warnings.count > 0 || fabs(report.cells.max.value / ends[1].value - 1) > 1e-9 ||
        report.cells.integral != integral.value)
        bench_fail("the report is in doubt");
    for (int i = 0; i < 3; i++)
        bench_record(&seconds[i], times[i + 1] - times[i]);
    pr_portions_free(&cells);
    free(quantities);
}

int main(int argc, char **argv)
{
    static const size_t sides[] = {26, 56};
    char paths[2][4096];
    load_cost loads[2];
    for (int i = 0; i < 2; i++) { /* in processes of their own, which must start before any thread does */
        snprintf(paths[i], sizeof paths[i], "%s/report-%d.vtu", bench_folder(argc, argv), i);
        write_block(paths[i], sides[i]);
        loads[i] = block_load(paths[i], sides[i], RUNS);
    }
    printf("\nA report on von Mises stress, as multiples of the loading\n\n"
           "| Cells | Loading, s | Both extremes | The integral | The whole report | The whole report, s |\n"
           "|---|--:|--:|--:|--:|--:|\n");
    for (int i = 0; i < 2; i++) {
        pr_state *state;
        pr_error error;
        bench_rounds seconds[3] = {0};
        const pr_read_options options = {.commit.threads = BENCH_THREADS};
        bench_check(pr_state_load(&(pr_source_input){.name = paths[i]}, &options, &state, &error), &error);
        for (int run = 0; run < RUNS; run++)
            measure(&state->scene, seconds);
        printf("| %zu |", block_cell_count(sides[i]));
        bench_print(loads[i].seconds, 3, "");
        for (int k = 0; k < 3; k++)
            bench_print(bench_ratio(seconds[k], loads[i].seconds), 2, "x");
        bench_print(seconds[2], 3, "");
        putchar('\n');
        pr_state_release(state);
        remove(paths[i]);
    }
    return 0;
}
