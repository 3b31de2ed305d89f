/* Any text or NumPy file gives rows of finite numbers, until it ends or an error names it. */
#include "renderer/apps/cli/rows/row_reader.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { RAY_WIDTH = 6 };

static void read_rows(const char *path, const pr_row_format *format)
{
    static double rows[PR_ROW_BATCH * RAY_WIDTH];
    pr_row_reader *reader = NULL;
    pr_error error = {0};
    pr_status status = pr_row_reader_open(path, format, 1, &reader, &error);
    for (size_t count = 1; status == PR_OK && count > 0;) {
        status = pr_row_reader_next(reader, rows, &count, &error);
        for (size_t i = 0; status == PR_OK && i < count * format->width; i++)
            REQUIRE(isfinite(rows[i]));
    }
    REQUIRE(status == PR_OK || strncmp(error.message, path, strlen(path)) == 0);
    pr_row_reader_close(reader);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const int file = memfd_create("rows", 0);
    REQUIRE(file >= 0 && write(file, data, size) == (ssize_t)size);
    char path[32];
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    read_rows(path, &(pr_row_format){.width = 3, .columns = "x y z"});
    read_rows(path, &(pr_row_format){.width = RAY_WIDTH, .columns = "ox oy oz dx dy dz"});
    close(file);
    return 0;
}
