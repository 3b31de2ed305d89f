/* The implicit equation F(x,y,z) = 0 of one patch, after Borchardt and Kato (arXiv 2301.01318).
 *
 * F = 0 runs on past the patch, so the sign of F is not an inside test; see locate.h for that. */
#ifndef PATCHRAY_IMPLICIT_H
#define PATCHRAY_IMPLICIT_H

#include "patch.h"

/* Coordinates that suit a patch: the point p is at map(p - origin). Subtracting first keeps the digits. */
typedef struct {
    pr_vec3 origin;
    pr_transform map;
} pr_patch_frame;

typedef enum {
    PR_IN_PATCH_FRAME, /* accurate wherever the patch is */
    PR_IN_WORLD,       /* loses its digits as the patch moves away from the origin */
} pr_coordinates;

/* coefficient x^i y^j z^k */
typedef struct {
    unsigned i, j, k;
    double coefficient;
} pr_term;

enum { PR_IMPLICIT_MAX_TERMS = 165 };

typedef struct pr_implicit pr_implicit;

/* Finds the equation of lowest degree that the patch satisfies to within the rounding of its control points.
 * F is scaled to grow like the distance along the normal at the patch's centre. A patch with no area is refused.
 * The result may be used from any number of threads, and is freed with pr_implicit_destroy. */
PR_API pr_status pr_implicit_create(const pr_patch *patch, pr_implicit **implicit, pr_error *error);

/* The same for a rational patch, with a weight for each control point, as for pr_geometry_add_rational_mesh. */
PR_API pr_status pr_implicit_create_rational(const pr_patch *patch, const double *weights, pr_implicit **implicit,
                                             pr_error *error);

/* `implicit` may be NULL. */
PR_API void pr_implicit_destroy(pr_implicit *implicit);

/* At most 4 for a triangle, and 8 for a quad. A rational triangle has 5 if rounding hides its determinant's plane. */
PR_API unsigned pr_implicit_degree(const pr_implicit *implicit);

PR_API pr_patch_frame pr_implicit_frame(const pr_implicit *implicit);

/* Stores the terms that are not zero, highest degree first, and returns their number. */
PR_API size_t pr_implicit_terms(const pr_implicit *implicit, pr_coordinates coordinates,
                                pr_term terms[PR_IMPLICIT_MAX_TERMS]);

/* F at a point of the world, worked out in the given coordinates from the expanded polynomial. */
PR_API double pr_implicit_polynomial(const pr_implicit *implicit, pr_coordinates coordinates, pr_vec3 point);

/* The same F, as the numerical determinant of the Cayley matrix or, if that is singular everywhere, of its largest
 * minor that isn't. Where that minor is not a constant times F, as for a plane, the polynomial stands in. */
PR_API double pr_implicit_determinant(const pr_implicit *implicit, pr_coordinates coordinates, pr_vec3 point);

/* How far from zero rounding can leave F, in the patch's frame, at a point of the surface. */
PR_API double pr_implicit_tolerance(const pr_implicit *implicit, pr_vec3 point);

/* The paper's transform. It takes b200, b020 and b002, or p00, p02 and p20, to the origin, to (1,0,0) and into the
 * plane z = 0, by a shift, a rotation and a uniform scale. It fails if those three points are in line. */
PR_API pr_status pr_paper_transform(const pr_patch *patch, pr_patch_frame *frame, pr_error *error);

enum { PR_CAYLEY_MAX_ORDER = 8 };

/* Stores the Cayley matrix, whose entry in row r and column c is A x + B y + C z + D for {A, B, C, D} = matrix[r][c],
 * and returns its order: 5 or 8. A triangle's rows go with 1, a, b, b^2, ab and its columns with 1, u, v, u^2, uv.
 * A quad's row 4i + j goes with a^i b^j, and its column 2i + j with u^i v^j. */
PR_API unsigned pr_cayley_matrix(const pr_patch *patch, double matrix[PR_CAYLEY_MAX_ORDER][PR_CAYLEY_MAX_ORDER][4]);

/* The numerical Cayley determinant, of order 2mn, of a tensor-product Bezier patch of degree m in u and n in v, each
 * up to 4, at `count` points. Control point (i,j) is controls[i (n + 1) + j]. The values are scaled as F is. If the
 * matrix is singular everywhere, they are those of its largest minor that isn't, which may vanish elsewhere too. */
PR_API pr_status pr_tensor_determinant(const pr_vec3 *controls, unsigned m, unsigned n, const pr_vec3 *points,
                                       size_t count, double *values, pr_error *error);

#endif
