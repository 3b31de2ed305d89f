#include "lib/query/implicit/patch_equation.h"

#include <float.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/query/implicit/algebra.h"

/* However coarsely the control points are rounded, no more than this share of a patch's size is put down to that. */
static const double most_noise = 1e-9;

bool pr_fit_frame(pr_vec3 *terms, int m, int n, pr_vec3 origin, pr_fitted_frame *fit)
{
    const int count = (m + 1) * (n + 1);
    double size = 0;
    for (int i = 1; i < count; i++)
        size += pr_max_norm(terms[i]);
    const pr_vec3 du = pr_scale(terms[n + 1], 1 / size), dv = pr_scale(terms[1], 1 / size), normal = pr_cross(du, dv);
    if (!(pr_length(normal) > 64 * DBL_EPSILON))
        return false;
    const pr_vec3 z = pr_normalize(normal);
    pr_transform map = {{pr_normalize(pr_cross(dv, z)), pr_normalize(pr_cross(z, du)), z}, {0, 0, 0}};

    pr_vec3 extent = {0, 0, 0};
    for (int i = 1; i < count; i++)
        extent = pr_add(extent, pr_abs(pr_transform_vector(&map, terms[i])));
    const double rounding = pr_min(32 * DBL_EPSILON * (size + pr_max_norm(origin)), most_noise * size);
    fit->flat = extent.z <= rounding;
    if (fit->flat)
        extent.z = size;
    fit->noise = rounding / pr_min(pr_min(extent.x, extent.y), extent.z);

    for (int axis = 0; axis < 3; axis++)
        map.rows[axis] = pr_scale(map.rows[axis], 1 / pr_component(extent, axis));
    for (int i = 0; i < count; i++)
        terms[i] = pr_transform_vector(&map, terms[i]);
    map.translation = pr_scale(terms[0], -1);
    terms[0] = pr_vec(0, 0, 0);
    fit->frame = (pr_patch_frame){origin, map};
    return true;
}

pr_uv pr_anchor(pr_patch_kind kind, int choice)
{
    static const pr_uv offsets[PR_ANCHOR_COUNT] = {{-0.043, 0.027}, {0.061, -0.037}, {-0.019, -0.071}, {0.083, 0.113}};
    const pr_uv centre = pr_domain_centre(kind), offset = offsets[choice % PR_ANCHOR_COUNT];
    return (pr_uv){centre.u + offset.u, centre.v + offset.v};
}

/* f(P(s,t)) has degree 2 `degree` in s and in t, so its values at this many Chebyshev points each way determine it. */
static int samples_across(int degree)
{
    return 2 * degree + 1;
}

/* A wrong degree shows far more plainly past the patch's edges, so fits are made over all of -1 <= s,t <= 1. */
typedef enum { ON_DOMAIN, ON_SQUARE } sample_area;

static void sample_patch(const pr_patch_equation *equation, sample_area area, int degree, pr_vec3 *points)
{
    const int across = samples_across(degree);
    double nodes[2 * PR_MAX_DEGREE + 1];
    for (int i = 0; i < across; i++)
        nodes[i] = cos(PR_PI * (i + 0.5) / across);
    for (int i = 0; i < across; i++)
        for (int j = 0; j < across; j++) {
            pr_uv at = {nodes[i], nodes[j]};
            if (area == ON_DOMAIN) {
                const double u = 0.5 + 0.5 * at.u, width = equation->patch.kind == PR_TRIANGLE ? 1 - u : 1;
                at = pr_anchored(equation, (pr_uv){u, width * (0.5 + 0.5 * at.v)});
            }
            while (area == ON_SQUARE && pr_power_patch_weight(&equation->patch, at.u, at.v) < 0.4)
                at = (pr_uv){0.9 * at.u, 0.9 * at.v}; /* where W is 0, the surface is at infinity */
            points[i * across + j] = pr_power_patch_jet(&equation->patch, at.u, at.v).position;
        }
}

enum { MAX_SAMPLES = (2 * PR_MAX_DEGREE + 1) * (2 * PR_MAX_DEGREE + 1) };

