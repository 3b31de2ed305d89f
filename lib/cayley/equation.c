/* For most everyday patches the Cayley matrix loses rank everywhere, so its determinant is identically zero.
 * A largest non-singular minor still vanishes on the surface, perhaps with an extra factor.
 * There is a piece in each lane. */
#include "lib/cayley/equation.h"

#include "lib/base/array.h"
#include "lib/cayley/entries.h"
#include "lib/cayley/expansion.h"
#include "lib/cayley/pivoting.h"
#include "lib/cayley/recurrence.h"

/* Relative to the slope across the surface, a residual is the error in the height that the equation gives. */
#define GOOD_ERROR 2e-4
#define WORST_ERROR 1e-3

enum { MOST_SAMPLES = 64, SLOPE_SAMPLES = 8 };

/* Points of the piece where an equation is judged. */
typedef struct {
    int count;
    vdouble3 points[MOST_SAMPLES];
} piece_samples;

INLINE vdouble3 point_at(pr_patch_kind kind, const graph_lanes *graph, double s, double t)
{
    return patch_jet(kind, graph->rational, graph->terms, graph->weights, (parameters){vd_splat(s), vd_splat(t)})
        .position;
}

/* A grid that crowds toward the border, as Chebyshev's does, so a polynomial can't be much larger between points. */
INLINE void sample_piece(pr_patch_kind kind, const graph_lanes *graph, piece_samples *taken)
{
    static const double triangle_grid[] = {0, 0.1, 0.35, 0.65, 0.9, 1};
    static const double quad_grid[] = {0, 0.05, 0.19, 0.39, 0.61, 0.81, 0.95, 1};
    const double high = pr_domain_half_width(kind), low = -high;
    const bool triangle = kind == PR_TRIANGLE;
    const double *grid = triangle ? triangle_grid : quad_grid, side = triangle ? high - 2 * low : high - low;
    const int steps = triangle ? PR_COUNT_OF(triangle_grid) : PR_COUNT_OF(quad_grid);
    vdouble3 *point = taken->points;
    for (int i = 0; i < steps; i++)
        for (int j = 0; j < steps - triangle * i; j++)
            *point++ = point_at(kind, graph, low + side * grid[i], low + side * grid[j]);
    for (int i = 0; i < 3 * triangle; i++) /* few of a triangle's are inside it */
        *point++ = point_at(kind, graph, 0.4 - 0.35 * i, 0.1 * i - 0.12);
    taken->count = (int)(point - taken->points);
}

