#include "renderer/transport/glyph_color.h"

/* One ink serves for a whole colour map, since a line that changed its own would look broken. */
static pr_color ink_over(const pr_renderer *renderer, const pr_vertex *vertex)
{
    const pr_color light = pr_grey(1), dark = pr_grey(0.006f);
    const pr_colormap colormap = renderer->settings.field.colormap;
    if (!vertex->shows_field)
        return pr_darkness(pr_color_scale(vertex->color, 0.25f)) > 0 ? light : dark;
    if (colormap == PR_GREYS)
        return pr_color_from_hex(0xe03c20);
    return colormap == PR_VIRIDIS || colormap == PR_INFERNO ? light : dark;
}

void pr_color_glyph(const pr_renderer *renderer, const pr_intersection *hit, pr_vertex *vertex)
{
    const pr_flow_settings *flow = &renderer->settings.flow;
    const bool is_arrow = hit->kind == PR_ON_ARROW;
    if (is_arrow ? flow->arrows.has_color : flow->streamlines.has_color)
        vertex->color = is_arrow ? flow->arrows.color : flow->streamlines.color;
    else if (pr_is_inked(renderer, hit))
        vertex->color = ink_over(renderer, vertex);
    else
        return;
    vertex->finish = &renderer->prepared->field_finish;
}
