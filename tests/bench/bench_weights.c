/* What weights cost: each model against itself with a weight on every control point. */
#include "tests/bench/bench.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 3 };

/* Smooth weights, from 0.6 to 1.65 in waves across the model, are like those of a spline. Random ones, from 0.9 to 1.1,
 * make a rougher surface. Either depends on the point alone, so that no seam opens. */
static double weight_at(const bench_model *model, pr_vec3 point, bool smooth)
{
    return smooth ? exp(0.5 * sin(6 * pr_dot(point, pr_vec(1, 2, 3)) / pr_box_diagonal(model->box)))
                  : 0.9 + 0.2 * 0x1p-64 * (double)pr_position_hash(point);
}

static pr_geometry *build_weighted(const bench_model *model, bool smooth)
{
    const pr_mesh *mesh = model->mesh;
    double *weights = bench_allocate(mesh->patch_count, 9 * sizeof *weights);
    for (size_t i = 0; i < 9 * mesh->patch_count; i++)
        weights[i] = weight_at(model, mesh->patches[i / 9].points[i % 9], smooth);
    pr_geometry *geometry;
    pr_error error;
    bench_check(pr_geometry_create(&geometry, &error), &error);
    bench_check(pr_geometry_add_rational_mesh(geometry, mesh->patches, weights, mesh->patch_count, NULL, &error),
                &error);
    bench_check(pr_geometry_add_object(geometry, 0, NULL, NULL, &error), &error);
    bench_check(pr_geometry_commit(geometry, NULL, &error), &error);
    free(weights);
    return geometry;
}

/* Prints the rate with weights as a share of the rate without, and frees the rays. */
static void compare(pr_geometry *const geometries[2], pr_ray *rays, pr_hit *hits)
{
    bench_rounds rates[2] = {0};
    for (int turn = 0; turn < 2 * ROUNDS; turn++)
        bench_record(&rates[turn % 2], bench_trace_rate(geometries[turn % 2], rays, hits));
    bench_print(bench_ratio(rates[1], rates[0]), 2, "x");
    free(rays);
}

int main(int argc, char **argv)
{
    const char *folder = bench_folder(argc, argv);
    pr_hit *hits = bench_allocate(BENCH_RAYS, sizeof *hits);
    memset(hits, 0, BENCH_RAYS * sizeof *hits);
    printf("\n| Model | Weights | Camera rays/s, over none | Incoherent rays/s, over none |\n|---|---|--:|--:|\n");
    for (int i = 0; i < 2 * BENCH_MODELS; i++) {
        const bool smooth = i < BENCH_MODELS;
        const bench_model model = bench_load(folder, bench_model_names[i % BENCH_MODELS]);
        pr_geometry *const geometries[2] = {bench_build(&model, PR_ISA_BEST, PR_SOLVER_IMPLICIT),
                                            build_weighted(&model, smooth)};
        printf("| %s | %s |", model.name, smooth ? "smooth" : "random");
        compare(geometries, bench_camera_rays(&model), hits);
        compare(geometries, bench_incoherent_rays(&model), hits);
        printf("\n");
        pr_geometry_destroy(geometries[0]);
        pr_geometry_destroy(geometries[1]);
        pr_mesh_free(model.mesh);
    }
    free(hits);
    return 0;
}
