/* OpenEXR files. */
#pragma once

#include "renderer/image/image.h"
#include "scene/io/file.h"

typedef struct {
    const char *name;
    bool whole;        /* it holds uint32_t, and not float */
    const void *first; /* the top left pixel's value */
    size_t stride;     /* in bytes, from one pixel to the next, in rows from the top */
} pr_exr_channel;

pr_status pr_exr_write(const char *path, unsigned width, unsigned height, const pr_exr_channel *channels, size_t count,
                       pr_error *error);

/* Takes R, G and B, or else Y, and any A from the first part, as they are. The error doesn't name the file. */
pr_status pr_exr_decode(const pr_bytes *file, pr_image *image, pr_error *error);
