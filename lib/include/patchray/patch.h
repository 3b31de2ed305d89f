/* Bezier triangles and quads: patches, which are biquadratic, and faces, which have any degree. */
#ifndef PATCHRAY_PATCH_H
#define PATCHRAY_PATCH_H

#include "base.h"

/* A patch's kind is its number of control points. */
typedef enum {
    /* b200 b020 b002 b110 b101 b011, with P = b200 u^2 + b020 v^2 + b002 w^2 + 2 b110 uv + ... and w = 1 - u - v */
    PR_TRIANGLE = 6,
    /* p00 p01 p02 p10 p11 p12 p20 p21 p22, the first index along u */
    PR_QUAD = 9,
} pr_patch_kind;

typedef struct {
    pr_patch_kind kind;
    pr_vec3 points[9];
} pr_patch;

/* The position P(u,v). */
PR_API pr_vec3 pr_patch_point(const pr_patch *patch, double u, double v);

/* Pu x Pv at unit length. Where that vanishes, as at a pole, this is its limit from inside the patch. */
PR_API pr_vec3 pr_patch_normal(const pr_patch *patch, double u, double v);

enum { PR_MAX_FACE_DEGREE = 15 };

/* The control points come in rows. Row i goes with u^i, and its point j with v^j. A quad has degree_u + 1 rows of
 * degree_v + 1 points. A triangle of degree n has rows of n + 1, n, ... and 1 points, so its corners (0,0), (0,1) and
 * (1,0) are the first point, the end of the first row, and the last point. */
typedef struct {
    pr_patch_kind kind;
    int degree_u, degree_v; /* from 1 to PR_MAX_FACE_DEGREE; equal for a triangle */
    const pr_vec3 *points;  /* each coordinate finite, and at most 1e100 in magnitude */
    const double *weights;  /* NULL, or one for each point: from 1e-30 to 1e30, and within 1e8 times each other */
} pr_face;

#endif
