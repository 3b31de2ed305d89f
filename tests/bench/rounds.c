#include "tests/bench/rounds.h"

#include "tests/bench/bench.h"

#include <stdio.h>
#include <stdlib.h>

void bench_record(bench_rounds *rounds, double value)
{
    if (rounds->count == BENCH_MOST_ROUNDS)
        bench_fail("there are too many rounds");
    rounds->values[rounds->count++] = value;
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bench_rounds sorted(bench_rounds rounds)
{
    if (rounds.count == 0)
        bench_fail("a figure was never measured");
    qsort(rounds.values, rounds.count, sizeof *rounds.values, compare);
    return rounds;
}

double bench_median(bench_rounds rounds)
{
    rounds = sorted(rounds);
    return 0.5 * (rounds.values[(rounds.count - 1) / 2] + rounds.values[rounds.count / 2]);
}

bench_rounds bench_ratio(bench_rounds over, bench_rounds under)
{
    bench_rounds ratio = {0};
    for (size_t i = 0; i < over.count && i < under.count; i++)
        bench_record(&ratio, over.values[i] / under.values[i]);
    return ratio;
}

bench_rounds bench_geometric_mean(const bench_rounds *figures, size_t count)
{
    bench_rounds mean = {0};
    for (size_t round = 0; round < figures[0].count; round++) {
        double sum = 0;
        for (size_t i = 0; i < count; i++)
            sum += log(figures[i].values[round]);
        bench_record(&mean, exp(sum / (double)count));
    }
    return mean;
}

void bench_print(bench_rounds rounds, int decimals, const char *unit)
{
    rounds = sorted(rounds);
    const double least = rounds.values[0], most = rounds.values[rounds.count - 1];
    printf(" %.*f%s", decimals, bench_median(rounds), unit);
    if (least < most)
        printf(" (%.*f-%.*f)", decimals, least, decimals, most);
    printf(" |");
    fflush(stdout);
}
