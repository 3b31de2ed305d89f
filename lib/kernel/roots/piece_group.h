/* VLANES pieces in lanes: all that a solver needs which does not depend on the rays. */
#pragma once

#include "lib/kernel/geometry/patch_set.h"
#include "lib/kernel/pieces/region_lanes.h"
#include "lib/kernel/refine/polish.h"
#include "lib/kernel/refine/recover.h"

enum { PIECE_FLOATS = sizeof(pr_piece) / sizeof(float) };

/* A pr_piece in each lane, and then what its fields say. */
typedef struct {
    union {
        struct {
            vint patch, packed, frame;
            vfloat3 rows[3];
        };
        vfloat columns[PIECE_FLOATS];
    };
    vfloat lift, low, high, residual, exponent;
} piece_lanes;

_Static_assert(offsetof(piece_lanes, rows) / VLANES == offsetof(pr_piece, rows), "must mirror pr_piece");

INLINE void unpack_head(piece_lanes *head)
{
    head->lift = FIELD_OF(head->frame, PR_FRAME_LIFT) * (1.0f / PR_LIFT_STEPS) - 1;
    head->low = FIELD_OF(head->frame, PR_FRAME_LOW) * (-1.0f / PR_BOX_STEPS);
    head->high = FIELD_OF(head->frame, PR_FRAME_HIGH) * (1.0f / PR_BOX_STEPS);
    head->residual = (vfloat)(PR_UNPACK(head->packed, (int)PR_PIECE_RESIDUAL) << (int)PR_RESIDUAL_SHIFT |
                              (int)PR_LEAST_RESIDUAL_BITS);
}

/* VDLANES pieces in doubles. */
typedef struct {
    vdouble3 anchor; /* local coordinates are (p - anchor) scale */
    vdouble scale;
    surface_lanes surface; /* the local P(s,t) */
} local_pieces;

typedef struct {
    const float *records[VLANES];
    bool alike; /* every lane has the same piece, and the first of `local` serves for both */
    piece_lanes head;
    region_lanes region;
    vfloat gain; /* bounds the change in x, y and z together, for a unit move in local coordinates */
    local_pieces local[2];
    graph framed;
    vfloat terms[PR_MAX_TERMS + 3]; /* of F */
} piece_group;

INLINE const local_pieces *local_half(const piece_group *pieces, int half)
{
    return &pieces->local[pieces->alike ? 0 : half];
}

/* As vgather, from the pieces' records. */
INLINE void gather_words(const piece_group *pieces, size_t first, size_t count, vfloat *columns)
{
    if (!pieces->alike) {
        vgather(pieces->records, first, count, columns);
        return;
    }
    const float *record = pieces->records[0] + first;
    UNROLL
    for (size_t i = 0; i < count; i++) {
        int32_t word;
        memcpy(&word, record + i, sizeof word);
        columns[i] = (vfloat)(word - (vint){0});
    }
}

INLINE void rows_of(const piece_lanes *head, int half, vdouble3 rows[3])
{
    UNROLL
    for (int i = 0; i < 3; i++)
        rows[i] = v3_half(&head->rows[i], half);
}

/* The control points that a solver needs. Of an affine patch they are the first, and two other corners. */
INLINE int points_needed(patch_form form)
{
    return form.affine ? 3 : (int)form.kind;
}

INLINE int point_needed(patch_form form, int i)
{
    return form.affine && form.kind == PR_QUAD && i == 1 ? 6 : i;
}

/* One half's control points, and their weights if they have any. */
INLINE void gather_patches(patch_form form, const piece_group *pieces, const pr_patch_set *const sets[VDLANES],
                           int half, vdouble3 *points, vdouble *weights)
{
    const int count = points_needed(form);
    if (pieces->alike) {
        const size_t patch = ((const pr_piece_tag *)pieces->records[0])->patch;
        UNROLL
        for (int i = 0; i < count; i++) {
            points[i] = vd3_splat(pr_patch_set_point(sets[0], patch, point_needed(form, i)));
            weights[i] = vd_splat(form.rational ? sets[0]->weights[PR_QUAD * patch + (size_t)i] : 1);
        }
        return;
    }
    const double *places[PR_QUAD][VDLANES], *own_weights[VDLANES];
    for (int lane = 0; lane < VDLANES; lane++) {
        const size_t patch = ((const pr_piece_tag *)pieces->records[VDLANES * half + lane])->patch;
        const pr_shared_points shared = sets[lane]->points;
        UNROLL
        for (int i = 0; i < count; i++)
            places[i][lane] = &pr_shared_point(&shared, patch, point_needed(form, i))->x;
        own_weights[lane] = form.rational ? &sets[lane]->weights[PR_QUAD * patch] : NULL;
    }
    UNROLL
    for (int i = 0; i < count; i++)
        points[i] = gather_point(places[i]);
    if (form.rational)
        vd_gather(own_weights, 0, form.kind, weights);
}

