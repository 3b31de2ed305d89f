#include "renderer/apps/preview/reload/choices.h"

#include "scene/world/cycle.h"

pr_settings pr_chosen_settings(const pr_scene *opened, const pr_model_choices *choices)
{
    pr_settings settings = opened->settings;
    if (choices->has_step)
        settings.step = choices->step;
    if (choices->has_warp)
        settings.warp = choices->warp.name ? choices->warp : opened->own_settings.warp;
    if (choices->has_cutaway)
        settings.cutaway = choices->cutaway;
    if (choices->has_undeformed)
        settings.undeformed = choices->undeformed;
    if (choices->has_flow)
        settings.flow = choices->flow;
    if (choices->width > 0) {
        settings.image.width = choices->width;
        settings.image.height = choices->height;
    }
    return settings;
}

pr_settings pr_settings_to_build(const pr_scene *opened, const pr_model_choices *choices)
{
    const pr_settings settings = pr_chosen_settings(opened, choices);
    return choices->swings && !settings.warp.automatic ? pr_settings_in_cycle(settings, choices->phase) : settings;
}
