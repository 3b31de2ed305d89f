#include <patchray/implicit.h>

#include <float.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/cayley/determinant.h"
#include "lib/query/implicit/algebra.h"
#include "lib/query/implicit/patch_equation.h"

struct pr_implicit {
    pr_patch_equation equation; /* with f scaled as F */
    double precision;
    pr_polynomial in_world;
    struct {
        pr_entry_pair pairs[PR_QUAD_ORDER * PR_QUAD_ORDER / 2];
        double scale; /* that turns its determinant into F; 0 if there is none */
    } minors[2];      /* by pr_coordinates */
};

/* The rate at which f grows along the normal at `at`, per unit of length in the world. */
static double growth(const pr_patch_equation *equation, const pr_bezier *patch, pr_uv at)
{
    const pr_uv local = pr_anchored(equation, at);
    const pr_jet jet = pr_power_patch_jet(&equation->patch, local.u, local.v);
    return pr_dot(pr_polynomial_gradient(&equation->f, jet.position),
                  pr_transform_vector(&equation->fit.frame.map, pr_bezier_normal(patch, at.u, at.v)));
}

static pr_status find_equation(const pr_bezier *patch, int anchor_choice, pr_patch_equation *equation, pr_error *error)
{
    if (!pr_patch_equation_expand(patch, anchor_choice, equation))
        return PR_FAIL(error, PR_BAD_INPUT, "the patch has no area, so no one surface holds it");
    if (!pr_patch_equation_lower(equation))
        return PR_FAIL_MEMORY(error);
    /* F is level at the centre if the surface crosses itself there. */
    const double at_centre = growth(equation, patch, pr_domain_centre(patch->kind));
    const double at_anchor = growth(equation, patch, equation->anchor);
    const double scale = 1 / (fabs(at_centre) > 1e-8 * fabs(at_anchor) ? at_centre : at_anchor);
    for (int i = 0; i < PR_TERM_COUNT(equation->f.degree); i++)
        equation->f.terms[i] *= scale;
    equation->residual *= fabs(scale);
    return PR_OK;
}

static pr_transform world_to_frame(const pr_patch_frame *frame)
{
    pr_transform map = frame->map;
    map.translation = pr_into_frame(frame, pr_vec(0, 0, 0));
    return map;
}

static pr_polynomial in_world(const pr_patch_equation *equation)
{
    const pr_transform map = world_to_frame(&equation->fit.frame);
    return pr_polynomial_after(&equation->f, &map);
}

/* How large each term in the world would be if every term in the frame were as large as the largest. */
static pr_polynomial world_scale_of_terms(const pr_patch_equation *equation)
{
    pr_polynomial level = {.degree = equation->f.degree};
    double largest = 0;
    for (int i = 0; i < PR_MAX_TERMS; i++)
        largest = pr_max(largest, fabs(equation->f.terms[i]));
    for (int i = 0; i < PR_TERM_COUNT(level.degree); i++)
        level.terms[i] = largest;
    pr_transform map = world_to_frame(&equation->fit.frame);
    const double offset = 1 + pr_max_norm(map.translation);
    const double stretch = pr_max_norm(map.rows[0]) + pr_max_norm(map.rows[1]) + pr_max_norm(map.rows[2]);
    const pr_vec3 row = pr_vec(stretch, stretch, stretch);
    return pr_polynomial_after(&level, &(pr_transform){{row, row, row}, {offset, offset, offset}});
}

/* A term that should be zero comes out as rounding, and a true term can be just as small. They are told apart by the
 * equations from the other anchors: only a true term comes out the same. At the highest degree the smallest true
 * terms are near the rounding, so there one equation that agrees is enough. */
static void drop_rounding_terms(const pr_patch_equation equations[PR_ANCHOR_COUNT], int chosen, pr_polynomial *f)
{
    int rivals = 0, agreements[PR_MAX_TERMS] = {0};
    for (int choice = 0; choice < PR_ANCHOR_COUNT; choice++) {
        if (choice == chosen || equations[choice].f.degree != f->degree)
            continue;
        const pr_polynomial other = in_world(&equations[choice]);
        for (int i = 0; i < PR_MAX_TERMS; i++)
            agreements[i] += fabs(f->terms[i] - other.terms[i]) <= 0.1 * fabs(f->terms[i]);
        rivals++;
    }
    const pr_polynomial scale = world_scale_of_terms(&equations[chosen]);
    const int needed = f->degree == PR_MAX_DEGREE && rivals > 0 ? 1 : rivals;
    for (int i = 0; i < PR_MAX_TERMS; i++)
        if (agreements[i] < needed && fabs(f->terms[i]) < 1e-11 * scale.terms[i])
            f->terms[i] = 0;
}

static double largest_on_patch(const pr_polynomial *f, const pr_bezier *patch)
{
    enum { ACROSS = 7 };
    double largest = 0;
    for (int i = 0; i <= ACROSS; i++)
        for (int j = 0; j <= (patch->kind == PR_TRIANGLE ? ACROSS - i : ACROSS); j++) {
            const pr_vec3 point = pr_bezier_point(patch, (double)i / ACROSS, (double)j / ACROSS);
            largest = pr_max(largest, fabs(pr_polynomial_value(f, point)));
        }
    return largest;
}

