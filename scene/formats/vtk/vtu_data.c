/* An array starts with its byte count or, if compressed, with the number of its blocks, their size, the size of the
 * last (0 if that is full), and the compressed size of each. A block is a zlib stream, a raw LZ4 block or an .xz
 * stream. */
#include "scene/formats/vtk/vtu_data.h"

#include "lib/base/threads.h"

#include <libdeflate.h>
#include <limits.h>
#include <lz4.h>
#include <lzma.h>

/* None can shrink data by more than its best ratio. */
static const struct {
    const char *name;
    size_t best_ratio;
} compressors[] = {[PR_VTU_ZLIB] = {"a zlib", 1032}, [PR_VTU_LZ4] = {"an LZ4", 255}, [PR_VTU_LZMA] = {"an LZMA", 8192}};

/* Enough for the dictionary of xz's highest level. */
enum { LZMA_MEMORY = 80 << 20 };

/* What is kept from one block to the next. Zeroed, it is ready. */
typedef struct {
    struct libdeflate_decompressor *zlib;
    lzma_stream lzma;
} decompressor;

typedef struct {
    size_t size;
    size_t blocks, block_size;
} array_header;

static pr_status cut_short(pr_error *error)
{
    return PR_FAIL(error, PR_BAD_INPUT, "the data ends before all the bytes that its header promises");
}

/* Each character's value plus one, and 0 for those that are not base64. */
static const unsigned char base64_values[256] = {
    ['A'] = 1, 2,  3,  4,  5,          6,  7,  8,  9,  10, 11,         12, 13, 14, 15,         16,
    17,        18, 19, 20, 21,         22, 23, 24, 25, 26, ['a'] = 27, 28, 29, 30, 31,         32,
    33,        34, 35, 36, 37,         38, 39, 40, 41, 42, 43,         44, 45, 46, 47,         48,
    49,        50, 51, 52, ['0'] = 53, 54, 55, 56, 57, 58, 59,         60, 61, 62, ['+'] = 63, ['/'] = 64};

/* False unless all four characters are digits. */
static bool decode_quartet(const char *text, char out[3])
{
    uint32_t bits = 0;
    for (int i = 0; i < 4; i++)
        bits |= (base64_values[(unsigned char)text[i]] - 1u) << (18 - 6 * i);
    for (int i = 0; i < 3; i++)
        out[i] = (char)(bits >> (16 - 8 * i));
    return bits >> 24 == 0;
}

/* Padding may come in the middle, since writers may encode a header apart from its data. */
static pr_status decode_base64(pr_vtu_stream *stream, char *out, size_t size, pr_error *error)
{
    pr_vtu_stream s = *stream;
    for (const char *const out_end = out + size; out < out_end; s.at++) {
        while (s.bit_count == 0 && out_end - out > 3 && s.end - s.at >= 4 && decode_quartet(s.at, out)) {
            s.at += 4;
            out += 3;
        }
        if (s.at == s.end || *s.at == '<')
            return cut_short(error);
        const unsigned value = base64_values[(unsigned char)*s.at];
        if (value > 0) {
            s.bits = s.bits << 6 | (value - 1);
            s.bit_count += 6;
            if (s.bit_count >= 8) {
                s.bit_count -= 8;
                *out++ = (char)(s.bits >> s.bit_count);
            }
        } else if (*s.at == '=') {
            s.bit_count = 0;
        } else if (!pr_is_space(*s.at)) {
            return PR_FAIL(error, PR_BAD_INPUT, "the byte 0x%02x is not base64", (unsigned char)*s.at);
        }
    }
    *stream = s;
    return PR_OK;
}

static size_t bytes_left(const pr_vtu_stream *stream)
{
    return (size_t)(stream->end - stream->at);
}

/* Points `bytes` at the next `size` bytes. Decoded bytes are in `*owned`, and replace any before. */
static pr_status take_bytes(pr_vtu_stream *stream, size_t size, const char **bytes, void **owned, pr_error *error)
{
    if (size > bytes_left(stream))
        return cut_short(error);
    if (!stream->base64) {
        *bytes = stream->at;
        stream->at += size;
        return PR_OK;
    }
    free(*owned);
    *bytes = *owned = pr_allocate(size, 1);
    return *owned ? decode_base64(stream, *owned, size, error) : PR_FAIL_MEMORY(error);
}

