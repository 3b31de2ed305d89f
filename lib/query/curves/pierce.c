/* Substituting the curve C(t) into the patch's F gives a polynomial of degree up to 16, whose Bernstein coefficients
 * confine the roots to short stretches of t. F = 0 runs on past the patch, so each stretch is then tried against the
 * subpatch itself, by Newton's method. Where F is too noisy to confine anything, subdivision does that work too. */
#include "lib/query/curves/pierce.h"

#include "lib/patch/domain.h"
#include "lib/query/implicit/algebra.h"

enum { MAX_DEGREE = 2 * PR_MAX_DEGREE, ROOT_DEPTH = 6, MAX_DEPTH = 48, MAX_NODES = 4096, NEWTON_STEPS = 40 };

typedef struct {
    int degree;
    double values[MAX_DEGREE + 1];
} bernstein;

typedef struct {
    const pr_pierce_target *target;
    const pr_conic *curve;
    double noise; /* in F along the curve */
    int nodes_left, count;
    pr_piercing *piercings;
} pierce_search;

/* The coefficients are of t^i (1-t)^(n-i) here, without the binomials, so that a product is a convolution. */
static void multiply(const bernstein *f, double start, double middle, double end, bernstein *product)
{
    *product = (bernstein){f->degree + 2, {0}};
    for (int i = 0; i <= f->degree; i++) {
        product->values[i] += start * f->values[i];
        product->values[i + 1] += 2 * middle * f->values[i];
        product->values[i + 2] += end * f->values[i];
    }
}

/* f(C(t)) W^degree, for a curve in f's frame whose points are multiplied by their weights. */
static bernstein substitute(const pr_polynomial *f, const pr_vec3 curve[3], const double weights[3])
{
    bernstein monomials[PR_MAX_TERMS], sum = {0, {f->terms[0]}};
    monomials[0] = (bernstein){0, {1}};
    for (pr_powers t = {1, 1, 0, 0}; t.index < PR_TERM_COUNT(f->degree); pr_next_powers(&t)) {
        int axis;
        const bernstein *lower = &monomials[pr_lower_term(t, &axis)], before = sum;
        bernstein *monomial = &monomials[t.index];
        multiply(lower, pr_component(curve[0], axis), pr_component(curve[1], axis), pr_component(curve[2], axis),
                 monomial);
        if (sum.degree < monomial->degree)
            multiply(&before, weights[0], weights[1], weights[2], &sum);
        for (int i = 0; i <= sum.degree; i++)
            sum.values[i] += f->terms[t.index] * monomial->values[i];
    }
    double binomial = 1;
    for (int i = 0; i <= sum.degree; i++) {
        sum.values[i] /= binomial;
        binomial = binomial * (sum.degree - i) / (i + 1);
    }
    return sum;
}

/* Each step goes to where the curve's tangent meets the patch's tangent plane. */
static bool converge(const pierce_search *s, pr_piercing *found)
{
    double last_miss = INFINITY;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const pr_jet jet = pr_patch_jet(s->target->patch, found->at.u, found->at.v);
        const pr_vec3 gap = pr_sub(pr_conic_point(s->curve, found->t), jet.position);
        const double miss = pr_max_norm(gap);
        if (miss <= s->target->tolerance && !(miss < 0.5 * last_miss))
            return true;
        last_miss = miss;
        const pr_vec3 tangent = pr_conic_velocity(s->curve, found->t);
        const pr_vec3 normal = pr_normalize(pr_cross(jet.du, jet.dv));
        const double advance = -pr_dot(normal, gap) / pr_dot(normal, tangent);
        if (!isfinite(advance))
            return miss <= s->target->tolerance;
        const pr_uv move = pr_jet_step(&jet, pr_add_scaled(gap, tangent, advance));
        *found = (pr_piercing){found->t + advance, {found->at.u + move.u, found->at.v + move.v}};
    }
    return last_miss <= s->target->tolerance;
}

static void record(pierce_search *s, pr_piercing found)
{
    if (found.t < -PR_BORDER_SLACK || found.t > 1 + PR_BORDER_SLACK ||
        pr_subpatch_margin(s->target->subpatch, found.at) < -PR_BORDER_SLACK)
        return;
    for (int i = 0; i < s->count; i++)
        if (fabs(s->piercings[i].t - found.t) < PR_BORDER_SLACK)
            return;
    if (s->count < PR_MAX_PIERCINGS)
        s->piercings[s->count++] = found;
}

