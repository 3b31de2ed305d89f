/* The peer of bench_python.py: queries_from_c MODEL POINTS prints the seconds that tracing and probing take. POINTS
 * holds COUNT origins, as many directions, and as many points. The clock sees no allocation, and no first use of a
 * page. */
#include <patchray/patchray.h>

#include <math.h>
#include <omp.h>
#include <stdio.h>

enum { COUNT = 1000000, THREADS = 2, ROUNDS = 3 };

static pr_vec3 given[3][COUNT];
static pr_ray rays[COUNT];
static pr_hit hits[COUNT];
static double values[COUNT];

static bool time_queries(const pr_world *world, pr_error *error)
{
    double tracing = INFINITY, probing = INFINITY;
    for (size_t i = 0; i < COUNT; i++)
        rays[i] = (pr_ray){given[0][i], given[1][i], 0, INFINITY};
    for (int round = 0; round < ROUNDS; round++) {
        const double start = omp_get_wtime();
        pr_trace_batch(pr_world_geometry(world), rays, COUNT, hits, THREADS);
        const double middle = omp_get_wtime();
        if (pr_world_probe(world, given[2], COUNT, values, NULL, THREADS, error) != PR_OK)
            return false;
        probing = fmin(probing, omp_get_wtime() - middle);
        tracing = fmin(tracing, middle - start);
    }
    return printf("%.9f %.9f\n", tracing, probing) > 0;
}

int main(int argc, char **argv)
{
    pr_error error = {.message = "usage: queries_from_c MODEL POINTS"};
    pr_options *settings = NULL;
    pr_world *world = NULL;
    FILE *file = argc == 3 ? fopen(argv[2], "rb") : NULL;
    const bool timed =
        file && fread(given, sizeof given, 1, file) == 1 && pr_options_create(&settings, &error) == PR_OK &&
        pr_options_set(settings, "field", "stress", &error) == PR_OK &&
        pr_world_load(argv[1], &(pr_load_options){sizeof(pr_load_options), .settings = settings}, &world, &error) ==
            PR_OK &&
        time_queries(world, &error);
    if (!timed)
        fprintf(stderr, "%s\n", error.message);
    if (file)
        fclose(file);
    pr_world_destroy(world);
    pr_options_destroy(settings);
    return !timed;
}
