#include "lib/patch/face.h"

#include "lib/base/error.h"
#include "lib/base/transform.h"
#include "lib/patch/normal.h"

enum { MAX_ORDER = PR_MAX_FACE_DEGREE + 1, MAX_TRIANGLE_POINTS = MAX_ORDER * (MAX_ORDER + 1) / 2 };

pr_status pr_check_face(const pr_face *face, pr_error *error)
{
    if (face->kind != PR_TRIANGLE && face->kind != PR_QUAD)
        return PR_FAIL(error, PR_BAD_INPUT, "its kind is %d, not PR_TRIANGLE or PR_QUAD", (int)face->kind);
    for (int edge = 0; edge < 2; edge++)
        if (pr_face_edge_degree(face, edge) < 1 || pr_face_edge_degree(face, edge) > PR_MAX_FACE_DEGREE)
            return PR_FAIL(error, PR_BAD_INPUT, "its degree in %c is %d, not from 1 to %d", "uv"[edge],
                           pr_face_edge_degree(face, edge), PR_MAX_FACE_DEGREE);
    if (face->kind == PR_TRIANGLE && face->degree_u != face->degree_v)
        return PR_FAIL(error, PR_BAD_INPUT, "a triangle has one degree, not %d and %d", face->degree_u, face->degree_v);
    if (!face->points)
        return PR_FAIL(error, PR_BAD_CALL, "it has no control points");
    for (int i = 0; i < pr_face_point_count(face); i++)
        if (!pr_is_finite(face->points[i]) || pr_max_norm(face->points[i]) > 1e100)
            return PR_FAIL(error, PR_BAD_INPUT, "control point %d is not finite, or is beyond 1e100", i);
    return face->weights ? pr_check_weights(face->weights, pr_face_point_count(face), error) : PR_OK;
}

/* The homogeneous point (w p, w). */
typedef struct {
    pr_vec3 x;
    double w;
} weighted;

static weighted load(const pr_face *face, int index, pr_vec3 origin)
{
    const pr_control control = pr_face_control(face, index);
    return (weighted){pr_scale(pr_sub(control.point, origin), control.weight), control.weight};
}

static weighted add_scaled(weighted a, weighted b, double s)
{
    return (weighted){pr_add_scaled(a.x, b.x, s), a.w + s * b.w};
}

static weighted difference(weighted a, weighted b)
{
    return add_scaled(a, b, -1);
}

/* The Bernstein polynomials of a degree at t, and their derivatives, from those of the degree below. */
static void list_basis(int degree, double t, double *values, double *slopes)
{
    values[0] = 1, slopes[0] = 0;
    for (int n = 1; n <= degree; n++)
        for (int i = n; i >= 0; i--) {
            const double before = i > 0 ? values[i - 1] : 0, own = i < n ? values[i] : 0;
            values[i] = t * before + (1 - t) * own;
            slopes[i] = n * (before - own);
        }
}

/* These two add the point and its derivatives by u and v to `sums`. */

static void sum_quad(const pr_face *face, pr_uv at, pr_vec3 origin, weighted sums[3])
{
    double along_u[2][MAX_ORDER], along_v[2][MAX_ORDER];
    list_basis(face->degree_u, at.u, along_u[0], along_u[1]);
    list_basis(face->degree_v, at.v, along_v[0], along_v[1]);
    for (int i = 0, index = 0; i <= face->degree_u; i++) {
        weighted row = {0}, slope = {0};
        for (int j = 0; j <= face->degree_v; j++) {
            const weighted control = load(face, index++, origin);
            row = add_scaled(row, control, along_v[0][j]);
            slope = add_scaled(slope, control, along_v[1][j]);
        }
        sums[0] = add_scaled(sums[0], row, along_u[0][i]);
        sums[1] = add_scaled(sums[1], row, along_u[1][i]);
        sums[2] = add_scaled(sums[2], slope, along_u[0][i]);
    }
}

