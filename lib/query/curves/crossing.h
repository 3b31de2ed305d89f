/* The arcs in which two patches cross. */
#pragma once

#include <patchray/curves.h>

#include "lib/query/curves/arc.h"

typedef struct {
    pr_arc_list arcs;
    PR_ARRAY(pr_contact) contacts;
} pr_crossings;

typedef enum { PR_CROSSING_DONE, PR_CROSSING_CUT_SHORT, PR_CROSSING_NO_MEMORY } pr_crossing_result;

/* Appends the pair's arcs, and a contact if some of it couldn't be resolved. It is cut short if it would have to keep
 * more than `effort` pairs of subpatches waiting. Arcs inside `ignored` may be left out.
 */
pr_crossing_result pr_cross_patches(const pr_patch_pair *pair, pr_box ignored, size_t effort, pr_crossings *found);