static pr_status take_size(const pr_vtu_layout *layout, pr_vtu_stream *stream, size_t *size, pr_error *error)
{
    char bytes[8] = {0};
    if (layout->header_size > bytes_left(stream))
        return cut_short(error);
    if (stream->base64) {
        PR_TRY(decode_base64(stream, bytes, layout->header_size, error));
    } else {
        memcpy(bytes, stream->at, layout->header_size);
        stream->at += layout->header_size;
    }
    *size = (size_t)pr_load_unsigned(bytes, layout->header_size, layout->big_endian);
    return PR_OK;
}

static pr_status take_header(const pr_vtu_layout *layout, pr_vtu_stream *stream, array_header *header, pr_error *error)
{
    *header = (array_header){0};
    if (layout->compressor == PR_VTU_UNCOMPRESSED) {
        PR_TRY(take_size(layout, stream, &header->size, error));
        return header->size > bytes_left(stream) ? cut_short(error) : PR_OK;
    }
    size_t last;
    PR_TRY(take_size(layout, stream, &header->blocks, error));
    PR_TRY(take_size(layout, stream, &header->block_size, error));
    PR_TRY(take_size(layout, stream, &last, error));
    if (header->blocks == 0)
        return PR_OK;
    if (last > header->block_size)
        return PR_FAIL(error, PR_BAD_INPUT, "the last compressed block is larger than the others");
    last = last > 0 ? last : header->block_size;
    if (header->blocks > bytes_left(stream) / layout->header_size ||
        __builtin_mul_overflow(header->blocks - 1, header->block_size, &header->size) ||
        __builtin_add_overflow(header->size, last, &header->size) ||
        header->size / compressors[layout->compressor].best_ratio > bytes_left(stream))
        return PR_FAIL(error, PR_BAD_INPUT, "its header promises more than the compressed data could hold");
    return PR_OK;
}

static pr_status inflate_zlib(decompressor *state, pr_span packed, char *out, size_t size)
{
    if (!state->zlib && !(state->zlib = libdeflate_alloc_decompressor()))
        return PR_NO_MEMORY;
    const enum libdeflate_result result =
        libdeflate_zlib_decompress(state->zlib, packed.text, packed.length, out, size, NULL);
    return result == LIBDEFLATE_SUCCESS ? PR_OK : PR_BAD_INPUT;
}

static pr_status inflate_lz4(pr_span packed, char *out, size_t size)
{
    if (packed.length > INT_MAX || size > INT_MAX)
        return PR_BAD_INPUT;
    return LZ4_decompress_safe(packed.text, out, (int)packed.length, (int)size) == (int)size ? PR_OK : PR_BAD_INPUT;
}

static pr_status inflate_lzma(lzma_stream *lzma, pr_span packed, char *out, size_t size)
{
    lzma_ret result = lzma_stream_decoder(lzma, LZMA_MEMORY, 0);
    lzma->next_in = (const uint8_t *)packed.text;
    lzma->avail_in = packed.length;
    lzma->next_out = (uint8_t *)out;
    lzma->avail_out = size;
    if (result == LZMA_OK)
        result = lzma_code(lzma, LZMA_FINISH);
    if (result == LZMA_MEM_ERROR)
        return PR_NO_MEMORY;
    return result == LZMA_STREAM_END && lzma->avail_out == 0 ? PR_OK : PR_BAD_INPUT;
}

static pr_status inflate_block(pr_vtu_compressor kind, decompressor *state, pr_span packed, char *out, size_t size)
{
    if (kind == PR_VTU_ZLIB)
        return inflate_zlib(state, packed, out, size);
    return kind == PR_VTU_LZ4 ? inflate_lz4(packed, out, size) : inflate_lzma(&state->lzma, packed, out, size);
}

/* Blocks are taken from the stream so many at a time, and then inflated on all the threads. */
enum { BLOCKS_AT_ONCE = 256, LEAST_SHARED_BYTES = 1 << 18 };

