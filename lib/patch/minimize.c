/* f(P(u,v)) is N / D, where D is the square of the weight, and both have twice the face's degree. Along an edge its
 * minima are roots of a polynomial. Inside, Bernstein coefficients rule out the cells that are too high or have no
 * level point, and Newton's method finishes each cell in which N - level D is convex for every level that f may have.
 */
#include "lib/patch/minimize.h"

#include <float.h>

#include "lib/base/box.h"
#include "lib/patch/domain.h"
#include "lib/patch/square.h"

enum { MAX_DEPTH = 96, MAX_STEPS = 60, WHOLE_FACE = -1 };

static const double rounding = 16 * DBL_EPSILON; /* in f, once it is scaled */
static const double least_side = 0x1p-9;

typedef struct {
    const pr_face *face;
    const pr_objective *objective;
    pr_minimum *best;
    double slack; /* how far above the best a cell may start, and still be searched */
    bool improved;
    pr_face_curve *curve; /* the edge that is being searched */
    pr_square shape;      /* of N and D */
    bool collapsed;       /* cells are in the (a,b) of pr_face_as_quad, and not in (u,v) */
} minimum_search;

static double value_at(const pr_objective *f, pr_vec3 position)
{
    return f->curvature * pr_dot(position, position) + pr_dot(f->slope, position);
}

static void offer_point(minimum_search *s, pr_uv at, pr_vec3 position)
{
    const pr_objective *f = s->objective;
    const double value = value_at(f, position);
    if (value < s->best->value && (!f->accept || f->accept(f->context, at))) {
        *s->best = (pr_minimum){value, at};
        s->improved = true;
    }
}

static void offer(minimum_search *s, pr_uv at)
{
    offer_point(s, at, pr_face_jet(s->face, at).position);
}

/* The root of a polynomial that rises through zero once on [0,1]. */
static inline double rising_root(int degree, const double *f)
{
    double low = 0, high = 1, t = f[0] / (f[0] - f[degree]);
    t = degree > 1 ? pr_clamp(t, 0.01, 0.99) : t; /* an end where the curve stands still is a root too */
    for (int step = 0; step < MAX_STEPS && degree > 1; step++) {
        double basis[3][degree + 1], value = 0, slope = 0;
        pr_bernstein_basis(degree, t, basis[0], basis[1], basis[2]);
        for (int i = 0; i <= degree; i++)
            value += basis[0][i] * f[i], slope += basis[1][i] * f[i];
        const double newton = t - value / slope;
        if (slope > 0 && fabs(newton - t) <= 1e-10)
            return pr_clamp(newton, 0, 1);
        *(value < 0 ? &low : &high) = t;
        t = newton > low && newton < high ? newton : 0.5 * (low + high);
    }
    return t;
}

/* Offers the points on a stretch of an edge at which `slope` rises through zero. It has at most as many roots there as
 * its coefficients have changes of sign. They are overwritten. */
static PR_UNROLLED void offer_roots(minimum_search *s, int edge, int degree, double *slope, double from, double width)
{
    int changes = 0;
    for (int i = 0; i < degree; i++)
        changes += (slope[i] < 0) != (slope[i + 1] < 0);
    if (changes > 1 && width > DBL_EPSILON) {
        double second[degree + 1];
        pr_halve(degree, slope, second);
        offer_roots(s, edge, degree, slope, from, width / 2);
        offer_roots(s, edge, degree, second, from + width / 2, width / 2);
    } else if (changes > 0 && slope[0] < 0) {
        const double t = from + width * (degree == 3 ? rising_root(3, slope) : rising_root(degree, slope));
        offer_point(s, pr_edge_uv(s->face->kind, edge, t), pr_face_curve_point(s->curve, t));
    }
}

/* W^3 times the derivative of f along a curve is (2 curvature X + slope W) . (W X' - W' X). The second factor is the
 * sum over j < k of (k - j) C(n,j) C(n,k) w_j w_k (p_k - p_j) t^(j+k-1) (1-t)^(2n-1-j-k). Without weights it is just
 * X'. */