/* A patch that all but fits a lower degree has many equations. Their small terms disagree, and yet can't be dropped. */
static pr_polynomial tidy_in_world(const pr_bezier *patch, const pr_patch_equation equations[PR_ANCHOR_COUNT],
                                   int chosen)
{
    const pr_polynomial whole = in_world(&equations[chosen]);
    pr_polynomial tidy = whole;
    drop_rounding_terms(equations, chosen, &tidy);
    const double allowed = 16 * largest_on_patch(&whole, patch) + 1e-12 * pr_box_diagonal(pr_patch_hull_box(patch));
    return largest_on_patch(&tidy, patch) > allowed ? whole : tidy;
}

/* The constant that turns the minor into F, or 0 if there is none. */
static double minor_to_polynomial(const pr_patch_equation *equation, const pr_entry_pair *pairs)
{
    static const pr_vec3 checks[] = {{-0.71, 0.23, -0.93}, {0.13, 0.87, 0.41}};
    const double scale = pr_polynomial_value(&equation->f, PR_GENERAL_POINT); /* where the minor is 1 */
    for (size_t i = 0; i < PR_COUNT_OF(checks); i++) {
        const double minor = pr_determinant_at(pairs, equation->minor.order, checks[i]);
        if (!(fabs(scale * minor - pr_polynomial_value(&equation->f, checks[i])) <= 1e-8 * fabs(scale * minor)))
            return 0;
    }
    return scale;
}

/* A linear map multiplies every entry of the Cayley matrix by its determinant. */
static void prepare_determinants(const pr_bezier *patch, pr_implicit *implicit)
{
    const pr_patch_equation *equation = &implicit->equation;
    const pr_minor *minor = &equation->minor;
    pr_pair_entries(equation->entries, minor->order, implicit->minors[PR_IN_PATCH_FRAME].pairs);
    const double scale = minor_to_polynomial(equation, implicit->minors[PR_IN_PATCH_FRAME].pairs);
    implicit->minors[PR_IN_PATCH_FRAME].scale = scale;
    implicit->minors[PR_IN_WORLD].scale = scale == 0 ? 0 : scale / minor->determinant;
    const pr_power_patch power = pr_power_patch_of(patch, equation->anchor, PR_ANCHOR_STEP);
    const double factor = pr_transform_determinant(&equation->fit.frame.map);
    pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER], chosen[PR_QUAD_ORDER * PR_QUAD_ORDER];
    const int order = pr_cayley_entries(&power, entries);
    for (int i = 0; i < minor->order; i++)
        for (int j = 0; j < minor->order; j++) {
            const pr_linear entry = entries[minor->rows[i] * order + minor->columns[j]];
            chosen[i * minor->order + j] = (pr_linear){pr_scale(entry.gradient, factor), entry.constant * factor};
        }
    pr_pair_entries(chosen, minor->order, implicit->minors[PR_IN_WORLD].pairs);
}

static pr_status check_patch(const pr_patch *patch, pr_error *error)
{
    if (patch->kind != PR_TRIANGLE && patch->kind != PR_QUAD)
        return PR_FAIL(error, PR_BAD_INPUT, "a patch has 6 or 9 control points, not %d", (int)patch->kind);
    for (int i = 0; i < pr_point_count(patch); i++)
        if (!pr_is_finite(patch->points[i]))
            return PR_FAIL(error, PR_BAD_INPUT, "control point %d is not finite", i);
    return PR_OK;
}

/* How well an equation comes out depends on its anchor, so each is tried. */
static pr_status fill(const pr_bezier *patch, pr_implicit *implicit, pr_error *error)
{
    pr_patch_equation equations[PR_ANCHOR_COUNT];
    int best = 0;
    for (int choice = 0; choice < PR_ANCHOR_COUNT; choice++) {
        PR_TRY(find_equation(patch, choice, &equations[choice], error));
        const int excess = equations[choice].f.degree - equations[best].f.degree;
        if (excess < 0 || (excess == 0 && equations[choice].residual < equations[best].residual))
            best = choice;
    }
    implicit->equation = equations[best];
    implicit->precision = pr_patch_equation_precision(&implicit->equation);
    implicit->in_world = tidy_in_world(patch, equations, best);
    prepare_determinants(patch, implicit);
    return PR_OK;
}

pr_status pr_implicit_create(const pr_patch *patch, pr_implicit **implicit, pr_error *error)
{
    return pr_implicit_create_rational(patch, NULL, implicit, error);
}

pr_status pr_implicit_create_rational(const pr_patch *patch, const double *weights, pr_implicit **implicit,
                                      pr_error *error)
{
    *implicit = NULL;
    PR_TRY(check_patch(patch, error));
    if (weights)
        PR_TRY(pr_check_weights(weights, pr_point_count(patch), error));
    const pr_bezier whole = pr_bezier_of(patch, weights);
    pr_implicit *made = pr_allocate(1, sizeof *made);
    const pr_status status = made ? fill(&whole, made, error) : PR_FAIL_MEMORY(error);
    if (status == PR_OK)
        *implicit = made;
    else
        free(made);
    return status;
}

