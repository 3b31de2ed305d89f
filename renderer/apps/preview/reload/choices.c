#include "renderer/apps/preview/reload/choices.h"

pr_settings pr_chosen_settings(const pr_scene *opened, const pr_model_choices *choices)
{
    pr_settings settings = opened->settings;
    if (choices->has_step)
        settings.step = choices->step;
    if (choices->has_warp)
        settings.warp = choices->warp.name ? choices->warp : opened->own_settings.warp;
    if (choices->has_cutaway)
        settings.cutaway = choices->cutaway;
    return settings;
}
