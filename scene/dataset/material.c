#include "scene/dataset/material.h"

pr_material pr_default_material(pr_material_kind kind)
{
    const float level = kind == PR_GLASS || kind == PR_EMITTER ? 1.0f : 0.8f;
    return (pr_material){.kind = kind,
                         .color = {.colors = {pr_grey(level)}},
                         .roughness = kind == PR_PLASTIC ? 0.3 : 0,
                         .ior = 1.5,
                         .intensity = 1,
                         .brush_axis = {0, 0, 1},
                         .bump_height = 0.01};
}

pr_texture pr_default_texture(pr_texture_kind kind)
{
    const bool is_checker = kind == PR_TEXTURE_CHECKER;
    const double scale = is_checker ? 4 : 1;
    return (pr_texture){.kind = kind,
                        .colors = {pr_grey(is_checker ? 0.8f : 1), pr_grey(is_checker ? 0.2f : 0)},
                        .mapping = is_checker ? PR_MAP_UV : PR_MAP_WRAP,
                        .axis = {0, 0, 1},
                        .scale = {scale, scale, scale}};
}
