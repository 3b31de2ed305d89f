/* WIDTH pieces in lanes: all that a solver needs which does not depend on the rays. */
#ifndef PR_ROOTS_PIECES_H
#define PR_ROOTS_PIECES_H

#include "lib/kernel/refine/polish.h"
#include "lib/kernel/refine/recover.h"
#include "lib/patch/piece.h"

enum { PIECE_FLOATS = sizeof(pr_piece) / sizeof(float) };

/* A pr_piece in each lane. */
typedef union {
    struct {
        wide3 rows[3];
        wide lift, low, high, residual, exponent;
        wide_bits patch, region;
    };
    wide columns[PIECE_FLOATS];
} piece_lanes;

_Static_assert(offsetof(piece_lanes, region) / WIDTH == offsetof(pr_piece, region), "must mirror pr_piece");

/* A pr_region in each lane: the patch's (u,v) is corner + extent times the piece's. */
typedef struct {
    wide u, v, extent;
} region_lanes;

INLINE wide region_field(wide_bits region, int field)
{
    return __builtin_convertvector(region >> 8 * field & pr_region_mask(field), wide) * (1.0f / PR_REGION_STEPS);
}

INLINE region_lanes regions_of(const piece_lanes *piece)
{
    return (region_lanes){region_field(piece->region, 0), region_field(piece->region, 1),
                          region_field(piece->region, 2) - 1};
}

/* LANES pieces in doubles. */
typedef struct {
    lanes3 anchor; /* local coordinates are (p - anchor) scale */
    lanes scale;
    surface_lanes surface; /* the local P(s,t) */
} local_pieces;

typedef struct {
    const float *records[WIDTH];
    piece_lanes head;
    region_lanes region;
    wide gain; /* bounds the change in x, y and z together, for a unit move in local coordinates */
    local_pieces local[2];
    graph framed;
    wide terms[PR_MAX_TERMS + 3]; /* of F */
} piece_group;

/* Rewrites the control points a, b and c of a curve as a + b s + c s^2, where its parameter is centre + step s. */
INLINE void curve_about(lanes3 *a, lanes3 *b, lanes3 *c, lanes centre, lanes step)
{
    const lanes3 first = sub3(*b, *a), bend = sub3(sub3(*c, *b), first), slope = add_scaled3(first, bend, centre);
    *a = add_scaled3(*a, add3(first, slope), centre);
    *b = scale3(slope, 2 * step);
    *c = scale3(bend, step * step);
}

/* P(s,t) from the local control points `p`, where (u,v) = centre + step (s,t). */
INLINE void surface_about(pr_patch_kind kind, lanes3 *p, parameters centre, lanes step, lanes3 *c)
{
    if (kind == PR_QUAD) {
        UNROLL
        for (int i = 0; i < 3; i++)
            curve_about(&p[3 * i], &p[3 * i + 1], &p[3 * i + 2], centre.t, step);
        UNROLL
        for (int j = 0; j < 3; j++) {
            curve_about(&p[j], &p[3 + j], &p[6 + j], centre.s, step);
            c[j] = p[j], c[3 + j] = p[3 + j], c[6 + j] = p[6 + j];
        }
        return;
    }
    /* P = b002 + 2 (a u + b v) + uu u^2 + 2 uv u v + vv v^2 */
    const lanes3 a = sub3(p[4], p[2]), b = sub3(p[5], p[2]);
    const lanes3 uu = sub3(sub3(p[0], p[4]), a), uv = sub3(sub3(p[3], p[4]), b), vv = sub3(sub3(p[1], p[5]), b);
    const lanes3 by_u = add_scaled3(add_scaled3(a, uu, centre.s), uv, centre.t);
    const lanes3 by_v = add_scaled3(add_scaled3(b, uv, centre.s), vv, centre.t);
    c[0] = add_scaled3(add_scaled3(p[2], add3(a, by_u), centre.s), add3(b, by_v), centre.t);
    c[1] = scale3(by_v, 2 * step), c[2] = scale3(vv, step * step);
    c[3] = scale3(by_u, 2 * step), c[4] = scale3(uv, 2 * step * step), c[5] = scale3(uu, step * step);
}

