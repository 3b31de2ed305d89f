/* All that a ray crosses, and the names that a caller outside the program has for its hits. */
#pragma once

#include "scene/interior/cutaway.h"

/* As pr_trace_values, for the nearest `capacity` hits of one ray, in order. Misses follow the last. Returns how many
 * there are; if that is `capacity`, there may be more. */
size_t pr_trace_crossings(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *ray, size_t capacity,
                          pr_hit *hits, double *values);

/* Puts in place of each hit's patch, u and v the file's own face, and that face's own parameters. */
void pr_hits_by_face(const pr_scene *scene, pr_hit *hits, size_t count);
