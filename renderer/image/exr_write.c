#include <openexr.h>
#include <string.h>

#include "renderer/image/exr.h"
#include "scene/io/output.h"

typedef struct {
    int32_t width, height;
    const pr_exr_channel *channels;
    size_t count;
} exr_layout;

/* A failed write is kept in the output, which gives the reason when it is committed. */
static int64_t write_bytes(exr_const_context_t context, void *output, const void *data, uint64_t size, uint64_t offset,
                           exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    pr_output_write_at(output, offset, data, size);
    return (int64_t)size;
}

static void keep_quiet(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code, (void)message;
}

static exr_result_t write_header(exr_context_t context, const exr_layout *layout)
{
    int part;
    exr_result_t result = exr_add_part(context, NULL, EXR_STORAGE_SCANLINE, &part);
    if (result == EXR_ERR_SUCCESS)
        result = exr_initialize_required_attr_simple(context, 0, layout->width, layout->height, EXR_COMPRESSION_ZIP);
    for (size_t i = 0; i < layout->count && result == EXR_ERR_SUCCESS; i++)
        result = exr_add_channel(context, 0, layout->channels[i].name,
                                 layout->channels[i].whole ? EXR_PIXEL_UINT : EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    return result == EXR_ERR_SUCCESS ? exr_write_header(context) : result;
}

/* The library sorts the channels by name. */
static void point_at_row(exr_coding_channel_info_t *coding, const exr_layout *layout, int32_t row)
{
    const pr_exr_channel *channel = layout->channels;
    while (strcmp(channel->name, coding->channel_name) != 0)
        channel++;
    coding->user_pixel_stride = (int32_t)channel->stride;
    coding->user_line_stride = coding->user_pixel_stride * layout->width;
    coding->encode_from_ptr = (const uint8_t *)channel->first + (size_t)row * (size_t)coding->user_line_stride;
}

/* Writes the chunk that starts at `*row`, and moves that on to the next. */
static exr_result_t write_chunk(exr_context_t context, const exr_layout *layout, int32_t *row)
{
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_write_scanline_chunk_info(context, 0, *row, &chunk);
    if (result == EXR_ERR_SUCCESS)
        result = exr_encoding_initialize(context, 0, &chunk, &encoder);
    if (result != EXR_ERR_SUCCESS)
        return result;
    for (int i = 0; i < encoder.channel_count; i++)
        point_at_row(&encoder.channels[i], layout, *row);
    result = exr_encoding_choose_default_routines(context, 0, &encoder);
    if (result == EXR_ERR_SUCCESS)
        result = exr_encoding_run(context, 0, &encoder);
    exr_encoding_destroy(context, &encoder);
    *row += chunk.height;
    return result;
}

static exr_result_t encode(const exr_layout *layout, pr_output *output)
{
    exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
    setup.user_data = output;
    setup.write_fn = write_bytes;
    setup.error_handler_fn = keep_quiet;
    setup.zip_level = 2;
    exr_context_t context = NULL;
    exr_result_t result = exr_start_write(&context, "image", EXR_WRITE_FILE_DIRECTLY, &setup);
    if (result != EXR_ERR_SUCCESS)
        return result;
    result = write_header(context, layout);
    for (int32_t row = 0; row < layout->height && result == EXR_ERR_SUCCESS;)
        result = write_chunk(context, layout, &row);
    const exr_result_t finished = exr_finish(&context);
    return result == EXR_ERR_SUCCESS ? finished : result;
}

pr_status pr_exr_write(const char *path, unsigned width, unsigned height, const pr_exr_channel *channels, size_t count,
                       pr_error *error)
{
    pr_output *output;
    PR_TRY(pr_output_open(path, &output, error));
    const exr_result_t result = encode(&(exr_layout){(int32_t)width, (int32_t)height, channels, count}, output);
    if (result == EXR_ERR_SUCCESS)
        return pr_output_commit(output, error);
    pr_output_discard(output);
    return PR_FAIL(error, result == EXR_ERR_OUT_OF_MEMORY ? PR_NO_MEMORY : PR_IO_ERROR, "%s: cannot write: %s", path,
                   exr_get_default_error_message(result));
}
