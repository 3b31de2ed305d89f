/* The speed of F, of inside tests and nearest points, of voxels, and of crossing curves. */
#include <patchray/curves.h>
#include <patchray/implicit.h>
#include <patchray/locate.h>
#include <patchray/measure.h>

#include <stdio.h>
#include <stdlib.h>

#include "lib/base/transform.h"
#include "tests/bench/bench.h"
#include "tests/support/random.h"

enum { REPEATS = 3, POINTS = 1000000, NEAREST_POINTS = 100000, RESOLUTION = 512 };

static pr_vec3 *random_points(pr_box box, size_t count)
{
    uint64_t seed = 1;
    pr_vec3 *points = bench_allocate(count, sizeof *points);
    for (size_t i = 0; i < count; i++)
        points[i] = random_in_box(&seed, box);
    return points;
}

typedef double evaluator(const pr_implicit *implicit, pr_coordinates coordinates, pr_vec3 point);

static bench_rounds nanoseconds_each(evaluator *evaluate, const pr_implicit *implicit, const pr_vec3 *points)
{
    bench_rounds each = {0};
    double sum = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = bench_seconds();
        for (size_t i = 0; i < POINTS; i++)
            sum += evaluate(implicit, PR_IN_PATCH_FRAME, points[i]);
        bench_record(&each, 1e9 * (bench_seconds() - start) / POINTS);
    }
    if (!isfinite(sum))
        bench_fail("F is not finite");
    return each;
}

static void time_equation(pr_patch_kind kind, const char *name)
{
    const pr_box box = {{-1, -1, -1}, {1, 1, 1}};
    pr_vec3 *points = random_points(box, POINTS);
    pr_patch patch = {.kind = kind};
    for (int i = 0; i < 9; i++)
        patch.points[i] = points[i];
    pr_implicit *implicit = NULL;
    pr_error error;
    bench_rounds finding = {0};
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        pr_implicit_destroy(implicit);
        const double start = bench_seconds();
        bench_check(pr_implicit_create(&patch, &implicit, &error), &error);
        bench_record(&finding, 1e3 * (bench_seconds() - start));
    }
    printf("| %s | %u |", name, pr_implicit_degree(implicit));
    bench_print(finding, 2, "");
    bench_print(nanoseconds_each(pr_implicit_polynomial, implicit, points), 0, "");
    bench_print(nanoseconds_each(pr_implicit_determinant, implicit, points), 0, "");
    printf("\n");
    pr_implicit_destroy(implicit);
    free(points);
}

static pr_locator *locator_of(const pr_geometry *geometry, bool inside_only)
{
    const pr_locator_options options = {sizeof options, BENCH_THREADS, inside_only};
    pr_locator *locator;
    pr_error error;
    bench_check(pr_locator_create(geometry, &options, &locator, &error), &error);
    return locator;
}

static void time_points(const bench_model *model, const pr_geometry *geometry)
{
    pr_vec3 *points = random_points(model->box, POINTS);
    pr_location *locations = bench_allocate(POINTS, sizeof *locations);
    pr_nearest_point *nearest = bench_allocate(NEAREST_POINTS, sizeof *nearest);
    pr_locator *locator = locator_of(geometry, false);
    pr_error error;
    bench_rounds contains = {0}, distance = {0};
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = bench_seconds();
        bench_check(pr_contains(locator, points, POINTS, locations, BENCH_THREADS, &error), &error);
        const double middle = bench_seconds();
        bench_check(pr_nearest(locator, points, NEAREST_POINTS, nearest, BENCH_THREADS, &error), &error);
        bench_record(&contains, 1e-6 * POINTS / (middle - start));
        bench_record(&distance, 1e-6 * NEAREST_POINTS / (bench_seconds() - middle));
    }
    bench_print(contains, 1, "");
    bench_print(distance, 2, "");
    pr_locator_destroy(locator);
    free(points);
    free(locations);
    free(nearest);
}

