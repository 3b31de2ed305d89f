#include "lib/cell/formula.h"

#include <string.h>

#include "lib/base/vec3.h"

static const int tensor_rows[PR_TENSOR_OPERANDS] = {0, 1, 2, 0, 1, 0},
                 tensor_columns[PR_TENSOR_OPERANDS] = {0, 1, 2, 1, 2, 2};

static double largest_of(const double *operands, int count)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        largest = pr_max(largest, fabs(operands[i]));
    return largest;
}

/* What to divide operands by so that their squares neither overflow nor underflow. */
static double unit_for(const double *operands, int count)
{
    const double largest = largest_of(operands, count);
    return largest > 1e100 || (largest < 1e-100 && largest > 0) ? largest : 1;
}

static double magnitude(const double *operands, int count, double *partials)
{
    const double unit = unit_for(operands, count);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += unit == 1 ? operands[i] * operands[i] : (operands[i] / unit) * (operands[i] / unit);
    const double length = sqrt(sum) * unit;
    for (int i = 0; partials && i < count; i++)
        partials[i] = length > 0 ? operands[i] / length : 0;
    return length;
}

/* sqrt(((xx - yy)^2 + (yy - zz)^2 + (zz - xx)^2) / 2 + 3 (xy^2 + yz^2 + xz^2)) */
static double mises(const double *s, double *partials)
{
    const double normal = sqrt(0.5), shear = sqrt(3);
    const double terms[PR_TENSOR_OPERANDS] = {normal * (s[0] - s[1]), normal * (s[1] - s[2]), normal * (s[2] - s[0]),
                                              shear * s[3],           shear * s[4],           shear * s[5]};
    const double sum = terms[0] * terms[0] + terms[1] * terms[1] + terms[2] * terms[2] + terms[3] * terms[3] +
                       terms[4] * terms[4] + terms[5] * terms[5];
    if (!partials && sum > 1e-190 && sum < 1e190) /* as nearly always, it needs no unit */
        return sqrt(sum);
    double by_term[PR_TENSOR_OPERANDS];
    const double value = magnitude(terms, PR_TENSOR_OPERANDS, partials ? by_term : NULL);
    for (int i = 0; partials && i < 3; i++) {
        partials[i] = normal * (by_term[i] - by_term[(i + 2) % 3]);
        partials[3 + i] = shear * by_term[3 + i];
    }
    return value;
}

/* From the largest down, with their unit vectors. */
typedef struct {
    double values[3];
    double vectors[3][3];
} principal_values;

/* Zeroes a[p][q] by a rotation, which also turns the rows of `vectors`. */
static void rotate(double a[3][3], double vectors[3][3], int p, int q)
{
    const int r = 3 - p - q;
    const double gap = 0.5 * (a[q][q] - a[p][p]), off = a[p][q];
    const double tangent = off / (gap + copysign(sqrt(gap * gap + off * off), gap));
    const double cosine = 1 / sqrt(1 + tangent * tangent), sine = tangent * cosine, with_p = a[r][p], with_q = a[r][q];
    a[p][p] -= tangent * off;
    a[q][q] += tangent * off;
    a[p][q] = a[q][p] = 0;
    a[r][p] = a[p][r] = cosine * with_p - sine * with_q;
    a[r][q] = a[q][r] = sine * with_p + cosine * with_q;
    for (int i = 0; i < 3; i++) {
        const double first = vectors[p][i], second = vectors[q][i];
        vectors[p][i] = cosine * first - sine * second;
        vectors[q][i] = sine * first + cosine * second;
    }
}