/* A stretch that is everywhere steeper than the subpatch passes through it at most once. */
static void try_stretch(pierce_search *s, double from, double to, const pr_subpatch *subpatch, int depth)
{
    const pr_vec3 points[3] = {pr_conic_point(s->curve, from), pr_conic_blossom(s->curve, from, to).point,
                               pr_conic_point(s->curve, to)};
    if (depth > MAX_DEPTH || s->nodes_left-- <= 0 || !pr_subpatch_may_touch(subpatch, points, 3, s->target->tolerance))
        return;
    /* The chord is added so that an end where the curve stands still has a direction. */
    const pr_vec3 chord = pr_sub(points[2], points[0]);
    const double first =
        pr_dot(subpatch->normal, pr_normalize(pr_add_scaled(pr_sub(points[1], points[0]), chord, 1e-6)));
    const double last =
        pr_dot(subpatch->normal, pr_normalize(pr_add_scaled(pr_sub(points[2], points[1]), chord, 1e-6)));
    const bool steep = first * last > 0 && pr_min(fabs(first), fabs(last)) > 1.5 * subpatch->spread;
    const double middle = 0.5 * (from + to);
    pr_piercing found = {middle, pr_subpatch_centre(subpatch)};
    if (steep && converge(s, &found)) {
        record(s, found);
        if (fabs(found.t - middle) <= to - from &&
            pr_subpatch_margin(subpatch, found.at) > -0.5 * pr_subpatch_side(subpatch))
            return;
    }
    if (steep ? depth % 2 == 0 : 1.5 * subpatch->spread > fabs(first - last)) {
        for (int i = 0; i < 4; i++) {
            const pr_subpatch quarter = pr_subpatch_quarter(s->target->patch, subpatch, i);
            try_stretch(s, from, to, &quarter, depth + 1);
        }
    } else {
        try_stretch(s, from, middle, subpatch, depth + 1);
        try_stretch(s, middle, to, subpatch, depth + 1);
    }
}

static void confine_roots(pierce_search *s, const bernstein *f, double from, double to, int depth)
{
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i <= f->degree; i++) {
        least = pr_min(least, f->values[i]);
        most = pr_max(most, f->values[i]);
    }
    if (least > s->noise || most < -s->noise)
        return;
    if (depth == ROOT_DEPTH || !(most - least > 4 * s->noise)) {
        try_stretch(s, from, to, s->target->subpatch, 0);
        return;
    }
    bernstein left = {f->degree, {0}}, right = *f;
    for (int level = 0; level <= f->degree; level++) {
        left.values[level] = right.values[0];
        for (int i = 0; i < f->degree - level; i++)
            right.values[i] = 0.5 * (right.values[i] + right.values[i + 1]);
    }
    confine_roots(s, &left, from, 0.5 * (from + to), depth + 1);
    confine_roots(s, &right, 0.5 * (from + to), to, depth + 1);
}

static bool lies_in_surface(const pr_pierce_target *target, const pr_conic *curve)
{
    static const double samples[] = {0.43, 0.11, 0.68, 0.97, 0.26};
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        pr_uv at = pr_subpatch_centre(target->subpatch);
        if (!pr_surface_holds(target->patch, pr_conic_point(curve, samples[i]), target->tolerance, &at))
            return false;
    }
    return true;
}

int pr_pierce(const pr_pierce_target *target, const pr_conic *curve, pr_piercing piercings[PR_MAX_PIERCINGS])
{
    const pr_control *c = curve->controls;
    const pr_vec3 points[3] = {c[0].point, c[1].point, c[2].point};
    if (!pr_subpatch_may_touch(target->subpatch, points, 3, target->tolerance) ||
        pr_distance(points[0], points[2]) <= target->tolerance || lies_in_surface(target, curve))
        return 0;
    const pr_patch_equation *equation = target->equation;
    const pr_transform *map = &equation->fit.frame.map;
    pr_vec3 local[3];
    double weights[3]; /* at most 1, so that they add nothing to the noise */
    pr_box reach = {{1, 1, 1}, {1, 1, 1}};
    for (int i = 0; i < 3; i++) {
        local[i] = pr_into_frame(&equation->fit.frame, points[i]);
        reach = pr_box_include(reach, pr_abs(local[i]));
        weights[i] = c[i].weight / pr_max(c[1].weight, pr_max(c[0].weight, c[2].weight));
        local[i] = pr_scale(local[i], weights[i]);
    }
    /* F's residual, its rounding, and what it can change by within the tolerance of the surface. */
    const double stretch = pr_max(pr_length(map->rows[0]), pr_max(pr_length(map->rows[1]), pr_length(map->rows[2])));
    const double noise = 16 * equation->residual + pr_polynomial_magnitude(&equation->f, reach.max) *
                                                       (1e-12 + 4 * PR_MAX_DEGREE * stretch * target->tolerance);
    pierce_search s = {target, curve, noise, MAX_NODES, 0, piercings};
    const bernstein along = substitute(&equation->f, local, weights);
    confine_roots(&s, &along, 0, 1, 0);
    return s.count;
}
