/* The implicit equation along a ray: p(r) = F(origin + r direction) for r in [-1,1], and its roots in order. */
#ifndef PR_ROOTS_ROOTS_H
#define PR_ROOTS_ROOTS_H

#include "lib/cayley/polynomial.h"
#include "lib/kernel/lanes/lanes3.h"

/* A root is trusted where p's slope is this many times its error, which puts it nearer to the surface's own than the
 * frame's margin. */
#define TRUSTED_SLOPE 32

#define NARROWEST_CELL 0x1p-9
#define ROOT_TOLERANCE 1e-3 /* of a cell's half width; the polish supplies the other digits */

enum { ROOT_STEPS = 6 };

/* c[i] multiplies r^i. */
typedef struct {
    lanes c[PR_MAX_DEGREE + 1];
} univariate;

/* p = p (a + b r) + q, where q and the result have this degree. */
INLINE void horner_step(univariate *p, int degree, lanes a, lanes b, const univariate *q)
{
    p->c[degree] = degree > 0 ? p->c[degree - 1] * b + q->c[degree] : q->c[0];
    UNROLL
    for (int i = degree - 1; i > 0; i--)
        p->c[i] = p->c[i] * a + (p->c[i - 1] * b + q->c[i]);
    if (degree > 0)
        p->c[0] = p->c[0] * a + q->c[0];
}

/* p = p (a + b r) + constant. */
INLINE void horner_step_constant(univariate *p, int degree, lanes a, lanes b, lanes constant)
{
    p->c[degree] = degree > 0 ? p->c[degree - 1] * b : constant;
    UNROLL
    for (int i = degree - 1; i > 0; i--)
        p->c[i] = p->c[i] * a + p->c[i - 1] * b;
    if (degree > 0)
        p->c[0] = p->c[0] * a + constant;
}

/* Horner's rule in z within y within x, on polynomials in r. Degree 1 is F = z, and has no terms. */
INLINE univariate substitute(const lanes *terms, int degree, lanes3 origin, lanes3 direction)
{
    univariate in_x = {{origin.z, direction.z}}, in_y = in_x, in_z = in_x;
    if (degree == 1)
        return in_x;
    UNROLL
    for (int i = 0; i <= degree; i++) {
        UNROLL
        for (int j = 0; j <= i; j++) {
            UNROLL
            for (int k = 0; k <= j; k++)
                horner_step_constant(&in_z, k, origin.z, direction.z, terms[pr_term_index(degree - i, i - j, j - k)]);
            horner_step(&in_y, j, origin.y, direction.y, &in_z);
        }
        horner_step(&in_x, i, origin.x, direction.x, &in_y);
    }
    return in_x;
}

/* p(centre + half r), by Taylor's shift. */
INLINE univariate on_cell(univariate p, int degree, lanes centre, lanes half)
{
    UNROLL
    for (int i = 0; i < degree; i++) {
        UNROLL
        for (int j = degree - 1; j >= i; j--)
            p.c[j] += centre * p.c[j + 1];
    }
    lanes power = half;
    UNROLL
    for (int i = 1; i <= degree; i++, power *= half)
        p.c[i] *= power;
    return p;
}

/* A march over [-1,1] in cells, which halve until each is shown to hold no root or exactly one. */
typedef struct {
    univariate whole;
    lanes error;       /* bounds |p| where the ray is on the piece */
    lanes from, width; /* the current cell */
    mask positive;     /* the sign of p at `from` */
    mask active;
    mask doubtful; /* p lingers within its error of zero */
} march;

/* A cell that holds one root. */
typedef struct {
    univariate p;
    lanes centre, half;
    lanes least_slope;
    mask found;
} bracket;

INLINE march start_march(univariate p, int degree, lanes error, mask active)
{
    lanes first_value = p.c[degree];
    UNROLL
    for (int i = degree - 1; i >= 0; i--)
        first_value = p.c[i] - first_value;
    return (march){p, error, splat(-1), splat(2), less(splat(0), first_value), active, mask_of(0)};
}

INLINE void advance(march *state, mask where)
{
    state->from = choose(where, state->from + state->width, state->from);
    state->width = choose(where, lesser(2 * state->width, 1 - state->from), state->width);
    state->active = both(state->active, less(state->from, splat(1)));
}

/* On [-1,1], |p| >= |c0| - sum |ci|, and |p'| >= |c1| - sum i |ci|. Lanes that have found a bracket wait in it. */
INLINE bracket next_bracket(march *state, int degree)
{
    bracket cell = {.found = mask_of(0)};
    for (;;) {
        cell.half = 0.5 * state->width;
        cell.centre = state->from + cell.half;
        cell.p = on_cell(state->whole, degree, cell.centre, cell.half);
        lanes least_size = magnitude(cell.p.c[0]) - magnitude(cell.p.c[1]), last_value = cell.p.c[0] + cell.p.c[1];
        cell.least_slope = magnitude(cell.p.c[1]);
        UNROLL
        for (int i = 2; i <= degree; i++) {
            least_size -= magnitude(cell.p.c[i]);
            cell.least_slope -= (double)i * magnitude(cell.p.c[i]);
            last_value += cell.p.c[i];
        }
        const mask searching = unless(state->active, cell.found);
        const mask monotonic = less(TRUSTED_SLOPE * state->error, cell.least_slope);
        const mask crosses = both(both(searching, monotonic), differ(less(splat(0), last_value), state->positive));
        const mask undecided = unless(searching, either(monotonic, less(state->error, least_size)));
        const mask stuck = degree == 1 ? undecided : both(undecided, less(cell.half, splat(NARROWEST_CELL)));
        cell.found = either(cell.found, crosses);
        state->doubtful = either(state->doubtful, stuck);
        state->active = unless(state->active, stuck);
        state->width = choose(undecided, cell.half, state->width);
        advance(state, unless(searching, either(undecided, crosses)));
        if (degree == 1 || !any(unless(state->active, cell.found)))
            return cell;
    }
}

INLINE void leave_bracket(march *state, mask where)
{
    state->positive = differ(state->positive, where);
    advance(state, where);
}

/* The root, by Newton's method, as a place in the cell. `error` bounds its distance from the surface's own. */
INLINE lanes root_in(const bracket *cell, int degree, lanes value_error, lanes *error)
{
    const lanes *c = cell->p.c;
    lanes root = clamp(-c[0] / c[1], -1, 1), change = splat(0);
    mask moving = cell->found;
    for (int step = 0; degree > 1 && step < ROOT_STEPS && any(moving); step++) {
        lanes value = c[degree] * root + c[degree - 1], slope = c[degree];
        UNROLL
        for (int i = degree - 2; i >= 0; i--) {
            slope = slope * root + value;
            value = value * root + c[i];
        }
        const lanes move = value / slope;
        root = choose(moving, clamp(root - move, -1, 1), root);
        change = choose(moving, magnitude(move), change);
        moving = both(moving, less(splat(ROOT_TOLERANCE), change));
    }
    *error = value_error / cell->least_slope + change;
    return root;
}

#endif
