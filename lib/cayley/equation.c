/* For most everyday patches the Cayley matrix loses rank everywhere, so its determinant is identically zero.
 * A largest non-singular minor still vanishes on the surface, perhaps with an extra factor. */
#include "lib/cayley/equation.h"

#include "lib/base/array.h"
#include "lib/cayley/matrix.h"

/* Relative to the slope across the surface, a residual is the error in the height that the equation gives. */
#define GOOD_ERROR 2e-4
#define WORST_ERROR 1e-3

/* Top degrees whose coefficients add up to less than this are dropped; the residual accounts for them. */
#define NEGLIGIBLE_TERMS 1e-5

/* Gaussian elimination of the matrix's value at one point, with complete pivoting. */
typedef struct {
    int order;
    int rows[PR_QUAD_ORDER], columns[PR_QUAD_ORDER]; /* in the order in which they were chosen */
    double pivots[PR_QUAD_ORDER];                    /* magnitudes; 0 from the rank on */
} pivoting;

static void swap(int *a, int *b)
{
    const int first = *a;
    *a = *b;
    *b = first;
}

static void choose_pivot(double values[PR_QUAD_ORDER][PR_QUAD_ORDER], int step, pivoting *chosen)
{
    int row = step, column = step;
    double largest = 0;
    for (int i = step; i < chosen->order; i++)
        for (int j = step; j < chosen->order; j++) {
            const double size = fabs(values[chosen->rows[i]][chosen->columns[j]]);
            row = size > largest ? i : row;
            column = size > largest ? j : column;
            largest = pr_max(size, largest);
        }
    swap(&chosen->rows[step], &chosen->rows[row]);
    swap(&chosen->columns[step], &chosen->columns[column]);
    chosen->pivots[step] = largest;
}

static pivoting eliminate(const pr_linear *entries, int order)
{
    const pr_vec3 general_point = {0.11, -0.07, 0.83}; /* off the piece, and off its planes of symmetry */
    pivoting chosen = {.order = order};
    double values[PR_QUAD_ORDER][PR_QUAD_ORDER] = {{0}};
    for (int i = 0; i < order; i++) {
        chosen.rows[i] = chosen.columns[i] = i;
        for (int j = 0; j < order; j++)
            values[i][j] = pr_linear_value(&entries[i * order + j], general_point);
    }
    for (int step = 0; step < order; step++) {
        choose_pivot(values, step, &chosen);
        if (chosen.pivots[step] == 0)
            break;
        const double *pivot_row = values[chosen.rows[step]];
        for (int i = step + 1; i < order; i++) {
            double *row = values[chosen.rows[i]];
            const double factor = row[chosen.columns[step]] / pivot_row[chosen.columns[step]];
            for (int j = 0; j < PR_QUAD_ORDER; j++)
                row[j] -= factor * pivot_row[j];
        }
    }
    return chosen;
}

static int rank_above(const pivoting *chosen, double threshold)
{
    int rank = 0;
    while (rank < chosen->order && chosen->pivots[rank] > threshold * chosen->pivots[0])
        rank++;
    return rank;
}

static pr_polynomial leading_minor(const pr_linear *entries, const pivoting *chosen, int rank)
{
    pr_linear minor[PR_QUAD_ORDER * PR_QUAD_ORDER];
    for (int i = 0; i < rank; i++)
        for (int j = 0; j < rank; j++)
            minor[i * rank + j] = entries[chosen->rows[i] * chosen->order + chosen->columns[j]];
    return pr_polynomial_determinant(minor, rank);
}

static double weight_of(const pr_polynomial *f, int first_term)
{
    double sum = 0;
    for (int i = first_term; i < PR_TERM_COUNT(f->degree); i++)
        sum += fabs(f->terms[i]);
    return sum;
}

static void normalize(pr_polynomial *f, int most_degree)
{
    const double weight = weight_of(f, 0);
    const int count = PR_TERM_COUNT(f->degree);
    while (f->degree > most_degree ||
           (f->degree > 1 && weight_of(f, PR_TERM_COUNT(f->degree - 1)) < NEGLIGIBLE_TERMS * weight))
        f->degree--;
    for (int i = 0; i < count; i++)
        f->terms[i] = i < PR_TERM_COUNT(f->degree) ? f->terms[i] / weight : 0;
}

