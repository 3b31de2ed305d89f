/* The regions that are being cut, and how those that stay whole become pieces: their bounds, equations and records. */
#pragma once

#include "lib/kernel/pieces/cut.h"
#include "lib/kernel/pieces/halving.h"
#include "lib/kernel/pieces/piece_shape.h"

#define DOUBTFUL_ANGLE 2e-3

#define CLASS_ENTRY(form, kind, degree) {IS_##form, kind, degree},
enum { IS_polynomial, IS_rational };
static const struct {
    bool rational;
    pr_patch_kind kind;
    int degree;
} classes[] = {PR_PIECE_CLASSES(CLASS_ENTRY)};

typedef struct {
    uint16_t patch; /* from the first that is being cut */
    uint16_t code;
} listed_region;

typedef struct {
    const pr_cut_options *options;
    pr_piece_list *list;
    uint32_t first;

    /* The regions of the patches of one form. Those that are cut add their parts at the end, so the order of the
     * pieces does not depend on the number of lanes. */
    pr_patch_kind kind;
    bool rational;
    uint32_t class_of[PR_MAX_DEGREE + 1]; /* for each degree, the first that can hold it */
    int float_degrees[PR_MAX_DEGREE + 1];
    size_t count;
    listed_region regions[PR_MOST_CUT_AT_ONCE << (MAX_HALVINGS + 1)];
} cutter;

/* A region in each lane. */
typedef struct {
    vdouble3 anchor; /* local coordinates are (p - anchor) scale */
    vdouble scale;
    vdouble weight_gain; /* the patch's greatest weight, over the piece's least */
    graph_lanes surface; /* local, until it is put in its frame */
    piece_shape shape;
    vfloat rows[3][3];
    vdouble low, high, lift; /* the fields of pr_frame_field */
    equation_lanes equation;
    listed_region regions[VDLANES];
    unsigned solvable, flat, affine;
} cut_lanes;

static bool reserve_pieces(pr_piece_list *list)
{
    const size_t pieces = list->links.count + VDLANES,
                 units = PR_UNITS_FOR(sizeof(pr_piece) + PR_MAX_TERMS * sizeof(float));
    return PR_RESERVE(&list->boxes, pieces) && PR_RESERVE(&list->prisms, pieces) && PR_RESERVE(&list->links, pieces) &&
           PR_RESERVE(&list->units, list->units.count + VDLANES * units);
}

/* `error` bounds that of the shape's bounds, in local coordinates. */
static void append_bounds(const cutter *cut, const piece_shape *shape, vdouble3 anchor, vdouble scale, vdouble error,
                          unsigned lanes)
{
    const vdouble size = power_of_two_inverse(scale), to_tree = size * cut->options->scale;
    const vdouble3 centre = vd3_add_scaled(vd3_sub(anchor, vd3_splat(cut->options->origin)), shape->centre, size);
    const vdouble3 errors = {error, error, error}, in_tree = vd3_scale(centre, vd_splat(cut->options->scale));
    const vdouble3 least = vd3_add_scaled(centre, vd3_sub(shape->least, errors), size);
    const vdouble3 greatest = vd3_add_scaled(centre, vd3_add(shape->greatest, errors), size);
    vfloat columns[4][PR_SLABS] = {0}, *column = columns[0]; /* of a pr_prism, as pr_set_slab would have them */
    UNROLL
    for (int i = 0; i < PR_SLABS; i++) {
        const vdouble3 direction = i < 3 ? shape->rows[i] : vd3_add(shape->rows[0], shape->rows[1]);
        const vdouble middle = vd3_dot(direction, in_tree) + 0.5 * (shape->low[i] + shape->high[i]) * to_tree;
        const vdouble pad = (PR_BVH_PAD + error * to_tree) * vd3_sum_norm(direction);
        const vdouble gain = 1 / (0.5 * (shape->high[i] - shape->low[i]) * to_tree + pad);
        v3_set_half(&columns[0][i], &columns[1][i], &columns[2][i], 0, vd3_scale(direction, gain));
        vset_half(&columns[3][i], 0, -middle * gain);
    }
    pr_piece_list *list = cut->list;
    pr_prism spare;
    float *prisms[VLANES];
    for (int lane = 0; lane < VLANES; lane++)
        prisms[lane] = (float *)(lanes >> lane & 1 ? &list->prisms.items[list->prisms.count++] : &spare);
    vscatter(prisms, sizeof spare / sizeof(float), column);
    for (; lanes; lanes &= lanes - 1)
        list->boxes.items[list->boxes.count++] =
            (pr_box){vd3_lane(&least, __builtin_ctz(lanes)), vd3_lane(&greatest, __builtin_ctz(lanes))};
}