INLINE void rows_of(const piece_lanes *head, int half, lanes3 rows[3])
{
    UNROLL
    for (int i = 0; i < 3; i++)
        rows[i] = half_of3(&head->rows[i], half);
}

/* As surface_about, for patches whose weights follow their points. */
INLINE void rational_surface_about(pr_patch_kind kind, const double *const patches[LANES], lanes3 *p, parameters centre,
                                   lanes step, surface_lanes *surface)
{
    lanes given[PR_QUAD];
    lanes3 weights[PR_QUAD] = {0}, w[PR_QUAD], x[PR_QUAD];
    gather(patches, 3 * (size_t)kind, kind, given);
    UNROLL
    for (int i = 0; i < (int)kind; i++)
        weights[i].x = given[i], p[i] = scale3(p[i], given[i]);
    surface_about(kind, p, centre, step, x);
    surface_about(kind, weights, centre, step, w);
    const lanes inverse = 1 / w[0].x;
    const lanes3 middle = surface->terms[0] = scale3(x[0], inverse);
    surface->weights[0].x = splat(1);
    UNROLL
    for (int i = 1; i < (int)kind; i++) {
        surface->terms[i] = scale3(add_scaled3(x[i], middle, -w[i].x), inverse);
        surface->weights[i].x = w[i].x * inverse;
    }
}

/* Finds one half's surfaces, from their patches' control points, and puts them in their frames. */
INLINE void gather_surfaces(patch_form form, const double *const patches[LANES], int half, piece_group *pieces)
{
    const pr_patch_kind kind = form.kind;
    union {
        lanes3 points[PR_QUAD];
        lanes columns[3 * PR_QUAD];
    } patch;
    gather(patches, 0, 3 * (size_t)kind, patch.columns);
    local_pieces *local = &pieces->local[half];
    const lanes scale = local->scale = power_of_two(half_of(&pieces->head.exponent, half));
    const lanes3 anchor = local->anchor = patch.points[0];
    lanes3 points[PR_QUAD] = {0};
    UNROLL
    for (int i = 1; i < (int)kind; i++)
        points[i] = scale3(sub3(patch.points[i], anchor), scale);
    const region_lanes *region = &pieces->region;
    const lanes extent = half_of(&region->extent, half), inset = extent * pr_domain_centre(kind).u;
    const parameters centre = {half_of(&region->u, half) + inset, half_of(&region->v, half) + inset};
    if (form.rational)
        rational_surface_about(kind, patches, points, centre, extent * pr_parameter_step(kind), &local->surface);
    else
        surface_about(kind, points, centre, extent * pr_parameter_step(kind), local->surface.terms);

    lanes3 rows[3];
    rows_of(&pieces->head, half, rows);
    graph *framed = &pieces->framed;
    UNROLL
    for (int i = 1; i < (int)kind; i++)
        set_half3(&framed->x[i], &framed->y[i], &framed->z[i], half, apply3(rows, local->surface.terms[i]));
    if (!form.rational)
        return;
    UNROLL
    for (int i = 0; i < (int)kind; i++)
        set_half(&framed->w[i], half, local->surface.weights[i].x);
}

/* Fills all but the terms, from `pieces->records`. */
INLINE void gather_pieces(patch_form form, const double *const patches[WIDTH], piece_group *pieces)
{
    const piece_lanes *head = &pieces->head;
    wide_gather(pieces->records, 0, PIECE_FLOATS, pieces->head.columns);
    pieces->region = regions_of(head);
    wide gain = wide_splat(0);
    UNROLL
    for (int i = 0; i < 3; i++)
        gain += wide_magnitude(head->rows[i].x) + wide_magnitude(head->rows[i].y) + wide_magnitude(head->rows[i].z);
    pieces->gain = gain;
    pieces->framed.x[0] = pieces->framed.y[0] = wide_splat(0), pieces->framed.z[0] = head->lift;
    for (int half = 0; half < 2; half++)
        gather_surfaces(form, patches + LANES * half, half, pieces);
}

#endif
