#include "renderer/film/omissions.h"

#include <stdio.h>

#include "scene/description/settings/overrides.h"
#include "scene/io/path.h"

typedef struct {
    bool holds;
    const char *reason;
    const char *names[8]; /* of the options that then have no effect, up to a NULL */
} unused_rule;

void pr_warn_of_omissions(const pr_renderer *renderer, const pr_options *given, const char *path, pr_warning_sink *warn,
                          void *context)
{
    const pr_settings *settings = &renderer->settings;
    const pr_scene *scene = renderer->prepared->scene;
    const pr_mode mode = settings->image.mode;
    const pr_cutaway_settings *cutaway = &settings->cutaway;
    const bool is_cut =
        cutaway->clips.count > 0 || cutaway->slices.count > 0 || cutaway->iso.name || pr_shows_flow(&settings->flow);
    const bool is_exr = path && pr_path_has_extension(path, ".exr");
    const bool is_lit = mode == PR_MODE_PATH || mode == PR_MODE_FAST;
    const unused_rule rules[] = {
        {mode == PR_MODE_FIGURE, "in a figure", {"exposure", "tone", "denoise", "denoiser", "clamp", "max-depth"}},
        {mode != PR_MODE_FIGURE, "without --mode figure", {"shading"}},
        {!is_lit && settings->ground.choice == PR_GROUND_ON, "without --mode path or fast", {"ground"}},
        {!pr_mode_shows_colors(mode), "without --mode path, fast or figure", {"skin", "undeformed"}},
        {!is_cut && settings->skin != PR_SKIN_NONE, "without a --clip, --slice or --iso", {"skin"}},
        {!scene->warp.name && settings->undeformed, "without a --warp", {"undeformed"}},
        {!settings->field.name, "without a --field", {"colormap", "nan-color", "label", "legend-side"}},
        {settings->field.name && !settings->field.legend, "without a colour bar", {"label", "legend-side"}},
        {settings->image.caption && !pr_has_caption(scene, settings),
         "with no time steps, mode or --warp",
         {"caption"}},
        {is_exr, "on an EXR file", {"title", "axes", "caption", "label", "mark", "dpi"}},
        {is_exr && mode != PR_MODE_FIGURE, "on an EXR file", {"tone"}},
        {is_exr && mode != PR_MODE_FIGURE && settings->image.noise == 0, "on an EXR file", {"exposure"}},
        {path && pr_path_has_extension(path, ".gif"), "on a GIF file", {"dpi"}},
    };
    for (size_t i = 0; i < PR_COUNT_OF(rules); i++)
        for (const char *const *name = rules[i].names; rules[i].holds && *name; name++) {
            char warning[128];
            snprintf(warning, sizeof warning, "--%s has no effect %s", *name, rules[i].reason);
            if (pr_options_have(given, *name))
                warn(context, warning);
        }
    if (is_lit && renderer->prepared->media.has_sheet)
        warn(context, "a flat sheet of glass is drawn as the surface of a pool, and passes the wrong light as a pane: "
                      "give a pane a thickness");
    const pr_strings *of_images = &renderer->prepared->images.textures.warnings;
    for (size_t i = 0; i < of_images->count; i++)
        warn(context, of_images->items[i]);
}
