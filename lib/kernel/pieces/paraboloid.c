#include "lib/kernel/pieces/paraboloid.h"

#include "lib/kernel/pieces/piece_shape.h"
#include "lib/patch/bernstein.h"

/* The least that x and y may change for a unit change of s and t, as a determinant; it is 1 at the centre. */
#define LEAST_STRETCH 0.2

/* Covers the rounding of the bounds themselves, and of F in the kernel's doubles. z is in units of the width. */
#define BOUND_MARGIN 0x1p-20
#define LEAST_BOUND 0x1p-40

enum { MAX_ORDER = 2 * PR_MAX_FACE_DEGREE + 1, Q_TERMS = 6 };

void pr_localize_face(const pr_face *face, const pr_region *region, double scale, pr_face_net *part)
{
    pr_face_restrict(face, region, face->points[0], part);
    for (int i = 0; i < pr_face_point_count(face); i++)
        part->points[i] = pr_scale(part->points[i], scale);
}

/* A polynomial on a piece, by its Bernstein coefficients. */
typedef struct {
    pr_face form; /* the kind and the degrees */
    double values[MAX_ORDER * MAX_ORDER];
} polynomial;

/* Times their binomials, the coefficients are those of u^i v^j and powers of the rest, so a product is a convolution.
 */
static void apply_binomials(polynomial *f, bool divide)
{
    double outer[MAX_ORDER], inner[MAX_ORDER], *value = f->values;
    pr_binomials(f->form.degree_u, outer);
    for (int i = 0; i <= f->form.degree_u; i++) {
        const int length = pr_face_row_length(&f->form, i);
        if (i == 0 || f->form.kind == PR_TRIANGLE)
            pr_binomials(length - 1, inner);
        for (int j = 0; j < length; j++, value++)
            *value = divide ? *value / (outer[i] * inner[j]) : *value * (outer[i] * inner[j]);
    }
}

static void start_product(const pr_face *form, polynomial *product)
{
    product->form = (pr_face){form->kind, 2 * form->degree_u, 2 * form->degree_v, NULL, NULL};
    memset(product->values, 0, (size_t)pr_face_point_count(&product->form) * sizeof(double));
}

/* sum += factor a b, where all three are times their binomials. */
static void add_product(double factor, const polynomial *a, const polynomial *b, polynomial *sum)
{
    const pr_face *form = &a->form;
    for (int i = 0; i <= form->degree_u; i++)
        for (int k = 0; k <= form->degree_u; k++) {
            const double *left = &a->values[pr_face_index(form, i, 0)], *right = &b->values[pr_face_index(form, k, 0)];
            double *row = &sum->values[pr_face_index(&sum->form, i + k, 0)];
            for (int j = 0; j < pr_face_row_length(form, i); j++)
                for (int l = 0; l < pr_face_row_length(form, k); l++)
                    row[j + l] += factor * left[j] * right[l];
        }
}

typedef struct {
    double low, high;
} range;

static range include(range bounds, double value)
{
    return (range){pr_min(bounds.low, value), pr_max(bounds.high, value)};
}

static double distance_from(range bounds, double value)
{
    return pr_max(value - bounds.low, bounds.high - value);
}

/* Of f / w, or of f if `w` is NULL. The coefficients of w are positive. */
static range value_range(const polynomial *f, const polynomial *w)
{
    range bounds = {INFINITY, -INFINITY};
    for (int i = 0; i < pr_face_point_count(&f->form); i++)
        bounds = include(bounds, w ? f->values[i] / w->values[i] : f->values[i]);
    return bounds;
}

/* Bounds (f / w)' = (f' - (f / w) w') / w, by s and by t, where u and v change by `step` for each unit of those. */
static void slope_ranges(const polynomial *f, const polynomial *w, double step, range slopes[2])
{
    const pr_face *form = &f->form;
    const range value = value_range(f, w), weight = value_range(w, NULL);
    for (int axis = 0; axis < 2; axis++) {
        range top = {INFINITY, -INFINITY};
        for (int i = 0; i <= form->degree_u - (axis == 0); i++)
            for (int j = 0; j < pr_face_row_length(form, i + (axis == 0)) - axis; j++) {
                const int from = pr_face_index(form, i, j), to = pr_face_index(form, i + (axis == 0), j + axis);
                const double df = f->values[to] - f->values[from], dw = w->values[to] - w->values[from];
                top = include(include(top, df - value.low * dw), df - value.high * dw);
            }
        const double gain = step * (axis == 0 ? form->degree_u : form->degree_v);
        slopes[axis] = (range){gain * pr_min(top.low / weight.low, top.low / weight.high),
                               gain * pr_max(top.high / weight.low, top.high / weight.high)};
    }
}

