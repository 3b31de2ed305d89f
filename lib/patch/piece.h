/* Pieces: the parts of a patch that the kernel solves. Each is a graph over its own base plane. */
#ifndef PR_PATCH_PIECE_H
#define PR_PATCH_PIECE_H

#include "lib/base/array.h"
#include "lib/patch/patch.h"
#include "lib/tree/bvh.h"

/* The kinds and degrees that the kernel has a solver for. A piece goes in the first class that can hold it. */
#define PR_PIECE_CLASSES(CLASS)                                                                                        \
    CLASS(PR_TRIANGLE, 1)                                                                                              \
    CLASS(PR_TRIANGLE, 2)                                                                                              \
    CLASS(PR_TRIANGLE, 3)                                                                                              \
    CLASS(PR_TRIANGLE, 4) CLASS(PR_QUAD, 1) CLASS(PR_QUAD, 2) CLASS(PR_QUAD, 4) CLASS(PR_QUAD, 6) CLASS(PR_QUAD, 8)

/* Where a piece is. This is the whole record of one that is left to subdivision. */
typedef struct {
    pr_vec3 anchor; /* local coordinates are (p - anchor) scale, in which the patch's size is just under 1 */
    double scale;   /* a power of two */
    pr_uv corner;   /* the patch's (u,v) is corner + extent times the piece's */
    double extent;
    uint32_t patch, degree;
} pr_piece_place;

/* The paper's normalising transform, with each axis scaled on its own: x and y run along Ps and Pt at the piece's
 * centre, and z along the normal. */
typedef struct {
    pr_vec3 rows[3]; /* (x,y,z) = rows (local point - the piece's centre) + (0, 0, lift) */
    double lift;
    double low, high, diagonal, top; /* the piece has low < x, y < high, x + y < diagonal and |z| < top */
    double residual;                 /* of its equation */
    double gain;                     /* bounds the change in x, y, z and F for a unit move in local coordinates */
} pr_piece_frame;

typedef struct {
    pr_piece_place place;
    pr_piece_frame frame;
    /* The local P(s,t), as a vector for each s^i t^j that its kind has, in order of i and then j.
     * Then, unless F = z, the coefficients of F up to the degree of the piece's class. */
    double values[];
} pr_piece;

/* How far the frame's bounds stand clear of the piece. */
#define PR_FRAME_MARGIN 0x1p-4

typedef struct {
    double values[PR_LINE / sizeof(double)];
} pr_piece_line;

typedef struct {
    PR_ARRAY(pr_piece_line) lines; /* the records */
    PR_ARRAY(pr_link) links;       /* for each piece: to its first line */
    PR_ARRAY(pr_box) boxes;
    PR_ARRAY(pr_prism) prisms;
} pr_piece_list;

/* Appends the pieces of patch `number`, with bounds measured from `origin`. A patch that has collapsed to a curve or
 * a point has none. False if memory ran out. */
bool pr_cut_pieces(const pr_patch *patch, uint32_t number, pr_vec3 origin, bool with_equations, pr_piece_list *list);

static inline pr_region pr_piece_region(const pr_piece_place *place)
{
    return (pr_region){place->corner, {place->extent, 0}, {0, place->extent}};
}

/* The whole of a piece's patch, in local coordinates. */
pr_patch pr_piece_local_patch(const pr_piece_place *place, const pr_patch *patch);

#endif
