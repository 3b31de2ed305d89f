#include "renderer/film/checkpoint.h"

#include <errno.h>
#include <libdeflate.h>
#include <math.h>

#include "scene/description/settings/settings.h"
#include "scene/io/binary.h"
#include "scene/io/output.h"

enum { FORMAT_VERSION = 1 };
static const char magic[] = {'P', 'R', 'A', 'Y', 'C', 'K', 'P', 'T'};

/* Stores the low `size` bytes of `value`, least first. */
static void store(char *bytes, uint64_t value, size_t size)
{
    const uint64_t little = PR_HOST_IS_BIG_ENDIAN ? __builtin_bswap64(value) : value;
    memcpy(bytes, &little, size);
}

pr_status pr_check_identity(const pr_render_identity *found, const pr_render_identity *expected, pr_error *error)
{
    if (found->input_size != expected->input_size || found->input_crc != expected->input_crc)
        return PR_FAIL(error, PR_BAD_INPUT, "it has another scene, or one whose files have changed");
    if (strcmp(found->options, expected->options) != 0)
        return PR_FAIL(error, PR_BAD_INPUT, "it has other options: '%s', not '%s'", found->options, expected->options);
    return PR_OK;
}

typedef struct {
    pr_output *output;
    uint32_t crc; /* of every byte since the last checksum */
} writer;

static void put_bytes(writer *out, const void *bytes, size_t size)
{
    out->crc = libdeflate_crc32(out->crc, bytes, size);
    pr_output_write(out->output, bytes, size);
}

static void put_number(writer *out, uint64_t value, size_t size)
{
    char bytes[8];
    store(bytes, value, size);
    put_bytes(out, bytes, size);
}

static void put_text(writer *out, const char *text)
{
    put_number(out, strlen(text), 4);
    put_bytes(out, text, strlen(text));
}

static void put_checksum(writer *out)
{
    put_number(out, out->crc, 4);
    out->crc = 0;
}

static void put_header(writer *out, const pr_checkpoint_label *label, const pr_film *film)
{
    put_bytes(out, magic, sizeof magic);
    put_number(out, FORMAT_VERSION, 4);
    put_number(out, film->width, 4);
    put_number(out, film->height, 4);
    put_number(out, film->channels, 4);
    put_number(out, label->frame, 4);
    put_number(out, label->identity.input_crc, 4);
    put_number(out, label->identity.input_size, 8);
    put_text(out, label->identity.options);
    put_text(out, label->maker);
    put_checksum(out);
}

/* The sums of one row of a tile's pixels. */
static double *tile_row(const pr_film *film, unsigned tile, unsigned y)
{
    return pr_film_block(film, tile) + (size_t)y * PR_TILE_SIDE * film->channels;
}

static void put_tile(writer *out, const pr_film *film, unsigned tile)
{
    const pr_tile area = pr_tile_at(film->width, film->height, tile);
    const size_t length = (size_t)area.width * film->channels;
    put_number(out, film->samples[tile], 4);
    for (unsigned y = 0; y < area.height && film->samples[tile] > 0; y++) {
        uint64_t row[PR_TILE_SIDE * PR_MOST_CHANNELS];
        memcpy(row, tile_row(film, tile, y), length * sizeof *row);
        for (size_t i = 0; i < length; i++)
            store((char *)&row[i], row[i], sizeof *row);
        put_bytes(out, row, length * sizeof *row);
    }
}

pr_status pr_checkpoint_save(const char *path, const pr_checkpoint_label *label, const pr_film *film, pr_error *error)
{
    writer out = {0};
    PR_TRY(pr_output_open(path, &out.output, error));
    pr_output_make_durable(out.output);
    put_header(&out, label, film);
    for (unsigned tile = 0; tile < film->tile_count; tile++)
        put_tile(&out, film, tile);
    put_checksum(&out);
    return pr_output_commit(out.output, error);
}

/* After the first fault, every read gives zeros. */
typedef struct {
    FILE *stream;
    uint32_t crc;
    const char *fault;
} reader;

static void require(reader *in, bool condition, const char *fault)
{
    if (!condition && !in->fault)
        in->fault = fault;
}

static void get_bytes(reader *in, void *bytes, size_t size)
{
    require(in, !in->fault && fread(bytes, 1, size, in->stream) == size, "it is cut short");
    if (in->fault)
        memset(bytes, 0, size);
    in->crc = libdeflate_crc32(in->crc, bytes, size);
}

static uint64_t get_number(reader *in, size_t size)
{
    char bytes[8];
    get_bytes(in, bytes, size);
    return pr_load_unsigned(bytes, size, false);
}

