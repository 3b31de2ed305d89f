/* The race with Embree: bench_rays MODELS [quick [avx512]]. It prints its tables, and writes rays.tsv among the
 * models. `quick` runs only the race with Embree at 1e-4, on AVX2 unless AVX-512 is named. */
#include "lib/base/array.h"
#include "lib/simd/dispatch.h"
#include "tests/bench/embree.h"

#include <stdio.h>
#include <stdlib.h>

/* The contenders from FINE_PEER on are slow, and run fewer rounds. */
enum { ROUNDS = 7, FEW_ROUNDS = 3 };

/* Mray/s for each set of rays, then milliseconds and megabytes. */
typedef enum { INCOHERENT, CAMERA, OCCLUSION, BUILD, MEMORY, FIGURES } figure;

typedef struct {
    const char *name;
    double tolerance; /* how far its surface is from the true one, as a share of the model's diagonal */
    pr_isa isa;
    pr_solver solver;
    bool is_embree, one_thread, fitted;
} contender;

enum { OURS, COARSE_PEER, OURS_AVX2, COARSE_PEER_AVX2, FINE_PEER, ONE_THREAD, SUBDIVISION, FITTED, CONTENDERS };

/* Who races, as bits. */
enum {
    ON_QUADRATIC = (1 << FITTED) - 1,
    ON_AVX2 = 1 << OURS_AVX2 | 1 << COARSE_PEER_AVX2,
    ON_HIGH_DEGREE = 1 << OURS | 1 << FINE_PEER | 1 << FITTED
};

static const contender contenders[CONTENDERS] = {
    {.name = "patchray"},
    {.name = "Embree at 1e-4", .tolerance = 1e-4, .is_embree = true},
    {.name = "patchray, avx2", .isa = PR_ISA_AVX2},
    {.name = "Embree at 1e-4, avx2", .tolerance = 1e-4, .isa = PR_ISA_AVX2, .is_embree = true},
    {.name = "Embree at 1e-6", .tolerance = 1e-6, .is_embree = true},
    {.name = "patchray, one thread", .one_thread = true},
    {.name = "patchray, subdivision", .solver = PR_SOLVER_SUBDIVISION},
    {.name = "the fitted patches", .tolerance = 1e-4, .fitted = true},
};

typedef struct {
    bench_rounds figures[FIGURES];
} result;

typedef struct {
    const bench_model *model;
    embree_rays sets[BUILD];
    pr_hit *hits;
    bool *occluded;
    float *distances, *exact[BUILD]; /* the last contender's answers, and those that all must give */
} course;

/* Embree's four kinds of scene, and its best way to do each thing. */
typedef struct {
    embree_scene *scenes[4];
    embree_way ways[BUILD];
    embree_settings soonest;
    size_t fewest_bytes;
} peer;

static void tune_embree(const course *race, const contender *who, peer *out)
{
    double soonest = INFINITY;
    out->fewest_bytes = SIZE_MAX;
    for (size_t i = 0; i < PR_COUNT_OF(out->scenes); i++) {
        const embree_settings settings = {who->tolerance, i % 2, i / 2, pr_isa_resolve(who->isa)};
        embree_cost cost;
        for (int repeat = 0; repeat < (who->tolerance < 1e-4 ? 1 : 3); repeat++) {
            embree_free(out->scenes[i]);
            out->scenes[i] = embree_build(race->model, &settings, &cost);
            out->soonest = cost.seconds < soonest ? settings : out->soonest;
            soonest = pr_min(soonest, cost.seconds);
        }
        out->fewest_bytes = cost.bytes < out->fewest_bytes ? cost.bytes : out->fewest_bytes;
    }
    for (figure set = 0; set < BUILD; set++)
        out->ways[set] = embree_best_way(out->scenes, PR_COUNT_OF(out->scenes), race->sets[set]);
}

static void record_trace(const course *race, const contender *who, figure set, double seconds, result *out)
{
    if (out->figures[set].count == 0)
        bench_check_answers(who->name, race->distances, race->exact[set], race->model->box, who->tolerance);
    bench_record(&out->figures[set], bench_rate(seconds));
}

static void run_embree(const course *race, const contender *who, peer *tuned, result *out)
{
    if (!tuned->scenes[0])
        tune_embree(race, who, tuned);
    embree_cost cost;
    bench_start_afresh();
    embree_free(embree_build(race->model, &tuned->soonest, &cost));
    bench_record(&out->figures[BUILD], 1e3 * cost.seconds);
    bench_record(&out->figures[MEMORY], 1e-6 * (double)tuned->fewest_bytes);
    for (figure set = 0; set < BUILD; set++)
        record_trace(race, who, set, embree_trace(tuned->ways[set], race->sets[set], race->distances), out);
}

