/* f(P(u,v)) has degree 4 in u and in v. Along an edge its minima are roots of a cubic. Inside, its Bernstein
 * coefficients rule out the cells that are too high or have no level point, and Newton's method finishes each cell in
 * which f is convex. With weights, f = N / D, and the same is done with N - level D for each level that f may have. */
#include "lib/patch/minimize.h"

#include <float.h>

#include "lib/base/box.h"
#include "lib/patch/conic.h"
#include "lib/patch/domain.h"
#include "lib/patch/power_patch.h"
#include "lib/patch/quartic.h"

enum { ORDER = PR_QUARTIC_ORDER, MAX_DEPTH = 9, MAX_RATIONAL_DEPTH = 40, MAX_STEPS = 60, WHOLE_PATCH = -1 };

static const double rounding = 16 * DBL_EPSILON; /* in f, once it is scaled */

typedef struct {
    const pr_bezier *patch;
    const pr_objective *objective;
    pr_minimum *best;
    double slack; /* how far above the best a cell may start, and still be searched */
    bool improved;
} minimum_search;

static double value_at(const pr_objective *f, pr_vec3 position)
{
    return f->curvature * pr_dot(position, position) + pr_dot(f->slope, position);
}

static void offer(minimum_search *s, pr_uv at, pr_vec3 position)
{
    const pr_objective *f = s->objective;
    const double value = value_at(f, position);
    if (value < s->best->value && (!f->accept || f->accept(f->context, at))) {
        *s->best = (pr_minimum){value, at};
        s->improved = true;
    }
}

static double cubic_at(const double c[4], double t)
{
    return ((c[3] * t + c[2]) * t + c[1]) * t + c[0];
}

/* The root of a cubic that rises through zero between `low` and `high`. */
static double rising_root(const double c[4], double low, double high)
{
    double t = 0.5 * (low + high);
    for (int step = 0; step < MAX_STEPS; step++) {
        const double value = cubic_at(c, t), newton = t - value / ((3 * c[3] * t + 2 * c[2]) * t + c[1]);
        if (fabs(newton - t) <= DBL_EPSILON)
            break;
        *(value < 0 ? &low : &high) = t;
        t = newton > low && newton < high ? newton : 0.5 * (low + high);
    }
    return t;
}

/* On the edge a + b t + c t^2, the derivative of f is (2 curvature P + slope) . (b + 2 c t). */
static void search_edge(minimum_search *s, int edge)
{
    const pr_patch_kind kind = s->patch->kind;
    const int *index = pr_edge_points(kind, edge);
    const pr_vec3 a = s->patch->points[index[0]], middle = s->patch->points[index[1]];
    const pr_vec3 b = pr_scale(pr_sub(middle, a), 2);
    const pr_vec3 c = pr_sub(pr_sub(s->patch->points[index[2]], middle), pr_sub(middle, a));
    const double k = 2 * s->objective->curvature;
    const pr_vec3 pull = pr_add_scaled(s->objective->slope, a, k);
    const double slope[4] = {pr_dot(pull, b), 2 * pr_dot(pull, c) + k * pr_dot(b, b), 3 * k * pr_dot(b, c),
                             2 * k * pr_dot(c, c)};
    offer(s, pr_edge_uv(kind, edge, 0), a);

    /* The cubic is monotone between the roots of its own derivative. */
    double breaks[4] = {0, 0, 0, 1};
    const double discriminant = slope[2] * slope[2] - 3 * slope[3] * slope[1];
    if (discriminant > 0) {
        const double q = -(slope[2] + copysign(sqrt(discriminant), slope[2]));
        const double first = pr_clamp(q / (3 * slope[3]), 0, 1), second = pr_clamp(slope[1] / q, 0, 1);
        breaks[1] = pr_min(first, second);
        breaks[2] = pr_max(first, second);
    }
    for (int i = 0; i < 3; i++)
        if (cubic_at(slope, breaks[i]) < 0 && cubic_at(slope, breaks[i + 1]) >= 0) {
            const double t = rising_root(slope, breaks[i], breaks[i + 1]);
            offer(s, pr_edge_uv(kind, edge, t), pr_add_scaled(a, pr_add_scaled(b, c, t), t));
        }
}

