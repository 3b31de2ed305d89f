/* Writing PNG files: stb_image_write lays them out, and libdeflate compresses them. */
#include <libdeflate.h>
#include <stdlib.h>

#include "lib/base/array.h"
#include "renderer/image/picture.h"
#include "scene/io/output.h"

/* stb forgets this block if its next allocation fails. */
static _Thread_local unsigned char *last_compressed;

/* The analyser is given only stb's declarations: its code is not ours to answer for. */
#ifndef __clang_analyzer__
static unsigned char *compress(const unsigned char *data, int size, int *compressed_size, int level)
{
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(level);
    const size_t room = compressor ? libdeflate_zlib_compress_bound(compressor, (size_t)size) : 0;
    unsigned char *compressed = compressor ? malloc(room) : NULL;
    if (compressed)
        *compressed_size = (int)libdeflate_zlib_compress(compressor, data, (size_t)size, compressed, room);
    libdeflate_free_compressor(compressor);
    return last_compressed = compressed;
}

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBIW_MALLOC(size) pr_allocate_aligned((size_t)(size), 1)
#define STBIW_REALLOC realloc
#define STBIW_FREE free
#define STBIW_ZLIB_COMPRESS compress
#define STBIW_CRC32(data, size) libdeflate_crc32(0, (data), (size_t)(size))
#endif
#define STBI_WRITE_NO_STDIO
#pragma GCC diagnostic ignored "-Wunused-function" /* stb declares what these options leave out */
#include <stb_image_write.h>

/* Left to itself, stb tries all five filters on every row, which takes longer than a quick render. */
__attribute__((constructor)) static void configure_stb(void)
{
    enum { FILTER_UP = 2 };
    stbi_write_force_png_filter = FILTER_UP;
    stbi_write_png_compression_level = 2;
}

typedef struct {
    pr_bytes bytes; /* empty if memory ran out */
    unsigned dpi;
} png_file;

static void append(png_file *file, const void *data, size_t size)
{
    memcpy(file->bytes.data + file->bytes.size, data, size);
    file->bytes.size += size;
}

static void put_big_endian(uint32_t number, unsigned char *bytes)
{
    for (int i = 0; i < 4; i++)
        bytes[i] = (unsigned char)(number >> (24 - 8 * i));
}

enum { DENSITY_SIZE = 21 };

/* The pHYs chunk has pixels to a metre, across and down. */
static void write_density(png_file *file)
{
    unsigned char chunk[DENSITY_SIZE] = {0, 0, 0, 9, 'p', 'H', 'Y', 's', [16] = 1};
    const uint32_t density = (uint32_t)(file->dpi / 0.0254 + 0.5);
    put_big_endian(density, chunk + 8);
    put_big_endian(density, chunk + 12);
    put_big_endian(libdeflate_crc32(0, chunk + 4, 13), chunk + 17);
    append(file, chunk, sizeof chunk);
}

/* stb gives the whole file in one call. Our own chunks go after its header. */
static void write_file(void *context, void *data, int size)
{
    enum { HEADER_SIZE = 8 + 25 };
    static const unsigned char srgb_chunk[] = {0, 0, 0, 1, 's', 'R', 'G', 'B', 0, 0xae, 0xce, 0x1c, 0xe9};
    png_file *file = context;
    file->bytes.data = pr_allocate_zeroed((size_t)size + sizeof srgb_chunk + DENSITY_SIZE + 1, 1);
    if (!file->bytes.data)
        return;
    append(file, data, HEADER_SIZE);
    append(file, srgb_chunk, sizeof srgb_chunk);
    if (file->dpi > 0)
        write_density(file);
    append(file, (const char *)data + HEADER_SIZE, (size_t)size - HEADER_SIZE);
}

static bool encode(const pr_picture *picture, bool with_alpha, png_file *file)
{
    const int width = (int)picture->width, height = (int)picture->height;
    if (with_alpha)
        return stbi_write_png_to_func(write_file, file, width, height, 4, picture->pixels, 0);
    const size_t count = (size_t)picture->width * picture->height;
    uint8_t(*colors)[3] = pr_allocate_aligned(count, sizeof *colors);
    for (size_t i = 0; colors && i < count; i++) {
        const pr_pixel pixel = picture->pixels[i];
        colors[i][0] = pixel.r;
        colors[i][1] = pixel.g;
        colors[i][2] = pixel.b;
    }
    const bool encoded = colors && stbi_write_png_to_func(write_file, file, width, height, 3, colors, 0);
    free(colors);
    return encoded;
}

pr_status pr_png_encode(const pr_picture *picture, bool with_alpha, unsigned dpi, pr_bytes *png, pr_error *error)
{
    png_file file = {.dpi = dpi};
    last_compressed = NULL;
    const bool encoded = encode(picture, with_alpha, &file);
    if (!encoded)
        free(last_compressed);
    *png = file.bytes;
    return encoded && png->data ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_png_save(const char *path, pr_bytes png, pr_error *error)
{
    pr_output *output;
    PR_TRY(pr_output_open(path, &output, error));
    pr_output_write(output, png.data, png.size);
    return pr_output_commit(output, error);
}

pr_status pr_png_write(const char *path, const pr_picture *picture, bool with_alpha, unsigned dpi, pr_error *error)
{
    pr_bytes png;
    pr_status status = pr_png_encode(picture, with_alpha, dpi, &png, error);
    if (status == PR_OK)
        status = pr_png_save(path, png, error);
    free(png.data);
    return status;
}