/* The basis of degree n - 1 gives the three points of de Casteljau's last step, whose differences are the slopes. */
static void sum_triangle(const pr_face *face, pr_uv at, pr_vec3 origin, weighted sums[3])
{
    const int n = face->degree_u;
    double terms[3][MAX_ORDER], factorial = 1; /* x^i / i!, for u, v and w */
    terms[0][0] = terms[1][0] = terms[2][0] = 1;
    for (int i = 1; i < n; i++) {
        terms[0][i] = terms[0][i - 1] * at.u / i;
        terms[1][i] = terms[1][i - 1] * at.v / i;
        terms[2][i] = terms[2][i - 1] * (1 - at.u - at.v) / i;
        factorial *= i;
    }
    weighted toward_u = {0}, toward_v = {0}, toward_w = {0};
#pragma GCC unroll 2
    for (int i = 0; i < n; i++)
#pragma GCC unroll 2
        for (int j = 0; j < n - i; j++) {
            const double share = factorial * terms[0][i] * terms[1][j] * terms[2][n - 1 - i - j];
            toward_u = add_scaled(toward_u, load(face, pr_face_index(face, i + 1, j), origin), share);
            toward_v = add_scaled(toward_v, load(face, pr_face_index(face, i, j + 1), origin), share);
            toward_w = add_scaled(toward_w, load(face, pr_face_index(face, i, j), origin), share);
        }
    sums[0] = add_scaled(add_scaled(add_scaled(sums[0], toward_u, at.u), toward_v, at.v), toward_w, 1 - at.u - at.v);
    sums[1] = add_scaled(sums[1], difference(toward_u, toward_w), n);
    sums[2] = add_scaled(sums[2], difference(toward_v, toward_w), n);
}

/* Works from the nearest corner, so that derivatives keep their digits far from the origin, and beside a pole. */
static pr_jet jet_of(const pr_face *face, pr_uv at)
{
    const bool far_u = at.u > 0.5, far_v = at.v > 0.5 && !(far_u && face->kind == PR_TRIANGLE);
    const pr_vec3 corner = face->points[pr_face_index(face, far_u ? face->degree_u : 0, far_v ? face->degree_v : 0)];
    weighted sums[3] = {0};
    if (face->kind == PR_TRIANGLE)
        sum_triangle(face, at, corner, sums);
    else
        sum_quad(face, at, corner, sums);
    if (!face->weights)
        return (pr_jet){pr_add(corner, sums[0].x), sums[1].x, sums[2].x};
    const double inverse = 1 / sums[0].w;
    const pr_vec3 offset = pr_scale(sums[0].x, inverse);
    return (pr_jet){pr_add(corner, offset), pr_scale(pr_add_scaled(sums[1].x, offset, -sums[1].w), inverse),
                    pr_scale(pr_add_scaled(sums[2].x, offset, -sums[2].w), inverse)};
}

PR_UNROLLED pr_jet pr_face_jet(const pr_face *face, pr_uv at)
{
    return PR_WITH_DEGREES(jet_of, face, at);
}

static pr_jet face_jet(const void *face, pr_uv at)
{
    return pr_face_jet(face, at);
}

pr_vec3 pr_face_normal(const pr_face *face, pr_uv at)
{
    return pr_limit_normal(face_jet, face, face->kind, pr_box_diagonal(pr_face_hull_box(face)), at);
}

/* A share of a control point that is only a rounding is none: the point's weight may be 1e8 times the others'. */
static double clean_share(double share)
{
    return fabs(share) < 0x1p-51 ? 0 : share;
}

/* De Casteljau's algorithm, which leaves the part of a line from its first point to t. `step` may be negative.
 * Each mean is taken from the point with the greater share, so that no weight cancels. */
static void cut_line(weighted *line, int step, int degree, double t)
{
    const int base = t > 0.5 ? 0 : -step, other = -step - base;
    const double share = t > 0.5 ? 1 - t : t;
    for (int round = 1; round <= degree && clean_share(1 - t) != 0; round++)
        for (weighted *point = &line[degree * step]; point != &line[(round - 1) * step]; point -= step)
            *point = add_scaled(point[base], difference(point[other], point[base]), share);
}

/* The first cut leaves the longer part, so that the second divides by nothing small. */
static void restrict_line(weighted *line, int step, int degree, double from, double length)
{
    weighted *last = &line[degree * step];
    const double to = from + length;
    if (to >= 1 - from) {
        cut_line(line, step, degree, to);
        cut_line(last, -step, degree, length / to);
    } else {
        cut_line(last, -step, degree, 1 - from);
        cut_line(line, step, degree, length / (1 - from));
    }
}