static double residual_of(const pr_polynomial *f, const pr_patch_equation *equation, sample_area area)
{
    pr_vec3 points[MAX_SAMPLES];
    sample_patch(equation, area, f->degree, points);
    double residual = 0;
    for (int i = 0; i < samples_across(f->degree) * samples_across(f->degree); i++)
        residual = pr_max(residual, pr_min(fabs(pr_polynomial_value(f, points[i])), INFINITY));
    return residual;
}

static int highest_degree(pr_patch_kind kind)
{
    return kind == PR_TRIANGLE ? 4 : PR_MAX_DEGREE;
}

bool pr_patch_equation_expand(const pr_bezier *patch, int anchor_choice, pr_patch_equation *equation)
{
    const pr_bezier local = pr_patch_relative(patch, patch->points[0]);
    bool fitted = false;
    for (int i = 0; i < PR_ANCHOR_COUNT && !fitted; i++) {
        equation->anchor = pr_anchor(patch->kind, anchor_choice + i);
        equation->patch = pr_power_patch_of(&local, equation->anchor, PR_ANCHOR_STEP);
        fitted = pr_fit_frame((pr_vec3 *)equation->patch.terms, 2, 2, patch->points[0], &equation->fit);
    }
    if (!fitted)
        return false;
    equation->minor = (pr_minor){0};
    if (!equation->fit.flat) {
        const int order = pr_cayley_entries(&equation->patch, equation->entries);
        equation->minor = pr_reduce_to_minor(equation->entries, order, pr_min(16 * equation->fit.noise, 0.01));
    }
    pr_polynomial *f = &equation->f;
    *f = (pr_polynomial){1, {0, 0, 0, 1}};
    if (equation->minor.order > 0)
        *f = pr_polynomial_determinant(equation->entries, equation->minor.order);
    /* The fifth-degree terms of a triangle's determinant cancel, unless it has weights. */
    for (; !patch->rational && f->degree > highest_degree(patch->kind); f->degree--)
        for (int i = PR_TERM_COUNT(f->degree - 1); i < PR_TERM_COUNT(f->degree); i++)
            f->terms[i] = 0;
    equation->residual = residual_of(f, equation, ON_DOMAIN);
    return true;
}

static double dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* Finds the x that makes |columns x + target| least, where `target` follows the last column. It is modified
 * Gram-Schmidt, which is backward stable when the target is treated as one more column. */
static void least_squares(double *columns, int height, int count, double *triangle, double *x)
{
    for (int k = 0; k < count; k++) {
        const double *pivot = &columns[k * height], squared = dot(pivot, pivot, height);
        for (int j = k + 1; j <= count; j++) {
            double *column = &columns[j * height];
            const double share = triangle[k * (count + 1) + j] = squared > 0 ? dot(pivot, column, height) / squared : 0;
            for (int i = 0; i < height; i++)
                column[i] -= share * pivot[i];
        }
    }
    for (int k = count - 1; k >= 0; k--) {
        const double *row = &triangle[k * (count + 1)];
        x[k] = -row[count] - dot(&row[k + 1], &x[k + 1], count - k - 1);
    }
}

typedef struct {
    double columns[(PR_MAX_TERMS + 1) * MAX_SAMPLES], triangle[PR_MAX_TERMS * PR_MAX_TERMS];
} fit_space;

/* The polynomial z + (terms of degree 2 to `degree`) that comes nearest to vanishing on the patch. The frame's origin
 * is on the patch with its normal along z, so every equation has that form, and the square of one can't pass for it. */
