/* Control nets: functions on a cell in Bernstein form, whose control values bound them, and their subdivision. */
#pragma once

#include "lib/base/array.h"
#include "lib/cell/formula.h"
#include "lib/cell/map.h"

/* The lines of control points that run along one edge of the domain. Vertex k is the end of axis k, or -1 the origin.
 */
typedef struct {
    int from, to, degree;
    int line_count;
    uint16_t *points; /* line after line */
    uint8_t *lengths;
} pr_net_edge;

/* A control value takes `weight` times the value at a node, less that at the first. */
typedef struct {
    uint16_t control, node;
    double weight;
} pr_conversion_term;

typedef PR_ARRAY(pr_conversion_term) pr_conversion;

/* The tables for one basis. Zeroed, it can be freed. */
typedef struct {
    pr_basis basis;
    int size, edge_count;
    pr_net_edge edges[6]; /* those along the axes come first */
    pr_conversion
        conversions[3]; /* from Lagrange form, for the simplex and each later axis; empty if there is no need */
} pr_net_layout;

/* False if memory ran out. Free the layout either way. */
bool pr_net_layout_init(pr_net_layout *layout, pr_basis basis);
void pr_net_layout_free(pr_net_layout *layout);

/* Turns coefficients in the layout's basis, `stride` for each of its functions, into control values. */
void pr_convert_to_controls(const pr_net_layout *layout, double *coefficients, int stride);

/* A part of a cell's domain: the image of the whole under eta -> origin + sum of eta[k] axes[k]. */
typedef struct {
    pr_vec3 origin, axes[3];
} pr_cell_region;

static inline pr_vec3 pr_region_point(const pr_cell_region *region, pr_vec3 eta)
{
    return pr_add(region->origin, pr_gradient_of(region->axes, eta));
}

/* The most numbers at a control point: x, y, z, a scalar, that scalar's operands, and a weight. */
enum { PR_MAX_NET_STRIDE = 5 + PR_MAX_ENCLOSED_OPERANDS, PR_MAX_NET_DEPTH = 240 };

/* The net of a part of a cell. Each control point starts with x, y and z, measured from `origin`. */
typedef struct {
    const pr_net_layout *layout;
    int stride;
    pr_vec3 origin;
    double *controls;
    pr_cell_region region;
    const uint8_t *path; /* of halvings that lead to it: twice an edge's number, plus 1 for the half at its end */
    int depth;
    bool rational; /* each control point ends with its weight, by which the other numbers are not multiplied */
} pr_net;

/* The net of a whole cell, whose map has the layout's basis and, if it is rational, room for the weights. `controls`
 * may be the map's own coefficients, which are then lost. */
pr_net pr_whole_net(const pr_net_layout *layout, const pr_cell_map *map, double *controls);

static inline pr_vec3 pr_edge_direction(const pr_net_edge *edge)
{
    return pr_vec((edge->to == 0) - (edge->from == 0), (edge->to == 1) - (edge->from == 1),
                  (edge->to == 2) - (edge->from == 2));
}

/* Keeps the half at the start of an edge, of which only the vertices count, or the half at its end. */
void pr_halve_region(pr_cell_region *region, pr_shape shape, const pr_net_edge *edge, bool at_end);

enum { PR_LEAVE_PART = -1, PR_END_SEARCH = -2 };

/* Returns one of those, or else the half to visit first, as in a path. It may alter the fourth number of each point. */
typedef int pr_net_visitor(void *context, const pr_net *part);

/* Visits the part of `whole` that `path` leads to, and then the halves of each part for as long as the visitor asks.
 * It ends by itself after some tens of thousands of parts. */
void pr_net_search(const pr_net *whole, const uint8_t *path, int depth, pr_net_visitor *visit, void *context);
