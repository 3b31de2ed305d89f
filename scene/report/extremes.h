/* The least and the greatest value that a quantity takes, between its nodes too. */
#pragma once

#include "scene/report/portion.h"

/* As a share of the range, which counts as no less than 0.2% of its ends. It is less than a step of colour. */
#define PR_EXTREME_TOLERANCE 1e-3

typedef struct {
    double value; /* that the quantity takes there; NaN if it has none anywhere */
    uint32_t object;
    pr_cell_point point;
    double doubt; /* by how much the true extreme may pass it, if that is over the tolerance; or else 0 */
} pr_found_extreme;

/* Finds the least, and then the greatest: to the tolerance or, if `exactly`, to about 1e-10 of the range. False if
 * memory ran out. */
bool pr_find_extremes(const pr_portions *portions, const pr_quantity *quantities, bool exactly,
                      pr_found_extreme ends[2]);
