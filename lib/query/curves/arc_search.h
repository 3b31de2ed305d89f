/* Finding the arcs in which whole objects cross. Each function returns false if memory ran out, and what it has found
 * is the caller's to free either way. */
#pragma once

#include "lib/query/curves/crossing.h"
#include "lib/query/solid/bodies.h"

/* Between one geometry and another, if `bodies` is NULL. Given one geometry twice, with its bodies, the arcs are
 * between its objects, and between the shells of each. */
bool pr_find_crossings(const pr_geometry *first, const pr_geometry *second, const pr_body *bodies, unsigned threads,
                       pr_crossings *found);

/* Between the objects of each solid. Arcs inside `ignored` may be left out. */
bool pr_find_solid_arcs(const pr_geometry *geometry, pr_box ignored, unsigned threads, pr_arc_list *arcs);

/* The same, with their contacts. */
bool pr_find_solid_crossings(const pr_geometry *geometry, pr_box ignored, unsigned threads, pr_crossings *found);

/* Moves the arcs of `more` to the end of `arcs`, and frees it. */
bool pr_take_arcs(pr_arc_list *arcs, pr_arc_list *more);