static pr_polynomial fit_degree(const pr_patch_equation *equation, int degree, fit_space *space)
{
    enum { LINEAR_TERMS = PR_TERM_COUNT(1) };
    const int height = samples_across(degree) * samples_across(degree), count = PR_TERM_COUNT(degree);
    pr_vec3 points[MAX_SAMPLES];
    sample_patch(equation, ON_SQUARE, degree, points);
    for (int i = 0; i < height; i++) {
        space->columns[i] = 1;
        space->columns[count * height + i] = points[i].z;
    }
    for (pr_powers t = {1, 1, 0, 0}; t.index < count; pr_next_powers(&t)) {
        const int axis = t.i > 0 ? 0 : 1 + (t.j == 0); /* the term is an earlier one times this coordinate */
        const double *lower =
            &space->columns[pr_term_index(t.i - (axis == 0), t.j - (axis == 1), t.k - (axis == 2)) * height];
        for (int i = 0; i < height; i++)
            space->columns[t.index * height + i] = lower[i] * pr_component(points[i], axis);
    }
    pr_polynomial f = {degree, {0, 0, 0, 1}};
    least_squares(&space->columns[LINEAR_TERMS * height], height, count - LINEAR_TERMS, space->triangle,
                  &f.terms[LINEAR_TERMS]);
    return f;
}

/* What the rounding of the control points explains: their noise, times how steep f gets on the patch. */
static double allowed_residual(const pr_polynomial *f, const pr_patch_equation *equation)
{
    pr_vec3 points[MAX_SAMPLES];
    sample_patch(equation, ON_SQUARE, 2, points);
    double steepest = 1;
    for (int i = 0; i < samples_across(2) * samples_across(2); i++)
        steepest = pr_max(pr_length(pr_polynomial_gradient(f, points[i])), steepest);
    return 4 * equation->fit.noise * steepest;
}

/* The degree is at most the rank of the Cayley matrix. At full rank the determinant is F, or a power of F if the
 * parameters cover the surface twice or more. Below it, the minor is F unless some lower degree fits.
 * A rational triangle's determinant is F times a plane. */
bool pr_patch_equation_lower(pr_patch_equation *equation)
{
    if (equation->fit.flat)
        return true;
    fit_space *space = pr_allocate(1, sizeof *space);
    if (!space)
        return false;
    const pr_patch_kind kind = equation->patch.kind;
    const bool full_rank = kind == PR_TRIANGLE ? equation->minor.order == PR_TRIANGLE_ORDER && !equation->patch.rational
                                               : equation->minor.order == PR_QUAD_ORDER;
    const pr_polynomial minor = equation->f;
    const double slope = fabs(minor.terms[pr_term_index(0, 0, 1)]);
    const bool minor_holds = equation->residual < slope * pr_max(1e-7, 1000 * equation->fit.noise);
    double least_residual = slope > 0 ? equation->residual / slope : INFINITY;

    for (int degree = 2; degree <= highest_degree(kind); degree++) {
        if (minor_holds && (degree == minor.degree || (full_rank && 2 * degree > minor.degree)))
            break;
        const pr_polynomial f = fit_degree(equation, degree, space);
        const double residual = residual_of(&f, equation, ON_DOMAIN);
        const bool fits = residual_of(&f, equation, ON_SQUARE) <= allowed_residual(&f, equation);
        if (fits || (!minor_holds && residual < least_residual)) {
            equation->f = f;
            equation->residual = least_residual = residual;
        }
        if (fits)
            break;
    }
    free(space);
    return true;
}

/* The rounding in pr_polynomial_value is proportional to the sum of the terms' magnitudes. */
double pr_patch_equation_magnitude(const pr_patch_equation *equation, pr_vec3 point)
{
    pr_polynomial positive = {.degree = equation->f.degree};
    for (int i = 0; i < PR_TERM_COUNT(positive.degree); i++)
        positive.terms[i] = fabs(equation->f.terms[i]);
    return pr_polynomial_value(&positive, pr_add(pr_abs(point), pr_vec(0.1, 0.1, 0.1)));
}

double pr_patch_equation_precision(const pr_patch_equation *equation)
{
    pr_vec3 points[MAX_SAMPLES];
    sample_patch(equation, ON_DOMAIN, PR_MAX_DEGREE, points);
    double precision = DBL_EPSILON;
    for (int i = 0; i < MAX_SAMPLES; i++)
        precision = pr_max(precision, fabs(pr_polynomial_value(&equation->f, points[i])) /
                                          pr_patch_equation_magnitude(equation, points[i]));
    return precision;
}
