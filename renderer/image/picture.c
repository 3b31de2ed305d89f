#include "renderer/image/picture.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/vec3.h"

pr_status pr_picture_create(unsigned width, unsigned height, pr_picture *picture, pr_error *error)
{
    *picture = (pr_picture){width, height, pr_allocate_aligned((size_t)width * height, sizeof *picture->pixels)};
    return picture->pixels ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_picture_free(pr_picture *picture)
{
    free(picture->pixels);
    *picture = (pr_picture){0};
}

static uint8_t mix_codes(uint8_t below, uint8_t above, double share)
{
    return (uint8_t)(below + share * (above - below) + 0.5);
}

void pr_picture_blend(pr_picture *picture, int x, int y, pr_pixel color, double cover)
{
    const double opacity = cover * color.a / 255;
    if (x < 0 || y < 0 || (unsigned)x >= picture->width || (unsigned)y >= picture->height || !(opacity > 0))
        return;
    pr_pixel *pixel = &picture->pixels[(size_t)y * picture->width + (size_t)x];
    const double share = opacity / (opacity + (1 - opacity) * pixel->a / 255);
    *pixel = (pr_pixel){mix_codes(pixel->r, color.r, share), mix_codes(pixel->g, color.g, share),
                        mix_codes(pixel->b, color.b, share), mix_codes(pixel->a, 255, opacity)};
}

void pr_picture_fill(pr_picture *picture, int x, int y, int width, int height, pr_pixel color)
{
    for (int row = y; row < y + height; row++)
        for (int column = x; column < x + width; column++)
            pr_picture_blend(picture, column, row, color, 1);
}

void pr_picture_fill_convex(pr_picture *picture, const pr_vec3 *corners, int count, pr_pixel color)
{
    pr_box box = pr_box_empty();
    for (int i = 0; i < count; i++)
        box = pr_box_include(box, corners[i]);
    const double turn = copysign(1, pr_cross(pr_sub(corners[1], corners[0]), pr_sub(corners[2], corners[1])).z);
    for (int y = (int)floor(box.min.y); y < box.max.y; y++)
        for (int x = (int)floor(box.min.x); x < box.max.x; x++) {
            double inside = INFINITY;
            for (int i = 0; i < count; i++) {
                const pr_vec3 side = pr_normalize(pr_sub(corners[(i + 1) % count], corners[i]));
                inside = pr_min(inside, turn * pr_cross(side, pr_sub(pr_vec(x + 0.5, y + 0.5, 0), corners[i])).z);
            }
            pr_picture_blend(picture, x, y, color, pr_clamp(inside + 0.5, 0, 1));
        }
}
