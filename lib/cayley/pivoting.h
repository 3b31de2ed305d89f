/* Choosing a non-singular minor of the Cayley matrix in each lane. */
#pragma once

#include "lib/cayley/expansion.h"
#include "lib/cayley/matrix.h"
#include "lib/cayley/minor.h"

/* Gaussian elimination of the matrix's value at one point, with complete pivoting. */
typedef struct {
    int order;
    vdouble rows[PR_MAX_MATRIX_ORDER], columns[PR_MAX_MATRIX_ORDER]; /* in the order in which they were chosen */
    vdouble pivots[PR_MAX_MATRIX_ORDER];                             /* magnitudes; 0 from the rank on */
} pivoting;

INLINE vdmask is_number(vdouble whole, int number)
{
    return vd_less(vd_abs(whole - (double)number), vd_splat(0.5));
}

INLINE void choose_pivot(vdouble *values, int order, int step, pivoting *chosen)
{
    vdouble largest = vd_splat(0), row = vd_splat(0), column = vd_splat(0);
    for (int i = 0; i < order; i++) {
        vdouble in_row = vd_splat(0), at = vd_splat(0);
        UNROLL
        for (int j = 0; j < order; j++) {
            at = vd_blend(vd_less(in_row, vd_abs(values[i * order + j])), vd_splat(j), at);
            in_row = vd_max(vd_abs(values[i * order + j]), in_row);
        }
        const vdmask larger = vd_less(largest, in_row);
        row = vd_blend(larger, vd_splat(i), row), column = vd_blend(larger, at, column);
        largest = vd_max(in_row, largest);
    }
    chosen->pivots[step] = largest, chosen->rows[step] = row, chosen->columns[step] = column;
}

/* Each lane has its own pivot, so nothing is swapped: the pivot's row and column are left zero. */
INLINE void clear_pivot(vdouble *values, int order, vdouble row, vdouble column)
{
    vdouble pivot_row[PR_MAX_MATRIX_ORDER], pivot_column[PR_MAX_MATRIX_ORDER], pivot = vd_splat(0);
    vdmask in_row[PR_MAX_MATRIX_ORDER], in_column[PR_MAX_MATRIX_ORDER];
    for (int i = 0; i < order; i++)
        in_row[i] = is_number(row, i), in_column[i] = is_number(column, i);
    for (int i = 0; i < order; i++) {
        pivot_row[i] = pivot_column[i] = vd_splat(0);
        UNROLL
        for (int j = 0; j < order; j++) {
            pivot_row[i] = vd_blend(in_row[j], values[j * order + i], pivot_row[i]);
            pivot_column[i] = vd_blend(in_column[j], values[i * order + j], pivot_column[i]);
        }
        pivot = vd_blend(in_column[i], pivot_row[i], pivot);
    }
    const vdouble inverse = 1 / away_from_zero(pivot, 1e-300);
    for (int i = 0; i < order; i++) {
        UNROLL
        for (int j = 0; j < order; j++)
            values[i * order + j] = vd_blend(either(in_row[i], in_column[j]), vd_splat(0),
                                             values[i * order + j] - pivot_column[i] * inverse * pivot_row[j]);
    }
}

/* `values` is room for order^2 numbers. */
INLINE void eliminate_at(const linear_lanes *entries, int order, pr_vec3 point, vdouble *values, pivoting *chosen)
{
    const vdouble3 general_point = vd3_splat(point);
    chosen->order = order;
    for (int i = 0; i < order; i++) {
        UNROLL
        for (int j = 0; j < order; j++)
            values[i * order + j] =
                vd3_dot(entries[i * order + j].gradient, general_point) + entries[i * order + j].constant;
    }
    for (int step = 0; step < order; step++) {
        choose_pivot(values, order, step, chosen);
        if (step + 1 < order)
            clear_pivot(values, order, chosen->rows[step], chosen->columns[step]);
    }
}

static inline void eliminate(const linear_lanes *entries, int order, pivoting *chosen)
{
    const pr_vec3 point = {0.11, -0.07, 0.83}; /* off the piece and its planes of symmetry */
    vdouble values[PR_QUAD_ORDER * PR_QUAD_ORDER];
    if (order == PR_TRIANGLE_ORDER)
        eliminate_at(entries, PR_TRIANGLE_ORDER, point, values, chosen);
    else
        eliminate_at(entries, PR_QUAD_ORDER, point, values, chosen);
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
static inline int leading_minors(const linear_lanes *entries, const pivoting *chosen, const int ranks[VDLANES],
                                 linear_lanes *minor)
{
    int order = 0;
    for (int lane = 0; lane < VDLANES; lane++)
        order = ranks[lane] > order ? ranks[lane] : order;
    for (int i = 0; i < order; i++)
        for (int j = 0; j < order; j++)
            minor[i * order + j] = (linear_lanes){.constant = vd_splat(i == j)};
    for (int lane = 0; lane < VDLANES; lane++)
        for (int i = 0; i < ranks[lane]; i++) {
            const linear_lanes *row = &entries[(int)chosen->rows[i][lane] * chosen->order];
            for (int j = 0; j < ranks[lane]; j++)
                set_linear(&minor[i * order + j], lane, linear_in(&row[(int)chosen->columns[j][lane]], lane));
        }
    return order;
}
