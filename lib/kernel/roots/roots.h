/* The roots of p in [-1,1], in order. Every loop is masked, so that no lane's result depends on its neighbours. */
#pragma once

#include "lib/kernel/roots/substitute.h"

/* Where p's slope in r is this many times its error, the ray crosses the surface once at most, since no polynomial of
 * these degrees that stays within the error can be so steep. And a root is then nearer to the surface's own than the
 * frame's margin. */
#define TRUSTED_SLOPE 32

#define NARROWEST_CELL 0x1p-12f
#define ROOT_TOLERANCE 1e-3f /* of a cell's half width; the polish supplies the other digits */

enum { ROOT_STEPS = 6 };

/* p(centre + half r), by Taylor's shift. */
INLINE univariate on_cell(univariate p, int degree, vfloat centre, vfloat half)
{
    UNROLL
    for (int i = 0; i < degree; i++) {
        UNROLL
        for (int j = degree - 1; j >= i; j--)
            p.c[j] += centre * p.c[j + 1];
    }
    vfloat power = half;
    UNROLL
    for (int i = 1; i <= degree; i++, power *= half)
        p.c[i] *= power;
    return p;
}

/* A scan of [-1,1] in cells, which halve until each is shown to hold no root or exactly one. */
typedef struct {
    univariate whole;
    vfloat error;       /* bounds |p| where the ray is on the piece */
    vfloat from, width; /* the current cell */
    vmask positive;     /* the sign of p at `from` */
    vmask active;
    vmask doubtful; /* p lingers within its error of zero */
} root_scan;

/* A cell that holds one root. */
typedef struct {
    univariate p;
    vfloat centre, half;
    vfloat least_slope;
    vmask found;
} bracket;

INLINE root_scan start_scan(univariate p, int degree, vfloat error, vmask active)
{
    vfloat first_value = p.c[degree];
    UNROLL
    for (int i = degree - 1; i >= 0; i--)
        first_value = p.c[i] - first_value;
    return (root_scan){p, error, vsplat(-1), vsplat(2), vless(vsplat(0), first_value), active, vmask_of(0)};
}

INLINE void advance(root_scan *state, vmask where)
{
    state->from = vblend(where, state->from + state->width, state->from);
    state->width = vblend(where, vmin(2 * state->width, 1 - state->from), state->width);
    state->active = both(state->active, vless(state->from, vsplat(1)));
}

/* On [-1,1], |p| >= |c0| - sum |ci|, and |p'| >= |c1| - sum i |ci|. Lanes that have found a bracket wait in it. */
INLINE bracket next_bracket(root_scan *state, int degree)
{
    bracket cell = {.found = vmask_of(0)};
    for (;;) {
        cell.half = 0.5f * state->width;
        cell.centre = state->from + cell.half;
        cell.p = on_cell(state->whole, degree, cell.centre, cell.half);
        const vfloat *c = cell.p.c;
        vfloat rest_size = vsplat(0), rest_slope = vsplat(0), rest = vsplat(0);
        UNROLL
        for (int i = degree; i >= 2; i--) { /* from the top, so that c[i] meets at most i + 1 roundings */
            rest_size += vabs(c[i]);
            rest_slope += (float)i * vabs(c[i]);
            rest += c[i];
        }
        const vfloat least_size = vabs(c[0]) - (vabs(c[1]) + rest_size);
        cell.least_slope = vabs(c[1]) - rest_slope;
        const vmask searching = unless(state->active, cell.found);
        const vmask monotonic = vless(TRUSTED_SLOPE * state->error * cell.half, cell.least_slope);
        const vmask turned = differ(vless(vsplat(0), c[0] + (c[1] + rest)), state->positive);
        const vmask crosses = both(both(searching, monotonic), turned);
        const vmask clear = unless(vless(state->error, least_size), turned);
        const vmask undecided = unless(searching, either(monotonic, clear));
        const vmask stuck = degree == 1 ? undecided : both(undecided, vless(cell.half, vsplat(NARROWEST_CELL)));
        cell.found = either(cell.found, crosses);
        state->doubtful = either(state->doubtful, stuck);
        state->active = unless(state->active, stuck);
        state->width = vblend(undecided, cell.half, state->width);
        advance(state, unless(searching, either(undecided, crosses)));
        if (degree == 1 || !vany(unless(state->active, cell.found)))
            return cell;
    }
}

/* A root for each lane that has one. */
typedef struct {
    vfloat at;
    vfloat error;     /* bounds its distance from the surface's own */
    vfloat isolation; /* half the width of its cell */
    unsigned found;
} root;

/* Newton's method. p is monotonic in the cell, so its last value over the least slope bounds how far it had to go. */
INLINE root root_in(const bracket *cell, int degree, vfloat value_error)
{
    const vfloat *c = cell->p.c;
    vfloat at = vclamp(-c[0] / c[1], -1, 1), left = vsplat(0);
    vmask moving = cell->found;
    for (int step = 0; degree > 1 && step < ROOT_STEPS && vany(moving); step++) {
        vfloat value = c[degree] * at + c[degree - 1], slope = c[degree];
        UNROLL
        for (int i = degree - 2; i >= 0; i--) {
            slope = slope * at + value;
            value = value * at + c[i];
        }
        at = vblend(moving, vclamp(at - value / slope, -1, 1), at);
        left = vblend(moving, vabs(value), left);
        moving = both(moving, vless(ROOT_TOLERANCE * cell->least_slope, left));
    }
    /* Past the cell, all that is known of the slope is that it is trusted. */
    const vfloat error = (value_error + left) / cell->least_slope;
    const vfloat beyond = vblend(vless(vabs(at) + error, vsplat(1)), vsplat(0), vsplat(1.0f / TRUSTED_SLOPE));
    return (root){cell->centre + cell->half * at, cell->half * error + beyond, cell->half, vmask_bits(cell->found)};
}

typedef struct {
    root roots[PR_MAX_DEGREE];
    int count;
    unsigned doubtful; /* the lanes that may have further roots, after those listed */
} root_list;

/* `error` bounds |p| where the ray is on the piece, rounding included. */
INLINE void list_roots(univariate p, int degree, vfloat error, unsigned active, root_list *list)
{
    root_scan state = start_scan(p, degree, error, vmask_of(active));
    int count = 0;
    while (vany(state.active) && count < PR_MAX_DEGREE) {
        const bracket cell = next_bracket(&state, degree);
        if (!vany(cell.found))
            break;
        list->roots[count++] = root_in(&cell, degree, state.error);
        state.positive = differ(state.positive, cell.found);
        advance(&state, cell.found);
    }
    list->count = count;
    list->doubtful = vmask_bits(either(state.doubtful, state.active));
}
