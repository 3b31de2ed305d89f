/* The race with Embree. Prints the table of docs/performance.md, and writes it to rays.tsv among the models. */
#include "lib/base/array.h"
#include "lib/simd/dispatch.h"
#include "tests/bench/embree.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROUNDS = 3 };

typedef enum { INCOHERENT, CAMERA, OCCLUSION, BUILD, MEMORY, FIGURES } figure;

typedef struct {
    const char *name;
    double tolerance; /* Embree's; 0 for patchray */
    pr_isa isa;
    pr_solver solver;
    unsigned threads;
    bool fitted;
} contender;

enum { OURS, COARSE_PEER, OURS_AVX2, COARSE_PEER_AVX2, FINE_PEER, ONE_THREAD, FITTED = 8, CONTENDERS };

/* Who races on models of degree 2, and on those of higher degree. */
enum { QUADRATIC_CONTENDERS = (1 << FITTED) - 1, HIGH_DEGREE_CONTENDERS = 1 << OURS | 1 << FINE_PEER | 1 << FITTED };

static const contender contenders[CONTENDERS] = {
    {"patchray", 0, PR_ISA_BEST, PR_SOLVER_IMPLICIT, BENCH_THREADS, false},
    {.name = "Embree at 1e-4", .tolerance = 1e-4},
    {"patchray, avx2", 0, PR_ISA_AVX2, PR_SOLVER_IMPLICIT, BENCH_THREADS, false},
    {.name = "Embree at 1e-4, avx2", .tolerance = 1e-4, .isa = PR_ISA_AVX2},
    {.name = "Embree at 1e-6", .tolerance = 1e-6},
    {"patchray, one thread", 0, PR_ISA_BEST, PR_SOLVER_IMPLICIT, 1, false},
    {"patchray, baseline", 0, PR_ISA_BASELINE, PR_SOLVER_IMPLICIT, BENCH_THREADS, false},
    {"patchray, subdivision", 0, PR_ISA_BEST, PR_SOLVER_SUBDIVISION, BENCH_THREADS, false},
    {"the fitted patches", 0, PR_ISA_BEST, PR_SOLVER_IMPLICIT, BENCH_THREADS, true},
};

/* The least over the rounds: seconds, or bytes. */
typedef struct {
    double costs[FIGURES];
    size_t hits[BUILD], implicit_hits;
} result;

typedef struct {
    const bench_model *model;
    pr_ray *rays[BUILD];
    pr_hit *hits;
    bool *occluded;
} course;

static void record(result *best, figure which, double cost)
{
    best->costs[which] = best->costs[which] > 0 ? pr_min(best->costs[which], cost) : cost;
}

/* Each figure is the best of its quads' and its grids', with each quality of tree. */
static void run_embree(const course *race, const contender *peer, result *best)
{
    for (int choice = 0; choice < 4; choice++) {
        const embree_settings settings = {peer->tolerance, choice % 2, choice / 2, pr_isa_resolve(peer->isa)};
        embree_cost cost;
        bench_forget_memory();
        embree_scene *scene = embree_build(race->model, &settings, &cost);
        record(best, BUILD, cost.seconds);
        record(best, MEMORY, (double)cost.bytes);
        for (figure set = 0; set < BUILD; set++)
            record(best, set, embree_trace(scene, race->rays[set], set == OCCLUSION, set == CAMERA, &best->hits[set]));
        embree_free(scene);
    }
}

static void run_patchray(const course *race, const contender *own, result *best)
{
    bench_forget_memory();
    double start = bench_seconds();
    pr_geometry *geometry = (own->fitted ? bench_build_fitted : bench_build)(race->model, own->isa, own->solver);
    record(best, BUILD, bench_seconds() - start);
    record(best, MEMORY, (double)pr_geometry_bytes(geometry));
    best->implicit_hits = 0;
    for (figure set = 0; set < BUILD; set++) {
        start = bench_seconds();
        if (set == OCCLUSION)
            pr_occluded_batch(geometry, race->rays[set], BENCH_RAYS, race->occluded, own->threads);
        else
            pr_trace_batch(geometry, race->rays[set], BENCH_RAYS, race->hits, own->threads);
        record(best, set, bench_seconds() - start);
        best->hits[set] = 0;
        for (size_t i = 0; i < BENCH_RAYS; i++) {
            best->hits[set] += set == OCCLUSION ? race->occluded[i] : race->hits[i].object != PR_NO_OBJECT;
            best->implicit_hits += set != OCCLUSION && race->hits[i].degree > 0;
        }
    }
    pr_geometry_destroy(geometry);
}

