/* Choosing a non-singular minor of the Cayley matrix in each lane. */
#ifndef PR_CAYLEY_PIVOTING_H
#define PR_CAYLEY_PIVOTING_H

#include "lib/cayley/expansion.h"
#include "lib/cayley/matrix.h"

/* Gaussian elimination of the matrix's value at one point, with complete pivoting. */
typedef struct {
    int order;
    lanes rows[PR_QUAD_ORDER], columns[PR_QUAD_ORDER]; /* in the order in which they were chosen */
    lanes pivots[PR_QUAD_ORDER];                       /* magnitudes; 0 from the rank on */
} pivoting;

INLINE mask is_number(lanes whole, int number)
{
    return less(magnitude(whole - (double)number), splat(0.5));
}

INLINE void choose_pivot(lanes values[PR_QUAD_ORDER][PR_QUAD_ORDER], int order, int step, pivoting *chosen)
{
    lanes largest = splat(0), row = splat(0), column = splat(0);
    for (int i = 0; i < order; i++) {
        lanes in_row = splat(0), at = splat(0);
        UNROLL
        for (int j = 0; j < order; j++) {
            at = choose(less(in_row, magnitude(values[i][j])), splat(j), at);
            in_row = greater(magnitude(values[i][j]), in_row);
        }
        const mask larger = less(largest, in_row);
        row = choose(larger, splat(i), row), column = choose(larger, at, column);
        largest = greater(in_row, largest);
    }
    chosen->pivots[step] = largest, chosen->rows[step] = row, chosen->columns[step] = column;
}

/* Each lane has its own pivot, so nothing is swapped: the pivot's row and column are left zero. */
INLINE void clear_pivot(lanes values[PR_QUAD_ORDER][PR_QUAD_ORDER], int order, lanes row, lanes column)
{
    lanes pivot_row[PR_QUAD_ORDER], pivot_column[PR_QUAD_ORDER], pivot = splat(0);
    mask in_row[PR_QUAD_ORDER], in_column[PR_QUAD_ORDER];
    for (int i = 0; i < order; i++)
        in_row[i] = is_number(row, i), in_column[i] = is_number(column, i);
    for (int i = 0; i < order; i++) {
        pivot_row[i] = pivot_column[i] = splat(0);
        UNROLL
        for (int j = 0; j < order; j++) {
            pivot_row[i] = choose(in_row[j], values[j][i], pivot_row[i]);
            pivot_column[i] = choose(in_column[j], values[i][j], pivot_column[i]);
        }
        pivot = choose(in_column[i], pivot_row[i], pivot);
    }
    const lanes inverse = 1 / away_from_zero(pivot, 1e-300);
    for (int i = 0; i < order; i++) {
        UNROLL
        for (int j = 0; j < order; j++)
            values[i][j] = choose(either(in_row[i], in_column[j]), splat(0),
                                  values[i][j] - pivot_column[i] * inverse * pivot_row[j]);
    }
}

INLINE void eliminate_order(const linear_lanes *entries, int order, pivoting *chosen)
{
    const lanes3 general_point = {splat(0.11), splat(-0.07),
                                  splat(0.83)}; /* off the piece and its planes of symmetry */
    lanes values[PR_QUAD_ORDER][PR_QUAD_ORDER];
    chosen->order = order;
    for (int i = 0; i < order; i++) {
        UNROLL
        for (int j = 0; j < order; j++)
            values[i][j] = dot3(entries[i * order + j].gradient, general_point) + entries[i * order + j].constant;
    }
    for (int step = 0; step < order; step++) {
        choose_pivot(values, order, step, chosen);
        if (step + 1 < order)
            clear_pivot(values, order, chosen->rows[step], chosen->columns[step]);
    }
}

static inline void eliminate(const linear_lanes *entries, int order, pivoting *chosen)
{
    if (order == PR_TRIANGLE_ORDER)
        eliminate_order(entries, PR_TRIANGLE_ORDER, chosen);
    else
        eliminate_order(entries, PR_QUAD_ORDER, chosen);
}

static inline int rank_above(const pivoting *chosen, int lane, double threshold)
{
    int rank = 0;
    while (rank < chosen->order && chosen->pivots[rank][lane] > threshold * chosen->pivots[0][lane])
        rank++;
    return rank;
}

/* Stores each lane's minor on its first ranks[lane] pivots, and returns the greatest rank. A smaller minor is filled
 * out to that order with the identity, which leaves its determinant as it is. */
static inline int leading_minors(const linear_lanes *entries, const pivoting *chosen, const int ranks[LANES],
                                 linear_lanes *minor)
{
    int order = 0;
    for (int lane = 0; lane < LANES; lane++)
        order = ranks[lane] > order ? ranks[lane] : order;
    for (int i = 0; i < order; i++)
        for (int j = 0; j < order; j++)
            minor[i * order + j] = (linear_lanes){.constant = splat(i == j)};
    for (int lane = 0; lane < LANES; lane++)
        for (int i = 0; i < ranks[lane]; i++) {
            const linear_lanes *row = &entries[(int)chosen->rows[i][lane] * chosen->order];
            for (int j = 0; j < ranks[lane]; j++) {
                const pr_linear entry = linear_in(&row[(int)chosen->columns[j][lane]], lane);
                set_linear(&minor[i * order + j], lane, &entry);
            }
        }
    return order;
}

#endif
