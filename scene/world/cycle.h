/* The cycle that a mode swings through. */
#pragma once

#include "lib/base/vec3.h"
#include "scene/description/settings/settings.h"

/* The settings `turns` of a cycle on from their warp, which is the amplitude. The fields keep their values. */
static inline pr_settings pr_settings_in_cycle(pr_settings settings, double turns)
{
    settings.cycle_amplitude = settings.warp.scale;
    settings.warp.scale *= cos(2 * PR_PI * turns);
    return settings;
}
