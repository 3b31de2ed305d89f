/* Lines drawn on the surface at a constant width in pixels: element edges, and a field's contours. */
#pragma once

#include "renderer/transport/vertex.h"

static inline bool pr_has_lines(const pr_settings *settings)
{
    return settings->edges.shown || (settings->field.name && settings->field.contours > 0);
}

/* A figure always shows the edges of a trimmed face. */
bool pr_shows_edges(const pr_renderer *renderer, const pr_intersection *hit);

/* The share of a camera ray's sample that each kind of line covers. */
typedef struct {
    float edge, contour;
    float edge_casing; /* in a figure, a band that is a pixel wider on each side */
} pr_line_covers;

pr_line_covers pr_find_line_covers(const pr_renderer *renderer, const pr_intersection *hit, const pr_vertex *vertex);
