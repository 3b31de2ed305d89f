#include "tests/bench/block.h"

#include "scene/description/fields.h"
#include "scene/world/state.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

pr_vec3 block_point(size_t side, size_t point)
{
    const size_t row = 2 * side + 1, steps[3] = {point % row, point / row % row, point / row / row};
    const pr_vec3 p = pr_scale(pr_vec((double)steps[0], (double)steps[1], (double)steps[2]), 1 / (double)(row - 1));
    return pr_vec(p.x + 0.1 * sin(3 * p.y + p.z), p.y + 0.1 * sin(3 * p.z + p.x), p.z + 0.1 * sin(3 * p.x + p.y));
}

/* Each tetrahedron is a path along the three axes, in some order, across its cube. */
void block_cell(size_t side, size_t cell, size_t points[10])
{
    static const int ends[10][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}};
    const size_t row = 2 * side + 1, strides[3] = {1, row, row * row};
    const size_t cube = cell / 6, first = cell % 3, second = (first + 1 + cell % 2) % 3;
    const size_t start = cube % side + cube / side % side * row + cube / side / side * row * row;
    const size_t corners[4] = {start, start + strides[first], start + strides[first] + strides[second],
                               start + 1 + row + row * row};
    for (int k = 0; k < 10; k++)
        points[k] = corners[ends[k][0]] + corners[ends[k][1]];
}

typedef struct {
    double seconds, megabytes;
} run_cost;

static run_cost load_and_trace(const char *path, size_t side)
{
    const pr_read_options options = {.commit.threads = BENCH_THREADS};
    pr_state *state;
    pr_strings warnings = {0};
    const pr_geometry *geometry;
    pr_error error;
    pr_hit hit;
    const double start = bench_seconds();
    bench_check(pr_state_load(&(pr_source_input){.name = path}, &options, &state, &error), &error);
    bench_check(pr_scene_read_fields(&state->scene, &state->scene.settings, true, &warnings, &error), &error);
    bench_check(pr_state_geometry(state, &geometry, &error), &error);
    const bool found = pr_trace(geometry, &(pr_ray){{0.5, 0.5, 3}, {0, 0, -1}, 0, INFINITY}, &hit);
    const double end = bench_seconds();
    if (!found || pr_geometry_patch_count(geometry, 0) != 12 * side * side)
        bench_fail("%s was misread", path);
    struct rusage own, worker; /* as if their peaks came together */
    getrusage(RUSAGE_SELF, &own);
    getrusage(RUSAGE_CHILDREN, &worker);
    return (run_cost){end - start, (double)(own.ru_maxrss + worker.ru_maxrss) * 1024 / 1e6};
}

/* In a process of its own, as a user's would be: with a fresh heap and no threads yet. */
static run_cost run_apart(const char *path, size_t side)
{
    int ends[2];
    run_cost found;
    fflush(stdout);
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        bench_fail("can't start a process");
    if (child == 0) {
        found = load_and_trace(path, side);
        _exit(write(ends[1], &found, sizeof found) != sizeof found);
    }
    close(ends[1]);
    if (read(ends[0], &found, sizeof found) != sizeof found || waitpid(child, NULL, 0) != child)
        bench_fail("loading %s failed", path);
    close(ends[0]);
    return found;
}

load_cost block_load(const char *path, size_t side, int runs)
{
    load_cost cost = {0};
    for (int run = 0; run < runs; run++) {
        const run_cost found = run_apart(path, side);
        bench_record(&cost.seconds, found.seconds);
        bench_record(&cost.megabytes, found.megabytes);
    }
    return cost;
}
