/* Halving a region of a patch, by its code. */
#pragma once

#include "lib/kernel/pieces/piece.h"

/* The most times that a patch or a face is halved, along both axes together, and along one. Quartering counts twice. */
enum { MAX_HALVINGS = 7, MAX_FACE_HALVINGS = 9, MAX_ALONG_AXIS = PR_PIECE_U / 32 - 1 };
enum { ALONG_U = 1, ALONG_V = 2, WHOLE_CODE = PR_PACK(1, PR_PIECE_U) | PR_PACK(1, PR_PIECE_V) };

/* The axes along which a region is halved, or 0 if it may not be. `bends` has the distortions at the ends of its axes.
 * A quad that bends mostly one way, as a thin fillet does, would never become a graph by quartering. */
static inline unsigned axes_to_halve(pr_patch_kind kind, uint32_t code, const double bends[2], int most)
{
    const int so_far[2] = {31 - __builtin_clz(PR_UNPACK(code, PR_PIECE_U)),
                           31 - __builtin_clz(PR_UNPACK(code, PR_PIECE_V))};
    const int left = most - so_far[0] - so_far[1];
    for (int axis = 0; axis < 2 && kind == PR_QUAD; axis++)
        if (bends[axis] > pr_max(2 * bends[1 - axis], 0.25) && so_far[axis] < MAX_ALONG_AXIS && left > 0)
            return 1u << axis;
    return so_far[0] < MAX_ALONG_AXIS && so_far[1] < MAX_ALONG_AXIS && left > 1 ? ALONG_U | ALONG_V : 0;
}

/* Stores the codes of a region's parts, and counts them. A triangle's last quarter is the middle one. */
static inline int halve_region(pr_patch_kind kind, uint32_t code, unsigned axes, uint16_t parts[4])
{
    const uint32_t u = PR_UNPACK(code, PR_PIECE_U), v = PR_UNPACK(code, PR_PIECE_V),
                   turned = PR_UNPACK(code, PR_PIECE_TURNED);
    int count = 0;
    for (uint32_t i = 0; i < 4; i++) {
        const uint32_t middle = kind == PR_TRIANGLE && i == 3, halves = (middle ? 0 : i) ^ 3 * turned;
        if (!(i & ~axes))
            parts[count++] = (uint16_t)(PR_PACK(axes & ALONG_U ? 2 * u + halves % 2 : u, PR_PIECE_U) |
                                        PR_PACK(axes & ALONG_V ? 2 * v + halves / 2 : v, PR_PIECE_V) |
                                        PR_PACK(turned ^ middle, PR_PIECE_TURNED));
    }
    return count;
}
