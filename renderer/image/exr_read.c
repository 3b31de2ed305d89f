#include <openexr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "renderer/image/exr.h"
#include "scene/description/settings/settings.h"

typedef struct {
    const pr_bytes *file;
    pr_image *image;
    exr_context_t context;
    exr_attr_box2i_t data, display; /* the image is the display window, and is black where it has no data */
    bool grey, has_alpha;
    char reason[200]; /* the library's first complaint */
} exr_reader;

static int64_t read_bytes(exr_const_context_t context, void *user, void *data, uint64_t size, uint64_t offset,
                          exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    const pr_bytes *file = ((const exr_reader *)user)->file;
    if (offset >= file->size)
        return 0;
    size = size < file->size - offset ? size : file->size - offset;
    memcpy(data, file->data + offset, size);
    return (int64_t)size;
}

static int64_t file_size(exr_const_context_t context, void *user)
{
    (void)context;
    return (int64_t)((const exr_reader *)user)->file->size;
}

static void note_reason(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)code;
    void *user = NULL;
    exr_reader *reader = context && exr_get_user_data(context, &user) == EXR_ERR_SUCCESS ? user : NULL;
    if (reader && !reader->reason[0])
        snprintf(reader->reason, sizeof reader->reason, "%s", message);
}

static pr_status check(const exr_reader *reader, exr_result_t result, pr_error *error)
{
    if (result == EXR_ERR_SUCCESS)
        return PR_OK;
    if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED)
        return PR_FAIL(error, PR_UNSUPPORTED, "its compression can't be read; save it with ZIP or PIZ");
    return PR_FAIL(error, PR_BAD_INPUT, "the image is damaged or cut short (%s)",
                   reader->reason[0] ? reader->reason : exr_get_default_error_message(result));
}

enum { ALPHA = 3 };

/* Which of red, green, blue and alpha a channel is, or -1. */
static int primary_of(const char *name, bool grey)
{
    if (strcmp(name, "A") == 0)
        return ALPHA;
    const char *primaries = grey ? "Y" : "RGB", *found = name[0] && !name[1] ? strchr(primaries, name[0]) : NULL;
    return found ? (int)(found - primaries) : -1;
}

static pr_status choose_channels(exr_reader *reader, pr_error *error)
{
    const exr_attr_chlist_t *list;
    PR_TRY(check(reader, exr_get_channels(reader->context, 0, &list), error));
    int colors = 0, greys = 0;
    for (int i = 0; i < list->num_channels; i++) {
        if (list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1)
            return PR_FAIL(error, PR_UNSUPPORTED, "it has subsampled channels; save it as RGB");
        const int primary = primary_of(list->entries[i].name.str, false);
        colors += primary >= 0 && primary != ALPHA;
        greys += primary_of(list->entries[i].name.str, true) == 0;
        reader->has_alpha |= primary == ALPHA;
    }
    reader->grey = colors < 3;
    return colors == 3 || greys == 1 ? PR_OK : PR_FAIL(error, PR_BAD_INPUT, "it has no channels R, G and B, nor Y");
}

/* Every channel is decoded, as floats, into a plane of its own: the library's shortcuts assume that none is skipped. */
static exr_result_t decode_planes(const exr_reader *reader, exr_decode_pipeline_t *decoder, float *planes)
{
    const exr_chunk_info_t *chunk = &decoder->chunk;
    for (int i = 0; i < decoder->channel_count; i++) {
        exr_coding_channel_info_t *channel = &decoder->channels[i];
        channel->decode_to_ptr = (uint8_t *)(planes + (size_t)i * (size_t)chunk->width * (size_t)chunk->height);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = sizeof(float);
        channel->user_pixel_stride = sizeof(float);
        channel->user_line_stride = chunk->width * (int32_t)sizeof(float);
    }
    const exr_result_t result = exr_decoding_choose_default_routines(reader->context, 0, decoder);
    /* A chunk that compression would not shrink is stored as it is, which OpenEXR 3.1 overlooks for B44. */
    if (chunk->packed_size == chunk->unpacked_size)
        decoder->decompress_fn = NULL;
    return result == EXR_ERR_SUCCESS ? exr_decoding_run(reader->context, 0, decoder) : result;
}