/* A piece in the frame is (x,y,z) / w. */
typedef struct {
    polynomial x, y, z, w;
} framed_piece;

static void frame_piece(const pr_face *part, const pr_transform *frame, framed_piece *piece)
{
    piece->x.form = piece->y.form = piece->z.form = piece->w.form = *part;
    for (int i = 0; i < pr_face_point_count(part); i++) {
        const double weight = piece->w.values[i] = pr_face_control(part, i).weight;
        const pr_vec3 point = pr_scale(pr_transform_point(frame, part->points[i]), weight);
        piece->x.values[i] = point.x, piece->y.values[i] = point.y, piece->z.values[i] = point.z;
    }
}

/* F on the piece is f / w. This spoils the piece. */
static void compose(const pr_paraboloid *q, framed_piece *piece, polynomial *f, polynomial *w)
{
    polynomial *parts[] = {&piece->x, &piece->y, &piece->z, &piece->w};
    for (int i = 0; i < 4; i++)
        apply_binomials(parts[i], false);
    start_product(&piece->x.form, f), start_product(&piece->x.form, w);
    add_product(1, &piece->z, &piece->w, f);
    add_product(-q->xx, &piece->x, &piece->x, f);
    add_product(-q->xy, &piece->x, &piece->y, f);
    add_product(-q->yy, &piece->y, &piece->y, f);
    add_product(1, &piece->w, &piece->w, w);
    apply_binomials(f, true), apply_binomials(w, true);
}

/* The coefficients of 1, x, y, x^2, x y and y^2 that are nearest to z, by least squares on a Chebyshev grid. */
static void fit_heights(const pr_face *part, const pr_transform *frame, double fit[Q_TERMS])
{
    static const double grid[] = {0.04, 0.31, 0.65, 0.92};
    const bool triangle = part->kind == PR_TRIANGLE;
    const double shift = triangle ? 0 : 0.02;
    double system[Q_TERMS][Q_TERMS + 1] = {{0}};
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < (triangle ? 4 - i : 4); j++) {
            const pr_uv at = {grid[i] + shift, grid[j] + shift};
            const pr_vec3 p = pr_transform_point(frame, pr_face_jet(part, at).position);
            const double terms[Q_TERMS + 1] = {1, p.x, p.y, p.x * p.x, p.x * p.y, p.y * p.y, p.z};
            for (int row = 0; row < Q_TERMS; row++)
                for (int k = 0; k <= Q_TERMS; k++)
                    system[row][k] += terms[row] * terms[k];
        }
    for (int pivot = 0; pivot < Q_TERMS; pivot++) /* the matrix is positive definite */
        for (int row = 0; row < Q_TERMS; row++) {
            const double factor = system[row][pivot] / system[pivot][pivot];
            for (int k = 0; k <= Q_TERMS && row != pivot; k++)
                system[row][k] -= factor * system[pivot][k];
        }
    for (int row = 0; row < Q_TERMS; row++)
        fit[row] = system[row][Q_TERMS] / system[row][row];
}

/* Shears z so that the fit has no terms below the second degree. Returns the frame as the floats have it. */
static pr_transform choose_frame(const pr_face *part, pr_vec3 middle, const pr_vec3 rows[3], double width,
                                 pr_paraboloid *carrier)
{
    pr_transform frame = {.rows = {rows[0], rows[1], pr_scale(rows[2], 1 / width)}};
    frame.translation = pr_scale(pr_transform_vector(&frame, middle), -1);
    double fit[Q_TERMS];
    fit_heights(part, &frame, fit);
    frame.rows[2] = pr_add_scaled(pr_add_scaled(frame.rows[2], frame.rows[0], -fit[1]), frame.rows[1], -fit[2]);
    carrier->xx = (float)fit[3], carrier->xy = (float)fit[4], carrier->yy = (float)fit[5];
    for (int i = 0; i < 3; i++) {
        volatile float *row = carrier->rows[i]; /* gcc 12's vectoriser would drop a conversion there and back */
        row[0] = (float)frame.rows[i].x, row[1] = (float)frame.rows[i].y, row[2] = (float)frame.rows[i].z;
        frame.rows[i] = pr_vec(row[0], row[1], row[2]);
    }
    const pr_vec3 centre = pr_transform_vector(&frame, middle);
    volatile float *shift = carrier->shift;
    shift[0] = (float)-centre.x, shift[1] = (float)-centre.y, shift[2] = (float)(-centre.z - fit[0]);
    frame.translation = pr_vec(shift[0], shift[1], shift[2]);
    return frame;
}