/* Offers the points of an edge at which the quartic with these Bernstein coefficients changes sign. */
static void offer_roots(minimum_search *s, int edge, const double slope[ORDER], double from, double width)
{
    int negative = 0;
    for (int i = 0; i < ORDER; i++)
        negative += slope[i] < 0;
    if (negative == 0 || negative == ORDER)
        return;
    if (width <= DBL_EPSILON) {
        const pr_conic curve = pr_edge_conic(s->patch, edge);
        offer(s, pr_edge_uv(s->patch->kind, edge, from), pr_conic_point(&curve, from));
        return;
    }
    double left[ORDER], right[ORDER];
    memcpy(right, slope, sizeof right);
    for (int level = 0; level < ORDER; level++) {
        left[level] = right[0];
        for (int i = 0; i + 1 < ORDER - level; i++)
            right[i] = 0.5 * (right[i] + right[i + 1]);
    }
    offer_roots(s, edge, left, from, width / 2);
    offer_roots(s, edge, right, from + width / 2, width / 2);
}

/* On a conic, W^3 times the derivative of f is (2 curvature X + slope W) . (W X' - W' X), and each factor is quadratic.
 */
static void search_rational_edge(minimum_search *s, int edge)
{
    static const int pairs[3][2] = {{0, 1}, {0, 2}, {1, 2}}, binomials[ORDER] = {1, 4, 6, 4, 1};
    const pr_conic curve = pr_edge_conic(s->patch, edge);
    const pr_control *c = curve.controls;
    double slope[ORDER] = {0};
    for (int i = 0; i < 3; i++) {
        const pr_vec3 pull = pr_add_scaled(s->objective->slope, c[i].point, 2 * s->objective->curvature);
        for (int j = 0; j < 3; j++) {
            const pr_control a = c[pairs[j][0]], b = c[pairs[j][1]];
            slope[i + j] += (1 + (i == 1)) * c[i].weight * a.weight * b.weight *
                            pr_dot(pull, pr_sub(b.point, a.point)) / binomials[i + j];
        }
    }
    offer(s, pr_edge_uv(s->patch->kind, edge, 0), c[0].point);
    offer_roots(s, edge, slope, 0, 1);
}

/* A triangle's polynomial over the whole unit square. */
static pr_bezier over_unit_square(const pr_bezier *patch)
{
    if (patch->kind == PR_QUAD)
        return *patch;
    const pr_vec3 *b = patch->points, along_u[3] = {b[2], b[4], b[0]}, along_v[3] = {b[2], b[5], b[1]};
    const pr_vec3 twist = pr_sub(pr_sub(b[3], b[4]), pr_sub(b[5], b[2]));
    pr_bezier quad = {.kind = PR_QUAD};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            quad.points[3 * i + j] = pr_add_scaled(pr_add(along_u[i], pr_sub(along_v[j], b[2])), twist, 0.5 * i * j);
    return quad;
}

/* B(2,i) B(2,k) = product_share[i][k] B(4,i+k) */
static const double product_share[3][3] = {{1, 0.5, 1.0 / 6}, {0.5, 2.0 / 3, 0.5}, {1.0 / 6, 0.5, 1}};

static pr_quartic objective_net(const pr_bezier *patch, const pr_objective *f)
{
    const pr_bezier quad = over_unit_square(patch);
    pr_quartic values = {0};
    for (int p = 0; p < 9; p++) {
        const pr_vec3 pull = pr_add_scaled(f->slope, quad.points[p], f->curvature);
        for (int q = 0; q < 9; q++)
            values.at[p / 3 + q / 3][p % 3 + q % 3] +=
                product_share[p / 3][q / 3] * product_share[p % 3][q % 3] * pr_dot(pull, quad.points[q]);
    }
    return values;
}

/* A minimum on the line between two cells must not be rounded out of both. */
static bool may_be_level(const pr_rises *rises)
{
    return pr_max(rises->least[0], rises->least[1]) <= rounding && pr_min(rises->most[0], rises->most[1]) >= -rounding;
}

