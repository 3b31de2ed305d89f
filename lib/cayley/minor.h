/* The largest non-singular minor of a square matrix whose entries are linear in x, y and z, stored by rows. */
#pragma once

#include "lib/cayley/polynomial.h"

enum { PR_TENSOR_MAX_DEGREE = 4, PR_MAX_MATRIX_ORDER = 2 * PR_TENSOR_MAX_DEGREE * PR_TENSOR_MAX_DEGREE };

/* A point of a patch's frame that has nothing special about it. */
#define PR_GENERAL_POINT ((pr_vec3){0.3819660112501051, -0.5772156649015329, 1.2020569031595942})

typedef struct {
    int order;
    int rows[PR_MAX_MATRIX_ORDER], columns[PR_MAX_MATRIX_ORDER]; /* in the whole matrix */
    double determinant;                                          /* at the general point, before it was divided out */
} pr_minor;

/* Replaces a matrix by its largest minor whose pivots are above `threshold` times the first. The minor is multiplied
 * by its own inverse at the general point, which keeps its determinant from cancelling when it is expanded. */
pr_minor pr_reduce_to_minor(pr_linear *entries, int order, double threshold);
