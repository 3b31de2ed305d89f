/* Pieces: the parts of a patch that the kernel solves. Each is a graph over its own base plane. */
#pragma once

#include <patchray/trace.h>

#include "lib/patch/patch.h"

/* The kinds and degrees that the kernel has a solver for. A piece goes in the first class that can hold it. */
#define PR_PIECE_DEGREES(DEGREE) DEGREE(1) DEGREE(2) DEGREE(3) DEGREE(4) DEGREE(5) DEGREE(6) DEGREE(8)
#define PR_TRIANGLE_CLASSES(C, form)                                                                                   \
    C(form, PR_TRIANGLE, 1) C(form, PR_TRIANGLE, 2) C(form, PR_TRIANGLE, 3) C(form, PR_TRIANGLE, 4)
#define PR_QUAD_CLASSES(C, form)                                                                                       \
    C(form, PR_QUAD, 1)                                                                                                \
    C(form, PR_QUAD, 2) C(form, PR_QUAD, 4) C(form, PR_QUAD, 5) C(form, PR_QUAD, 6) C(form, PR_QUAD, 8)
#define PR_PIECE_CLASSES(C)                                                                                            \
    PR_TRIANGLE_CLASSES(C, polynomial)                                                                                 \
    PR_QUAD_CLASSES(C, polynomial)                                                                                     \
    PR_TRIANGLE_CLASSES(C, rational) C(rational, PR_TRIANGLE, 5) PR_QUAD_CLASSES(C, rational)

/* Each solver has a queue in the kernel, and a number in the records of its pieces. There is room for 64. */
#define PR_NUMBER_SOLVER(form, kind, degree) PR_SOLVER_##form##_##kind##_##degree,
enum {
    PR_SUBDIVISION,
    PR_PIECE_CLASSES(PR_NUMBER_SOLVER) PR_AFFINE_SOLVERS, /* plus 1 for a quad */
    PR_FACE_SOLVERS = PR_AFFINE_SOLVERS + 2,              /* plus 1 for a quad, and 2 for weights */
    PR_SOLVER_COUNT = PR_FACE_SOLVERS + 4
};

/* What the record of every kind of piece starts with. */
typedef struct {
    uint32_t patch;
    uint32_t packed; /* the fields of pr_piece_field */
} pr_piece_tag;

/* The record of a piece of a patch. The surface itself is not copied: the kernel reads the patch's own control points.
 *
 * Local coordinates are (p - the patch's first control point) 2^exponent, in which the patch's size is just under 1.
 * The frame is the paper's normalising transform, with each axis scaled on its own: x and y run along Ps and Pt at the
 * piece's centre, and z along the normal. These floats define it, so their rounding is no error.
 *
 * If the patch is affine, being a straight triangle or a parallelogram, the record ends before the rows, and `frame`
 * has only the exponent. */
typedef struct {
    pr_piece_tag tag;
    uint32_t frame;   /* the fields of pr_frame_field */
    float rows[3][3]; /* (x,y,z) = rows (local point - the piece's centre) + (0, 0, lift) */
    /* Unless F = z, its coefficients up to the degree of the piece's class. The magnitudes of its terms add up to at
     * most 1 in the box. Those up to pr_float_degree are floats. The upper halves of the others follow, two to a word
     * with the first in the upper half; and then, if the piece is precise, their lower halves in the same way. */
    uint32_t terms[];
} pr_piece;

/* The top degrees of most equations are so small that half a float holds them well enough. */
static inline int pr_float_degree(int degree)
{
    return degree == 3 ? 2 : degree == 5 || degree == 6 ? 3 : degree;
}

/* A field is named by its first bit and its length. */
#define PR_FIELD(first, bits) (32 * (bits) + (first))
#define PR_UNPACK(word, field) ((word) >> (field) % 32 & ((1 << (field) / 32) - 1))
#define PR_PACK(value, field) ((uint32_t)(value) << (field) % 32)

/* The first three are the code of the piece's region. Along u or v, 1 stands for [0,1], and 2n and 2n + 1 for the
 * halves of n. A triangle is the first half of that square, or if it is turned, the second, from the opposite corner.
 */
typedef enum {
    PR_PIECE_U = PR_FIELD(0, 6),
    PR_PIECE_V = PR_FIELD(6, 6),
    PR_PIECE_TURNED = PR_FIELD(12, 1),
    PR_PIECE_DEGREE = PR_FIELD(13, 4),
    PR_PIECE_PRECISE = PR_FIELD(17, 1),
    PR_PIECE_RESIDUAL = PR_FIELD(18, 8), /* bounds |F| on the piece, as the kernel computes it */
    PR_PIECE_SOLVER = PR_FIELD(26, 6)
} pr_piece_field;

/* The residual's field is these bits of a float from 2^-31 to 1, all of whose higher bits are those of the first. */
enum { PR_RESIDUAL_SHIFT = 20, PR_LEAST_RESIDUAL_BITS = 96 << 23 };

/* The box has x, y > low, with x + y < high for a triangle, or x, y < high for a quad. */
typedef enum {
    PR_FRAME_LOW = PR_FIELD(0, 7), /* negated, in steps of 1 / PR_BOX_STEPS */
    PR_FRAME_HIGH = PR_FIELD(7, 7),
    PR_FRAME_LIFT = PR_FIELD(14, 8),     /* plus 1, in steps of 1 / PR_LIFT_STEPS */
    PR_FRAME_EXPONENT = PR_FIELD(22, 10) /* plus PR_EXPONENT_BIAS */
} pr_frame_field;

enum { PR_BOX_STEPS = 32, PR_LIFT_STEPS = 128, PR_EXPONENT_BIAS = 512 };

pr_region pr_region_of_code(uint32_t code);

/* Of F; 0 for a piece that has no equation. */
static inline uint32_t pr_piece_degree(const pr_piece_tag *piece)
{
    return PR_UNPACK(piece->packed, PR_PIECE_DEGREE);
}

static inline uint32_t pr_piece_solver(const pr_piece_tag *piece)
{
    return PR_UNPACK(piece->packed, PR_PIECE_SOLVER);
}

/* How far the frame's box stands clear of the piece. */
#define PR_FRAME_MARGIN 0x1p-4f

/* The box has |z| < top. */
static inline double pr_frame_top(int degree)
{
    return (degree > 1 ? 1 : 0x1p-7) + PR_FRAME_MARGIN;
}

/* Records are a whole number of units long, and links count in them. The kernel may read lower halves that a piece does
 * not have, and so a little past the last record. */
enum { PR_PIECE_UNIT = 16, PR_READ_PAST_PIECE = 128 };
#define PR_UNITS_FOR(bytes) (((bytes) + PR_PIECE_UNIT - 1) / PR_PIECE_UNIT)

/* A piece in doubles, for the safety net. */
typedef struct {
    pr_vec3 anchor; /* local coordinates are (p - anchor) scale */
    double scale;
    pr_bezier patch;  /* local, and whole */
    pr_region region; /* of the piece */
    pr_bezier part;   /* the patch over that */
} pr_piece_place;

pr_piece_place pr_piece_place_of(const pr_piece *piece, const pr_bezier *patch);

/* Whether the piece is a plane or a quadric over which the ray keeps its height, to within the rounding of doubles.
 * Such a ray does not cross it. In a higher degree F may be constant because the ray lies in an extra factor. */
bool pr_piece_holds_line(const pr_piece *piece, const pr_piece_place *place, const pr_ray *ray);
