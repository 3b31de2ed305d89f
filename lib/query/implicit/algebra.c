#include "lib/query/implicit/algebra.h"

pr_vec3 pr_polynomial_gradient(const pr_polynomial *f, pr_vec3 p)
{
    /* powers[n + 1] holds the n-th power of each coordinate. */
    pr_vec3 powers[PR_MAX_DEGREE + 2] = {{0, 0, 0}, {1, 1, 1}}, sum = {0, 0, 0};
    for (int n = 1; n <= f->degree; n++)
        powers[n + 1] = pr_vec(powers[n].x * p.x, powers[n].y * p.y, powers[n].z * p.z);
    for (pr_powers t = {0}; t.index < PR_TERM_COUNT(f->degree); pr_next_powers(&t)) {
        const double x = powers[t.i + 1].x, y = powers[t.j + 1].y, z = powers[t.k + 1].z;
        const pr_vec3 slope =
            pr_vec(t.i * powers[t.i].x * y * z, t.j * x * powers[t.j].y * z, t.k * x * y * powers[t.k].z);
        sum = pr_add_scaled(sum, slope, f->terms[t.index]);
    }
    return sum;
}

/* sum += f g, where the degree of `sum` is at most that of f. */
static void add_product(pr_polynomial *sum, const pr_polynomial *f, pr_linear g)
{
    for (pr_powers t = {0}; t.index < PR_TERM_COUNT(f->degree); pr_next_powers(&t)) {
        const double c = f->terms[t.index];
        sum->terms[t.index] += c * g.constant;
        sum->terms[pr_term_index(t.i + 1, t.j, t.k)] += c * g.gradient.x;
        sum->terms[pr_term_index(t.i, t.j + 1, t.k)] += c * g.gradient.y;
        sum->terms[pr_term_index(t.i, t.j, t.k + 1)] += c * g.gradient.z;
    }
    sum->degree = f->degree + 1;
}

/* Horner's rule on one axis, over the terms whose powers on the earlier axes are those in `powers`. */
static pr_polynomial substitute(const pr_polynomial *f, const pr_transform *map, int axis, int powers[3], int degree)
{
    if (axis == 3)
        return (pr_polynomial){0, {f->terms[pr_term_index(powers[0], powers[1], powers[2])]}};
    pr_polynomial sum = {0};
    for (int power = degree; power >= 0; power--) {
        powers[axis] = power;
        pr_polynomial next = substitute(f, map, axis + 1, powers, degree - power);
        if (power < degree)
            add_product(&next, &sum, (pr_linear){map->rows[axis], pr_component(map->translation, axis)});
        sum = next;
    }
    return sum;
}

pr_polynomial pr_polynomial_after(const pr_polynomial *f, const pr_transform *map)
{
    return substitute(f, map, 0, (int[3]){0}, f->degree);
}
