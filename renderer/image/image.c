#include "renderer/image/image.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/vec3.h"
#include "scene/description/settings/settings.h"

pr_status pr_image_create(unsigned width, unsigned height, pr_image *image, pr_error *error)
{
    PR_TRY(pr_check_image_size(width, height, error));
    *image = (pr_image){width, height, pr_allocate((size_t)width * height, sizeof *image->pixels)};
    return image->pixels ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_image_free(pr_image *image)
{
    free(image->pixels);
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

pr_color pr_image_lookup(const pr_image *image, double x, double y, bool tiled)
{
    const pixel_pair across = pixels_round(x, image->width, true), down = pixels_round(y, image->height, tiled);
    const pr_color *above = image->pixels + down.before * image->width,
                   *below = image->pixels + down.after * image->width;
    return pr_color_mix(pr_color_mix(above[across.before], above[across.after], across.fraction),
                        pr_color_mix(below[across.before], below[across.after], across.fraction), down.fraction);
}
