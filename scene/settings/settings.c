#include "scene/settings/settings.h"

#include "lib/base/error.h"

pr_settings pr_default_settings(void)
{
    return (pr_settings){
        .image = {.width = 1024, .height = 768, .max_depth = 128, .clamp = INFINITY},
        .camera = {.up = {0, 0, 1}, .fov = 30},
        .field = {.nan_color = pr_grey(0.35f), .legend = true},
        .edges = {.width = 1, .color = pr_grey(0.008f)},
    };
}

unsigned pr_sample_count(const pr_image_settings *image)
{
    if (image->samples > 0)
        return image->samples;
    return image->mode == PR_MODE_PATH ? 64 : 16;
}

pr_status pr_check_image_size(unsigned width, unsigned height, pr_error *error)
{
    if (width < 1 || height < 1 || width > PR_MAX_IMAGE_SIDE || height > PR_MAX_IMAGE_SIDE ||
        (uint64_t)width * height > PR_MAX_IMAGE_PIXELS)
        return PR_FAIL(error, PR_BAD_INPUT,
                       "an image of %ux%u is outside the limits: 1 to %d pixels a side, and %d pixels in all", width,
                       height, PR_MAX_IMAGE_SIDE, PR_MAX_IMAGE_PIXELS);
    return PR_OK;
}
