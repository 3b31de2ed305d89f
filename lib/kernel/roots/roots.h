/* The roots of p in [-1,1], in order. Every loop is masked, so that no lane's result depends on its neighbours. */
#ifndef PR_ROOTS_ROOTS_H
#define PR_ROOTS_ROOTS_H

#include "lib/kernel/roots/substitute.h"

/* Where p's slope in r is this many times its error, the ray crosses the surface once at most, since no polynomial of
 * these degrees that stays within the error can be so steep. And a root is then nearer to the surface's own than the
 * frame's margin. */
#define TRUSTED_SLOPE 32

#define NARROWEST_CELL 0x1p-12f
#define ROOT_TOLERANCE 1e-3f /* of a cell's half width; the polish supplies the other digits */

enum { ROOT_STEPS = 6 };

/* p(centre + half r), by Taylor's shift. */
INLINE univariate on_cell(univariate p, int degree, wide centre, wide half)
{
    UNROLL
    for (int i = 0; i < degree; i++) {
        UNROLL
        for (int j = degree - 1; j >= i; j--)
            p.c[j] += centre * p.c[j + 1];
    }
    wide power = half;
    UNROLL
    for (int i = 1; i <= degree; i++, power *= half)
        p.c[i] *= power;
    return p;
}

/* A march over [-1,1] in cells, which halve until each is shown to hold no root or exactly one. */
typedef struct {
    univariate whole;
    wide error;         /* bounds |p| where the ray is on the piece */
    wide from, width;   /* the current cell */
    wide_mask positive; /* the sign of p at `from` */
    wide_mask active;
    wide_mask doubtful; /* p lingers within its error of zero */
} march;

/* A cell that holds one root. */
typedef struct {
    univariate p;
    wide centre, half;
    wide least_slope;
    wide_mask found;
} bracket;

INLINE march start_march(univariate p, int degree, wide error, wide_mask active)
{
    wide first_value = p.c[degree];
    UNROLL
    for (int i = degree - 1; i >= 0; i--)
        first_value = p.c[i] - first_value;
    return (march){p,      error,          wide_splat(-1), wide_splat(2), wide_less(wide_splat(0), first_value),
                   active, wide_mask_of(0)};
}

INLINE void advance(march *state, wide_mask where)
{
    state->from = wide_choose(where, state->from + state->width, state->from);
    state->width = wide_choose(where, wide_lesser(2 * state->width, 1 - state->from), state->width);
    state->active = both(state->active, wide_less(state->from, wide_splat(1)));
}

/* On [-1,1], |p| >= |c0| - sum |ci|, and |p'| >= |c1| - sum i |ci|. Lanes that have found a bracket wait in it. */
INLINE bracket next_bracket(march *state, int degree)
{
    bracket cell = {.found = wide_mask_of(0)};
    for (;;) {
        cell.half = 0.5f * state->width;
        cell.centre = state->from + cell.half;
        cell.p = on_cell(state->whole, degree, cell.centre, cell.half);
        const wide *c = cell.p.c;
        wide rest_size = wide_splat(0), rest_slope = wide_splat(0), rest = wide_splat(0);
        UNROLL
        for (int i = degree; i >= 2; i--) { /* from the top, so that c[i] meets at most i + 1 roundings */
            rest_size += wide_magnitude(c[i]);
            rest_slope += (float)i * wide_magnitude(c[i]);
            rest += c[i];
        }
        const wide least_size = wide_magnitude(c[0]) - (wide_magnitude(c[1]) + rest_size);
        cell.least_slope = wide_magnitude(c[1]) - rest_slope;
        const wide_mask searching = unless(state->active, cell.found);
        const wide_mask monotonic = wide_less(TRUSTED_SLOPE * state->error * cell.half, cell.least_slope);
        const wide_mask turned = differ(wide_less(wide_splat(0), c[0] + (c[1] + rest)), state->positive);
        const wide_mask crosses = both(both(searching, monotonic), turned);
        const wide_mask clear = unless(wide_less(state->error, least_size), turned);
        const wide_mask undecided = unless(searching, either(monotonic, clear));
        const wide_mask stuck =
            degree == 1 ? undecided : both(undecided, wide_less(cell.half, wide_splat(NARROWEST_CELL)));
        cell.found = either(cell.found, crosses);
        state->doubtful = either(state->doubtful, stuck);
        state->active = unless(state->active, stuck);
        state->width = wide_choose(undecided, cell.half, state->width);
        advance(state, unless(searching, either(undecided, crosses)));
        if (degree == 1 || !wide_any(unless(state->active, cell.found)))
            return cell;
    }
}

/* A root for each lane that has one. */
typedef struct {
    wide at;
    wide error;     /* bounds its distance from the surface's own */
    wide isolation; /* half the width of its cell */
    unsigned found;
} root;

/* Newton's method. p is monotonic in the cell, so its last value over the least slope bounds how far it had to go. */
INLINE root root_in(const bracket *cell, int degree, wide value_error)
{
    const wide *c = cell->p.c;
    wide at = wide_clamp(-c[0] / c[1], -1, 1), left = wide_splat(0);
    wide_mask moving = cell->found;
    for (int step = 0; degree > 1 && step < ROOT_STEPS && wide_any(moving); step++) {
        wide value = c[degree] * at + c[degree - 1], slope = c[degree];
        UNROLL
        for (int i = degree - 2; i >= 0; i--) {
            slope = slope * at + value;
            value = value * at + c[i];
        }
        at = wide_choose(moving, wide_clamp(at - value / slope, -1, 1), at);
        left = wide_choose(moving, wide_magnitude(value), left);
        moving = both(moving, wide_less(ROOT_TOLERANCE * cell->least_slope, left));
    }
    /* Past the cell, all that is known of the slope is that it is trusted. */
    const wide error = (value_error + left) / cell->least_slope;
    const wide beyond = wide_choose(wide_less(wide_magnitude(at) + error, wide_splat(1)), wide_splat(0),
                                    wide_splat(1.0f / TRUSTED_SLOPE));
    return (root){cell->centre + cell->half * at, cell->half * error + beyond, cell->half, wide_mask_bits(cell->found)};
}

typedef struct {
    root roots[PR_MAX_DEGREE];
    int count;
    unsigned doubtful; /* the lanes that may have further roots, after those listed */
} root_list;

/* `error` bounds |p| where the ray is on the piece, rounding included. */
INLINE void list_roots(univariate p, int degree, wide error, unsigned active, root_list *list)
{
    march state = start_march(p, degree, error, wide_mask_of(active));
    int count = 0;
    while (wide_any(state.active) && count < PR_MAX_DEGREE) {
        const bracket cell = next_bracket(&state, degree);
        if (!wide_any(cell.found))
            break;
        list->roots[count++] = root_in(&cell, degree, state.error);
        state.positive = differ(state.positive, cell.found);
        advance(&state, cell.found);
    }
    list->count = count;
    list->doubtful = wide_mask_bits(either(state.doubtful, state.active));
}

#endif