/* Contenders take turns within each round, so that a busy spell of the machine falls on them all. */
static void run_model(const bench_model *model, unsigned racing, result results[CONTENDERS])
{
    pr_ray *incoherent = bench_incoherent_rays(model), *camera = bench_camera_rays(model);
    const course race = {model,
                         {incoherent, camera, incoherent},
                         bench_allocate(BENCH_RAYS, sizeof(pr_hit)),
                         bench_allocate(BENCH_RAYS, sizeof(bool))};
    for (int turn = 0; turn < ROUNDS * CONTENDERS; turn++) {
        const contender *next = &contenders[turn % CONTENDERS];
        if (pr_isa_available(next->isa) && racing >> turn % CONTENDERS & 1)
            (next->tolerance > 0 ? run_embree : run_patchray)(&race, next, &results[turn % CONTENDERS]);
    }
    for (figure set = 0; set < BUILD; set++)
        if (fabs((double)results[OURS].hits[set] - (double)results[FINE_PEER].hits[set]) > 1e-4 * BENCH_RAYS)
            bench_fail("%s: %zu rays hit, but %zu in Embree", model->name, results[OURS].hits[set],
                       results[FINE_PEER].hits[set]);
    free(incoherent);
    free(camera);
    free(race.hits);
    free(race.occluded);
}

static void print_model(const bench_model *model, const result results[CONTENDERS], FILE *table)
{
    const size_t *hits = results[OURS].hits;
    printf("\n%s: %zu patches; %.0f%% of incoherent and %.0f%% of camera rays hit, %.2f%% of them by the equation\n\n",
           model->name, model->mesh->patch_count, 100.0 * (double)hits[INCOHERENT] / BENCH_RAYS,
           100.0 * (double)hits[CAMERA] / BENCH_RAYS,
           100.0 * (double)results[OURS].implicit_hits / (double)(hits[INCOHERENT] + hits[CAMERA]));
    printf("| %-21s | Incoherent Mray/s | Camera Mray/s | Occlusion Mray/s | Build ms | Memory MB |\n", "");
    printf("|---|--:|--:|--:|--:|--:|\n");
    for (int i = 0; i < CONTENDERS; i++) {
        const double *cost = results[i].costs, rays = 1e-6 * BENCH_RAYS;
        if (cost[BUILD] == 0)
            continue;
        printf("| %-21s | %17.1f | %13.1f | %16.1f | %8.1f | %9.1f |\n", contenders[i].name, rays / cost[INCOHERENT],
               rays / cost[CAMERA], rays / cost[OCCLUSION], 1e3 * cost[BUILD], 1e-6 * cost[MEMORY]);
        fprintf(table, "%s\t%s\t%.2f\t%.2f\t%.2f\n", model->name, contenders[i].name, rays / cost[INCOHERENT],
                rays / cost[CAMERA], rays / cost[OCCLUSION]);
    }
    fflush(stdout);
}

static void print_ratios(result (*results)[CONTENDERS], int models, int own, int other)
{
    printf("| %s over %s |", contenders[own].name, contenders[other].name);
    for (figure which = 0; which < (other == ONE_THREAD ? BUILD : FIGURES); which++) {
        double ratios[BENCH_MODELS];
        for (int model = 0; model < models; model++)
            ratios[model] = results[model][own].costs[which] / results[model][other].costs[which];
        const double cost = bench_geometric_mean(ratios, (size_t)models);
        printf(" %.2fx |", which < BUILD ? 1 / cost : cost);
    }
    printf(other == ONE_THREAD ? " | |\n" : "\n");
}

static void race_high_degree(bench_model model, FILE *table)
{
    result results[1][CONTENDERS] = {0};
    run_model(&model, HIGH_DEGREE_CONTENDERS, results[0]);
    print_model(&model, results[0], table);
    print_ratios(results, 1, OURS, FITTED);
    print_ratios(results, 1, OURS, FINE_PEER);
    pr_mesh_free(model.mesh);
}

int main(int argc, char **argv)
{
    const char *folder = bench_folder(argc, argv);
    char path[4096];
    snprintf(path, sizeof path, "%s/rays.tsv", folder);
    FILE *table = fopen(path, "w");
    if (!table)
        bench_fail("can't write %s", path);
    fprintf(table, "model\ttracer\tincoherent\tcamera\tocclusion\n");
    printf("Embree %s. Both run on %s, unless another is named\n", embree_version(),
           pr_isa_name(pr_isa_resolve(PR_ISA_BEST)));
    result results[BENCH_MODELS][CONTENDERS] = {0};
    for (int i = 0; i < BENCH_MODELS; i++) {
        const bench_model model = bench_load(folder, bench_model_names[i]);
        run_model(&model, QUADRATIC_CONTENDERS, results[i]);
        print_model(&model, results[i], table);
        pr_mesh_free(model.mesh);
    }
    printf("\n| Geometric mean | Incoherent rays/s | Camera rays/s | Occlusion rays/s | Build time | Memory |\n");
    printf("|---|--:|--:|--:|--:|--:|\n");
    print_ratios(results, BENCH_MODELS, OURS, COARSE_PEER);
    if (pr_isa_available(PR_ISA_AVX2))
        print_ratios(results, BENCH_MODELS, OURS_AVX2, COARSE_PEER_AVX2);
    print_ratios(results, BENCH_MODELS, OURS, FINE_PEER);
    print_ratios(results, BENCH_MODELS, OURS, ONE_THREAD);
    race_high_degree(bench_load(folder, "torus-order4"), table);
    race_high_degree(bench_load(folder, "bracket-order4"), table);
    const char *other = getenv("PATCHRAY_BENCH_MODEL"); /* such as the Utah teapot */
    if (other)
        race_high_degree(bench_read(other, other), table);
    return fclose(table) != 0;
}