/* Finds one half's surfaces, from their patches' control points, and puts them in their frames. */
INLINE void gather_surfaces(patch_form form, const pr_patch_set *const sets[VDLANES], int half, piece_group *pieces)
{
    const pr_patch_kind kind = form.kind;
    vdouble3 points[PR_QUAD];
    vdouble weights[PR_QUAD];
    gather_patches(form, pieces, sets, half, points, weights);
    local_pieces *local = &pieces->local[half];
    const vdouble scale = local->scale = power_of_two(vhalf(&pieces->head.exponent, half));
    const vdouble3 anchor = points[0];
    points[0] = (vdouble3){0};
    const int count = points_needed(form);
    UNROLL
    for (int i = 1; i < count; i++)
        points[i] = vd3_scale(vd3_sub(points[i], anchor), scale);
    local->anchor = anchor;
    const parameter_map map = map_of(kind, &pieces->region, half);
    vdouble3 *terms = local->surface.terms;
    if (form.affine) {
        const vdouble3 origin = points[kind == PR_QUAD ? 0 : 2];
        const vdouble3 by_u = vd3_sub(points[kind == PR_QUAD], origin),
                       by_v = vd3_sub(points[1 + (kind == PR_QUAD)], origin);
        terms[0] = vd3_add_scaled(vd3_add_scaled(origin, by_u, map.centre.s), by_v, map.centre.t);
        terms[3] = vd3_scale(by_u, map.step.s), terms[1] = vd3_scale(by_v, map.step.t);
        return;
    }
    if (form.rational)
        rational_surface_about(kind, weights, points, map.centre, map.step, terms, local->surface.weights);
    else
        surface_about(kind, points, map.centre, map.step, terms);

    vdouble3 rows[3];
    rows_of(&pieces->head, half, rows);
    graph *framed = &pieces->framed;
    const int twin = pieces->alike ? 1 : half;
    UNROLL
    for (int i = 1; i < (int)kind; i++) {
        const vdouble3 term = vd3_apply(rows, local->surface.terms[i]);
        v3_set_half(&framed->x[i], &framed->y[i], &framed->z[i], half, term);
        v3_set_half(&framed->x[i], &framed->y[i], &framed->z[i], twin, term);
    }
    if (!form.rational)
        return;
    UNROLL
    for (int i = 0; i < (int)kind; i++)
        vset_half(&framed->w[i], half, local->surface.weights[i].x),
            vset_half(&framed->w[i], twin, local->surface.weights[i].x);
}

/* Fills all but the terms, from `pieces->records` and the sets that they are in. */
INLINE void gather_pieces(patch_form form, const pr_patch_set *const sets[VLANES], piece_group *pieces)
{
    piece_lanes *head = &pieces->head;
    gather_words(pieces, 0, form.affine ? PR_PIECE_UNIT / sizeof(float) : PIECE_FLOATS, head->columns);
    head->exponent = FIELD_OF(head->frame, PR_FRAME_EXPONENT) - (float)PR_EXPONENT_BIAS;
    pieces->region = regions_of(form.kind, head->packed);
    if (!form.affine) {
        unpack_head(head);
        vfloat gain = vsplat(0);
        UNROLL
        for (int i = 0; i < 3; i++)
            gain += vabs(head->rows[i].x) + vabs(head->rows[i].y) + vabs(head->rows[i].z);
        pieces->gain = gain;
        pieces->framed.x[0] = pieces->framed.y[0] = vsplat(0), pieces->framed.z[0] = head->lift;
    }
    for (int half = 0; half < 2 - pieces->alike; half++)
        gather_surfaces(form, sets + VDLANES * half, half, pieces);
}

/* Fills the terms of pieces whose class has this degree, which is above 1. */
INLINE void gather_terms(int degree, piece_group *pieces)
{
    const size_t floats = (size_t)PR_TERM_COUNT(pr_float_degree(degree));
    const size_t pairs = ((size_t)PR_TERM_COUNT(degree) - floats) / 2;
    gather_words(pieces, PIECE_FLOATS, floats + pairs, pieces->terms);
    UNROLL
    for (size_t i = pairs; i-- > 0;) {
        const vuint pair = (vuint)pieces->terms[floats + i];
        pieces->terms[floats + 2 * i] = (vfloat)(pair & 0xffff0000);
        pieces->terms[floats + 2 * i + 1] = (vfloat)(pair << 16);
    }
    const vint precise = PR_UNPACK(pieces->head.packed, (int)PR_PIECE_PRECISE) != 0;
    if (pairs == 0 || !vbits(precise))
        return;
    vfloat lower[PR_READ_PAST_PIECE / sizeof(float)], *term = &pieces->terms[floats];
    gather_words(pieces, PIECE_FLOATS + floats + pairs, pairs, lower);
    for (size_t i = 0; i < pairs; i++, term += 2) {
        const vuint pair = (vuint)vonly(precise, lower[i]);
        term[0] = (vfloat)((vuint)term[0] | pair >> 16), term[1] = (vfloat)((vuint)term[1] | (pair & 0xffff));
    }
}