static double trace(const course *race, const pr_geometry *geometry, figure set, unsigned threads, float *distances)
{
    const double start = bench_seconds();
    if (set == OCCLUSION)
        pr_occluded_batch(geometry, race->sets[set].rays, BENCH_RAYS, race->occluded, threads);
    else
        pr_trace_batch(geometry, race->sets[set].rays, BENCH_RAYS, race->hits, threads);
    const double seconds = bench_seconds() - start;
    for (size_t i = 0; i < BENCH_RAYS; i++)
        distances[i] = set != OCCLUSION ? (float)race->hits[i].t : race->occluded[i] ? 0 : INFINITY;
    return seconds;
}

static void run_patchray(const course *race, const contender *who, result *out)
{
    bench_start_afresh();
    const double start = bench_seconds();
    pr_geometry *geometry = (who->fitted ? bench_build_fitted : bench_build)(race->model, who->isa, who->solver);
    bench_record(&out->figures[BUILD], 1e3 * (bench_seconds() - start));
    bench_record(&out->figures[MEMORY], 1e-6 * (double)pr_geometry_bytes(geometry));
    const unsigned threads = who->one_thread ? 1 : BENCH_THREADS;
    for (figure set = 0; set < BUILD; set++)
        record_trace(race, who, set, trace(race, geometry, set, threads, race->distances), out);
    pr_geometry_destroy(geometry);
}

static void find_answers(course *race)
{
    pr_geometry *geometry = bench_build(race->model, PR_ISA_BEST, PR_SOLVER_IMPLICIT);
    double hits[BUILD] = {0}, implicit_hits = 0;
    for (figure set = 0; set < BUILD; set++) {
        race->exact[set] = bench_allocate(BENCH_RAYS, sizeof(float));
        trace(race, geometry, set, BENCH_THREADS, race->exact[set]);
        for (size_t i = 0; set != OCCLUSION && i < BENCH_RAYS; i++) {
            hits[set] += race->hits[i].object != PR_NO_OBJECT;
            implicit_hits += race->hits[i].degree > 0;
        }
    }
    pr_geometry_destroy(geometry);
    printf("\n%s: %zu patches; %.0f%% of incoherent and %.0f%% of camera rays hit, %.2f%% of them by the equation\n\n",
           race->model->name, race->model->mesh->patch_count, 100 * hits[INCOHERENT] / BENCH_RAYS,
           100 * hits[CAMERA] / BENCH_RAYS, 100 * implicit_hits / (hits[INCOHERENT] + hits[CAMERA]));
}

/* Contenders take turns within each round, so that a busy spell of the machine falls on them all. */
static void run_rounds(const course *race, unsigned racing, result results[CONTENDERS])
{
    peer peers[CONTENDERS] = {0};
    for (int turn = 0; turn < (racing == ON_HIGH_DEGREE ? FEW_ROUNDS : ROUNDS) * CONTENDERS; turn++) {
        const int i = turn % CONTENDERS;
        if (!(racing >> i & 1) || (i >= FINE_PEER && turn / CONTENDERS >= FEW_ROUNDS))
            continue;
        if (contenders[i].is_embree)
            run_embree(race, &contenders[i], &peers[i], &results[i]);
        else
            run_patchray(race, &contenders[i], &results[i]);
    }
    for (size_t i = 0; i < CONTENDERS; i++)
        for (size_t k = 0; k < PR_COUNT_OF(peers[i].scenes); k++)
            embree_free(peers[i].scenes[k]);
}

static void print_model(const bench_model *model, const result results[CONTENDERS], FILE *table)
{
    printf("| | Incoherent Mray/s | Camera Mray/s | Occlusion Mray/s | Build ms | Memory MB |\n");
    printf("|---|--:|--:|--:|--:|--:|\n");
    for (int i = 0; i < CONTENDERS; i++) {
        const bench_rounds *figures = results[i].figures;
        if (figures[BUILD].count == 0)
            continue;
        printf("| %-21s |", contenders[i].name);
        for (figure which = 0; which < FIGURES; which++)
            bench_print(figures[which], which == MEMORY ? 2 : 1, "");
        printf("\n");
        if (table)
            fprintf(table, "%s\t%s\t%.2f\t%.2f\t%.2f\n", model->name, contenders[i].name,
                    bench_median(figures[INCOHERENT]), bench_median(figures[CAMERA]), bench_median(figures[OCCLUSION]));
    }
}