/* From the committed geometry to the last cell of a full cube. Returns the error in the volume. */
static double time_voxels(const pr_geometry *geometry, bench_rounds *seconds)
{
    const size_t count = (size_t)RESOLUTION * RESOLUTION * RESOLUTION;
    pr_measures measures;
    pr_error error;
    const double start = bench_seconds();
    bench_check(pr_measure(geometry, BENCH_THREADS, &measures, &error), &error);
    const pr_vec3 centre = pr_box_centre(measures.bounds);
    const pr_box cube =
        pr_box_pad((pr_box){centre, centre}, 0.5 * pr_max_norm(pr_sub(measures.bounds.max, measures.bounds.min)));
    const pr_grid grid = pr_grid_around(cube, RESOLUTION, PR_Z_FASTEST);
    uint8_t *cells = bench_allocate(count, 1);
    pr_locator *locator = locator_of(geometry, true);
    bench_check(pr_voxelize(locator, &grid, 0, RESOLUTION, cells, BENCH_THREADS, &error), &error);
    bench_record(seconds, bench_seconds() - start);
    size_t filled = 0;
    for (size_t i = 0; i < count; i++)
        filled += cells[i];
    pr_locator_destroy(locator);
    free(cells);
    return (double)filled * pow(grid.spacing, 3) / measures.volume - 1;
}

/* With a copy of itself, turned about its centre and moved a little. */
static void time_crossing(const bench_model *model, const pr_geometry *geometry, bench_rounds *seconds)
{
    pr_transform turn = pr_transform_rotation(pr_vec(1, 2, 3), 40);
    turn.translation = pr_sub(pr_box_centre(model->box), pr_transform_vector(&turn, pr_box_centre(model->box)));
    turn.translation.x += 0.01 * pr_box_diagonal(model->box);
    pr_geometry *copy;
    pr_curves curves;
    pr_error error;
    bench_check(pr_geometry_create(&copy, &error), &error);
    bench_check(pr_geometry_add_mesh(copy, model->mesh->patches, model->mesh->patch_count, NULL, &error), &error);
    bench_check(pr_geometry_add_object(copy, 0, &turn, NULL, &error), &error);
    bench_check(pr_geometry_commit(copy, NULL, &error), &error);
    const pr_curve_options options = {.size = sizeof options, .threads = BENCH_THREADS};
    const double start = bench_seconds();
    bench_check(pr_intersect(geometry, copy, &options, &curves, &error), &error);
    bench_record(seconds, bench_seconds() - start);
    for (size_t i = 0; i < curves.polyline_count; i++)
        if (!curves.polylines[i].closed)
            bench_fail("%s crosses its copy in a curve that is not closed", model->name);
    pr_curves_free(&curves);
    pr_geometry_destroy(copy);
}

int main(int argc, char **argv)
{
    const char *folder = bench_folder(argc, argv);
    printf("\n| Patch | Degree | Finding F, ms | Polynomial, ns | Determinant, ns |\n|---|--:|--:|--:|--:|\n");
    time_equation(PR_TRIANGLE, "triangle");
    time_equation(PR_QUAD, "quad");

    printf("\n| Model | `contains`, M/s | `distance`, M/s | 512^3 voxels, s | Their volume's error | `intersect`, s |\n"
           "|---|--:|--:|--:|--:|--:|\n");
    for (int i = 0; i < BENCH_MODELS; i++) {
        const bench_model model = bench_load(folder, bench_model_names[i]);
        pr_geometry *geometry = bench_build(&model, PR_ISA_BEST, PR_SOLVER_IMPLICIT);
        printf("| %s |", model.name);
        time_points(&model, geometry);
        bench_rounds voxels = {0}, crossing = {0};
        double volume_error = 0;
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            volume_error = time_voxels(geometry, &voxels);
            time_crossing(&model, geometry, &crossing);
        }
        bench_print(voxels, 2, "");
        printf(" %.1e |", volume_error);
        bench_print(crossing, 2, "");
        printf("\n");
        pr_geometry_destroy(geometry);
        pr_mesh_free(model.mesh);
    }
    return EXIT_SUCCESS;
}
