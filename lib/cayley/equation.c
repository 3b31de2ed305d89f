/* For most everyday patches the Cayley matrix loses rank everywhere, so its determinant is identically zero.
 * A largest non-singular minor still vanishes on the surface, perhaps with an extra factor.
 * There is a piece in each lane. */
#include "lib/cayley/equation.h"

#include "lib/base/array.h"
#include "lib/cayley/entries.h"
#include "lib/cayley/expansion.h"
#include "lib/cayley/pivoting.h"

/* Relative to the slope across the surface, a residual is the error in the height that the equation gives. */
#define GOOD_ERROR 2e-4
#define WORST_ERROR 1e-3

enum { POINT_GROUP = 4, MOST_SAMPLES = 64, SLOPE_SAMPLES = 8 };

/* Points of the piece where an equation is judged. */
typedef struct {
    int count; /* a multiple of POINT_GROUP */
    vdouble3 points[MOST_SAMPLES];
} piece_samples;

static vdouble3 point_at(const vdouble3 terms[9], double s, double t)
{
    vdouble3 rows[3];
    UNROLL
    for (int i = 0; i < 3; i++)
        rows[i] =
            vd3_add_scaled(terms[3 * i], vd3_add_scaled(terms[3 * i + 1], terms[3 * i + 2], vd_splat(t)), vd_splat(t));
    return vd3_add_scaled(rows[0], vd3_add_scaled(rows[1], rows[2], vd_splat(s)), vd_splat(s));
}

/* A grid that crowds toward the border, as Chebyshev's does, so a polynomial can't be much larger between points. */
static void sample_piece(pr_patch_kind kind, const vdouble3 terms[9], piece_samples *taken)
{
    static const double triangle_grid[] = {0, 0.1, 0.35, 0.65, 0.9, 1};
    static const double quad_grid[] = {0, 0.05, 0.19, 0.39, 0.61, 0.81, 0.95, 1};
    const double high = pr_domain_half_width(kind), low = -high;
    const bool triangle = kind == PR_TRIANGLE;
    const double *grid = triangle ? triangle_grid : quad_grid, side = triangle ? high - 2 * low : high - low;
    const int steps = triangle ? PR_COUNT_OF(triangle_grid) : PR_COUNT_OF(quad_grid);
    taken->count = 0;
    for (int i = 0; i < steps; i++)
        for (int j = 0; j < (triangle ? steps - i : steps); j++)
            taken->points[taken->count++] = point_at(terms, low + side * grid[i], low + side * grid[j]);
    for (int i = 0; taken->count % POINT_GROUP; i++) /* the last group is filled from the inside */
        taken->points[taken->count++] = point_at(terms, 0.4 - 0.35 * i, 0.1 * i - 0.12);
}

/* Turns samples of X into those of X / W. */
static void divide_samples(pr_patch_kind kind, const vdouble weights[9], piece_samples *taken)
{
    vdouble3 terms[9] = {0};
    for (int i = 0; i < 9; i++)
        terms[i].x = weights[i];
    piece_samples of_weight;
    sample_piece(kind, terms, &of_weight);
    for (int i = 0; i < taken->count; i++)
        taken->points[i] = vd3_scale(taken->points[i], 1 / of_weight.points[i].x);
}

/* Takes several points at once, which hides the latency of Horner's rule. A NaN wins. */
static vdouble largest_value(const polynomial_lanes *f, const vdouble3 *points, int count)
{
    vdouble largest = vd_splat(0), nan_if_any = vd_splat(0);
    for (const vdouble3 *p = points; p < points + count; p += POINT_GROUP) {
        vdouble in_x[POINT_GROUP] = {0};
        for (int i = f->degree; i >= 0; i--) {
            vdouble in_y[POINT_GROUP] = {0};
            for (int j = f->degree - i; j >= 0; j--) {
                vdouble in_z[POINT_GROUP] = {0};
                for (int k = f->degree - i - j, term = pr_term_index(i, j, k); k >= 0; k--) {
                    UNROLL
                    for (int n = 0; n < POINT_GROUP; n++)
                        in_z[n] = in_z[n] * p[n].z + f->terms[term];
                    term -= (i + j + k) * (i + j + k + 1) / 2 + j + k + 1;
                }
                UNROLL
                for (int n = 0; n < POINT_GROUP; n++)
                    in_y[n] = in_y[n] * p[n].y + in_z[n];
            }
            UNROLL
            for (int n = 0; n < POINT_GROUP; n++)
                in_x[n] = in_x[n] * p[n].x + in_y[n];
        }
        UNROLL
        for (int n = 0; n < POINT_GROUP; n++)
            largest = vd_max(vd_abs(in_x[n]), largest), nan_if_any *= in_x[n];
    }
    return largest + nan_if_any;
}