static bool may_hold_minimum(const pr_quartic *f, double ceiling, bool *is_level)
{
    double lowest = INFINITY;
    for (int i = 0; i < ORDER; i++)
        for (int j = 0; j < ORDER; j++)
            lowest = pr_min(lowest, f->at[i][j]);
    if (!(lowest < ceiling))
        return false;
    pr_rises rises = PR_NO_RISES;
    pr_quartic_add_rises(f, &rises);
    *is_level = pr_max(rises.most[0] - rises.least[0], rises.most[1] - rises.least[1]) <= 4 * rounding;
    return may_be_level(&rises);
}

/* Newton's step for f(P), from the patch's Taylor terms. Where that isn't convex, the patch's own bending is left out,
 * as in the Gauss-Newton method. */
static pr_uv step_downhill(const minimum_search *s, pr_uv at)
{
    const pr_power_patch taylor = pr_power_patch_of(s->patch, at, 1);
    const double k = 2 * s->objective->curvature;
    const pr_vec3 pull = pr_add_scaled(s->objective->slope, taylor.terms[0][0], k);
    const pr_vec3 du = taylor.terms[1][0], dv = taylor.terms[0][1];
    const double fu = pr_dot(pull, du), fv = pr_dot(pull, dv);
    pr_vec3 duu = taylor.terms[2][0], duv = taylor.terms[1][1], dvv = taylor.terms[0][2];
    if (taylor.rational) {
        const double wu = taylor.weights[1][0], wv = taylor.weights[0][1];
        duu = pr_add_scaled(duu, du, -wu), dvv = pr_add_scaled(dvv, dv, -wv);
        duv = pr_add_scaled(pr_add_scaled(duv, du, -wv), dv, -wu);
    }
    for (int bending = 1; bending >= 0; bending--) {
        const double uu = k * pr_dot(du, du) + 2 * bending * pr_dot(pull, duu);
        const double uv = k * pr_dot(du, dv) + bending * pr_dot(pull, duv);
        const double vv = k * pr_dot(dv, dv) + 2 * bending * pr_dot(pull, dvv);
        const double determinant = uu * vv - uv * uv;
        if (uu > 0 && determinant > 0)
            return (pr_uv){(uv * fv - vv * fu) / determinant, (uv * fu - uu * fv) / determinant};
    }
    return (pr_uv){0, 0};
}

/* Near a fold, f has a valley too narrow for any cell to be convex. This follows it down, across the cells. */
static pr_uv follow_valley(const minimum_search *s, pr_uv at)
{
    double value = value_at(s->objective, pr_bezier_point(s->patch, at.u, at.v)), share = 1;
    pr_uv move = step_downhill(s, at);
    for (int step = 0; step < MAX_STEPS && share * (fabs(move.u) + fabs(move.v)) > DBL_EPSILON; step++) {
        const pr_uv next = pr_domain_clamp(s->patch->kind, (pr_uv){at.u + share * move.u, at.v + share * move.v});
        const double next_value = value_at(s->objective, pr_bezier_point(s->patch, next.u, next.v));
        if (next_value < value) {
            at = next;
            value = next_value;
            move = step_downhill(s, at);
            share = 1;
        } else {
            share /= 4;
        }
    }
    return at;
}

static void search_cell(minimum_search *s, const pr_quartic *f, pr_uv corner, int depth)
{
    const pr_patch_kind kind = s->patch->kind;
    bool is_level = false;
    if ((kind == PR_TRIANGLE && corner.u + corner.v >= 1) || !may_hold_minimum(f, s->best->value + s->slack, &is_level))
        return;
    const double side = 1.0 / (1 << depth);
    pr_uv at = {0.5, 0.5};
    const bool settled = is_level || ((depth == MAX_DEPTH || pr_quartic_is_convex(f)) && pr_quartic_descend(f, &at));
    if (settled || depth == MAX_DEPTH) {
        at = pr_domain_clamp(kind, (pr_uv){corner.u + side * at.u, corner.v + side * at.v});
        at = settled && depth < MAX_DEPTH ? at : follow_valley(s, at);
        offer(s, at, pr_bezier_point(s->patch, at.u, at.v));
        return;
    }
    pr_quartic halves[2], quarters[2];
    pr_quartic_halve(f, halves);
    for (int i = 0; i < 2; i++) {
        pr_quartic_halve(&halves[i], quarters);
        for (int j = 0; j < 2; j++)
            search_cell(s, &quarters[j], (pr_uv){corner.u + 0.5 * side * i, corner.v + 0.5 * side * j}, depth + 1);
    }
}

