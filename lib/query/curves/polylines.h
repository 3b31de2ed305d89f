/* Joining arcs end to end, and laying points along them. */
#pragma once

#include <patchray/curves.h>

#include "lib/query/curves/arc.h"

/* Sets the polylines of `curves`, which are one block with their points. False if memory ran out. */
bool pr_join_arcs(const pr_geometry_pair *geometries, const pr_arc_list *arcs, double turn_degrees, pr_curves *curves);
