/* Choosing a non-singular minor of the Cayley matrix in each lane. */
#pragma once

#include "lib/cayley/expansion.h"
#include "lib/cayley/matrix.h"
#include "lib/cayley/minor.h"

/* Gaussian elimination of the matrix's value at one point, with complete pivoting. */
typedef struct {
    int order, steps;
    vdouble rows[PR_MAX_MATRIX_ORDER], columns[PR_MAX_MATRIX_ORDER]; /* in the order in which they were chosen */
    vdouble pivots[PR_MAX_MATRIX_ORDER];                             /* magnitudes */
} pivoting;

INLINE vdouble is_number(vdouble whole, int number)
{
    return vd_max(1 - vd_abs(whole - (double)number), vd_splat(0));
}

INLINE void choose_pivot(const vdouble *values, int order, int step, pivoting *chosen)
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
    vdouble in_row[PR_MAX_MATRIX_ORDER], in_column[PR_MAX_MATRIX_ORDER]; /* 1 or 0 */
    vdouble pivot_row[PR_MAX_MATRIX_ORDER], pivot_column[PR_MAX_MATRIX_ORDER], pivot = vd_splat(0);
    for (int i = 0; i < order; i++)
        in_row[i] = is_number(row, i), in_column[i] = is_number(column, i);
    for (int i = 0; i < order; i++) {
        vdouble across = vd_splat(0), down = vd_splat(0);
        UNROLL
        for (int j = 0; j < order; j++)
            across += in_row[j] * values[j * order + i], down += in_column[j] * values[i * order + j];
        pivot += in_column[i] * across, pivot_row[i] = across, pivot_column[i] = down;
    }
    const vdouble inverse = 1 / away_from_zero(pivot, 1e-300);
    for (int j = 0; j < order; j++) /* so that the pivot's column takes itself away exactly, as its row does */
        pivot_row[j] = pivot_row[j] * inverse * (1 - in_column[j]) + in_column[j];
    for (int i = 0; i < order; i++) {
        const vdouble kept = 1 - in_row[i], factor = kept * pivot_column[i];
        UNROLL
        for (int j = 0; j < order; j++)
            values[i * order + j] = kept * values[i * order + j] - factor * pivot_row[j];
    }
}

/* Goes on until the pivots of all the `lanes` are under `threshold` times the first. `values` is room for order^2
 * numbers. */
INLINE void eliminate_at(const linear_lanes *entries, int order, vdouble3 point, double threshold, unsigned lanes,
                         vdouble *values, pivoting *chosen)
{
    chosen->order = order;
    for (int i = 0; i < order; i++) {
        UNROLL
        for (int j = 0; j < order; j++)
            values[i * order + j] = linear_at(&entries[i * order + j], point);
    }
    for (chosen->steps = 0; lanes && chosen->steps < order; chosen->steps++) {
        const int step = chosen->steps;
        if (step > 0)
            clear_pivot(values, order, chosen->rows[step - 1], chosen->columns[step - 1]);
        choose_pivot(values, order, step, chosen);
        lanes &= vdmask_bits(vd_less(threshold * chosen->pivots[0], chosen->pivots[step]));
    }
}

static inline void eliminate(const linear_lanes *entries, int order, vdouble3 point, double threshold, unsigned lanes,
                             pivoting *chosen)
{
    vdouble values[PR_QUAD_ORDER * PR_QUAD_ORDER];
    if (order == PR_TRIANGLE_ORDER)
        eliminate_at(entries, PR_TRIANGLE_ORDER, point, threshold, lanes, values, chosen);
    else
        eliminate_at(entries, PR_QUAD_ORDER, point, threshold, lanes, values, chosen);
}

static inline int rank_above(const pivoting *chosen, int lane, double threshold)
{
    int rank = 0;
    while (rank < chosen->steps && chosen->pivots[rank][lane] > threshold * chosen->pivots[0][lane])
        rank++;
    return rank;
}

/* The entry in each lane's row and column, or `filler` where the lane's rank is not above `step`. */
INLINE linear_lanes gather_entry(const linear_lanes *entries, const int *rows, const int *columns, const int *ranks,
                                 int step, double filler)
{
    const linear_lanes other = {.constant = vd_splat(filler)};
    double x[VDLANES], y[VDLANES], z[VDLANES], constant[VDLANES];
    UNROLL
    for (int lane = 0; lane < VDLANES; lane++) {
        const linear_lanes *own = step < ranks[lane] ? &entries[rows[lane] + columns[lane]] : &other;
        x[lane] = own->gradient.x[lane], y[lane] = own->gradient.y[lane], z[lane] = own->gradient.z[lane];
        constant[lane] = own->constant[lane];
    }
    return (linear_lanes){{(vdouble)vload(x), (vdouble)vload(y), (vdouble)vload(z)}, (vdouble)vload(constant)};
}

/* Stores each lane's minor on its first ranks[lane] pivots, and returns the greatest rank. A smaller minor is filled
 * out to that order with the identity, which leaves its determinant as it is. */
static inline int leading_minors(const linear_lanes *entries, const pivoting *chosen, const int ranks[VDLANES],
                                 linear_lanes *minor)
{
    int order = 0;
    for (int lane = 0; lane < VDLANES; lane++)
        order = ranks[lane] > order ? ranks[lane] : order;
    int rows[PR_QUAD_ORDER][VDLANES], columns[PR_QUAD_ORDER][VDLANES];
    for (int i = 0; i < order; i++)
        for (int lane = 0; lane < VDLANES; lane++)
            rows[i][lane] = (int)chosen->rows[i][lane] * chosen->order,
            columns[i][lane] = (int)chosen->columns[i][lane];
    for (int i = 0; i < order; i++)
        for (int j = 0; j < order; j++)
            minor[i * order + j] = gather_entry(entries, rows[i], columns[j], ranks, i > j ? i : j, i == j);
    return order;
}

INLINE linear_lanes add_multiple(linear_lanes a, linear_lanes b, vdouble factor)
{
    return (linear_lanes){vd3_add_scaled(a.gradient, b.gradient, factor), a.constant + b.constant * factor};
}

/* Multiplies a minor by its own inverse at a point near where its pivots were chosen, by Gauss-Jordan elimination of
 * whole entries. Returns the determinant that it had there. */
INLINE vdouble normalize_minor(linear_lanes *minor, int order, vdouble3 point)
{
    vdouble determinant = vd_splat(1);
    for (int k = 0; k < order; k++) {
        linear_lanes *pivot_row = &minor[k * order];
        const vdouble pivot = linear_at(&pivot_row[k], point), inverse = 1 / pivot;
        determinant *= pivot;
        for (int j = 0; j < order; j++)
            pivot_row[j] = (linear_lanes){vd3_scale(pivot_row[j].gradient, inverse), pivot_row[j].constant * inverse};
        for (int i = 0; i < order; i++) {
            const vdouble factor = -linear_at(&minor[i * order + k], point);
            for (int j = 0; j < order && i != k; j++)
                minor[i * order + j] = add_multiple(minor[i * order + j], pivot_row[j], factor);
        }
    }
    return determinant;
}
