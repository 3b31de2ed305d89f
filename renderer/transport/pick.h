/* What is under a point of the picture. */
#pragma once

#include "renderer/transport/renderer.h"

typedef struct {
    pr_intersection hit; /* if its object is PR_NO_OBJECT, the rest is zero */
    pr_hit_location location;
    pr_vec3 position;
    double depth;    /* along the camera's line of sight */
    int64_t element; /* the number that its element has in its file; -1 inside a closed surface */
    pr_color albedo; /* of the material, or of the field */
    bool has_value;
    double value; /* of the field that is shown; NaN where its file gives none */
} pr_pick;

enum { PR_MAX_PICKS = 256 };

/* Looks through the points (x + i, y), for i below `count`, and the middle of the lens. See pr_lens for x and y. */
void pr_pick_row(const pr_renderer *renderer, double x, double y, size_t count, pr_pick *picks);

static inline pr_pick pr_pick_at(const pr_renderer *renderer, double x, double y)
{
    pr_pick pick;
    pr_pick_row(renderer, x, y, 1, &pick);
    return pick;
}