/* Jacobi's method. The cubic's closed form would lose half its digits where two values agree, as in plain tension. */
static principal_values principal(const double *s)
{
    const double unit = unit_for(s, PR_TENSOR_OPERANDS), negligible = 1e-16 * largest_of(s, PR_TENSOR_OPERANDS) / unit;
    double a[3][3], vectors[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, zero_or_nan = 0;
    for (int i = 0; i < PR_TENSOR_OPERANDS; i++) {
        a[tensor_rows[i]][tensor_columns[i]] = a[tensor_columns[i]][tensor_rows[i]] = s[i] / unit;
        zero_or_nan += 0 * s[i]; /* NaN unless all are finite */
    }
    for (int turn = 0, idle = 0; idle < 3 && turn < 60; turn++) {
        const int p = turn % 3, q = (turn + 1) % 3;
        idle = fabs(a[p][q]) > negligible ? 0 : idle + 1;
        if (idle == 0)
            rotate(a, vectors, p, q);
    }
    int first = 0;
    for (int i = 1; i < 3; i++)
        first = a[i][i] > a[first][first] ? i : first;
    const int next = (first + 1) % 3, other = (first + 2) % 3, second = a[next][next] > a[other][other] ? next : other;
    const int order[3] = {first, second, 3 - first - second};
    principal_values found;
    for (int rank = 0; rank < 3; rank++) {
        found.values[rank] = a[order[rank]][order[rank]] * unit + zero_or_nan;
        memcpy(found.vectors[rank], vectors[order[rank]], sizeof *vectors);
    }
    return found;
}

/* An entry of a vector's outer product with itself, which is the derivative of its principal value by the tensor. */
static double outer(const double vector[3], int entry)
{
    return vector[tensor_rows[entry]] * vector[tensor_columns[entry]];
}

double pr_formula_value(pr_formula formula, const double *operands, int count, double *partials)
{
    if (formula == PR_AS_IT_IS && partials)
        partials[0] = 1;
    if (formula == PR_AS_IT_IS)
        return operands[0];
    if (formula == PR_MAGNITUDE)
        return magnitude(operands, count, partials);
    if (formula == PR_MISES)
        return mises(operands, partials);
    const principal_values found = principal(operands);
    const bool range = formula == PR_TRESCA;
    const int rank = range ? 0 : (int)(formula - PR_PRINCIPAL_1);
    for (int i = 0; partials && i < PR_TENSOR_OPERANDS; i++)
        partials[i] = (i < 3 ? 1 : 2) * (outer(found.vectors[rank], i) - (range ? outer(found.vectors[2], i) : 0));
    return found.values[rank] - (range ? found.values[2] : 0);
}

static double dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* A convex F of degree 1 lies above any tangent plane, and Bernstein weights B are positive, so for control values c
 *
 *     sum of B (partials . c)  <=  F(sum of B c)  <=  sum of B F(c)
 *
 * The gap falls as the square of the cell's size. The third principal value is concave, so the two change places. The
 * second is the trace less the first and the third. */
double pr_formula_enclose(pr_formula formula, int count, double *controls, int size, int stride)
{
    if (formula == PR_AS_IT_IS)
        return 0;
    const bool middle = formula == PR_PRINCIPAL_2;
    double mean[PR_MAX_ENCLOSED_OPERANDS] = {0}, tangents[2][PR_MAX_ENCLOSED_OPERANDS] = {{0}}, widest = 0;
    for (int i = 0; i < size; i++)
        for (int k = 0; k < count; k++)
            mean[k] += controls[i * stride + 1 + k] / size;
    pr_formula_value(middle ? PR_PRINCIPAL_1 : formula, mean, count, tangents[0]);
    if (middle)
        pr_formula_value(PR_PRINCIPAL_3, mean, count, tangents[1]);
    for (int i = 0; i < size; i++, controls += stride) {
        const double *c = controls + 1;
        double one = dot(tangents[0], c, count), other;
        if (middle) {
            const principal_values found = principal(c);
            one = found.values[0] + found.values[1] - one;
            other = found.values[1] + found.values[2] - dot(tangents[1], c, count);
        } else {
            other = pr_formula_value(formula, c, count, NULL);
        }
        controls[0] = 0.5 * one + 0.5 * other;
        widest = pr_max(widest, fabs(0.5 * one - 0.5 * other));
    }
    return widest;
}

/* The greatest of sign n . S n, for unit n at right angles to the principal vector that is left out. */
static double restricted_extreme(const principal_values *axes, int left_out, const double *s, double sign)
{
    const double *a = axes->vectors[1], *b = axes->vectors[2 - left_out];
    double aa = 0, ab = 0, bb = 0;
    for (int k = 0; k < PR_TENSOR_OPERANDS; k++) {
        const int row = tensor_rows[k], column = tensor_columns[k];
        const double entry = (k < 3 ? 1 : 2) * s[k];
        aa += entry * outer(a, k), bb += entry * outer(b, k);
        ab += entry * 0.5 * (a[row] * b[column] + a[column] * b[row]);
    }
    return sign * 0.5 * (aa + bb) + hypot(0.5 * (aa - bb), ab);
}

typedef struct {
    pr_formula formula;
    int count, size, stride;
    const double *operands;
    double sign;
} control_values;

/* A concave function lies under its tangent plane at `at`. The middle principal value is at most the greatest in any
 * plane, which is convex (Courant and Fischer). Stores the control point that gives the bound. */
static double bound_from(const control_values *c, const double *at, const double **worst)
{
    double tangent[PR_MAX_ENCLOSED_OPERANDS] = {0}, bound = -INFINITY;
    principal_values axes = {0};
    if (c->formula == PR_PRINCIPAL_2)
        axes = principal(at);
    else
        pr_formula_value(c->formula, at, c->count, tangent);
    *worst = c->operands;
    for (int i = 0; i < c->size; i++) {
        const double *point = &c->operands[i * c->stride];
        const double value = c->formula == PR_PRINCIPAL_2
                                 ? restricted_extreme(&axes, c->sign > 0 ? 0 : 2, point, c->sign)
                                 : c->sign * dot(tangent, point, c->count);
        *worst = value > bound ? point : *worst;
        bound = pr_max(bound, value);
    }
    return bound;
}

/* Near a zero of a norm, the tangent plane that bounds best is where the norm is least among the control values. This
 * moves `at` there by Gram and Schmidt's method, each time along the way to the control value that is worst. */
static double bound_norm(const control_values *c, double *at, const double *worst)
{
    double ways[3][PR_MAX_ENCLOSED_OPERANDS] = {{0}}, duals[3][PR_MAX_ENCLOSED_OPERANDS] = {{0}}, bound = 0;
    for (int round = 0; round < 3; round++) {
        double *way = ways[round];
        for (int k = 0; k < c->count; k++)
            way[k] = worst[k] - at[k];
        for (int earlier = 0; earlier < round; earlier++) {
            const double along = dot(duals[earlier], way, c->count);
            for (int k = 0; k < c->count; k++)
                way[k] -= along * ways[earlier][k];
        }
        const double length = pr_formula_value(c->formula, way, c->count, duals[round]);
        const double along = dot(duals[round], at, c->count);
        if (!(length > 0))
            break;
        for (int k = 0; k < c->count; k++) {
            way[k] /= length;
            at[k] -= along * way[k];
        }
        bound = fmin(bound, bound_from(c, at, &worst));
    }
    return bound;
}

double pr_formula_bound(pr_formula formula, int count, const double *controls, int size, int stride, double sign,
                        const double *nearby)
{
    const control_values c = {formula, count, size, stride, controls + (formula != PR_AS_IT_IS), sign};
    double bound = -INFINITY;
    if (formula == PR_AS_IT_IS || (formula != PR_PRINCIPAL_2 && (sign > 0) != (formula == PR_PRINCIPAL_3))) {
        for (int i = 0; i < size; i++) /* a convex function is greatest at a control point */
            bound = pr_max(bound, sign * pr_formula_value(formula, &c.operands[i * stride], count, NULL));
        return bound;
    }
    double mean[PR_MAX_ENCLOSED_OPERANDS] = {0};
    for (int i = 0; i < size; i++)
        for (int k = 0; k < count; k++)
            mean[k] += c.operands[i * stride + k] * (1.0 / size);
    const double *worst, *unused;
    bound = bound_from(&c, mean, &worst);
    if (nearby) {
        bound = fmin(bound, bound_from(&c, nearby, &unused));
        bound = fmin(bound, formula <= PR_MISES ? bound_norm(&c, mean, worst) : bound_from(&c, worst, &unused));
    }
    return formula < PR_PRINCIPAL_1 ? pr_min(bound, 0) : bound;
}

/* Whether S n = level n for each tensor S, to within `noise`. */
static bool is_principal_all_over(const double n[3], double level, double noise, const double *s, int size, int stride)
{
    const pr_vec3 vector = {n[0], n[1], n[2]};
    for (int i = 0; i < size; i++, s += stride) {
        const pr_vec3 image = {pr_dot(pr_vec(s[0], s[3], s[5]), vector), pr_dot(pr_vec(s[3], s[1], s[4]), vector),
                               pr_dot(pr_vec(s[5], s[4], s[2]), vector)};
        if (pr_max_norm(pr_add_scaled(image, vector, -level)) > noise)
            return false;
    }
    return true;
}

bool pr_formula_deflate(pr_formula formula, double level, double *controls, int size, int stride)
{
    if (formula < PR_PRINCIPAL_1)
        return false;
    double *tensors = controls + 1, noise = PR_SOLVER_NOISE;
    /* Beside the change in the tensor, this is no change at all, and it allows for files with six digits. */
    for (int i = 0; i < size; i++)
        for (int k = 0; k < PR_TENSOR_OPERANDS; k++)
            noise = pr_max(noise, 1e-4 * fabs(tensors[i * stride + k] - tensors[k]));
    const int rank = (int)(formula - PR_PRINCIPAL_1);
    bool found = false;
    for (int point = 0; point < size; point++) {
        const principal_values here = principal(&tensors[point * stride]);
        if (!is_principal_all_over(here.vectors[rank], level, noise, tensors, size, stride))
            continue;
        for (int i = 0; i < size; i++)
            for (int k = 0; k < PR_TENSOR_OPERANDS; k++)
                tensors[i * stride + k] += (rank == 0 ? -8 : 8) * outer(here.vectors[rank], k);
        found = true;
        point--; /* the value that takes its place there may be level too */
    }
    return found;
}
