/* The size of what is left of the objects in solids. */
#pragma once

#include "lib/patch/integrate.h"
#include "lib/query/curves/arc.h"

/* Adds all the geometry's solids to `content`, given the arcs of pr_find_solid_arcs. False if memory ran out. */
bool pr_measure_solids(const pr_geometry *geometry, const pr_arc_list *arcs, unsigned threads, pr_content *content);
