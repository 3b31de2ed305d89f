/* Where a curve passes through a subpatch. */
#pragma once

#include "lib/patch/subpatch.h"

/* How far outside a domain, or past the end of a curve, a solution still counts. */
#define PR_BORDER_SLACK 1e-9

typedef struct {
    const pr_face *face;
    const pr_subpatch *subpatch; /* of that face, with a gentle bend */
    double tolerance;
} pr_pierce_target;

typedef struct {
    double t;
    pr_uv at;
} pr_piercing;

enum { PR_MAX_PIERCINGS = 16 };

/* Returns how many piercings it stored; a curve that lies in the surface has none. */
int pr_pierce(const pr_pierce_target *target, const pr_face_curve *curve, pr_piercing piercings[PR_MAX_PIERCINGS]);
