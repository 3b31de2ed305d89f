/* Cutting patches into pieces, with their records and their bounds. */
#pragma once

#include "lib/base/array.h"
#include "lib/kernel/pieces/piece.h"
#include "lib/patch/shared_points.h"
#include "lib/patch/stand_in.h"
#include "lib/tree/bvh.h"
#include "lib/trim/trimmed_patches.h"

typedef struct {
    char bytes[PR_PIECE_UNIT];
} pr_piece_unit;

typedef struct {
    PR_ARRAY(pr_piece_unit) units; /* the records */
    PR_ARRAY(pr_link) links;       /* for each piece: to its first unit */
    PR_ARRAY(pr_box) boxes;
    PR_ARRAY(pr_prism) prisms;
} pr_piece_list;

typedef struct {
    pr_vec3 origin; /* of the tree that will hold the pieces, and its scale */
    double scale;
    bool with_equations; /* if not, every piece is left to subdivision */
    const pr_shared_points *points;
    const uint8_t *kinds;
    const double *weights; /* PR_QUAD for each patch, if any has them */
    const pr_true_faces *faces;
    const pr_trimmed_patches *trimmed;
} pr_cut_options;

enum { PR_MOST_CUT_AT_ONCE = 128 };

/* Appends the pieces of `count` patches from `first` on. A patch that has collapsed to a curve or a point has none.
 * False if memory ran out. */
typedef bool pr_piece_cutter(uint32_t first, uint32_t count, const pr_cut_options *options, pr_piece_list *list);
PR_DECLARE_FOR_EACH_ISA(pr_piece_cutter, pr_cut_pieces);