static void *append_record(pr_piece_list *list, size_t bytes)
{
    pr_piece_unit *record = &list->units.items[list->units.count];
    list->links.items[list->links.count++] = pr_link_to(PR_STEP_PIECE, list->units.count);
    list->units.count += PR_UNITS_FOR(bytes);
    return record;
}

static uint32_t bits_of(double value)
{
    const float rounded = (float)value;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    return bits;
}

/* A tiny term could make a denormal, which is slow. */
INLINE uint32_t term_bits(const polynomial_lanes *f, int lane, int term)
{
    return term < PR_TERM_COUNT(f->degree) && fabs(f->terms[term][lane]) > 0x1p-60 ? bits_of(f->terms[term][lane]) : 0;
}

/* Fills the part of a record that every piece of a patch has. */
static pr_piece *append_head(const cutter *cut, const cut_lanes *pieces, int lane, size_t bytes, uint32_t fields)
{
    pr_piece *record = append_record(cut->list, bytes);
    record->tag = (pr_piece_tag){cut->first + pieces->regions[lane].patch, pieces->regions[lane].code | fields};
    record->frame = PR_PACK((((vlong)pieces->scale)[lane] >> 52) - 1023 + PR_EXPONENT_BIAS, PR_FRAME_EXPONENT);
    return record;
}

/* Without an equation, its solver is subdivision. A flat piece has its degree even so, since a ray can lie in it. */
static void append_piece(const cutter *cut, const cut_lanes *pieces, int lane)
{
    const equation_lanes *equation = &pieces->equation;
    const int degree = pieces->solvable >> lane & 1 ? (int)equation->degree[lane] : 0;
    if (degree == 0) {
        const uint32_t affine = pieces->affine >> lane & 1,
                       solver = affine ? PR_AFFINE_SOLVERS + (cut->kind == PR_QUAD) : PR_SUBDIVISION;
        append_head(cut, pieces, lane, offsetof(pr_piece, rows),
                    PR_PACK(affine | (pieces->flat >> lane & 1), PR_PIECE_DEGREE) | PR_PACK(solver, PR_PIECE_SOLVER));
        return;
    }
    const uint32_t precise = equation->precise >> lane & 1;
    const uint32_t class = cut->class_of[degree];
    const int count = degree > 1 ? PR_TERM_COUNT(classes[class].degree) : 0;
    const int floats = degree > 1 ? PR_TERM_COUNT(cut->float_degrees[degree]) : 0, pairs = (count - floats) / 2;
    const size_t bytes = sizeof(pr_piece) + (size_t)(precise ? count : count - pairs) * sizeof(float);
    pr_piece *record = append_head(cut, pieces, lane, bytes, PR_PACK(degree, PR_PIECE_DEGREE));
    const uint32_t residual = bits_of(pr_clamp(equation->residual[lane] + equation->rounding[lane], 0x1p-31, 1));
    record->tag.packed |= PR_PACK(1 + class, PR_PIECE_SOLVER) | PR_PACK(precise, PR_PIECE_PRECISE) |
                          PR_PACK(((residual - PR_LEAST_RESIDUAL_BITS) >> PR_RESIDUAL_SHIFT) + 1, PR_PIECE_RESIDUAL);
    record->frame |= PR_PACK(pieces->low[lane], PR_FRAME_LOW) | PR_PACK(pieces->high[lane], PR_FRAME_HIGH) |
                     PR_PACK(pieces->lift[lane], PR_FRAME_LIFT);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            record->rows[i][j] = pieces->rows[i][j][lane];
    for (int i = 0; i < floats; i++)
        record->terms[i] = term_bits(&equation->f, lane, i);
    for (int i = 0; i < pairs; i++) { /* the lower halves of a piece that is not precise fall in the room after it */
        const uint32_t a = term_bits(&equation->f, lane, floats + 2 * i),
                       b = term_bits(&equation->f, lane, floats + 2 * i + 1);
        record->terms[floats + i] = (a & 0xffff0000) | b >> 16;
        record->terms[floats + pairs + i] = a << 16 | (b & 0xffff);
    }
}