static float round_up(double bound)
{
    return (float)(bound * (1 + BOUND_MARGIN) + LEAST_BOUND);
}

/* With M = I - |J - I| for the Jacobian J of x and y, M |(ds,dt)| <= |(dx,dy)|. So F's slopes by s and t, times the
 * inverse of M, bound its change for a change of x and y. */
static bool bound_slopes(const pr_face *part, const pr_transform *frame, pr_paraboloid *carrier)
{
    const double extent = pr_padded_half_width(part->kind) / pr_domain_half_width(part->kind);
    const double corner = pr_domain_centre(part->kind).u * (1 - extent), step = pr_parameter_step(part->kind) / extent;
    pr_face_net padded;
    pr_face_restrict(part, &(pr_region){{corner, corner}, {extent, 0}, {0, extent}}, pr_vec(0, 0, 0), &padded);
    framed_piece piece;
    frame_piece(&padded.face, frame, &piece);
    if (!(value_range(&piece.w, NULL).low > 0))
        return false;
    range x[2], y[2], f[2];
    slope_ranges(&piece.x, &piece.w, step, x), slope_ranges(&piece.y, &piece.w, step, y);
    const double xs = 1 - distance_from(x[0], 1), xt = distance_from(x[1], 0);
    const double ys = distance_from(y[0], 0), yt = 1 - distance_from(y[1], 1), stretch = xs * yt - xt * ys;
    if (!(xs > 0 && stretch > LEAST_STRETCH))
        return false;
    polynomial top, bottom;
    compose(carrier, &piece, &top, &bottom);
    slope_ranges(&top, &bottom, step, f);
    const double fs = distance_from(f[0], 0), ft = distance_from(f[1], 0);
    carrier->slope_x = round_up((fs * yt + ft * ys) / stretch);
    carrier->slope_y = round_up((fs * xt + ft * xs) / stretch);
    return true;
}

double pr_fit_paraboloid(const pr_face *part, pr_vec3 centre, const pr_vec3 rows[3], double width,
                         pr_paraboloid *carrier)
{
    if (width == 0)
        return INFINITY;
    const pr_transform frame = choose_frame(part, centre, rows, width, carrier);
    if (!isfinite(frame.translation.z + carrier->xx + carrier->xy + carrier->yy) ||
        !bound_slopes(part, &frame, carrier))
        return INFINITY;
    piece_shape rounded = {
        .rows = {vd3_splat(pr_vec(1, 0, 0)), vd3_splat(pr_vec(0, 1, 0)), vd3_splat(pr_vec(0, 0, 1))}};
    for (int i = 0; i < pr_face_point_count(part); i++)
        include_offset(vd3_splat(pr_transform_point(&frame, part->points[i])), &rounded);
    const interval sides = frame_box_of(part->kind, &rounded);
    carrier->low = (float)sides.near[0], carrier->high = (float)sides.far[0];
    carrier->bottom = (float)rounded.low[ALONG_Z][0] - PR_FRAME_MARGIN / 8;
    carrier->top = (float)rounded.high[ALONG_Z][0] + PR_FRAME_MARGIN / 8;

    framed_piece piece;
    polynomial top, bottom;
    frame_piece(part, &frame, &piece);
    compose(carrier, &piece, &top, &bottom);
    carrier->residual = round_up(distance_from(value_range(&top, &bottom), 0));
    const double lengths[3] = {pr_length(frame.rows[0]), pr_length(frame.rows[1]), pr_length(frame.rows[2])};
    const double bend = fabsf(carrier->xx) + fabsf(carrier->xy) + fabsf(carrier->yy);
    carrier->gain = round_up(lengths[2] + (1 + 2 * bend * (carrier->high - carrier->low)) * (lengths[0] + lengths[1]));
    return hypot(carrier->slope_x * lengths[0], carrier->slope_y * lengths[1]) / lengths[2];
}
