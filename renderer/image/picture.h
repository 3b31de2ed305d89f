/* Pictures for a screen or a PNG file: 8-bit sRGB, with alpha that isn't premultiplied. */
#pragma once

#include "scene/io/file.h"

typedef struct {
    uint8_t r, g, b, a;
} pr_pixel;

typedef struct {
    unsigned width, height;
    pr_pixel *pixels; /* in rows from the top */
} pr_picture;

/* The pixels are not set. Free the picture whether or not this succeeds. */
pr_status pr_picture_create(unsigned width, unsigned height, pr_picture *picture, pr_error *error);
void pr_picture_free(pr_picture *picture);

/* Lays `color` over the share `cover` of a pixel, if the picture has that pixel. */
void pr_picture_blend(pr_picture *picture, int x, int y, pr_pixel color, double cover);

/* Lays `color` over a rectangle, as far as it is in the picture. */
void pr_picture_fill(pr_picture *picture, int x, int y, int width, int height, pr_pixel color);

/* The same for a convex polygon, with smooth sides. A pixel's centre is at + 0.5, and each corner's z is 0. */
void pr_picture_fill_convex(pr_picture *picture, const pr_vec3 *corners, int count, pr_pixel color);

/* The file has an alpha channel if `with_alpha`, and a size in print unless `dpi` is 0. NULL or "-" is standard output.
 */
pr_status pr_png_write(const char *path, const pr_picture *picture, bool with_alpha, unsigned dpi, pr_error *error);

/* Its two halves. Free the bytes whether or not the first succeeds. */
pr_status pr_png_encode(const pr_picture *picture, bool with_alpha, unsigned dpi, pr_bytes *png, pr_error *error);
pr_status pr_png_save(const char *path, pr_bytes png, pr_error *error);