/* A NaN wins. */
static vdouble largest_value(const polynomial_lanes *f, const vdouble3 *points, int count)
{
    vdouble largest = vd_splat(0), nan_if_any = vd_splat(0);
    UNROLL
    for (int degree = 1; degree <= PR_MAX_DEGREE; degree++)
        for (int i = 0; degree == f->degree && i < count; i++) {
            const vdouble value = value_at(f->terms, degree, points[i]);
            largest = vd_max(vd_abs(value), largest), nan_if_any *= value;
            __asm__("" ::: "memory"); /* the terms are better read again than copied to the stack */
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
    piece_samples taken;
    vdouble3 point;     /* off the piece and its planes of symmetry */
    linear_lanes plane; /* for rational triangles: see extra_plane */
    vdouble least_error;
    vdouble size;         /* of the best: the sum of the magnitudes of its terms, where it will be used */
    equation_lanes *best; /* so far: whole, and not yet scaled */
    const graph_lanes *graph;
} equation_search;

/* The sum of the magnitudes of its terms, where it will be used. */
INLINE vdouble size_of(const polynomial_lanes *f, const graph_lanes *graph)
{
    vdouble size = vd_splat(0);
    for (int total = 0; total <= f->degree; total++)
        size += size_of_degree(&f->terms[PR_TERM_COUNT(total - 1)], total, graph->side, graph->top);
    return size;
}

/* Keeps `f` in those of the `tried` lanes where it is the best so far, and its residual is under `share` of its size.
 */
static void judge(equation_search *search, const polynomial_lanes *f, unsigned tried, vdouble share)
{
    const double between_samples = 8, rounding = 2e-15;
    const piece_samples *taken = &search->taken;
    const vdouble size = size_of(f, search->graph);
    const vdouble residual = between_samples * largest_value(f, taken->points, taken->count) + rounding * size;
    polynomial_lanes slope;
    z_derivative(f, &slope);
    const vdouble error =
        residual / largest_value(&slope, taken->points + (taken->count - SLOPE_SAMPLES) / 2, SLOPE_SAMPLES);
    const vdmask better =
        both(vdmask_of(tried), both(vd_less(error, search->least_error), vd_less(residual, share * size)));
    search->least_error = vd_blend(better, error, search->least_error);
    search->size = vd_blend(better, size, search->size);
    search->best->residual = vd_blend(better, residual, search->best->residual);
    polynomial_lanes *kept = &search->best->f;
    const int count = PR_TERM_COUNT(f->degree), old = PR_TERM_COUNT(kept->degree);
    for (int i = 0; i < count || i < old; i++)
        kept->terms[i] =
            vd_blend(better, i < count ? f->terms[i] : vd_splat(0), i < old ? kept->terms[i] : vd_splat(0));
    kept->degree = count > old ? f->degree : kept->degree;
}

/* On [-1,1], x^n is within 1 - g of g x^(n-2), where g is gains[n]. They stop growing so that the slope of the
 * difference stays under 22 times its size, which the kernel's trusted slope relies on. */
static const double gains[PR_MAX_DEGREE + 1] = {0, 0, 0.5, 0.75, 0.828, 0.868, 0.868, 0.868, 0.868};

typedef struct {
    int axis, term;
    double gain;
} lowering;

/* What stands in for the nth term of a degree. Its highest power falls by two, so x y z has nothing. */
INLINE lowering lowering_of(int total, int n)
{
    const int in_yz = (n > 0) + (n > 2) + (n > 5) + (n > 9) + (n > 14) + (n > 20) + (n > 27) + (n > 35);
    const int k = n - in_yz * (in_yz + 1) / 2, j = in_yz - k, i = total - in_yz;
    if (i >= j && i >= k)
        return (lowering){0, i < 2 ? 0 : pr_term_index(i - 2, j, k), gains[i]};
    return j >= k ? (lowering){1, pr_term_index(i, j - 2, k), gains[j]}
                  : (lowering){2, pr_term_index(i, j, k - 2), gains[k]};
}

/* Takes the terms of one degree out of F, or with `shorten` only what half a float can't hold of them. What goes is
 * replaced by a term of two degrees less, in its highest power. This is done in those `open` lanes where it changes F
 * on the piece by less than what is `spare`, and they are returned. */
INLINE unsigned economize(polynomial_lanes *f, int total, bool shorten, vdouble reach, unsigned open, vdouble *spare)
{
    vdouble *terms = &f->terms[PR_TERM_COUNT(total - 1)], parts[MOST_OF_A_DEGREE], errors[MOST_OF_A_DEGREE];
    const vdouble squares[2] = {reach * reach, vd_splat(1)};
    const int count = (total + 1) * (total + 2) / 2;
    lowering lower[MOST_OF_A_DEGREE];
    UNROLL
    for (int n = 0; n < count; n++) {
        const vlong rounded = ((vlong)terms[n] + (1LL << 44)) & -(1LL << 45); /* to 7 bits of 52 */
        lower[n] = lowering_of(total, n);
        parts[n] = shorten ? terms[n] - (vdouble)rounded : terms[n];
        errors[n] = (1 - lower[n].gain) * parts[n];
    }
    const vdouble change = size_of_degree(errors, total, reach, vd_splat(1));
    open &= vdmask_bits(vd_less(change, *spare));
    const vdouble taken = vd_blend(vdmask_of(open), vd_splat(1), vd_splat(0));
    *spare -= taken * change;
    UNROLL
    for (int i = 0; i < count; i++) {
        f->terms[lower[i].term] += lower[i].gain * squares[lower[i].axis / 2] * taken * parts[i];
        terms[i] -= taken * parts[i];
    }
    return open;
}

static unsigned economize_degree(polynomial_lanes *f, int total, bool shorten, vdouble reach, unsigned open,
                                 vdouble *spare)
{
    switch (open ? total : 0) {
    case 3:
        return economize(f, 3, shorten, reach, open, spare);
    case 4:
        return economize(f, 4, shorten, reach, open, spare);
    case 5:
        return economize(f, 5, shorten, reach, open, spare);
    case 6:
        return economize(f, 6, shorten, reach, open, spare);
    case 7:
        return economize(f, 7, shorten, reach, open, spare);
    case 8:
        return economize(f, 8, shorten, reach, open, spare);
    default:
        return 0;
    }
}

/* Lowers each lane's degree as far as it may go, scales its terms, and shortens those that it can. The scale leaves
 * room for what that adds. */
static void finish(const equation_search *search)
{
    const graph_lanes *graph = search->graph;
    equation_lanes *best = search->best;
    polynomial_lanes *f = &best->f;
    const unsigned found = vdmask_bits(vd_less(search->least_error, vd_splat(WORST_ERROR)));
    vdouble spare = graph->negligible * search->size, float_degree = vd_splat(PR_MAX_DEGREE);
    best->residual += spare;
    best->degree = vd_blend(vdmask_of(found), vd_splat(f->degree), vd_splat(0));
    for (unsigned open = found, total = (unsigned)f->degree; open && total > 2; total--) {
        open = economize_degree(f, (int)total, false, graph->reach, open, &spare);
        best->degree = vd_blend(vdmask_of(open), vd_splat(total - 1), best->degree);
        f->degree -= open == found;
    }
    const vdouble size = size_of(f, graph), scale = 1 / (size + 4 * graph->negligible * size);
    for (int i = 0; i < PR_TERM_COUNT(f->degree); i++)
        f->terms[i] *= scale;
    best->residual = (best->residual - spare) * scale + graph->negligible;

    spare = graph->negligible;
    for (unsigned rest = found; graph->float_degrees && rest; rest &= rest - 1)
        float_degree[__builtin_ctz(rest)] = graph->float_degrees[(int)best->degree[__builtin_ctz(rest)]];
    best->precise = 0, best->rounding = vd_splat(0);
    for (int total = f->degree; total >= 0; total--) {
        const unsigned open = vdmask_bits(vd_less(float_degree, vd_splat(total))) & ~best->precise;
        best->precise |= open ^ economize_degree(f, total, true, graph->reach, open, &spare);
        best->rounding += pr_term_rounding(total) *
                          size_of_degree(&f->terms[PR_TERM_COUNT(total - 1)], total, graph->side, graph->top);
    }
    best->residual -= spare;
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
    judge(search, &quartic, tried, vd_splat(1));
}

static void try_minors(equation_search *search, const linear_lanes *entries, const pivoting *chosen,
                       const int ranks[VDLANES], unsigned tried)
{
    linear_lanes minor[PR_QUAD_ORDER * PR_QUAD_ORDER];
    polynomial_lanes determinant, derivative;
    const int order = leading_minors(entries, chosen, ranks, minor);
    if (order > PR_TRIANGLE_ORDER) {
        normalize_minor(minor, order, (vdouble3){.z = search->point.z});
        expand_by_recurrence(minor, order, search->point.z, &determinant);
        judge(search, &determinant, tried, search->graph->negligible / 2);
        tried &= lacking_good_equations(search);
        if (!tried)
            return;
        leading_minors(entries, chosen, ranks, minor);
    }
    expand_determinant(minor, order, &determinant);
    if (search->graph->kind == PR_TRIANGLE && search->graph->rational && order > 4) {
        try_quartics(search, &determinant, ranks);
        tried &= lacking_good_equations(search);
    } else if (search->graph->kind == PR_TRIANGLE && order > 4) {
        determinant.degree = 4; /* without weights, the fifth is identically zero */
    }
    judge(search, &determinant, tried, vd_splat(1));

    /* Where (s,t) covers the surface twice the minor is a square, with no slope there; its derivative has one. */
    tried &= lacking_good_equations(search);
    if (tried && determinant.degree > 2) {
        z_derivative(&determinant, &derivative);
        judge(search, &derivative, tried, vd_splat(1));
    }
}

/* Samples the pieces, stores their matrices, and returns the order of those. */
INLINE int start_search(pr_patch_kind kind, equation_search *search, linear_lanes *entries)
{
    const graph_lanes *graph = search->graph;
    sample_piece(kind, graph, &search->taken);
    vdouble3 x[9] = {0};
    vdouble w[9] = {vd_splat(1)};
    for (int i = 0; i < (int)kind; i++) {
        const int term = kind == PR_TRIANGLE && i == 5 ? 6 : i;
        x[term] = graph->terms[i];
        if (graph->rational && i > 0)
            w[term] = graph->weights[i].x, x[term] = vd3_add_scaled(x[term], x[0], w[term]);
    }
    if (!graph->rational)
        return cayley_entries(kind, x, NULL, entries);
    search->plane = extra_plane(x, w);
    return cayley_entries(kind, x, w, entries);
}

void PR_FOR_THIS_ISA(pr_find_equations)(const graph_lanes *graphs, unsigned lanes, equation_lanes *equations)
{
    static const double thresholds[] = {1e-6, 1e-9, 1e-13, 1e-4};
    equation_search search;
    search.graph = graphs, search.best = equations;
    search.least_error = vd_splat(WORST_ERROR), search.size = equations->residual = vd_splat(0);
    equations->f.degree = -1;
    const vdmask below = vd_less(graphs->terms[0].z, vd_splat(0));
    search.point = (vdouble3){vd_splat(0.11), vd_splat(-0.07), vd_blend(below, vd_splat(0.83), vd_splat(-0.83))};
    linear_lanes entries[PR_QUAD_ORDER * PR_QUAD_ORDER];
    const int order =
        graphs->kind == PR_QUAD ? start_search(PR_QUAD, &search, entries) : start_search(PR_TRIANGLE, &search, entries);
    pivoting chosen;
    unsigned ranks_tried[VDLANES] = {0};
    for (size_t i = 0; i < PR_COUNT_OF(thresholds) && (lanes &= lacking_good_equations(&search)); i++) {
        if (i < 2)
            eliminate(entries, order, search.point, i == 0 ? thresholds[0] : 0, lanes, &chosen);
        int ranks[VDLANES] = {0};
        unsigned tried = 0;
        for (unsigned rest = lanes; rest; rest &= rest - 1) {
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
    finish(&search);
}
