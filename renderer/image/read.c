/* Reading image files. */
#include <stdlib.h>
#include <string.h>

#include "lib/base/error.h"
#include "renderer/image/exr.h"
#include "renderer/image/stb.h"
#include "scene/io/file.h"

#define MAX_IMAGE_BYTES ((size_t)1 << 30)

static pr_status check_pixels(pr_image *image, pr_error *error)
{
    for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
        pr_color *pixel = &image->pixels[i];
        if (!isfinite(pixel->r) || !isfinite(pixel->g) || !isfinite(pixel->b))
            return PR_FAIL(error, PR_BAD_INPUT, "the pixel at %zu, %zu is not a finite number", i % image->width,
                           i / image->width);
        *pixel = (pr_color){pixel->r > 0 ? pixel->r : 0, pixel->g > 0 ? pixel->g : 0, pixel->b > 0 ? pixel->b : 0};
    }
    return PR_OK;
}

pr_status pr_image_read(const char *path, pr_image *image, pr_error *error)
{
    *image = (pr_image){0};
    pr_bytes file;
    PR_TRY(pr_file_read(path, MAX_IMAGE_BYTES, &file, error));
    const pr_status status = pr_is_exr(&file) ? pr_exr_decode(&file, image, error) : pr_stb_decode(&file, image, error);
    free(file.data);
    return pr_name_place(status == PR_OK ? check_pixels(image, error) : status, path, error);
}

pr_status pr_image_read_named(const pr_image_file *file, pr_image *image, pr_error *error)
{
    return pr_name_place(pr_image_read(file->path, image, error), file->place, error);
}
