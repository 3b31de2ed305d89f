/* Gauss's rules on the reference shapes. With n points along each axis, they are exact to degree 2n - 1. */
#pragma once

#include "lib/cell/shape.h"

enum { PR_MAX_GAUSS_ORDER = 14 };

/* On [0,1], for the weight (1 - x)^power: by the power, and then the order. */
typedef struct {
    double nodes[3][PR_MAX_GAUSS_ORDER + 1][PR_MAX_GAUSS_ORDER], weights[3][PR_MAX_GAUSS_ORDER + 1][PR_MAX_GAUSS_ORDER];
} pr_gauss_rules;

void pr_gauss_rules_init(pr_gauss_rules *rules);

/* Lobatto's rules, from order 2, whose points take in the corners. They are exact to degree 2n - 3. */
void pr_lobatto_rules_init(const pr_gauss_rules *gauss, pr_gauss_rules *rules);

static inline int pr_gauss_count(int dimension, int order)
{
    return order * (dimension > 1 ? order : 1) * (dimension > 2 ? order : 1);
}

/* Stores one of a rule's points, and returns its weight. */
double pr_gauss_point(const pr_gauss_rules *rules, pr_shape shape, int dimension, int order, int index, pr_vec3 *point);
