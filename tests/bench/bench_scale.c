/* What ten times the patches cost, and how fast rays are among a million. */
#include "tests/bench/bench.h"

#include "lib/base/vec3.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 3 };
enum { BUILD, MEMORY, RATE, FIGURES };

static void measure(const bench_model *model, const pr_ray *rays, pr_hit *hits, bench_rounds figures[FIGURES])
{
    bench_start_afresh();
    const double start = bench_seconds();
    pr_geometry *geometry = bench_build(model, PR_ISA_BEST, PR_SOLVER_IMPLICIT);
    bench_record(&figures[BUILD], 1e3 * (bench_seconds() - start));
    bench_record(&figures[MEMORY], 1e-6 * (double)pr_geometry_bytes(geometry));
    bench_record(&figures[RATE], bench_trace_rate(geometry, rays, hits));
    pr_geometry_destroy(geometry);
}

int main(int argc, char **argv)
{
    const char *folder = bench_folder(argc, argv);
    const bench_model models[2] = {bench_load(folder, "cone-100k"), bench_load(folder, "cone-1m")};
    bench_rounds figures[2][FIGURES] = {0};
    pr_ray *rays = bench_incoherent_rays(&models[0]);
    pr_hit *hits = bench_allocate(BENCH_RAYS, sizeof *hits);
    for (int turn = 0; turn < 2 * ROUNDS; turn++)
        measure(&models[turn % 2], rays, hits, figures[turn % 2]);
    printf("\n| Patches | Build ms | Memory MB | Incoherent Mray/s |\n|--:|--:|--:|--:|\n");
    for (int i = 0; i < 2; i++) {
        printf("| %zu |", models[i].mesh->patch_count);
        for (int which = 0; which < FIGURES; which++)
            bench_print(figures[i][which], which == RATE, "");
        printf("\n");
        pr_mesh_free(models[i].mesh);
    }
    free(rays);
    free(hits);
    return 0;
}
