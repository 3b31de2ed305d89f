/* Fitting: the patches that stand in for a mesh's faces of degree 3 or more. */
#pragma once

#include <patchray/base.h>

struct pr_mesh;

/* What they are wanted for. No ray or measure depends on them. */
typedef enum {
    PR_FIT_TO_TRACE,  /* so a tolerance finer than the default is passed over */
    PR_FIT_TO_NUMBER, /* so one that takes too many patches gives way to the default, with a warning */
    PR_FIT_TO_WRITE,  /* so such a one is an error */
} pr_fit_use;

/* For a mesh that has one patch for each face so far, and that lies in `box`. Errors give no place. */
pr_status pr_mesh_fit(struct pr_mesh *mesh, pr_box box, pr_error *error);
