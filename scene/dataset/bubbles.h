/* Cells with bubble nodes, which lie at the centre of a face or of the cell, and on no point of its lattice. Each adds
 * a shape function that is 0 at all the ordinary nodes. */
#pragma once

#include "scene/dataset/element.h"

enum { PR_MAX_BUBBLE_CELL_NODES = 21 };

/* Finds the element that a shape with so many nodes is, if it has bubbles. */
bool pr_find_bubble_element(pr_shape shape, size_t node_count, pr_node_order order, pr_element *element);

bool pr_has_bubbles(const pr_element *element);

/* For an element that has bubbles: the one of its corners and edges alone, whose nodes come first. */
pr_element pr_border_element(const pr_element *element);

/* Writers differ on the order of the other nodes. This puts each where the `border` type's shape shows it to belong. */
void pr_settle_bubbles(const pr_cell_type *type, const pr_cell_type *border, const pr_vec3 *positions, uint32_t *nodes);

/* For an element that has bubbles: the same without them. `places` gets the place of each of its nodes in the whole
 * element, and `points` their lattice points. */
pr_element pr_without_bubbles(const pr_element *element, uint32_t places[PR_MAX_BUBBLE_CELL_NODES],
                              pr_lattice_point *points);

/* Turns the type of that plainer element into the type of `element`. False if memory ran out. */
bool pr_add_bubbles(const pr_element *element, const uint32_t *places, pr_cell_type *type);
