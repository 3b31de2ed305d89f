/* Reading image files: through stb_image, but for OpenEXR. */
#include <stdlib.h>
#include <string.h>

#include "lib/base/error.h"
#include "renderer/image/exr.h"
#include "scene/description/settings/settings.h"
#include "scene/io/file.h"

/* The analyser is given only stb's declarations: its code is not ours to answer for. */
#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#endif
#define STBI_NO_STDIO
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STBI_ONLY_HDR
#pragma GCC diagnostic ignored "-Wunused-function" /* stb declares what these options leave out */
#include <stb_image.h>

/* stb takes a file that is cut short for one that goes on in zeros, and may then never finish. So it reads through
 * these, which note the overrun and give it bytes that end a run of HDR pixels. */
typedef struct {
    const pr_bytes *file;
    size_t at;
    bool is_hdr, overrun;
} stream;

static int read_bytes(void *context, char *data, int size)
{
    stream *in = context;
    const size_t left = in->file->size - in->at, count = left < (size_t)size ? left : (size_t)size;
    memcpy(data, in->file->data + in->at, count);
    in->at += count;
    in->overrun = in->overrun || (count == 0 && size > 0);
    if (count > 0 || !in->is_hdr)
        return (int)count;
    memset(data, 0xff, (size_t)size);
    return size;
}

static void skip_bytes(void *context, int count)
{
    stream *in = context;
    in->at = count >= 0 && (size_t)count <= in->file->size - in->at ? in->at + (size_t)count : in->file->size;
}

static int at_end(void *context)
{
    const stream *in = context;
    return in->overrun;
}

static const stbi_io_callbacks callbacks = {read_bytes, skip_bytes, at_end};

static pr_status refuse(const stream *in, pr_error *error)
{
    if (in->overrun)
        return PR_FAIL(error, PR_BAD_INPUT, "the image is cut short");
    const char *reason = stbi_failure_reason();
    if (reason && strcmp(reason, "outofmem") == 0)
        return PR_FAIL_MEMORY(error);
    return PR_FAIL(error, PR_BAD_INPUT, "the image is damaged (%s)", reason ? reason : "no reason given");
}

static pr_status decode_hdr(stream *in, pr_image *image, pr_error *error)
{
    int width, height;
    /* A flat file is read four bytes at a time, unchecked; a file in runs can't be smaller than this either. */
    if (in->file->size < (size_t)image->width * image->height / 16)
        return PR_FAIL(error, PR_BAD_INPUT, "the image is cut short");
    float *values = stbi_loadf_from_callbacks(&callbacks, in, &width, &height, NULL, 3);
    const bool whole = values && !in->overrun && (unsigned)width == image->width && (unsigned)height == image->height;
    if (whole)
        memcpy(image->pixels, values, (size_t)image->width * image->height * sizeof *image->pixels);
    stbi_image_free(values);
    return whole ? PR_OK : refuse(in, error);
}

static pr_status decode_srgb(stream *in, pr_image *image, pr_error *error)
{
    int width, height;
    stbi_uc *codes = stbi_load_from_callbacks(&callbacks, in, &width, &height, NULL, 3);
    const bool whole = codes && !in->overrun && (unsigned)width == image->width && (unsigned)height == image->height;
    float linear[256];
    for (int code = 0; code < 256; code++)
        linear[code] = pr_srgb_decode((float)code / 255);
    for (size_t i = 0; whole && i < (size_t)image->width * image->height; i++)
        image->pixels[i] = (pr_color){linear[codes[3 * i]], linear[codes[3 * i + 1]], linear[codes[3 * i + 2]]};
    stbi_image_free(codes);
    return whole ? PR_OK : refuse(in, error);
}

/* PNG, JPEG or Radiance HDR. The error doesn't name the file. */
static pr_status decode_with_stb(const pr_bytes *file, pr_image *image, pr_error *error)
{
    const stbi_uc *data = (const stbi_uc *)file->data;
    int width, height;
    if (!stbi_info_from_memory(data, (int)file->size, &width, &height, NULL))
        return PR_FAIL(error, PR_BAD_INPUT, "this is not a PNG, JPEG, Radiance HDR or OpenEXR image that can be read");
    PR_TRY(pr_image_create((unsigned)width, (unsigned)height, image, error));
    stream in = {.file = file, .is_hdr = stbi_is_hdr_from_memory(data, (int)file->size)};
    return in.is_hdr ? decode_hdr(&in, image, error) : decode_srgb(&in, image, error);
}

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
    const bool is_exr = file.size >= 4 && memcmp(file.data, "\x76\x2f\x31\x01", 4) == 0;
    const pr_status status = is_exr ? pr_exr_decode(&file, image, error) : decode_with_stb(&file, image, error);
    free(file.data);
    return pr_name_place(status == PR_OK ? check_pixels(image, error) : status, path, error);
}

pr_status pr_image_read_named(const pr_image_file *file, pr_image *image, pr_error *error)
{
    return pr_name_place(pr_image_read(file->path, image, error), file->place, error);
}
