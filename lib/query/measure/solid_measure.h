/* The size of what is left of the objects in solids. */
#ifndef PR_MEASURE_SOLID_MEASURE_H
#define PR_MEASURE_SOLID_MEASURE_H

#include <patchray/geometry.h>

#include "lib/patch/integrate.h"

/* Adds all the geometry's solids to `bounds` and, unless it is NULL, to `content`. False if memory ran out. */
bool pr_measure_solids(const pr_geometry *geometry, unsigned threads, pr_box *bounds, pr_content *content);

#endif
