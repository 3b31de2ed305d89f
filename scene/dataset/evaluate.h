/* The evaluator: a quantity anywhere in any cell, by the field's own shape functions. Components are interpolated
 * first, and combined afterwards. */
#pragma once

#include "scene/dataset/quantity.h"

/* NaN where the file gives no value. */
pr_scalar_jet pr_quantity_at(const pr_cell_set *set, const pr_quantity *quantity, pr_cell_point point);

/* Whether all the fields that it uses have one value at each node. */
bool pr_is_given_at_nodes(const pr_quantity *quantity);

/* Stores the quantity at each of the set's nodes, `stride` apart: the mean over its cells where they disagree, and NaN
 * where there is none. A Bezier cell's control point gets a stored field's control value. False if memory ran out. */
bool pr_node_values(const pr_cell_set *set, const pr_quantity *quantity, double *values, size_t stride);

/* The basis that a field has in a cell. */
pr_basis pr_field_basis(const pr_cell_set *set, const pr_field *field, uint32_t cell);

/* Stores the operands' coefficients in that basis, side by side. Those of each function start `spacing` apart. */
void pr_load_operands(const pr_cell_set *set, const pr_quantity *quantity, uint32_t cell, double *coefficients,
                      int spacing);

/* The quantity of one row of the field's values. This and the two above are not for one with an expression. */
double pr_quantity_of_row(const pr_quantity *quantity, const double *row);

typedef void pr_value_visitor(void *context, double value);

/* Visits the quantity at each node that a cell has on one face or, if `face` is negative, anywhere. */
void pr_visit_node_values(const pr_cell_set *set, const pr_quantity *quantity, uint32_t cell, int face,
                          pr_value_visitor *visit, void *context);

/* The least and the greatest finite value among all the field's rows, or else nodes; NaN if there is none. */
void pr_quantity_range(const pr_quantity *quantity, double range[2]);
