/* Whether a mesh is closed, and how its patches join into shells. */
#pragma once

#include "lib/patch/stand_in.h"

typedef enum {
    PR_UNEXAMINED,
    PR_CLOSED,
    PR_OPEN,      /* an odd number of patches meet along some edge */
    PR_ONE_SIDED, /* the patches can't be turned to agree on which side is which */
} pr_closure_state;

typedef struct {
    pr_closure_state state;
    pr_box hull;
    const pr_true_faces *faces; /* that some of the patches stand in for; or NULL */

    /* Where a mesh fails to be closed. */
    uint32_t fault_patch;
    pr_uv fault_at;

    /* For a closed mesh: each patch's shell, counted from 1, and negated if the patch faces against the shell. */
    int32_t *shells;
    uint32_t shell_count; /* 0 if a CAD file has turned every patch outward; they are then all in shell 1 */
} pr_closure;

/* Fills in `closure`, whose hull and faces are set and whose `shells` has room. `weights` are as for pr_bezier_in.
 * False if memory ran out. */
bool pr_closure_examine(const pr_patch *patches, const double *weights, uint32_t count, pr_closure *closure);
