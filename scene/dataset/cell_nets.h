/* The control nets of a set's cells, bare or with a quantity on them. */
#pragma once

#include "lib/cell/net.h"
#include "scene/dataset/quantity.h"

typedef struct {
    const pr_cell_set *shape;        /* the cells as they are shown */
    const pr_cell_set *set;          /* as the quantity's dataset has them */
    pr_quantity quantity;            /* it may have no field */
    PR_ARRAY(pr_net_layout) layouts; /* for each type of the shape, in a basis that holds the field too */
    int stride; /* x, y and z; the scalar, and its formula's operands; and a weight if any cell has one */
} pr_cell_nets;

/* The degree of the polynomial that stands in for an expression in a cell of this degree. */
static inline int pr_stand_in_degree(int degree)
{
    return degree <= 2 ? 4 : degree < 6 ? 6 : degree;
}

/* For nets that have their first three members. False if memory ran out. Free them either way. */
bool pr_cell_nets_prepare(pr_cell_nets *nets);
void pr_cell_nets_free(pr_cell_nets *nets);

static inline const pr_net_layout *pr_layout_of(const pr_cell_nets *nets, uint32_t cell)
{
    return &nets->layouts.items[nets->shape->cells.items[cell].type];
}

/* Stores the coefficients of the scalar, or else a spare number and the operands, `stride` apart. Returns the unit that
 * they are in: a power of two near the largest, so that no sum of them overflows. NaN if any is not finite. */
double pr_load_scalar(const pr_cell_nets *nets, uint32_t cell, double *coefficients, int stride);

/* A cell's map, in its layout's basis, with room for the scalar after each point. */
pr_cell_map pr_load_map(const pr_cell_nets *nets, uint32_t cell, double *coefficients);

/* Whether most of a cell's corners are at one point, beside the distance to some node that has flown away. Halving
 * would take far too long to tell anything in such a cell. A tetrahedron of degree 1 needs no halving. */
bool pr_is_spike(const pr_cell_set *shape, uint32_t cell);
