/* Colours for numbers. */
#ifndef PR_RENDERER_SURFACE_COLORMAP_H
#define PR_RENDERER_SURFACE_COLORMAP_H

#include "scene/settings/settings.h"

enum { PR_RAMP_STEPS = 32 };

typedef struct {
    pr_color knots[PR_RAMP_STEPS + 1];
} pr_ramp;

pr_ramp pr_ramp_of(pr_colormap colormap);

/* A `fraction` outside 0 to 1 gets the colour of the nearer end. */
pr_color pr_ramp_color(const pr_ramp *ramp, double fraction);

/* A light colour that tells a patch from its neighbours. */
pr_color pr_patch_color(uint32_t object, uint32_t patch);

#endif