/* One step of de Casteljau's algorithm, on a triangle of `degree` that is stored as the corner of the face's. */
static void lower_triangle(const pr_face *face, int degree, pr_uv at, weighted *net)
{
    const double shares[3] = {clean_share(1 - at.u - at.v), clean_share(at.u), clean_share(at.v)};
    const int base = at.u > 1.0 / 3 ? 1 : at.v > 1.0 / 3 ? 2 : 0, second = (base + 1) % 3, third = (base + 2) % 3;
    for (int i = 0; i < degree; i++) {
        weighted *row = &net[pr_face_index(face, i, 0)];
        const int places[3] = {0, pr_face_row_length(face, i), 1};
        for (weighted *point = row; point < row + degree - i; point++) {
            const weighted from = point[places[base]];
            *point = add_scaled(add_scaled(from, difference(point[places[second]], from), shares[second]),
                                difference(point[places[third]], from), shares[third]);
        }
    }
}

/* Control point (i,j) of the part is the blossom at its corner u = 1, i times, at v = 1, j times, and at its origin. */
static void restrict_triangle(const pr_face *face, const pr_region *region, weighted *net)
{
    const int n = face->degree_u;
    weighted after_u[MAX_TRIANGLE_POINTS], after_v[MAX_TRIANGLE_POINTS], rest[MAX_TRIANGLE_POINTS];
    memcpy(after_u, net, (size_t)pr_face_point_count(face) * sizeof *net);
    for (int i = 0; i <= n; i++) {
        memcpy(after_v, after_u, (size_t)pr_face_index(face, n - i + 1, 0) * sizeof *net);
        for (int j = 0; i + j <= n; j++) {
            memcpy(rest, after_v, (size_t)pr_face_index(face, n - i - j + 1, 0) * sizeof *net);
            for (int degree = n - i - j; degree > 0; degree--)
                lower_triangle(face, degree, region->origin, rest);
            net[pr_face_index(face, i, j)] = rest[0];
            lower_triangle(face, n - i - j, pr_region_map(region, 0, 1), after_v);
        }
        lower_triangle(face, n - i, pr_region_map(region, 1, 0), after_u);
    }
}

static void restrict_face(const pr_face *face, const pr_region *region, pr_vec3 origin, pr_face_net *part)
{
    const int count = pr_face_point_count(face), row = face->degree_v + 1;
    const pr_vec3 first = face->points[0], shift = pr_sub(first, origin);
    weighted net[PR_MAX_FACE_POINTS];
    for (int i = 0; i < count; i++)
        net[i] = load(face, i, first);
    if (face->kind == PR_TRIANGLE)
        restrict_triangle(face, region, net);
    for (int j = 0; face->kind == PR_QUAD && j < row; j++)
        restrict_line(&net[j], row, face->degree_u, region->origin.u, region->along_u.u);
    for (int i = 0; face->kind == PR_QUAD && i <= face->degree_u; i++)
        restrict_line(&net[i * row], 1, face->degree_v, region->origin.v, region->along_v.v);
    pr_face_net_init(part, face->kind, face->degree_u, face->degree_v, face->weights != NULL);
    for (int i = 0; i < count; i++)
        pr_face_net_set(part, i, (pr_control){pr_add_scaled(shift, net[i].x, 1 / net[i].w), net[i].w});
}

PR_UNROLLED void pr_face_restrict(const pr_face *face, const pr_region *region, pr_vec3 origin, pr_face_net *part)
{
    PR_WITH_DEGREES(restrict_face, face, region, origin, part);
}

void pr_face_copy(const pr_face *face, pr_face_net *copy)
{
    pr_face_net_init(copy, face->kind, face->degree_u, face->degree_v, face->weights != NULL);
    for (int i = 0; i < pr_face_point_count(face); i++)
        pr_face_net_set(copy, i, pr_face_control(face, i));
}

void pr_face_transform(pr_face_net *net, const pr_transform *map)
{
    for (int i = 0; i < pr_face_point_count(&net->face); i++)
        net->points[i] = pr_transform_point(map, net->points[i]);
}

