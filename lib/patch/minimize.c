/* f(P(u,v)) has degree 4 in u and in v. Along an edge its minima are roots of a cubic. Inside, its Bernstein
 * coefficients rule out the cells that are too high or have no level point, and Newton's method finishes each cell in
 * which f is convex. */
#include "lib/patch/minimize.h"

#include <float.h>

#include "lib/base/box.h"
#include "lib/patch/domain.h"
#include "lib/patch/power_patch.h"

enum { ORDER = 5, MAX_DEPTH = 9, MAX_STEPS = 60, WHOLE_PATCH = -1 };

static const double rounding = 16 * DBL_EPSILON; /* in f, once it is scaled */

typedef struct {
    double at[ORDER][ORDER];
} net;

typedef struct {
    const pr_patch *patch;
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

/* A triangle's polynomial over the whole unit square. */
static pr_patch over_unit_square(const pr_patch *patch)
{
    if (patch->kind == PR_QUAD)
        return *patch;
    const pr_vec3 *b = patch->points, along_u[3] = {b[2], b[4], b[0]}, along_v[3] = {b[2], b[5], b[1]};
    const pr_vec3 twist = pr_sub(pr_sub(b[3], b[4]), pr_sub(b[5], b[2]));
    pr_patch quad = {.kind = PR_QUAD};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            quad.points[3 * i + j] = pr_add_scaled(pr_add(along_u[i], pr_sub(along_v[j], b[2])), twist, 0.5 * i * j);
    return quad;
}

/* From B(2,i) B(2,k) = share[i][k] B(4,i+k). */
static net objective_net(const pr_patch *patch, const pr_objective *f)
{
    static const double share[3][3] = {{1, 0.5, 1.0 / 6}, {0.5, 2.0 / 3, 0.5}, {1.0 / 6, 0.5, 1}};
    const pr_patch quad = over_unit_square(patch);
    net values = {0};
    for (int p = 0; p < 9; p++) {
        const pr_vec3 pull = pr_add_scaled(f->slope, quad.points[p], f->curvature);
        for (int q = 0; q < 9; q++)
            values.at[p / 3 + q / 3][p % 3 + q % 3] +=
                share[p / 3][q / 3] * share[p % 3][q % 3] * pr_dot(pull, quad.points[q]);
    }
    return values;
}

/* Halves along the first index, and swaps the indices: two passes quarter a net. */
static void halve_and_swap(const net *whole, net halves[2])
{
    net rest = *whole;
    for (int level = 0; level < ORDER; level++) {
        const int last = ORDER - 1 - level;
        for (int j = 0; j < ORDER; j++) {
            halves[0].at[j][level] = rest.at[0][j];
            halves[1].at[j][last] = rest.at[last][j];
        }
        for (int i = 0; i < last; i++)
            for (int j = 0; j < ORDER; j++)
                rest.at[i][j] = 0.5 * (rest.at[i][j] + rest.at[i + 1][j]);
    }
}

static bool may_hold_minimum(const net *f, double ceiling, bool *is_level)
{
    double lowest = INFINITY, least[2] = {INFINITY, INFINITY}, most[2] = {-INFINITY, -INFINITY};
    for (int i = 0; i < ORDER; i++)
        for (int j = 0; j < ORDER; j++)
            lowest = pr_min(lowest, f->at[i][j]);
    if (!(lowest < ceiling))
        return false;
    for (int i = 0; i + 1 < ORDER; i++)
        for (int j = 0; j < ORDER; j++) {
            const double rises[2] = {f->at[i + 1][j] - f->at[i][j], f->at[j][i + 1] - f->at[j][i]};
            for (int k = 0; k < 2; k++) {
                least[k] = pr_min(least[k], rises[k]);
                most[k] = pr_max(most[k], rises[k]);
            }
        }
    *is_level = pr_max(most[0] - least[0], most[1] - least[1]) <= 4 * rounding;
    /* A minimum on the line between two cells must not be rounded out of both. */
    return pr_max(least[0], least[1]) <= rounding && pr_min(most[0], most[1]) >= -rounding;
}

/* Whether the Hessian is positive definite throughout, so that there is at most one minimum. */
static bool is_convex(const net *f)
{
    double uu = INFINITY, vv = INFINITY, uv = 0;
    for (int i = 0; i + 2 < ORDER; i++)
        for (int j = 0; j < ORDER; j++) {
            uu = pr_min(uu, f->at[i][j] - 2 * f->at[i + 1][j] + f->at[i + 2][j]);
            vv = pr_min(vv, f->at[j][i] - 2 * f->at[j][i + 1] + f->at[j][i + 2]);
        }
    for (int i = 0; i + 1 < ORDER; i++)
        for (int j = 0; j + 1 < ORDER; j++)
            uv = pr_max(uv, fabs(f->at[i][j] - f->at[i + 1][j] - f->at[i][j + 1] + f->at[i + 1][j + 1]));
    return uu > 0 && (12 * uu) * (12 * vv) > (16 * uv) * (16 * uv);
}

/* The quartic Bernstein basis at t, with its first and second derivatives. */
static void basis_at(double t, double basis[3][ORDER])
{
    const double s = 1 - t, ss = s * s, st = s * t, tt = t * t;
    const double quadratic[ORDER + 2] = {0, 0, ss, 2 * st, tt, 0, 0};
    for (int i = 0; i < ORDER; i++) {
        const double *q = &quadratic[i];
        basis[0][i] = tt * q[0] + 2 * st * q[1] + ss * q[2];
        basis[1][i] = 4 * (t * q[0] + (s - t) * q[1] - s * q[2]);
        basis[2][i] = 12 * (q[0] - 2 * q[1] + q[2]);
    }
}

/* Newton's method on the gradient, kept to the cell. True if it settles inside. */
static bool descend(const net *f, pr_uv *at)
{
    *at = (pr_uv){0.5, 0.5};
    for (int step = 0, times_outside = 0; step < MAX_STEPS / 4 && times_outside < 2; step++) {
        double along_u[3][ORDER], along_v[3][ORDER], fu = 0, fv = 0, uu = 0, uv = 0, vv = 0;
        basis_at(at->u, along_u);
        basis_at(at->v, along_v);
        for (int i = 0; i < ORDER; i++) {
            double row[3] = {0};
            for (int j = 0; j < ORDER; j++)
                for (int k = 0; k < 3; k++)
                    row[k] += along_v[k][j] * f->at[i][j];
            fu += along_u[1][i] * row[0];
            fv += along_u[0][i] * row[1];
            uu += along_u[2][i] * row[0];
            uv += along_u[1][i] * row[1];
            vv += along_u[0][i] * row[2];
        }
        const double determinant = uu * vv - uv * uv;
        const double du = (uv * fv - vv * fu) / determinant, dv = (uv * fu - uu * fv) / determinant;
        const bool outside = !(pr_domain_margin(PR_QUAD, at->u + du, at->v + dv) >= 0);
        *at = pr_domain_clamp(PR_QUAD, (pr_uv){at->u + du, at->v + dv});
        if (fabs(du) + fabs(dv) < 1e-9)
            return true;
        times_outside += outside;
    }
    return false;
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
    for (int bending = 1; bending >= 0; bending--) {
        const double uu = k * pr_dot(du, du) + 2 * bending * pr_dot(pull, taylor.terms[2][0]);
        const double uv = k * pr_dot(du, dv) + bending * pr_dot(pull, taylor.terms[1][1]);
        const double vv = k * pr_dot(dv, dv) + 2 * bending * pr_dot(pull, taylor.terms[0][2]);
        const double determinant = uu * vv - uv * uv;
        if (uu > 0 && determinant > 0)
            return (pr_uv){(uv * fv - vv * fu) / determinant, (uv * fu - uu * fv) / determinant};
    }
    return (pr_uv){0, 0};
}

/* Near a fold, f has a valley too narrow for any cell to be convex. This follows it down, across the cells. */
static pr_uv follow_valley(const minimum_search *s, pr_uv at)
{
    double value = value_at(s->objective, pr_patch_point(s->patch, at.u, at.v)), share = 1;
    pr_uv move = step_downhill(s, at);
    for (int step = 0; step < MAX_STEPS && share * (fabs(move.u) + fabs(move.v)) > DBL_EPSILON; step++) {
        const pr_uv next = pr_domain_clamp(s->patch->kind, (pr_uv){at.u + share * move.u, at.v + share * move.v});
        const double next_value = value_at(s->objective, pr_patch_point(s->patch, next.u, next.v));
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

static void search_cell(minimum_search *s, const net *f, pr_uv corner, int depth)
{
    const pr_patch_kind kind = s->patch->kind;
    bool is_level = false;
    if ((kind == PR_TRIANGLE && corner.u + corner.v >= 1) || !may_hold_minimum(f, s->best->value + s->slack, &is_level))
        return;
    const double side = 1.0 / (1 << depth);
    pr_uv at = {0.5, 0.5};
    const bool settled = is_level || ((depth == MAX_DEPTH || is_convex(f)) && descend(f, &at));
    if (settled || depth == MAX_DEPTH) {
        at = pr_domain_clamp(kind, (pr_uv){corner.u + side * at.u, corner.v + side * at.v});
        at = settled && depth < MAX_DEPTH ? at : follow_valley(s, at);
        offer(s, at, pr_patch_point(s->patch, at.u, at.v));
        return;
    }
    net halves[2], quarters[2];
    halve_and_swap(f, halves);
    for (int i = 0; i < 2; i++) {
        halve_and_swap(&halves[i], quarters);
        for (int j = 0; j < 2; j++)
            search_cell(s, &quarters[j], (pr_uv){corner.u + 0.5 * side * i, corner.v + 0.5 * side * j}, depth + 1);
    }
}

static bool minimize(const pr_patch *patch, int part, const pr_objective *objective, pr_minimum *best)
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
            search_edge(&s, edge);
    if (part == WHOLE_PATCH) {
        const net values = objective_net(patch, &scaled);
        search_cell(&s, &values, (pr_uv){0, 0}, 0);
    }
    if (s.improved)
        *best = (pr_minimum){lowest.value * unit, lowest.at};
    return s.improved;
}

bool pr_patch_minimize(const pr_patch *patch, const pr_objective *objective, pr_minimum *best)
{
    return minimize(patch, WHOLE_PATCH, objective, best);
}

/* Summed from the heaviest control point, so that a coordinate which the nearby ones share comes out to the bit. */
static pr_vec3 exact_point(const pr_patch *patch, pr_uv at)
{
    double weights[9];
    pr_patch_weights(patch->kind, at.u, at.v, weights);
    int heaviest = 0;
    for (int i = 1; i < pr_point_count(patch); i++)
        heaviest = weights[i] > weights[heaviest] ? i : heaviest;
    pr_vec3 offset = {0, 0, 0};
    for (int i = 0; i < pr_point_count(patch); i++)
        offset = pr_add_scaled(offset, pr_sub(patch->points[i], patch->points[heaviest]), weights[i]);
    return pr_add(patch->points[heaviest], offset);
}

pr_box pr_patch_bounds(const pr_patch *patch, pr_objective filter)
{
    const pr_patch local = pr_patch_relative(patch, patch->points[0]);
    pr_box bounds = pr_box_empty();
    for (int side = 0; side < 6; side++) {
        filter.slope = pr_box_side_direction(side);
        pr_minimum extreme = {.value = INFINITY};
        if (pr_patch_minimize(&local, &filter, &extreme))
            bounds = pr_box_include(bounds, exact_point(patch, extreme.at));
    }
    return bounds;
}

pr_minimum pr_edge_nearest(const pr_patch *patch, int edge, pr_vec3 point)
{
    const pr_patch around = pr_patch_relative(patch, point);
    pr_minimum nearest = {.value = INFINITY};
    minimize(&around, edge, &(pr_objective){.curvature = 1}, &nearest);
    return nearest;
}

pr_minimum pr_patch_nearest(const pr_patch *patch, pr_vec3 point)
{
    return pr_edge_nearest(patch, WHOLE_PATCH, point);
}
