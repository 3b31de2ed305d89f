/* The steps that are common to reading any file's materials. */
#pragma once

#include "scene/dataset/builder/builder.h"
#include "scene/dataset/file_appearance.h"

/* The nearest number from `low` to `high`; NaN gives `low`. */
static inline float pr_within(double value, double low, double high)
{
    return (float)(value > low ? pr_min(value, high) : low);
}

static inline pr_color pr_color_within(pr_color color, double high)
{
    return (pr_color){pr_within(color.r, 0, high), pr_within(color.g, 0, high), pr_within(color.b, 0, high)};
}

/* A colour of a vertex or a face, which files other than glTF give in sRGB. */
static inline pr_color pr_color_from_srgb(pr_color encoded)
{
    const pr_color within = pr_color_within(encoded, 1);
    return (pr_color){pr_srgb_decode(within.r), pr_srgb_decode(within.g), pr_srgb_decode(within.b)};
}

/* Gives a texture the image that `file` names, or else one of that name beside it. If there is none that can be read,
 * it warns, and leaves the image without a path. */
pr_status pr_find_image_file(pr_dataset_builder *builder, const char *file, pr_span name, pr_image_file *image);

/* Whether an image that starts so is of a kind that can be read. */
bool pr_is_known_image(const char *start, size_t size);

/* A surface either reflects or emits. This makes the material an emitter if it does more of that, and otherwise warns.
 * It does nothing if the glow is black. */
pr_status pr_apply_glow(pr_dataset_builder *builder, const pr_texture *glow, pr_material *material);

/* Gives the faces of a group this material. */
pr_status pr_add_file_material(pr_dataset_builder *builder, uint32_t group, pr_material material);