/* f = N / D on a square of the (a,b) of pr_patch_as_quad, where D = W^2 is positive. */
typedef struct {
    pr_quartic numerator, denominator;
    pr_uv corner;
    double side;
} rational_cell;

static pr_uv place_in(const minimum_search *s, const rational_cell *cell, pr_uv at)
{
    const double a = cell->corner.u + cell->side * at.u, b = cell->corner.v + cell->side * at.v;
    return (pr_uv){s->patch->kind == PR_TRIANGLE ? a * (1 - b) : a, b};
}

static pr_quartic excess_over(const rational_cell *cell, double level, double scale)
{
    pr_quartic excess;
    for (int i = 0; i < ORDER; i++)
        for (int j = 0; j < ORDER; j++)
            excess.at[i][j] = scale * (cell->numerator.at[i][j] - level * cell->denominator.at[i][j]);
    return excess;
}

/* Dinkelbach's method: f at the least point of N - level D is the next level. */
static bool descend_by_levels(const minimum_search *s, const rational_cell *cell, double level, double scale, pr_uv *at)
{
    for (int step = 0; step < MAX_STEPS / 4; step++) {
        const pr_quartic excess = excess_over(cell, level, scale);
        if (!pr_quartic_descend(&excess, at))
            return false;
        const pr_uv place = place_in(s, cell, *at);
        const double last = level;
        level = value_at(s->objective, pr_bezier_point(s->patch, place.u, place.v));
        if (fabs(level - last) <= 4 * rounding)
            return true;
    }
    return false;
}

static void search_rational_cell(minimum_search *s, const rational_cell *cell, int depth)
{
    double low = INFINITY, high = -INFINITY, lightest = INFINITY, heaviest = 0;
    for (int i = 0; i < ORDER * ORDER; i++) {
        const double weight = cell->denominator.at[i / ORDER][i % ORDER];
        const double value = cell->numerator.at[i / ORDER][i % ORDER] / weight;
        low = pr_min(low, value), high = pr_max(high, value);
        lightest = pr_min(lightest, weight), heaviest = pr_max(heaviest, weight);
    }
    if (!(low < s->best->value + s->slack))
        return;
    const pr_quartic ends[2] = {excess_over(cell, low, 1 / heaviest), excess_over(cell, high, 1 / heaviest)};
    pr_rises rises = PR_NO_RISES;
    pr_quartic_add_rises(&ends[0], &rises);
    pr_quartic_add_rises(&ends[1], &rises);
    if (!may_be_level(&rises))
        return;
    const bool is_last = depth == MAX_RATIONAL_DEPTH || (depth >= MAX_DEPTH && heaviest < 1.25 * lightest);
    const bool may_descend = is_last || (pr_quartic_is_convex(&ends[0]) && pr_quartic_is_convex(&ends[1]));
    pr_uv at = {0.5, 0.5};
    const bool settled =
        high - low <= 4 * rounding || (may_descend && descend_by_levels(s, cell, low, 1 / heaviest, &at));
    if (settled || is_last) {
        at = is_last ? follow_valley(s, place_in(s, cell, at)) : place_in(s, cell, at);
        offer(s, at, pr_bezier_point(s->patch, at.u, at.v));
        return;
    }
    pr_quartic halves[2][2], quarters[2][2];
    pr_quartic_halve(&cell->numerator, halves[0]);
    pr_quartic_halve(&cell->denominator, halves[1]);
    for (int i = 0; i < 2; i++) {
        pr_quartic_halve(&halves[0][i], quarters[0]);
        pr_quartic_halve(&halves[1][i], quarters[1]);
        for (int j = 0; j < 2; j++) {
            const pr_uv corner = {cell->corner.u + 0.5 * cell->side * i, cell->corner.v + 0.5 * cell->side * j};
            search_rational_cell(s, &(rational_cell){quarters[0][j], quarters[1][j], corner, 0.5 * cell->side},
                                 depth + 1);
        }
    }
}