static void copy_plane(const exr_reader *reader, const exr_coding_channel_info_t *channel, int64_t left, int64_t top)
{
    const int primary = primary_of(channel->channel_name, reader->grey);
    const pr_image *image = reader->image;
    for (int64_t y = top < 0 ? -top : 0; primary >= 0 && y < channel->height && top + y < image->height; y++)
        for (int64_t x = left < 0 ? -left : 0; x < channel->width && left + x < image->width; x++) {
            const int64_t place = (top + y) * image->width + left + x;
            pr_color *pixel = &image->pixels[place];
            float *primaries[] = {&pixel->r, &pixel->g, &pixel->b};
            memcpy(primary == ALPHA ? &image->alpha[place] : primaries[primary],
                   channel->decode_to_ptr + (size_t)(y * channel->width + x) * sizeof(float), sizeof(float));
            if (reader->grey && primary != ALPHA)
                *pixel = pr_grey(pixel->r);
        }
}

static pr_status read_chunk(const exr_reader *reader, const exr_chunk_info_t *chunk, int64_t left, int64_t top,
                            pr_error *error)
{
    exr_decode_pipeline_t decoder = EXR_DECODE_PIPELINE_INITIALIZER;
    PR_TRY(check(reader, exr_decoding_initialize(reader->context, 0, chunk, &decoder), error));
    float *planes = pr_allocate_zeroed((size_t)chunk->width * (size_t)chunk->height,
                                       (size_t)decoder.channel_count * sizeof *planes);
    const pr_status status =
        planes ? check(reader, decode_planes(reader, &decoder, planes), error) : PR_FAIL_MEMORY(error);
    for (int i = 0; i < decoder.channel_count && status == PR_OK; i++)
        copy_plane(reader, &decoder.channels[i], left, top);
    free(planes);
    exr_decoding_destroy(reader->context, &decoder);
    return status;
}

static pr_status read_chunks(const exr_reader *reader, bool tiled, pr_error *error)
{
    const exr_attr_box2i_t *data = &reader->data;
    const int64_t columns = (int64_t)data->max.x - data->min.x + 1, rows = (int64_t)data->max.y - data->min.y + 1;
    int32_t width = (int32_t)columns, height = 0;
    PR_TRY(check(reader,
                 tiled ? exr_get_tile_sizes(reader->context, 0, 0, 0, &width, &height)
                       : exr_get_scanlines_per_chunk(reader->context, 0, &height),
                 error));
    if (width < 1 || height < 1)
        return check(reader, EXR_ERR_FILE_BAD_HEADER, error);
    for (int64_t top = 0; top < rows; top += height)
        for (int64_t left = 0; left < columns; left += width) {
            exr_chunk_info_t chunk;
            PR_TRY(check(reader,
                         tiled ? exr_read_tile_chunk_info(reader->context, 0, (int)(left / width), (int)(top / height),
                                                          0, 0, &chunk)
                               : exr_read_scanline_chunk_info(reader->context, 0, (int)(data->min.y + top), &chunk),
                         error));
            PR_TRY(read_chunk(reader, &chunk, left + data->min.x - reader->display.min.x,
                              top + data->min.y - reader->display.min.y, error));
        }
    return PR_OK;
}

static unsigned extent(int32_t first, int32_t last)
{
    return (unsigned)last - (unsigned)first + 1;
}

static pr_status read_part(exr_reader *reader, pr_error *error)
{
    exr_storage_t storage;
    PR_TRY(check(reader, exr_get_storage(reader->context, 0, &storage), error));
    PR_TRY(check(reader, exr_get_data_window(reader->context, 0, &reader->data), error));
    PR_TRY(check(reader, exr_get_display_window(reader->context, 0, &reader->display), error));
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return PR_FAIL(error, PR_UNSUPPORTED, "it is a deep image; save it as a flat one");
    PR_TRY(choose_channels(reader, error));
    const exr_attr_box2i_t data = reader->data, display = reader->display;
    pr_image *image = reader->image;
    PR_TRY(pr_check_image_size(extent(data.min.x, data.max.x), extent(data.min.y, data.max.y), error));
    PR_TRY(pr_image_create(extent(display.min.x, display.max.x), extent(display.min.y, display.max.y), image, error));
    if (memcmp(&data, &display, sizeof data) != 0)
        memset(image->pixels, 0, (size_t)image->width * image->height * sizeof *image->pixels);
    if (reader->has_alpha &&
        !(image->alpha = pr_allocate_zeroed((size_t)image->width * image->height, sizeof *image->alpha)))
        return PR_FAIL_MEMORY(error);
    return read_chunks(reader, storage == EXR_STORAGE_TILED, error);
}

pr_status pr_exr_decode(const pr_bytes *file, pr_image *image, pr_error *error)
{
    exr_reader reader = {.file = file, .image = image};
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.user_data = &reader;
    setup.read_fn = read_bytes;
    setup.size_fn = file_size;
    setup.error_handler_fn = note_reason;
    PR_TRY(check(&reader, exr_start_read(&reader.context, "image", &setup), error));
    const pr_status status = read_part(&reader, error);
    exr_finish(&reader.context);
    return status;
}