/* The nearest whole number. */
INLINE vdouble whole(vdouble a)
{
    return a + 0x1.8p52 - 0x1.8p52;
}

/* Rounds the frames of the solvable lanes as their records will have them, and finds their equations there. */
INLINE void find_equations(pr_patch_kind kind, const cutter *cut, cut_lanes *pieces)
{
    const piece_shape *shape = &pieces->shape;
    const vdouble3 furthest = vd3_max(shape->greatest, vd3_scale(shape->least, vd_splat(-1)));
    const vdouble tilt = 0x1p-24 * vd_sqrt(vd3_dot(furthest, furthest)); /* what rounding a row of length 1 can do */
    scaled_frame frame = scale_frame(shape, tilt);
    const interval sides = frame_box_of(kind, shape);
    pieces->low = whole(0.5 - sides.near * (double)PR_BOX_STEPS);
    pieces->high = whole(0.5 + sides.far * (double)PR_BOX_STEPS);
    pieces->lift = whole((1 + frame.lift) * (double)PR_LIFT_STEPS);
    const vdouble lift = pieces->lift * (1.0 / PR_LIFT_STEPS) - 1;
    pieces->flat = pieces->solvable & frame.flat;
    pieces->solvable &= vdmask_bits(
        both(vd_less(tilt, PR_MOST_TILT * shape->width), vd_less(vd_max(pieces->low, pieces->high), vd_splat(128))));
    pieces->solvable &= ~frame.flat | vdmask_bits(vd_less(frame.height, vd_splat(2 * PR_MOST_TILT)));
    UNROLL
    for (int i = 0; i < 3; i++) {
        vfloat *row = pieces->rows[i];
        v3_set_half(&row[0], &row[1], &row[2], 0, frame.rows[i]);
        __asm__("" ::"r"(row) : "memory"); /* gcc 12's vectoriser would drop a conversion there and back */
        frame.rows[i] = (vdouble3){vhalf(&row[0], 0), vhalf(&row[1], 0), vhalf(&row[2], 0)};
    }
    equation_lanes *equation = &pieces->equation;
    equation->degree = equation->residual = equation->rounding = vd_splat(0);
    const unsigned curved = pieces->solvable & ~frame.flat;
    if (curved) {
        /* An error e in F leaves in doubt the rays within about sqrt(40 e) height / width of tangent. F may change
         * while that is under DOUBTFUL_ANGLE, so the pieces of a fine mesh have short equations. */
        graph_lanes *graph = &pieces->surface;
        const vdouble slope = DOUBTFUL_ANGLE * 2 * shape->width / (shape->high[ALONG_Z] - shape->low[ALONG_Z]);
        const vdouble side = kind == PR_QUAD ? vd_max(pieces->low, pieces->high) : pieces->low + pieces->high;
        graph->negligible = vd_clamp(slope * slope * (1.0 / 40), 5e-7, 2e-4);
        graph->side = vd_max(side * (1.0 / PR_BOX_STEPS), vd_splat(1)), graph->top = vd_splat(pr_frame_top(2));
        graph->reach = PR_MOST_TILT + vd_max(vd_max(shape->high[ALONG_X], shape->high[ALONG_Y]),
                                             -vd_min(shape->low[ALONG_X], shape->low[ALONG_Y]));
        graph->float_degrees = cut->float_degrees;
        put_in_frame(kind, frame.rows, lift, graph->terms, graph->terms);
        PR_FOR_THIS_ISA(pr_find_equations)(graph, curved, equation);
    }
    const vdmask flat = vdmask_of(frame.flat);
    equation->degree = vd_blend(flat, vd_splat(1), equation->degree);
    equation->residual = vd_blend(flat, frame.height + vd_abs(lift - frame.lift), equation->residual);
    equation->rounding = vd_blend(flat, vd_splat(pr_term_rounding(1) * pr_frame_top(1)), equation->rounding);
}