void pr_implicit_destroy(pr_implicit *implicit)
{
    free(implicit);
}

unsigned pr_implicit_degree(const pr_implicit *implicit)
{
    return (unsigned)implicit->equation.f.degree;
}

pr_patch_frame pr_implicit_frame(const pr_implicit *implicit)
{
    return implicit->equation.fit.frame;
}

size_t pr_implicit_terms(const pr_implicit *implicit, pr_coordinates coordinates, pr_term terms[PR_IMPLICIT_MAX_TERMS])
{
    const pr_polynomial *f = coordinates == PR_IN_WORLD ? &implicit->in_world : &implicit->equation.f;
    size_t count = 0;
    for (int degree = f->degree; degree >= 0; degree--)
        for (pr_powers t = {PR_TERM_COUNT(degree - 1), degree, 0, 0}; t.index < PR_TERM_COUNT(degree);
             pr_next_powers(&t))
            if (f->terms[t.index] != 0)
                terms[count++] = (pr_term){(unsigned)t.i, (unsigned)t.j, (unsigned)t.k, f->terms[t.index]};
    return count;
}

double pr_implicit_polynomial(const pr_implicit *implicit, pr_coordinates coordinates, pr_vec3 point)
{
    if (coordinates == PR_IN_WORLD)
        return pr_polynomial_value(&implicit->in_world, point);
    return pr_polynomial_value(&implicit->equation.f, pr_into_frame(&implicit->equation.fit.frame, point));
}

double pr_implicit_determinant(const pr_implicit *implicit, pr_coordinates coordinates, pr_vec3 point)
{
    const pr_patch_equation *equation = &implicit->equation;
    const bool is_world = coordinates == PR_IN_WORLD;
    const double scale = implicit->minors[is_world].scale;
    if (scale == 0)
        return pr_implicit_polynomial(implicit, coordinates, point);
    return scale * pr_determinant_at(implicit->minors[is_world].pairs, equation->minor.order,
                                     is_world ? point : pr_into_frame(&equation->fit.frame, point));
}

/* The equation's own error, and the rounding in the point times the gradient. */
double pr_implicit_tolerance(const pr_implicit *implicit, pr_vec3 point)
{
    const pr_patch_equation *equation = &implicit->equation;
    const pr_patch_frame *frame = &equation->fit.frame;
    const pr_vec3 local = pr_into_frame(frame, point), slope = pr_abs(pr_polynomial_gradient(&equation->f, local));
    const double size = 1 / pr_min(pr_length(frame->map.rows[0]), pr_length(frame->map.rows[1]));
    const double rounding = DBL_EPSILON * (4 * pr_max_norm(point) + 64 * size);
    const pr_vec3 stretch =
        pr_vec(pr_length(frame->map.rows[0]), pr_length(frame->map.rows[1]), pr_length(frame->map.rows[2]));
    return 8 * implicit->precision * pr_patch_equation_magnitude(equation, local) + rounding * pr_dot(slope, stretch);
}

pr_status pr_paper_transform(const pr_patch *patch, pr_patch_frame *frame, pr_error *error)
{
    PR_TRY(check_patch(patch, error));
    const bool triangle = patch->kind == PR_TRIANGLE;
    const pr_vec3 first = patch->points[0], second = patch->points[triangle ? 1 : 2];
    const pr_vec3 x = pr_normalize(pr_sub(second, first));
    const pr_vec3 normal = pr_cross(pr_normalize(pr_sub(patch->points[triangle ? 2 : 6], second)), x);
    if (!(pr_length(normal) > 8 * DBL_EPSILON))
        return PR_FAIL(error, PR_BAD_INPUT, "the three corners that define the transform are in line");
    const pr_vec3 y = pr_normalize(pr_cross(normal, x));
    const double scale = 1 / pr_dot(x, pr_sub(second, first));
    *frame =
        (pr_patch_frame){first, {.rows = {pr_scale(x, scale), pr_scale(y, scale), pr_scale(pr_cross(x, y), scale)}}};
    return PR_OK;
}

unsigned pr_cayley_matrix(const pr_patch *patch, double matrix[PR_CAYLEY_MAX_ORDER][PR_CAYLEY_MAX_ORDER][4])
{
    const pr_bezier plain = pr_bezier_of(patch, NULL);
    const pr_power_patch power = pr_power_patch_of(&plain, (pr_uv){0, 0}, 1);
    pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER];
    const int order = pr_cayley_entries(&power, entries);
    for (int i = 0; i < order; i++)
        for (int j = 0; j < order; j++) {
            for (int axis = 0; axis < 3; axis++)
                matrix[i][j][axis] = pr_component(entries[i * order + j].gradient, axis);
            matrix[i][j][3] = entries[i * order + j].constant;
        }
    return (unsigned)order;
}