static void search_rational_inside(minimum_search *s)
{
    const pr_bezier quad = pr_patch_as_quad(s->patch);
    rational_cell whole = {.side = 1};
    for (int p = 0; p < 9; p++) {
        const pr_vec3 pull = pr_add_scaled(s->objective->slope, quad.points[p], s->objective->curvature);
        for (int q = 0; q < 9; q++) {
            const int i = p / 3 + q / 3, j = p % 3 + q % 3;
            const double weight =
                product_share[p / 3][q / 3] * product_share[p % 3][q % 3] * quad.weights[p] * quad.weights[q];
            whole.numerator.at[i][j] += weight * pr_dot(pull, quad.points[q]);
            whole.denominator.at[i][j] += weight;
        }
    }
    search_rational_cell(s, &whole, 0);
}

static bool minimize(const pr_bezier *patch, int part, const pr_objective *objective, pr_minimum *best)
{
    double reach = 0;
    for (int i = 0; i < pr_point_count(patch); i++)
        reach = pr_max(reach, pr_max_norm(patch->points[i]));
    if (reach == 0)
        reach = 1;

    /* In units of the patch's reach, products of coefficients neither overflow nor vanish. */
    const int exponent = ilogb(reach);
    const double unit = objective->curvature != 0 ? ldexp(1, 2 * exponent) : ldexp(1, exponent);
    pr_objective scaled = *objective;
    scaled.curvature /= unit;
    scaled.slope = pr_scale(scaled.slope, 1 / unit);
    pr_minimum lowest = {best->value / unit, best->at};

    /* A squared distance near zero is all rounding, so it gets the benefit of the doubt. A height doesn't, or a flat
     * patch would be searched to the last cell. */
    minimum_search s = {patch, &scaled, &lowest, objective->curvature != 0 ? rounding : -rounding, false};
    for (int edge = 0; edge < pr_edge_count(patch->kind); edge++)
        if (part == WHOLE_PATCH || part == edge)
            (patch->rational ? search_rational_edge : search_edge)(&s, edge);
    if (part == WHOLE_PATCH && patch->rational) {
        search_rational_inside(&s);
    } else if (part == WHOLE_PATCH) {
        const pr_quartic values = objective_net(patch, &scaled);
        search_cell(&s, &values, (pr_uv){0, 0}, 0);
    }
    if (s.improved)
        *best = (pr_minimum){lowest.value * unit, lowest.at};
    return s.improved;
}

bool pr_patch_minimize(const pr_bezier *patch, const pr_objective *objective, pr_minimum *best)
{
    return minimize(patch, WHOLE_PATCH, objective, best);
}

pr_box pr_patch_bounds(const pr_bezier *patch, pr_objective filter)
{
    const pr_bezier local = pr_patch_relative(patch, patch->points[0]);
    pr_box bounds = pr_box_empty();
    for (int side = 0; side < 6; side++) {
        filter.slope = pr_box_side_direction(side);
        pr_minimum extreme = {.value = INFINITY};
        if (pr_patch_minimize(&local, &filter, &extreme))
            bounds = pr_box_include(bounds, pr_patch_exact_point(patch, extreme.at));
    }
    return bounds;
}

pr_minimum pr_edge_nearest(const pr_bezier *patch, int edge, pr_vec3 point)
{
    const pr_bezier around = pr_patch_relative(patch, point);
    pr_minimum nearest = {.value = INFINITY};
    minimize(&around, edge, &(pr_objective){.curvature = 1}, &nearest);
    return nearest;
}

pr_minimum pr_patch_nearest(const pr_bezier *patch, pr_vec3 point)
{
    return pr_edge_nearest(patch, WHOLE_PATCH, point);
}
