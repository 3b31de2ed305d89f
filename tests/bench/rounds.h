/* A figure that is measured in several rounds, and printed as their median and range. */
#pragma once

#include <stddef.h>

enum { BENCH_MOST_ROUNDS = 20 };

typedef struct {
    double values[BENCH_MOST_ROUNDS];
    size_t count;
} bench_rounds;

void bench_record(bench_rounds *rounds, double value);
double bench_median(bench_rounds rounds);

/* These pair the rounds in order, since a busy spell of the machine falls on both sides of one round. */
bench_rounds bench_ratio(bench_rounds over, bench_rounds under);
bench_rounds bench_geometric_mean(const bench_rounds *figures, size_t count);

/* Prints a cell of a table, such as " 1.52x (1.48-1.60) |". The range is left out if it is a single value. */
void bench_print(bench_rounds rounds, int decimals, const char *unit);
