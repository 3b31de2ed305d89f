#include "scene/report/gauss.h"

/* The Jacobi polynomial P_n^(a,0) on [-1,1], by its three-term recurrence, and its derivative. */
static double jacobi(int n, double a, double x, double *slope)
{
    double before = 1, value = 0.5 * (a + (a + 2) * x);
    for (int k = 2; k <= n; k++) {
        const double c = 2 * k + a;
        const double next = ((c - 1) * (c * (c - 2) * x + a * a) * value - 2 * (k + a - 1) * (k - 1) * c * before) /
                            (2 * k * (k + a) * (c - 2));
        before = value, value = next;
    }
    const double c = 2 * n + a;
    *slope = n * ((a - c * x) * value + 2 * (n + a) * before) / (c * (1 - x * x));
    return value;
}

/* Newton's method, with the roots that are known divided out. */
static void find_rule(int n, double power, double *nodes, double *weights)
{
    double roots[PR_MAX_GAUSS_ORDER];
    for (int i = 0; i < n; i++) {
        double x = -cos(PR_PI * (i + 0.75) / (n + 0.5 + 0.5 * power)), slope, step = 1;
        for (int round = 0; round < 20 && fabs(step) > 1e-15; round++) {
            const double value = jacobi(n, power, x, &slope);
            double known = 0;
            for (int k = 0; k < i; k++)
                known += 1 / (x - roots[k]);
            step = value / (slope - known * value);
            x -= step;
        }
        jacobi(n, power, x, &slope);
        roots[i] = x;
        nodes[i] = 0.5 + 0.5 * x;
        weights[i] = 1 / ((1 - x * x) * slope * slope);
    }
}

void pr_gauss_rules_init(pr_gauss_rules *rules)
{
    for (int power = 0; power < 3; power++)
        for (int order = 1; order <= PR_MAX_GAUSS_ORDER; order++)
            find_rule(order, power, rules->nodes[power][order], rules->weights[power][order]);
}

/* Where P_n turns between two of its roots, which are given on [0,1]. */
static double find_turn(int n, double power, double low, double high)
{
    double first, slope;
    jacobi(n, power, 2 * low - 1, &first);
    for (int round = 0; round < 52; round++) {
        const double middle = 0.5 * (low + high);
        jacobi(n, power, 2 * middle - 1, &slope);
        *((slope > 0) == (first > 0) ? &low : &high) = middle;
    }
    return 0.5 * (low + high);
}

/* The inner nodes are where P_(n-1) turns. A weight is the integral of its node's Lagrange polynomial. */
static void find_lobatto_rule(const pr_gauss_rules *gauss, int n, int power, double *nodes, double *weights)
{
    const double *roots = gauss->nodes[power][n - 1];
    nodes[0] = 0, nodes[n - 1] = 1;
    for (int i = 1; i < n - 1; i++)
        nodes[i] = find_turn(n - 1, power, roots[i - 1], roots[i]);
    for (int i = 0; i < n; i++) {
        weights[i] = 0;
        for (int point = 0; point < n - 1; point++) {
            double term = gauss->weights[power][n - 1][point];
            for (int k = 0; k < n; k++)
                term *= k == i ? 1 : (roots[point] - nodes[k]) / (nodes[i] - nodes[k]);
            weights[i] += term;
        }
    }
}

void pr_lobatto_rules_init(const pr_gauss_rules *gauss, pr_gauss_rules *rules)
{
    for (int power = 0; power < 3; power++)
        for (int order = 2; order <= PR_MAX_GAUSS_ORDER; order++)
            find_lobatto_rule(gauss, order, power, rules->nodes[power][order], rules->weights[power][order]);
}

/* A simplex is a cube with sides drawn together, (a,b,c) -> (a, (1 - a) b, (1 - a)(1 - b) c), whose Jacobian goes into
 * the weight functions. */
double pr_gauss_point(const pr_gauss_rules *rules, pr_shape shape, int dimension, int order, int index, pr_vec3 *point)
{
    const int axes = pr_simplex_axes(shape);
    double at[3] = {0}, weight = 1, rest = 1;
    for (int axis = 0; axis < dimension; axis++, index /= order) {
        const int power = axis < axes ? axes - 1 - axis : 0;
        at[axis] = rules->nodes[power][order][index % order] * (axis < axes ? rest : 1);
        weight *= rules->weights[power][order][index % order];
        rest -= at[axis];
    }
    *point = pr_vec(at[0], at[1], at[2]);
    return weight;
}