static void get_text(reader *in, char *text, size_t capacity)
{
    const uint64_t stated = get_number(in, 4);
    require(in, stated < capacity, "its header is too long");
    const size_t length = stated < capacity ? (size_t)stated : 0;
    get_bytes(in, text, length);
    text[length] = '\0';
}

static void get_checksum(reader *in)
{
    const uint32_t computed = in->crc;
    require(in, get_number(in, 4) == computed, "its checksum is wrong");
    in->crc = 0;
}

static pr_status outcome(const reader *in, pr_error *error)
{
    if (ferror(in->stream))
        return PR_FAIL(error, PR_IO_ERROR, "can't read: %s", strerror(errno));
    return in->fault ? PR_FAIL(error, PR_BAD_INPUT, "the checkpoint is damaged: %s", in->fault) : PR_OK;
}

static pr_status get_signature(reader *in, pr_error *error)
{
    char found[sizeof magic];
    get_bytes(in, found, sizeof found);
    if (!ferror(in->stream) && memcmp(found, magic, sizeof magic) != 0)
        return PR_FAIL(error, PR_BAD_INPUT, "this is not a checkpoint, or it is damaged");
    const unsigned version = (unsigned)get_number(in, 4);
    PR_TRY(outcome(in, error));
    if (version != FORMAT_VERSION)
        return PR_FAIL(error, PR_UNSUPPORTED, "the checkpoint is of version %u, and this patchray reads version %d",
                       version, FORMAT_VERSION);
    return PR_OK;
}

static pr_status get_header(reader *in, const pr_render_identity *expected, pr_checkpoint_label *label, pr_film *film,
                            pr_error *error)
{
    const uint64_t width = get_number(in, 4), height = get_number(in, 4), channels = get_number(in, 4);
    label->frame = (uint32_t)get_number(in, 4);
    label->identity.input_crc = (uint32_t)get_number(in, 4);
    label->identity.input_size = get_number(in, 8);
    get_text(in, label->identity.options, sizeof label->identity.options);
    get_text(in, label->maker, sizeof label->maker);
    get_checksum(in);
    PR_TRY(outcome(in, error));
    pr_status status = pr_check_identity(&label->identity, expected, error);
    if (status == PR_OK && (width != film->width || height != film->height))
        status = PR_FAIL(error, PR_BAD_INPUT, "it has another size of image");
    const bool guided = pr_is_guided(film->channels);
    if (status == PR_OK && channels != pr_film_channels(guided, false) && channels != pr_film_channels(guided, true))
        status = PR_FAIL(error, PR_BAD_INPUT, "it %s made for denoising", guided ? "was not" : "was");
    if (status != PR_OK)
        pr_error_prefix(error, "the checkpoint is of a different render");
    return status == PR_OK && channels != film->channels ? pr_film_set_channels(film, (unsigned)channels, error)
                                                         : status;
}

static void get_tile(reader *in, pr_film *film, unsigned tile)
{
    const pr_tile area = pr_tile_at(film->width, film->height, tile);
    const size_t length = (size_t)area.width * film->channels;
    film->samples[tile] = (uint32_t)get_number(in, 4);
    require(in, film->samples[tile] <= PR_MAX_SAMPLES, "a tile has too many samples");
    if (film->samples[tile] == 0)
        return;
    memset(pr_film_block(film, tile), 0, pr_film_block_length(film) * sizeof *film->sums);
    for (unsigned y = 0; y < area.height; y++) {
        double *row = tile_row(film, tile, y);
        get_bytes(in, row, length * sizeof *row);
        for (size_t i = 0; i < length; i++) {
            row[i] = pr_load_real((const char *)&row[i], sizeof *row, false);
            require(in, isfinite(row[i]), "a sum is not finite");
        }
        for (size_t i = film->channels - 1; i < length && pr_is_adaptive(film->channels); i += film->channels)
            require(in, row[i] >= 1 && row[i] <= PR_MAX_SAMPLES && row[i] == floor(row[i]),
                    "a count of samples is wrong");
    }
}

pr_status pr_checkpoint_read(FILE *stream, const pr_render_identity *expected, pr_checkpoint_label *label,
                             pr_film *film, pr_error *error)
{
    reader in = {.stream = stream};
    pr_film_clear(film);
    PR_TRY(get_signature(&in, error));
    PR_TRY(get_header(&in, expected, label, film, error));
    for (unsigned tile = 0; tile < film->tile_count; tile++)
        get_tile(&in, film, tile);
    get_checksum(&in);
    require(&in, fgetc(stream) == EOF, "it runs on past its end");
    const pr_status status = outcome(&in, error);
    if (status != PR_OK)
        pr_film_clear(film);
    return status;
}