typedef struct {
    pr_span packed;
    void *decoded; /* from base64 */
    char *out;
    size_t size;
    pr_status status;
} block;

static pr_status inflate_together(pr_vtu_compressor kind, block *blocks, size_t count, unsigned threads,
                                  pr_error *error)
{
#pragma omp parallel num_threads(pr_thread_count(threads)) if (count > 1 && count * blocks->size >= LEAST_SHARED_BYTES)
    {
        decompressor state = {0};
#pragma omp for schedule(dynamic)
        for (size_t i = 0; i < count; i++)
            blocks[i].status = inflate_block(kind, &state, blocks[i].packed, blocks[i].out, blocks[i].size);
        libdeflate_free_decompressor(state.zlib);
        lzma_end(&state.lzma);
    }
    for (const block *one = blocks; one < blocks + count; one++) {
        if (one->status == PR_BAD_INPUT)
            return PR_FAIL(error, PR_BAD_INPUT,
                           "%s block is damaged, or does not expand to the %zu bytes that it promises",
                           compressors[kind].name, one->size);
        if (one->status != PR_OK)
            return PR_FAIL_MEMORY(error);
    }
    return PR_OK;
}

static pr_status inflate_blocks(const pr_dataset_builder *builder, const pr_vtu_layout *layout, pr_vtu_stream stream,
                                const array_header *header, char *out, block blocks[BLOCKS_AT_ONCE])
{
    pr_error *error = builder->error;
    pr_vtu_stream sizes = stream;
    size_t packed_size;
    for (size_t i = 0; i < header->blocks; i++)
        PR_TRY(take_size(layout, &stream, &packed_size, error));
    for (size_t i = 0; i < header->blocks; i++) {
        block *one = &blocks[i % BLOCKS_AT_ONCE];
        const size_t start = i * header->block_size, taken = i % BLOCKS_AT_ONCE + 1;
        one->out = out + start;
        one->size = i + 1 < header->blocks ? header->block_size : header->size - start;
        PR_TRY(take_size(layout, &sizes, &one->packed.length, error));
        PR_TRY(take_bytes(&stream, one->packed.length, &one->packed.text, &one->decoded, error));
        if (taken == BLOCKS_AT_ONCE || i + 1 == header->blocks)
            PR_TRY(inflate_together(layout->compressor, blocks, taken, builder->options->threads, error));
    }
    return PR_OK;
}

/* The size is checked before anything is unpacked, so that a compression bomb costs nothing. */
pr_status pr_vtu_unpack(pr_dataset_builder *builder, const pr_vtu_layout *layout, pr_vtu_stream stream, size_t most,
                        pr_vtk_array *array)
{
    pr_error *error = builder->error;
    array_header header;
    PR_TRY(take_header(layout, &stream, &header, error));
    array->big_endian = layout->big_endian;
    array->count = array->type.kind == PR_VTK_BIT ? 8 * header.size : header.size / array->type.size;
    if (layout->compressor != PR_VTU_UNCOMPRESSED && header.size > pr_vtk_byte_count(array->type, most))
        return PR_FAIL(error, PR_BAD_INPUT, "it holds %zu bytes, too many for its %zu numbers", header.size, most);
    /* What the numbers will become is spent later, but must not be unpacked now if it can't be. */
    PR_TRY(pr_builder_spend(builder, header.size, 1));
    PR_TRY(pr_builder_afford(builder, array->count, array->count == most ? sizeof(double) : sizeof(uint32_t)));
    if (layout->compressor == PR_VTU_UNCOMPRESSED)
        return take_bytes(&stream, header.size, &array->data, &array->owned, error);
    array->data = array->owned = pr_allocate(header.size, 1);
    if (!array->owned)
        return PR_FAIL_MEMORY(error);
    block blocks[BLOCKS_AT_ONCE] = {0};
    const pr_status status = inflate_blocks(builder, layout, stream, &header, array->owned, blocks);
    for (size_t i = 0; i < BLOCKS_AT_ONCE; i++)
        free(blocks[i].decoded);
    return status;
}