/* Frees the model. */
static void race_model(bench_model model, unsigned racing, result results[CONTENDERS], FILE *table)
{
    pr_ray *incoherent = bench_incoherent_rays(&model), *camera = bench_camera_rays(&model);
    course race = {.model = &model,
                   .sets = {{incoherent, false, false}, {camera, true, false}, {incoherent, false, true}},
                   .hits = bench_allocate(BENCH_RAYS, sizeof(pr_hit)),
                   .occluded = bench_allocate(BENCH_RAYS, sizeof(bool)),
                   .distances = bench_allocate(BENCH_RAYS, sizeof(float))};
    find_answers(&race);
    run_rounds(&race, racing, results);
    print_model(&model, results, table);
    for (figure set = 0; set < BUILD; set++)
        free(race.exact[set]);
    free(incoherent);
    free(camera);
    free(race.hits);
    free(race.occluded);
    free(race.distances);
    pr_mesh_free(model.mesh);
}

static void print_ratios(result (*results)[CONTENDERS], size_t models, int own, int other)
{
    if (results[0][other].figures[BUILD].count == 0)
        return;
    printf("| %s over %s |", contenders[own].name, contenders[other].name);
    for (figure which = 0; which < (other == ONE_THREAD ? BUILD : FIGURES); which++) {
        bench_rounds ratios[BENCH_MODELS];
        for (size_t model = 0; model < models; model++)
            ratios[model] = bench_ratio(results[model][own].figures[which], results[model][other].figures[which]);
        bench_print(bench_geometric_mean(ratios, models), 2, "x");
    }
    printf(other == ONE_THREAD ? " | |\n" : "\n");
}

static void race_quadratic(const char *folder, unsigned racing, FILE *table)
{
    static result results[BENCH_MODELS][CONTENDERS];
    for (int i = 0; i < BENCH_MODELS; i++)
        race_model(bench_load(folder, bench_model_names[i]), racing, results[i], table);
    printf("\n| Geometric mean | Incoherent rays/s | Camera rays/s | Occlusion rays/s | Build time | Memory |\n");
    printf("|---|--:|--:|--:|--:|--:|\n");
    print_ratios(results, BENCH_MODELS, OURS, COARSE_PEER);
    print_ratios(results, BENCH_MODELS, OURS_AVX2, COARSE_PEER_AVX2);
    for (int other = FINE_PEER; other < CONTENDERS; other++)
        print_ratios(results, BENCH_MODELS, OURS, other);
}

static void race_high_degree(bench_model model)
{
    result results[1][CONTENDERS] = {0};
    race_model(model, ON_HIGH_DEGREE, results[0], NULL);
    print_ratios(results, 1, OURS, FITTED);
    print_ratios(results, 1, OURS, FINE_PEER);
}

int main(int argc, char **argv)
{
    const bool quick = argc >= 3 && strcmp(argv[2], "quick") == 0;
    const bool widest = quick && argc == 4 && strcmp(argv[3], "avx512") == 0;
    const char *folder = bench_folder(argc - quick - widest, argv);
    const pr_isa best = pr_isa_resolve(PR_ISA_BEST);
    printf("Embree %s. Both run on %s, unless another is named\n", embree_version(), pr_isa_name(best));
    if (quick) {
        race_quadratic(folder, best == PR_ISA_AVX512 && !widest ? ON_AVX2 : 1 << OURS | 1 << COARSE_PEER, NULL);
        return 0;
    }
    char path[4096];
    snprintf(path, sizeof path, "%s/rays.tsv", folder);
    FILE *table = fopen(path, "w");
    if (!table)
        bench_fail("can't write %s", path);
    fprintf(table, "model\ttracer\tincoherent\tcamera\tocclusion\n");
    race_quadratic(folder, best == PR_ISA_AVX512 ? ON_QUADRATIC : ON_QUADRATIC & ~ON_AVX2, table);
    race_high_degree(bench_load(folder, "torus-order4"));
    race_high_degree(bench_load(folder, "bracket-order4"));
    const char *other = getenv("PATCHRAY_BENCH_MODEL"); /* such as the Utah teapot */
    if (other)
        race_high_degree(bench_read(other, other));
    return fclose(table) != 0;
}
