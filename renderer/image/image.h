/* Images of linear light, as textures and environments use them. */
#pragma once

#include "scene/description/appearance.h"

/* Zeroed, it is empty. */
typedef struct {
    unsigned width, height;
    pr_color *pixels; /* in rows from the top */
    float *alpha;     /* likewise, or NULL if it is opaque. The pixels are not multiplied by it */
} pr_image;

/* Within the limits of pr_check_image_size. The pixels are not set. */
pr_status pr_image_create(unsigned width, unsigned height, pr_image *image, pr_error *error);
void pr_image_free(pr_image *image);

/* Reads PNG and JPEG, taken as sRGB, or Radiance HDR and OpenEXR. Negative values become 0; NaN is refused.
 * Free the image whether or not this succeeds. */
pr_status pr_image_read(const char *path, pr_image *image, pr_error *error);

/* As pr_image_read, with the scene's place in an error. */
pr_status pr_image_read_named(const pr_image_file *file, pr_image *image, pr_error *error);

/* The same with any alpha. An image of data, such as heights, is not taken as sRGB. */
pr_status pr_image_read_texture(const pr_image_file *file, bool is_data, pr_image *image, pr_error *error);

/* Interpolates at (x, y), which run from 0 to 1 over the image. It repeats across. */
pr_color pr_image_lookup(const pr_image *image, double x, double y);

typedef struct {
    pr_color color;
    float alpha;
} pr_texel;

/* Interpolates at (u,v), from the bottom left. `with_alpha`, clear pixels add nothing to the colour; without it, they
 * count as opaque. */
pr_texel pr_image_texel(const pr_image *image, double u, double v, const pr_tiling tilings[2], bool with_alpha);
