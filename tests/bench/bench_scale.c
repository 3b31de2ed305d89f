/* What ten times the patches cost, and how fast rays are among a million. */
#include "tests/bench/bench.h"

#include "lib/base/vec3.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 5 };

typedef struct {
    double patches, build, bytes, trace;
} cost;

static void measure(const bench_model *model, pr_hit *hits, cost *best)
{
    bench_forget_memory();
    double start = bench_seconds();
    pr_geometry *geometry = bench_build(model, PR_ISA_BEST, PR_SOLVER_IMPLICIT);
    const double build = bench_seconds() - start;
    pr_ray *rays = bench_incoherent_rays(model);
    start = bench_seconds();
    pr_trace_batch(geometry, rays, BENCH_RAYS, hits, BENCH_THREADS);
    *best = (cost){(double)model->mesh->patch_count, pr_min(build, best->build), (double)pr_geometry_bytes(geometry),
                   pr_min(bench_seconds() - start, best->trace)};
    free(rays);
    pr_geometry_destroy(geometry);
}

int main(int argc, char **argv)
{
    const char *folder = bench_folder(argc, argv);
    const bench_model models[2] = {bench_load(folder, "cone-100k"), bench_load(folder, "cone-1m")};
    cost costs[2] = {{.build = INFINITY, .trace = INFINITY}, {.build = INFINITY, .trace = INFINITY}};
    pr_hit *hits = bench_allocate(BENCH_RAYS, sizeof *hits);
    for (int turn = 0; turn < 2 * ROUNDS; turn++)
        measure(&models[turn % 2], hits, &costs[turn % 2]);
    printf("\n| Patches | Build ms | Memory MB | Incoherent Mray/s |\n|--:|--:|--:|--:|\n");
    for (int i = 0; i < 2; i++) {
        printf("| %.0f | %.0f | %.0f | %.1f |\n", costs[i].patches, 1e3 * costs[i].build, 1e-6 * costs[i].bytes,
               1e-6 * BENCH_RAYS / costs[i].trace);
        pr_mesh_free(models[i].mesh);
    }
    printf("| %.2fx | %.2fx | %.2fx | |\n", costs[1].patches / costs[0].patches, costs[1].build / costs[0].build,
           costs[1].bytes / costs[0].bytes);
    free(hits);
    return 0;
}
