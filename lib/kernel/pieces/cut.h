/* Cutting patches into pieces, with their records and their bounds. */
#pragma once

#include "lib/base/array.h"
#include "lib/cayley/equation.h"
#include "lib/kernel/pieces/piece.h"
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
    pr_equation_finder *find_equations; /* NULL leaves every piece to subdivision */
    const pr_true_faces *faces;
    const pr_trimmed_patches *trimmed;
} pr_cut_options;

/* Appends the pieces of `count` patches, which are numbered from `first`. A patch that has collapsed to a curve or a
 * point has none. The patches are left in local coordinates. False if memory ran out. */
bool pr_cut_pieces(pr_bezier *patches, uint32_t first, uint32_t count, const pr_cut_options *options,
                   pr_piece_list *list);
