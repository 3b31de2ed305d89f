#include "renderer/image/image.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/vec3.h"
#include "scene/description/settings/settings.h"

pr_status pr_image_create(unsigned width, unsigned height, pr_image *image, pr_error *error)
{
    PR_TRY(pr_check_image_size(width, height, error));
    *image = (pr_image){width, height, pr_allocate((size_t)width * height, sizeof *image->pixels), NULL};
    return image->pixels ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_image_free(pr_image *image)
{
    free(image->pixels);
    free(image->alpha);
    *image = (pr_image){0};
}

/* The two pixels that a coordinate lies between. */
typedef struct {
    size_t before, after;
    float fraction;
} pixel_pair;

static pixel_pair pixels_round(double coordinate, unsigned count, bool repeats)
{
    const double place = pr_clamp(repeats ? coordinate - floor(coordinate) : coordinate, 0, 1) * count + 0.5;
    const size_t after = (size_t)place, last = count - 1;
    const size_t before_first = repeats ? last : 0, after_last = repeats ? 0 : last;
    return (pixel_pair){after > 0 ? after - 1 : before_first, after <= last ? after : after_last,
                        (float)(place - (double)after)};
}

static pr_color interpolate(const pr_image *image, pixel_pair across, pixel_pair down)
{
    const pr_color *above = image->pixels + down.before * image->width,
                   *below = image->pixels + down.after * image->width;
    return pr_color_mix(pr_color_mix(above[across.before], above[across.after], across.fraction),
                        pr_color_mix(below[across.before], below[across.after], across.fraction), down.fraction);
}

pr_color pr_image_lookup(const pr_image *image, double x, double y)
{
    return interpolate(image, pixels_round(x, image->width, true), pixels_round(y, image->height, false));
}

static pixel_pair tiled_pixels(double coordinate, unsigned count, pr_tiling tiling)
{
    if (tiling == PR_TILE_MIRROR)
        coordinate = fabs(coordinate - 2 * round(0.5 * coordinate));
    return pixels_round(isfinite(coordinate) ? coordinate : 0, count, tiling == PR_TILE_REPEAT);
}

/* Rounding may put a point just past the edge of an image that fits its surface. */
static bool is_past_edge(double coordinate, pr_tiling tiling)
{
    return tiling == PR_TILE_CLEAR && fabs(coordinate - 0.5) > 0.5 + 1e-6;
}

pr_texel pr_image_texel(const pr_image *image, double u, double v, const pr_tiling tilings[2], bool with_alpha)
{
    if (is_past_edge(u, tilings[0]) || is_past_edge(v, tilings[1]))
        return (pr_texel){0};
    const pixel_pair across = tiled_pixels(u, image->width, tilings[0]),
                     down = tiled_pixels(1 - v, image->height, tilings[1]);
    if (!image->alpha || !with_alpha)
        return (pr_texel){interpolate(image, across, down), 1};
    pr_texel sum = {0};
    float whole = 0; /* 1 but for rounding, which would leave pinholes where the image is opaque */
    for (int i = 0; i < 4; i++) {
        const size_t pixel = (i / 2 ? down.after : down.before) * image->width + (i % 2 ? across.after : across.before);
        const float share =
            (i / 2 ? down.fraction : 1 - down.fraction) * (i % 2 ? across.fraction : 1 - across.fraction);
        sum.color = pr_color_add(sum.color, pr_color_scale(image->pixels[pixel], share * image->alpha[pixel]));
        sum.alpha += share * image->alpha[pixel];
        whole += share;
    }
    return (pr_texel){sum.alpha > 1e-20f ? pr_color_scale(sum.color, 1 / sum.alpha) : sum.color, sum.alpha / whole};
}