static inline void search_curve(minimum_search *s, int edge, const pr_control *c, int n, bool rational)
{
    const int velocity_degree = rational ? 2 * n - 2 : n - 1, degree = n + velocity_degree;
    double shares[PR_MAX_FACE_DEGREE + 1], slope[3 * PR_MAX_FACE_DEGREE], binomials[3 * PR_MAX_FACE_DEGREE];
    pr_vec3 velocity[2 * PR_MAX_FACE_DEGREE];
    memset(velocity, 0, (size_t)(velocity_degree + 1) * sizeof *velocity);
    memset(slope, 0, (size_t)(degree + 1) * sizeof *slope);
    pr_binomials(n, shares);
    for (int k = 0; rational && k <= n; k++)
        shares[k] *= c[k].weight;
    for (int k = 1; k <= n; k++)
        for (int j = rational ? 0 : k - 1; j < k; j++) {
            pr_vec3 *sum = &velocity[rational ? j + k - 1 : j];
            *sum =
                pr_add_scaled(*sum, pr_sub(c[k].point, c[j].point), shares[k] * (rational ? (k - j) * shares[j] : k));
        }
    for (int i = 0; i <= n; i++) {
        const pr_vec3 pull = pr_add_scaled(s->objective->slope, c[i].point, 2 * s->objective->curvature);
        for (int j = 0; j <= velocity_degree; j++)
            slope[i + j] += shares[i] * pr_dot(pull, velocity[j]);
    }
    pr_binomials(degree, binomials);
    for (int i = 0; i <= degree; i++)
        slope[i] *= 1 / binomials[i];
    offer_roots(s, edge, degree, slope, 0, 1);
}

static inline void search_edge(minimum_search *s, const pr_face *face, int edge)
{
    const int n = pr_face_edge_degree(face, edge);
    pr_control *controls = s->curve->controls;
    s->curve->degree = n;
    for (int k = 0; k <= n; k++)
        controls[k] = pr_face_control(face, pr_face_edge_index(face, edge, k));
    offer_point(s, pr_domain_corner(face->kind, edge), controls[0].point);
    search_curve(s, edge, controls, n, face->weights != NULL);
}

/* Newton's step for f(P), with the face's second derivatives from differences. Where that isn't convex, they are left
 * out, as in the Gauss-Newton method. */
static pr_uv step_downhill(const minimum_search *s, pr_uv at)
{
    const double hu = copysign(0x1p-27, 0.5 - at.u), hv = copysign(0x1p-27, 0.5 - at.v);
    const pr_jet here = pr_face_jet(s->face, at), past_u = pr_face_jet(s->face, (pr_uv){at.u + hu, at.v}),
                 past_v = pr_face_jet(s->face, (pr_uv){at.u, at.v + hv});
    const double k = 2 * s->objective->curvature;
    const pr_vec3 pull = pr_add_scaled(s->objective->slope, here.position, k), du = here.du, dv = here.dv;
    const double fu = pr_dot(pull, du), fv = pr_dot(pull, dv);
    for (int bending = 1; bending >= 0; bending--) {
        const double uu = k * pr_dot(du, du) + bending * pr_dot(pull, pr_sub(past_u.du, du)) / hu;
        const double uv = k * pr_dot(du, dv) + bending * pr_dot(pull, pr_sub(past_u.dv, dv)) / hu;
        const double vv = k * pr_dot(dv, dv) + bending * pr_dot(pull, pr_sub(past_v.dv, dv)) / hv;
        const double determinant = uu * vv - uv * uv;
        if (uu > 0 && determinant > 0)
            return (pr_uv){(uv * fv - vv * fu) / determinant, (uv * fu - uu * fv) / determinant};
    }
    return (pr_uv){0, 0};
}