/* Raises the curve of the control points that have each second index to the quad's degree in u. */
void pr_face_as_quad(const pr_face *face, pr_face_net *quad)
{
    pr_face_net_init(quad, PR_QUAD, face->degree_u, face->degree_v, face->weights != NULL);
    for (int j = 0; j <= face->degree_v; j++) {
        pr_face_curve column = {.degree = face->degree_u - (face->kind == PR_TRIANGLE ? j : 0)};
        for (int i = 0; i <= column.degree; i++)
            column.controls[i] = pr_face_control(face, pr_face_index(face, i, j));
        pr_face_curve_raise(&column, quad->face.degree_u);
        for (int i = 0; i <= column.degree; i++)
            pr_face_net_set(quad, pr_face_index(&quad->face, i, j), column.controls[i]);
    }
}

/* Where a patch keeps each control point of a face of degree 2. */
static int patch_index(pr_patch_kind kind, int index)
{
    static const int triangle[PR_QUAD] = {2, 5, 1, 4, 3, 0};
    return kind == PR_TRIANGLE ? triangle[index] : index;
}

void pr_patch_as_face(const pr_bezier *patch, pr_face_net *net)
{
    pr_face_net_init(net, patch->kind, 2, 2, patch->rational);
    for (int i = 0; i < pr_point_count(patch); i++) {
        const int place = patch_index(patch->kind, i);
        pr_face_net_set(net, i, (pr_control){patch->points[place], pr_weight(patch, place)});
    }
}

/* The same from either end, to the bit. */
static pr_control middle_control(pr_control a, pr_control b)
{
    const double sum = a.weight + b.weight;
    return (pr_control){pr_equal(a.point, b.point)
                            ? a.point
                            : pr_add(pr_scale(a.point, a.weight / sum), pr_scale(b.point, b.weight / sum)),
                        0.5 * sum};
}

/* Control point (i,j) of the face raised to degree 2. */
static pr_control quadratic_control(const pr_face *face, int i, int j)
{
    const bool between_u = face->degree_u == 1 && i == 1, between_v = face->degree_v == 1 && j == 1;
    if (between_u && between_v && face->kind == PR_TRIANGLE)
        return middle_control(quadratic_control(face, 2, 0), quadratic_control(face, 0, 2));
    if (between_u)
        return middle_control(quadratic_control(face, 0, j), quadratic_control(face, 2, j));
    if (between_v)
        return middle_control(quadratic_control(face, i, 0), quadratic_control(face, i, 2));
    return pr_face_control(face, pr_face_index(face, i * face->degree_u / 2, j * face->degree_v / 2));
}

pr_bezier pr_face_as_patch(const pr_face *face)
{
    pr_bezier patch = {.kind = face->kind};
    double weights[PR_QUAD] = {0};
    for (int i = 0, index = 0; i <= 2; i++)
        for (int j = 0; j <= (face->kind == PR_TRIANGLE ? 2 - i : 2); j++) {
            const pr_control control = quadratic_control(face, i, j);
            const int place = patch_index(face->kind, index++);
            patch.points[place] = control.point;
            weights[place] = control.weight;
        }
    pr_set_weights(&patch, weights);
    return patch;
}

pr_face_curve pr_face_edge(const pr_face *face, int edge)
{
    pr_face_curve curve; /* to zero it whole would be slow */
    curve.degree = pr_face_edge_degree(face, edge);
    for (int k = 0; k <= curve.degree; k++)
        curve.controls[k] = pr_face_control(face, pr_face_edge_index(face, edge, k));
    return curve;
}

void pr_face_curve_reverse(pr_face_curve *curve)
{
    for (int i = 0, j = curve->degree; i < j; i++, j--) {
        const pr_control kept = curve->controls[i];
        curve->controls[i] = curve->controls[j];
        curve->controls[j] = kept;
    }
}

/* At degree n, c[i] becomes (i c[i - 1] + (n - i) c[i]) / n. */
void pr_face_curve_raise(pr_face_curve *curve, int degree)
{
    pr_control *c = curve->controls;
    while (curve->degree < degree) {
        const int n = ++curve->degree;
        c[n] = c[n - 1];
        for (int i = n - 1; i > 0; i--)
            c[i] = pr_control_mix(c[i], c[i - 1], (double)i / n);
    }
}

pr_vec3 pr_face_curve_point(const pr_face_curve *curve, double t)
{
    pr_control work[MAX_ORDER];
    const pr_control *level = curve->controls;
    for (int last = curve->degree; last > 0; last--, level = work)
        for (int i = 0; i < last; i++)
            work[i] = pr_control_mix(level[i], level[i + 1], t);
    return level[0].point;
}