static void z_derivative(const polynomial_lanes *f, polynomial_lanes *derivative)
{
    vdouble *term = derivative->terms;
    for (int total = 0; total < f->degree; total++)
        for (int in_yz = 0; in_yz <= total; in_yz++)
            for (int k = 0; k <= in_yz; k++)
                *term++ = (k + 1.0) * f->terms[pr_term_index(total - in_yz, in_yz - k, k + 1)];
    derivative->degree = f->degree - 1;
}

/* The pieces, and what is known of them. */
typedef struct {
    vdouble negligible, side, top;
    piece_samples taken;
    vdouble least_error; /* of the equations so far */
    linear_lanes plane;  /* for rational triangles: see extra_plane */
    pr_equation *equations;
    pr_patch_kind kind;
    bool rational;
} equation_search;

/* The degrees of an F that are worth keeping. Its size is the sum of the magnitudes of its terms, where it is used. */
typedef struct {
    vdouble degree;
    vdouble size, dropped; /* of the terms up to that degree, and of the others */
    vdouble rounding;
} truncation;

static truncation truncate_terms(const equation_search *search, const polynomial_lanes *f)
{
    vdouble powers[PR_MAX_DEGREE + 2] = {vd_splat(1)}; /* side^(total - k) top^k */
    vdouble sizes[PR_MAX_DEGREE + 1], whole = vd_splat(0), in_floats = vd_splat(0);
    const vdouble *term = f->terms;
    for (int total = 0; total <= f->degree; total++) {
        for (int in_yz = 0; in_yz <= total; in_yz++)
            for (int k = 0; k <= in_yz; k++)
                whole += vd_abs(*term++) * powers[k];
        sizes[total] = whole;
        in_floats += pr_term_rounding(total) * (total > 0 ? whole - sizes[total - 1] : whole);
        powers[total + 1] = powers[total] * search->top;
        for (int k = 0; k <= total; k++)
            powers[k] *= search->side;
    }
    vdouble degree = vd_splat(f->degree), size = whole;
    for (int total = f->degree - 1; total >= 2; total--) {
        const vdmask enough = vd_less(whole - sizes[total], search->negligible * whole);
        degree = vd_blend(enough, vd_splat(total), degree);
        size = vd_blend(enough, sizes[total], size);
    }
    return (truncation){degree, size, whole - size, in_floats};
}

/* Keeps `f` in those of the `tried` lanes where it is the best so far. */
static void judge(equation_search *search, const polynomial_lanes *f, unsigned tried)
{
    const double between_samples = 8, rounding = 2e-15;
    const piece_samples *taken = &search->taken;
    const truncation kept = truncate_terms(search, f);
    const vdouble residual = between_samples * largest_value(f, taken->points, taken->count) + rounding * kept.size;
    polynomial_lanes slope;
    z_derivative(f, &slope);
    const vdouble error =
        residual / largest_value(&slope, taken->points + (taken->count - SLOPE_SAMPLES) / 2, SLOPE_SAMPLES);
    const vdouble scale = 1 / kept.size;
    const vdmask better = both(vdmask_of(tried), vd_less(error, search->least_error));
    search->least_error = vd_blend(better, error, search->least_error);
    for (unsigned rest = vdmask_bits(better); rest; rest &= rest - 1) {
        const int lane = __builtin_ctz(rest);
        pr_equation *equation = &search->equations[lane];
        equation->f.degree = (int)kept.degree[lane];
        equation->residual = (residual[lane] + kept.dropped[lane]) * scale[lane];
        equation->rounding = kept.rounding[lane] * scale[lane];
        for (int i = 0; i < PR_TERM_COUNT(equation->f.degree); i++)
            equation->f.terms[i] = f->terms[i][lane] * scale[lane];
    }
}

static unsigned lacking_good_equations(const equation_search *search)
{
    return vdmask_bits(vd_less(vd_splat(GOOD_ERROR), search->least_error));
}

/* The plane through the homogeneous points that multiply s^2, s t and t^2. Without weights it is at infinity. */
static linear_lanes extra_plane(const vdouble3 x[9], const vdouble w[9])
{
    const vdouble3 across[3] = {vd3_cross(x[4], x[2]), vd3_cross(x[2], x[6]), vd3_cross(x[6], x[4])};
    return (linear_lanes){vd3_add_scaled(vd3_add_scaled(vd3_scale(across[0], w[6]), across[1], w[4]), across[2], w[2]),
                          -vd3_dot(across[0], x[6])};
}

