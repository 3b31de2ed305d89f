#include <openexr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "renderer/image/exr.h"

typedef struct {
    const pr_bytes *file;
    pr_image *image;
    exr_context_t context;
    bool grey;
    char reason[200]; /* the library's first complaint */
} exr_reader;

bool pr_is_exr(const pr_bytes *file)
{
    return file->size >= 4 && memcmp(file->data, "\x76\x2f\x31\x01", 4) == 0;
}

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

/* Which of red, green and blue a channel is, or -1. */
static int primary_of(const char *name, bool grey)
{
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
        colors += primary_of(list->entries[i].name.str, false) >= 0;
        greys += primary_of(list->entries[i].name.str, true) >= 0;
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
    return result == EXR_ERR_SUCCESS ? exr_decoding_run(reader->context, 0, decoder) : result;
}

static void copy_plane(const exr_reader *reader, const exr_coding_channel_info_t *channel, unsigned left, unsigned top)
{
    const int primary = primary_of(channel->channel_name, reader->grey);
    const pr_image *image = reader->image;
    for (unsigned y = 0; primary >= 0 && y < (unsigned)channel->height && top + y < image->height; y++)
        for (unsigned x = 0; x < (unsigned)channel->width && left + x < image->width; x++) {
            pr_color *pixel = &image->pixels[(size_t)(top + y) * image->width + left + x];
            float *primaries[] = {&pixel->r, &pixel->g, &pixel->b};
            memcpy(primaries[primary],
                   channel->decode_to_ptr + ((size_t)y * (size_t)channel->width + x) * sizeof(float), sizeof(float));
            if (reader->grey)
                *pixel = pr_grey(pixel->r);
        }
}

static pr_status read_chunk(const exr_reader *reader, const exr_chunk_info_t *chunk, unsigned left, unsigned top,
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

static pr_status read_chunks(const exr_reader *reader, bool tiled, int32_t first_row, pr_error *error)
{
    int32_t width = (int32_t)reader->image->width, height = 0;
    PR_TRY(check(reader,
                 tiled ? exr_get_tile_sizes(reader->context, 0, 0, 0, &width, &height)
                       : exr_get_scanlines_per_chunk(reader->context, 0, &height),
                 error));
    if (width < 1 || height < 1)
        return check(reader, EXR_ERR_FILE_BAD_HEADER, error);
    for (int32_t top = 0; top < (int32_t)reader->image->height; top += height)
        for (int32_t left = 0; left < (int32_t)reader->image->width; left += width) {
            exr_chunk_info_t chunk;
            PR_TRY(check(reader,
                         tiled ? exr_read_tile_chunk_info(reader->context, 0, left / width, top / height, 0, 0, &chunk)
                               : exr_read_scanline_chunk_info(reader->context, 0, first_row + top, &chunk),
                         error));
            PR_TRY(read_chunk(reader, &chunk, (unsigned)left, (unsigned)top, error));
        }
    return PR_OK;
}

static pr_status read_part(exr_reader *reader, pr_error *error)
{
    exr_storage_t storage;
    exr_attr_box2i_t window;
    PR_TRY(check(reader, exr_get_storage(reader->context, 0, &storage), error));
    PR_TRY(check(reader, exr_get_data_window(reader->context, 0, &window), error));
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED)
        return PR_FAIL(error, PR_UNSUPPORTED, "it is a deep image; save it as a flat one");
    PR_TRY(choose_channels(reader, error));
    PR_TRY(pr_image_create((unsigned)window.max.x - (unsigned)window.min.x + 1,
                           (unsigned)window.max.y - (unsigned)window.min.y + 1, reader->image, error));
    return read_chunks(reader, storage == EXR_STORAGE_TILED, window.min.y, error);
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
