/* A bent block of side^3 cubes, each of six tet10 cells, and what it costs to load. Its nodes are the points of a
 * lattice of half cubes. */
#pragma once

#include "tests/bench/bench.h"

typedef struct {
    bench_rounds seconds, megabytes;
} load_cost;

static inline size_t block_point_count(size_t side)
{
    return (2 * side + 1) * (2 * side + 1) * (2 * side + 1);
}

static inline size_t block_cell_count(size_t side)
{
    return 6 * side * side * side;
}

/* Points and cells both go layer by layer along z. */
pr_vec3 block_point(size_t side, size_t point);

/* In VTK's order. */
void block_cell(size_t side, size_t cell, size_t points[10]);

/* From a file of the block to the first ray, in some runs. */
load_cost block_load(const char *path, size_t side, int runs);
