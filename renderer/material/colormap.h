/* Colours for numbers. */
#pragma once

#include "scene/description/settings/settings.h"

enum { PR_RAMP_STEPS = 32 };

typedef struct {
    pr_color knots[PR_RAMP_STEPS + 1];
} pr_ramp;

pr_ramp pr_ramp_of(pr_colormap colormap);

/* A `fraction` outside 0 to 1 gets the colour of the nearer end. */
pr_color pr_ramp_color(const pr_ramp *ramp, double fraction);

/* A quiet colour that can't be taken for one of the map's, even in light or shade. */
pr_color pr_color_beside(pr_colormap colormap);

/* From 0 where a black line shows well on the colour, to 1 where it hardly shows. */
static inline float pr_darkness(pr_color ground)
{
    const float root = sqrtf(0.2126f * ground.r + 0.7152f * ground.g + 0.0722f * ground.b);
    return root < 0.14f ? 1 : (root < 0.34f ? (0.34f - root) / 0.2f : 0);
}

/* Black, or a light grey. */
static inline pr_color pr_ink_for(float darkness)
{
    return pr_grey(darkness > 0.7f ? 0.6f : 0);
}

/* A light colour that tells a patch from its neighbours. */
pr_color pr_patch_color(uint32_t object, uint32_t patch);
