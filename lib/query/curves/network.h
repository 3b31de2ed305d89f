/* Arcs as a network, whose nodes are the places where they end. Each function returns false, or NULL, if memory ran
 * out. */
#pragma once

#include <patchray/curves.h>

#include "lib/query/curves/arc.h"

/* Splits each arc wherever another ends on it. */
bool pr_split_at_nodes(const pr_geometry_pair *geometries, pr_arc_list *arcs);

/* Drops arcs that have no length, and all but one of those that run between the same nodes and stay within
 * `distance`, or their join radius if that is less, of each other. Returns an array, to free, in which item 2i + e is
 * the node of arc i's end e; a node's number is that of its first item. Ends that a dropped arc joined still share a
 * node. */
uint32_t *pr_drop_repeated_arcs(const pr_geometry_pair *geometries, double distance, pr_arc_list *arcs);

/* Sets the polylines of `curves`, which are one block with their points. `nodes` are as above, and are overwritten. */
bool pr_join_arcs(const pr_geometry_pair *geometries, const pr_arc_list *arcs, uint32_t *nodes, double turn_degrees,
                  pr_curves *curves);