/* Near a fold, f has a valley too narrow for any cell to be convex. This follows it down, across the cells. */
static pr_uv follow_valley(const minimum_search *s, pr_uv at)
{
    double value = value_at(s->objective, pr_face_jet(s->face, at).position), share = 1;
    pr_uv move = step_downhill(s, at);
    for (int step = 0; step < MAX_STEPS && share * (fabs(move.u) + fabs(move.v)) > DBL_EPSILON; step++) {
        const pr_uv next = pr_domain_clamp(s->face->kind, (pr_uv){at.u + share * move.u, at.v + share * move.v});
        const double next_value = value_at(s->objective, pr_face_jet(s->face, next).position);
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

/* A rectangle in the unit square. */
typedef struct {
    double *values; /* of N, and then of D if the face has weights */
    double corner[2], sides[2];
    int depth;
} cell;

static pr_uv place_in(const minimum_search *s, const cell *c, pr_uv at)
{
    const double a = c->corner[0] + c->sides[0] * at.u, b = c->corner[1] + c->sides[1] * at.v;
    return s->collapsed ? (pr_uv){a * (1 - b), b} : pr_domain_clamp(s->face->kind, (pr_uv){a, b});
}

typedef struct {
    double low, high;          /* of f */
    double lightest, heaviest; /* of D */
} cell_range;

static inline cell_range range_of(const cell *c, int size, bool rational)
{
    cell_range range = {INFINITY, -INFINITY, INFINITY, 0};
    for (int i = 0; i < size; i++) {
        const double weight = rational ? c->values[size + i] : 1, value = c->values[i] / weight;
        range = (cell_range){pr_min(range.low, value), pr_max(range.high, value), pr_min(range.lightest, weight),
                             pr_max(range.heaviest, weight)};
    }
    return range;
}

/* N - level D, in units of the greatest D. */
static inline void excess_over(const cell *c, int size, const cell_range *range, double level, double *excess)
{
    for (int i = 0; i < size; i++)
        excess[i] = (c->values[i] - level * c->values[size + i]) * (1 / range->heaviest);
}

/* Dinkelbach's method: f at the least point of N - level D is the next level. */
static inline pr_descent descend_by_levels(const minimum_search *s, const cell *c, pr_square shape,
                                           const cell_range *range, pr_uv *at)
{
    double excess[pr_square_size(shape)], level = range->low;
    for (int step = 0; step < MAX_STEPS / 4; step++) {
        excess_over(c, pr_square_size(shape), range, level, excess);
        const pr_descent result = pr_square_descend(shape, excess, at);
        const pr_uv place = place_in(s, c, *at);
        const double last = level;
        level = value_at(s->objective, pr_face_jet(s->face, place).position);
        if (result == PR_UNSETTLED ||
            fabs(level - last) <= (result == PR_LEAST_INSIDE ? 4 * rounding : 1e-9 * (range->high - range->low)))
            return result;
    }
    return PR_UNSETTLED;
}

enum { FINISHED = -1 };

/* Finishes a cell, or returns the axis to halve it along. That is the one on which f changes more, so that a ridge or a
 * pole takes few cells. */
static inline int examine_cell(minimum_search *s, const cell *c, pr_square shape, bool rational)
{
    if (!s->collapsed && s->face->kind == PR_TRIANGLE && c->corner[0] + c->corner[1] >= 1)
        return FINISHED;
    const int size = pr_square_size(shape);
    const cell_range range = range_of(c, size, rational);
    if (!(range.low < s->best->value + s->slack))
        return FINISHED;
    /* NOLINTNEXTLINE(clang-analyzer-core.VLASize): degrees are positive */
    double excesses[2][size];
    const double *ends[2] = {rational ? excesses[0] : c->values, excesses[1]};
    pr_rises rises = PR_NO_RISES;
    for (int end = 0; end <= rational; end++) {
        if (rational)
            excess_over(c, size, &range, end ? range.high : range.low, excesses[end]);
        rises = pr_square_add_rises(shape, ends[end], rises);
    }
    /* A minimum on the line between two cells must not be rounded out of both. */
    if (pr_max(rises.least[0], rises.least[1]) > rounding || pr_min(rises.most[0], rises.most[1]) < -rounding)
        return FINISHED;
    const bool is_last = c->depth == MAX_DEPTH ||
                         (pr_max(c->sides[0], c->sides[1]) <= least_side && range.heaviest < 1.25 * range.lightest);
    const bool is_level = range.high - range.low <= 4 * rounding;
    pr_uv at = {0.5, 0.5};
    pr_descent result = PR_UNSETTLED;
    if (!is_level && pr_square_is_convex(shape, ends[0]) && (!rational || pr_square_is_convex(shape, ends[1])))
        result = rational ? descend_by_levels(s, c, shape, &range, &at) : pr_square_descend(shape, ends[0], &at);
    if (result == PR_LEAST_INSIDE)
        offer(s, place_in(s, c, at));
    else if (result == PR_UNSETTLED && (is_level || is_last))
        offer(s, follow_valley(s, place_in(s, c, at)));
    else if (result == PR_UNSETTLED)
        return shape.n * pr_max(rises.most[1], -rises.least[1]) > shape.m * pr_max(rises.most[0], -rises.least[0]);
    return FINISHED;
}

static void search_cell(minimum_search *s, cell c);

static inline void search_shaped_cell(minimum_search *s, cell c, pr_square shape, bool rational)
{
    const int size = pr_square_size(shape), axis = examine_cell(s, &c, shape, rational);
    if (axis == FINISHED)
        return;
    double second[(1 + rational) * size];
    for (int part = 0; part <= rational; part++)
        pr_square_halve(shape, axis, &c.values[part * size], &second[part * size]);
    c.sides[axis] /= 2;
    c.depth++;
    search_cell(s, c);
    c.values = second;
    c.corner[axis] += c.sides[axis];
    search_cell(s, c);
}

/* Overwrites the cell's values. */
static PR_UNROLLED void search_cell(minimum_search *s, cell c)
{
    if (s->shape.m != 4 || s->shape.n != 4)
        search_shaped_cell(s, c, s->shape, s->face->weights != NULL);
    else if (s->face->weights)
        search_shaped_cell(s, c, (pr_square){4, 4}, true);
    else
        search_shaped_cell(s, c, (pr_square){4, 4}, false);
}

/* With the binomials taken into the coefficients, a product is a convolution. */
static inline void search_square(minimum_search *s, const pr_vec3 *points, const double *weights, int m, int n)
{
    s->shape = (pr_square){2 * m, 2 * n};
    const int count = (m + 1) * (n + 1), size = pr_square_size(s->shape);
    double values[(weights ? 2 : 1) * size], shares[count], along_u[2 * m + 1], along_v[2 * n + 1];
    memset(values, 0, sizeof values);
    pr_binomials(m, along_u), pr_binomials(n, along_v);
    for (int p = 0; p < count; p++)
        shares[p] = along_u[p / (n + 1)] * along_v[p % (n + 1)] * (weights ? weights[p] : 1);
    for (int p = 0; p < count; p++) {
        const pr_vec3 pull = pr_add_scaled(s->objective->slope, points[p], s->objective->curvature);
        double *first = &values[p + p / (n + 1) * n];
        for (int i = 0, q = 0; i <= m; i++)
            for (int j = 0; j <= n; j++, q++) {
                /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): p / (n + 1) is from 0 to m */
                first[q + i * n] += shares[p] * shares[q] * pr_dot(pull, points[q]);
                if (weights)
                    first[size + q + i * n] += shares[p] * shares[q];
            }
    }
    pr_binomials(2 * m, along_u), pr_binomials(2 * n, along_v);
    for (int part = 0, k = 0; part < (weights ? 2 : 1); part++)
        for (int i = 0; i <= 2 * m; i++)
            for (int j = 0; j <= 2 * n; j++)
                values[k++] *= 1 / (along_u[i] * along_v[j]);
    search_cell(s, (cell){values, {0, 0}, {1, 1}, 0});
}

/* A quadratic triangle's polynomial over the unit square, on which f is convex sooner than on a collapsed quad. */
static void continue_triangle(const pr_vec3 b[6], pr_vec3 points[9])
{
    const pr_vec3 along_u[3] = {b[0], b[3], b[5]}, along_v[3] = {b[0], b[1], b[2]};
    const pr_vec3 twist = pr_sub(pr_sub(b[4], b[3]), pr_sub(b[1], b[0]));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            points[3 * i + j] = pr_add_scaled(pr_add(along_u[i], pr_sub(along_v[j], b[0])), twist, 0.5 * i * j);
}

static inline void search_face(const pr_face *face, minimum_search *s, int part)
{
    for (int edge = 0; edge < pr_edge_count(face->kind); edge++)
        if (part == WHOLE_FACE || part == edge)
            search_edge(s, face, edge);
    if (part != WHOLE_FACE)
        return;
    pr_face_net square;
    s->collapsed = face->kind == PR_TRIANGLE && (face->weights || face->degree_u != 2);
    if (s->collapsed)
        pr_face_as_quad(s->face, &square);
    else if (face->kind == PR_TRIANGLE)
        continue_triangle(face->points, square.points);
    search_square(s, face->kind == PR_QUAD ? face->points : square.points,
                  s->collapsed && face->weights ? square.weights : face->weights, face->degree_u, face->degree_v);
}

static PR_UNROLLED bool minimize(const pr_face *face, int part, const pr_objective *objective, pr_minimum *best)
{
    double radius = 0;
    for (int i = 0; i < pr_face_point_count(face); i++)
        radius = pr_max(radius, pr_max_norm(face->points[i]));
    if (radius == 0)
        radius = 1;

    /* In units of the face's radius, products of coefficients neither overflow nor vanish. */
    const int exponent = ilogb(radius);
    const double unit = objective->curvature != 0 ? ldexp(1, 2 * exponent) : ldexp(1, exponent);
    pr_objective scaled = *objective;
    scaled.curvature /= unit;
    scaled.slope = pr_scale(scaled.slope, 1 / unit);
    pr_minimum lowest = {best->value / unit, best->at};

    /* A squared distance near zero is all rounding, so it gets the benefit of the doubt. A height doesn't, or a flat
     * face would be searched to the last cell. */
    pr_face_curve curve;
    minimum_search s = {face, &scaled, &lowest, .curve = &curve,
                        .slack = objective->curvature != 0 ? rounding : -rounding};
    PR_WITH_DEGREES(search_face, face, &s, part);
    if (s.improved)
        *best = (pr_minimum){lowest.value * unit, lowest.at};
    return s.improved;
}

bool pr_face_minimize(const pr_face *face, const pr_objective *objective, pr_minimum *best)
{
    return minimize(face, WHOLE_FACE, objective, best);
}

/* The face measured from `origin`, with its points in `room`. */
static pr_face relative_face(const pr_face *face, pr_vec3 origin, pr_vec3 *room)
{
    for (int i = 0; i < pr_face_point_count(face); i++)
        room[i] = pr_sub(face->points[i], origin);
    return (pr_face){face->kind, face->degree_u, face->degree_v, room, face->weights};
}

pr_box pr_face_bounds(const pr_face *face, pr_objective filter, pr_box known)
{
    pr_vec3 room[PR_MAX_FACE_POINTS];
    const pr_face local = relative_face(face, face->points[0], room);
    const pr_box hull = pr_face_hull_box(face);
    pr_box bounds = pr_box_empty();
    for (int side = 0; side < 6; side++) {
        filter.slope = pr_box_side_direction(side);
        pr_minimum extreme = {.value = INFINITY};
        if (pr_box_passes(hull, known, side) && pr_face_minimize(&local, &filter, &extreme))
            bounds = pr_box_include(bounds, pr_face_jet(face, extreme.at).position);
    }
    return bounds;
}

pr_minimum pr_edge_nearest(const pr_face *face, int edge, pr_vec3 point)
{
    pr_vec3 room[PR_MAX_FACE_POINTS];
    const pr_face around = relative_face(face, point, room);
    pr_minimum nearest = {.value = INFINITY};
    minimize(&around, edge, &(pr_objective){.curvature = 1}, &nearest);
    return nearest;
}

pr_minimum pr_face_nearest(const pr_face *face, pr_vec3 point)
{
    return pr_edge_nearest(face, WHOLE_FACE, point);
}
