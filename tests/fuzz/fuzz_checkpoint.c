/* Any bytes give a film of finite sums, or an error and a film with no samples. */
#include "renderer/film/checkpoint.h"
#include "scene/io/binary.h"
#include "scene/io/file.h"
#include "tests/fuzz/fuzz.h"

#include <libdeflate.h>
#include <math.h>

enum { WIDTH = 33, HEIGHT = 2, FIRST_TEXT = 40 };

/* Writes at `end` the checksum of the bytes from `start`. */
static void sign(pr_bytes bytes, size_t start, size_t end)
{
    if (start > end || end + 4 > bytes.size)
        return;
    const uint32_t crc = libdeflate_crc32(0, bytes.data + start, end - start);
    for (size_t i = 0; i < 4; i++)
        bytes.data[end + i] = (char)(crc >> 8 * i);
}

/* No mutation would get past the checksums by itself. */
static void repair_checksums(pr_bytes bytes)
{
    size_t end = FIRST_TEXT;
    for (int text = 0; text < 2; text++) {
        if (end + 4 > bytes.size)
            return;
        end += 4 + pr_load_unsigned(bytes.data + end, 4, false);
    }
    sign(bytes, 0, end);
    sign(bytes, end + 4, bytes.size - 4);
}

static void read_checkpoint(pr_bytes bytes)
{
    static const pr_render_identity expected = {.options = "--size=33x2"};
    pr_film film;
    REQUIRE(pr_film_create(WIDTH, HEIGHT, PR_PLAIN_CHANNELS, &film, NULL) == PR_OK);
    FILE *stream = fmemopen(bytes.data, bytes.size, "r");
    REQUIRE(stream);
    pr_checkpoint_label label;
    pr_error error = {0};
    const pr_status status = pr_checkpoint_read(stream, &expected, &label, &film, &error);
    REQUIRE(status == error.status);
    REQUIRE(status != PR_OK || strlen(label.maker) < sizeof label.maker);
    for (unsigned tile = 0; tile < film.tile_count; tile++) {
        REQUIRE(status == PR_OK || film.samples[tile] == 0);
        for (size_t i = 0; film.samples[tile] > 0 && i < pr_film_block_length(&film); i++)
            REQUIRE(isfinite(pr_film_block(&film, tile)[i]));
    }
    fclose(stream);
    pr_film_free(&film);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pr_bytes bytes;
    REQUIRE(pr_bytes_copy(data, size, &bytes, NULL) == PR_OK);
    read_checkpoint(bytes);
    repair_checksums(bytes);
    read_checkpoint(bytes);
    free(bytes.data);
    return 0;
}
