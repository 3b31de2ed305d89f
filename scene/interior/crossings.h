/* All that a ray crosses, and the names that a caller outside the program has for its hits. */
#pragma once

#include "scene/interior/cutaway.h"

enum { PR_CROSSING_RAYS = 128 };
_Static_assert((int)PR_CROSSING_RAYS <= (int)PR_POINT_BATCH, "they are traced inside the model as one batch");

/* As pr_trace_values, for at most so many rays. Each has `capacity` places, for its nearest hits in order and then
 * misses. If they are all hits, there may be more. */
void pr_trace_crossings(const pr_cutaway *cutaway, const pr_quantity *quantities, const pr_ray *rays, size_t count,
                        size_t capacity, pr_hit *hits, double *values);

/* Puts in place of each hit's patch, u and v the file's own face, and that face's own parameters. */
void pr_hits_by_face(const pr_scene *scene, pr_hit *hits, size_t count);