/* A rational triangle's whole determinant is its quartic times that plane, which may cut through the piece. */
static void try_quartics(equation_search *search, const polynomial_lanes *determinant, const int ranks[VDLANES])
{
    polynomial_lanes quartic = {.degree = 4};
    unsigned tried = 0;
    for (int lane = 0; lane < VDLANES; lane++) {
        if (ranks[lane] != PR_TRIANGLE_ORDER)
            continue;
        pr_polynomial whole = {.degree = 5};
        for (int i = 0; i < PR_TERM_COUNT(5); i++)
            whole.terms[i] = determinant->terms[i][lane];
        const pr_linear plane = linear_in(&search->plane, lane);
        const pr_polynomial quotient = pr_polynomial_quotient(&whole, &plane);
        for (int i = 0; i < PR_TERM_COUNT(4); i++)
            quartic.terms[i][lane] = quotient.terms[i];
        tried |= 1u << lane;
    }
    judge(search, &quartic, tried);
}

static void try_minors(equation_search *search, const linear_lanes *entries, const pivoting *chosen,
                       const int ranks[VDLANES], unsigned tried)
{
    linear_lanes minor[PR_QUAD_ORDER * PR_QUAD_ORDER];
    polynomial_lanes determinant, derivative;
    expand_determinant(minor, leading_minors(entries, chosen, ranks, minor), &determinant);
    if (search->kind == PR_TRIANGLE && search->rational && determinant.degree > 4) {
        try_quartics(search, &determinant, ranks);
        tried &= lacking_good_equations(search);
    } else if (search->kind == PR_TRIANGLE && determinant.degree > 4) {
        determinant.degree = 4; /* without weights, the fifth is identically zero */
    }
    judge(search, &determinant, tried);

    /* Where (s,t) covers the surface twice the minor is a square, with no slope there; its derivative has one. */
    tried &= lacking_good_equations(search);
    if (tried && determinant.degree > 2) {
        z_derivative(&determinant, &derivative);
        judge(search, &derivative, tried);
    }
}

/* `count` is from 1 to VDLANES. */
static void find_in_lanes(const pr_graph *graphs, int count, pr_equation *equations)
{
    static const double thresholds[] = {1e-6, 1e-9, 1e-13, 1e-4};
    equation_search search;
    search.kind = graphs->surface.kind, search.least_error = vd_splat(WORST_ERROR), search.equations = equations;
    search.negligible = search.side = search.top = vd_splat(1);
    search.rational = graphs->surface.rational;
    vdouble3 terms[9] = {0};
    vdouble weights[9] = {vd_splat(1)};
    for (int lane = 0; lane < count; lane++) {
        set_terms(&graphs[lane].surface, lane, terms, weights);
        search.negligible[lane] = graphs[lane].negligible;
        search.side[lane] = graphs[lane].side, search.top[lane] = graphs[lane].top;
        equations[lane].f.degree = 0;
    }
    sample_piece(search.kind, terms, &search.taken);
    linear_lanes entries[PR_QUAD_ORDER * PR_QUAD_ORDER];
    pivoting chosen;
    if (search.rational) {
        divide_samples(search.kind, weights, &search.taken);
        search.plane = extra_plane(terms, weights);
    }
    const int order = search.rational ? cayley_entries(search.kind, terms, weights, entries)
                                      : cayley_entries(search.kind, terms, NULL, entries);
    eliminate(entries, order, &chosen);
    unsigned ranks_tried[VDLANES] = {0};
    for (size_t i = 0; i < PR_COUNT_OF(thresholds); i++) {
        int ranks[VDLANES] = {0};
        unsigned tried = 0;
        for (unsigned rest = lacking_good_equations(&search) & ((1u << count) - 1); rest; rest &= rest - 1) {
            const int lane = __builtin_ctz(rest), rank = rank_above(&chosen, lane, thresholds[i]);
            if (rank < 2 || ranks_tried[lane] & 1u << rank)
                continue;
            ranks[lane] = rank;
            ranks_tried[lane] |= 1u << rank;
            tried |= 1u << lane;
        }
        if (tried)
            try_minors(&search, entries, &chosen, ranks, tried);
    }
}

void PR_FOR_THIS_ISA(pr_find_equations)(const pr_graph *graphs, size_t count, pr_equation *equations)
{
    for (size_t first = 0; first < count; first += VDLANES)
        find_in_lanes(graphs + first, count - first < VDLANES ? (int)(count - first) : VDLANES, equations + first);
}
