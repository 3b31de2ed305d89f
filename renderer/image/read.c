/* Reading image files: through stb_image, but for OpenEXR. */
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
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

/* Colours are read at 8 bits, and data at 16. */
static void unpack_codes(const void *codes, size_t channels, bool is_data, pr_image *image)
{
    float linear[256];
    for (int code = 0; code < 256; code++)
        linear[code] = pr_srgb_decode((float)code / 255);
    for (size_t i = 0; i < (size_t)image->width * image->height; i++) {
        float values[4] = {0};
        for (size_t k = 0, at = channels * i; k < channels; k++, at++)
            values[k] = is_data ? (float)((const stbi_us *)codes)[at] / 65535
                        : k < 3 ? linear[((const stbi_uc *)codes)[at]]
                                : (float)((const stbi_uc *)codes)[at] / 255;
        image->pixels[i] = (pr_color){values[0], values[1], values[2]};
        if (image->alpha)
            image->alpha[i] = values[3];
    }
}

static pr_status decode_codes(stream *in, bool is_data, pr_image *image, pr_error *error)
{
    /* Only decoding shows whether a PNG file names a colour that is clear. */
    const int channels = in->file->data[0] == '\x89' ? 4 : 3;
    if (channels == 4 && !(image->alpha = pr_allocate((size_t)image->width * image->height, sizeof *image->alpha)))
        return PR_FAIL_MEMORY(error);
    int width, height;
    void *codes = is_data ? (void *)stbi_load_16_from_callbacks(&callbacks, in, &width, &height, NULL, channels)
                          : (void *)stbi_load_from_callbacks(&callbacks, in, &width, &height, NULL, channels);
    const bool whole = codes && !in->overrun && (unsigned)width == image->width && (unsigned)height == image->height;
    if (whole)
        unpack_codes(codes, (size_t)channels, is_data, image);
    stbi_image_free(codes);
    return whole ? PR_OK : refuse(in, error);
}

/* PNG, JPEG or Radiance HDR. The error doesn't name the file. */
static pr_status decode_with_stb(const pr_bytes *file, bool is_data, pr_image *image, pr_error *error)
{
    const stbi_uc *data = (const stbi_uc *)file->data;
    int width, height;
    if (!stbi_info_from_memory(data, (int)file->size, &width, &height, NULL))
        return PR_FAIL(error, PR_BAD_INPUT, "this is not a PNG, JPEG, Radiance HDR or OpenEXR image that can be read");
    PR_TRY(pr_image_create((unsigned)width, (unsigned)height, image, error));
    stream in = {.file = file, .is_hdr = stbi_is_hdr_from_memory(data, (int)file->size)};
    return in.is_hdr ? decode_hdr(&in, image, error) : decode_codes(&in, is_data, image, error);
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

typedef enum { AS_LIGHT, AS_COLORS, AS_DATA } image_use;

/* Drops an alpha that isn't wanted or hides nothing. */
static void settle_alpha(pr_image *image, bool is_wanted, bool is_premultiplied)
{
    bool is_opaque = true;
    for (size_t i = 0; is_wanted && image->alpha && i < (size_t)image->width * image->height; i++) {
        const float alpha = image->alpha[i] = image->alpha[i] > 1e-6f ? fminf(image->alpha[i], 1) : 0;
        is_opaque &= alpha == 1;
        if (is_premultiplied && alpha > 0)
            image->pixels[i] = pr_color_scale(image->pixels[i], 1 / alpha);
    }
    if (is_opaque) {
        free(image->alpha);
        image->alpha = NULL;
    }
}

static pr_status decode(const pr_bytes *file, image_use use, pr_image *image, pr_error *error)
{
    const bool is_exr = file->size >= 4 && memcmp(file->data, "\x76\x2f\x31\x01", 4) == 0;
    PR_TRY(is_exr ? pr_exr_decode(file, image, error) : decode_with_stb(file, use == AS_DATA, image, error));
    settle_alpha(image, use != AS_LIGHT, is_exr);
    return check_pixels(image, error);
}

static pr_status read_image(const pr_image_file *named, image_use use, pr_image *image, pr_error *error)
{
    *image = (pr_image){0};
    pr_bytes file = {named->data, named->size};
    if (!named->data)
        PR_TRY(pr_file_read(named->path, MAX_IMAGE_BYTES, &file, error));
    const pr_status status = decode(&file, use, image, error);
    if (!named->data)
        free(file.data);
    return pr_name_place(status, named->path, error);
}

pr_status pr_image_read(const char *path, pr_image *image, pr_error *error)
{
    return read_image(&(pr_image_file){.path = path}, AS_LIGHT, image, error);
}

pr_status pr_image_read_named(const pr_image_file *file, pr_image *image, pr_error *error)
{
    return pr_name_place(read_image(file, AS_LIGHT, image, error), file->place, error);
}

pr_status pr_image_read_texture(const pr_image_file *file, bool is_data, pr_image *image, pr_error *error)
{
    const pr_status status = read_image(file, is_data ? AS_DATA : AS_COLORS, image, error);
    return file->place ? pr_name_place(status, file->place, error) : status;
}
