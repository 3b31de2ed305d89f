/* The colours of arrows and streamlines. */
#pragma once

#include "renderer/transport/vertex.h"

/* Whether a hit is on a glyph that lies on a surface or a section, and so is drawn in ink over that. */
static inline bool pr_is_inked(const pr_renderer *renderer, const pr_intersection *hit)
{
    return pr_is_on_glyph(hit) && !renderer->prepared->cutaway->flow->is_within[hit->object];
}

/* For a vertex on a glyph, which has the colour of its place in the model. In a volume it keeps that, unless it has
 * been given one. */
void pr_color_glyph(const pr_renderer *renderer, const pr_intersection *hit, pr_vertex *vertex);