/* Points of the piece where an equation is judged. */
typedef struct {
    int count; /* a multiple of PR_POINT_GROUP */
    pr_vec3 points[64];
} piece_samples;

/* A grid that crowds toward the border, as Chebyshev's does, so a polynomial can't be much larger between points. */
static piece_samples sample_piece(const pr_power_patch *graph)
{
    static const double triangle_grid[] = {0, 0.1, 0.35, 0.65, 0.9, 1};
    static const double quad_grid[] = {0, 0.05, 0.19, 0.39, 0.61, 0.81, 0.95, 1};
    const double high = pr_domain_reach(graph->kind), low = -high;
    const bool triangle = graph->kind == PR_TRIANGLE;
    const double *grid = triangle ? triangle_grid : quad_grid, side = triangle ? high - 2 * low : high - low;
    const int steps = triangle ? PR_COUNT_OF(triangle_grid) : PR_COUNT_OF(quad_grid);
    piece_samples taken;
    taken.count = 0;
    for (int i = 0; i < steps; i++)
        for (int j = 0; j < (triangle ? steps - i : steps); j++)
            taken.points[taken.count++] =
                pr_power_patch_jet(graph, low + side * grid[i], low + side * grid[j]).position;
    for (int i = 0; taken.count % PR_POINT_GROUP; i++) /* the last group is filled from the inside */
        taken.points[taken.count++] = pr_power_patch_jet(graph, 0.4 - 0.35 * i, 0.1 * i - 0.12).position;
    return taken;
}

static double largest_value(const pr_polynomial *f, const pr_vec3 *points, int count)
{
    double largest = 0, values[PR_POINT_GROUP];
    for (int first = 0; first < count; first += PR_POINT_GROUP) {
        pr_polynomial_values(f, points + first, values);
        for (int i = 0; i < PR_POINT_GROUP; i++)
            largest = pr_max(largest, fabs(values[i]));
    }
    return largest;
}

/* Sets the residual of `equation->f`, and returns the error in height that it amounts to. */
static double judge(const piece_samples *taken, pr_equation *equation)
{
    const double between_samples = 8, rounding = 1e-14;
    equation->residual = between_samples * largest_value(&equation->f, taken->points, taken->count) + rounding;
    const pr_polynomial slope = pr_polynomial_z_derivative(&equation->f);
    const pr_vec3 *middle_group = taken->points + (taken->count - PR_POINT_GROUP) / 2;
    return equation->residual / largest_value(&slope, middle_group, PR_POINT_GROUP);
}

bool pr_equation_find(const pr_power_patch *graph, pr_equation *equation)
{
    static const double thresholds[] = {1e-6, 1e-9, 1e-13, 1e-4};
    const int most_degree = graph->kind == PR_TRIANGLE ? 4 : PR_MAX_DEGREE;
    pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER];
    const int order = pr_cayley_entries(graph, entries);
    const pivoting chosen = eliminate(entries, order);
    const piece_samples taken = sample_piece(graph);
    double least_error = WORST_ERROR;
    unsigned ranks_tried = 1;
    for (size_t i = 0; i < PR_COUNT_OF(thresholds) && least_error > GOOD_ERROR; i++) {
        const int rank = rank_above(&chosen, thresholds[i]);
        if (ranks_tried & 1u << rank)
            continue;
        ranks_tried |= 1u << rank;
        pr_equation candidate = {.f = leading_minor(entries, &chosen, rank)};
        /* Where (s,t) covers the surface twice the minor is a square, with no slope there; its derivative has one. */
        for (int derivatives = 0; derivatives < 2 && least_error > GOOD_ERROR; derivatives++) {
            if (derivatives > 0)
                candidate.f = pr_polynomial_z_derivative(&candidate.f);
            normalize(&candidate.f, most_degree);
            const double error = judge(&taken, &candidate);
            if (error < least_error)
                least_error = error, *equation = candidate;
        }
    }
    return least_error < WORST_ERROR;
}
