#include "scene/io/file.h"

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/os/file.h"
#include "scene/io/path.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

typedef PR_ARRAY(char) byte_array;

static pr_status too_large(size_t limit, pr_error *error)
{
    if (limit % (1 << 20) == 0)
        return PR_FAIL(error, PR_BAD_INPUT, "larger than the limit of %zu MiB", limit >> 20);
    return PR_FAIL(error, PR_BAD_INPUT, "larger than the limit of %zu bytes", limit);
}

static pr_status read_all(int descriptor, size_t limit, byte_array *buffer, pr_error *error)
{
    const pr_file_status about = pr_descriptor_status(descriptor);
    if (about.kind == PR_REGULAR_FILE && about.size > limit)
        return too_large(limit, error);
    const size_t expected = about.kind == PR_REGULAR_FILE ? (size_t)about.size : 1 << 16;
    for (;;) {
        /* Two spare bytes: one in which to find the end of the file, and one for the NUL. */
        if (!PR_RESERVE(buffer, (buffer->count > expected ? buffer->count : expected) + 2) || !buffer->items)
            return PR_FAIL_MEMORY(error);
        const size_t room = buffer->capacity - buffer->count - 1, most = 1 << 26;
        const ptrdiff_t got = pr_descriptor_read(descriptor, buffer->items + buffer->count, room < most ? room : most);
        if (got == 0)
            break;
        if (got < 0)
            return PR_FAIL(error, PR_IO_ERROR, "can't read: %s", strerror(errno));
        buffer->count += (size_t)got;
        if (buffer->count > limit)
            return too_large(limit, error);
    }
    buffer->items[buffer->count] = '\0';
    return PR_OK;
}

pr_status pr_file_read(const char *path, size_t limit, pr_bytes *bytes, pr_error *error)
{
    *bytes = (pr_bytes){0};
    const int descriptor = pr_descriptor_open(pr_path_is_standard(path) ? NULL : path);
    if (descriptor < 0)
        return PR_FAIL(error, PR_IO_ERROR, "%s: can't open: %s", pr_input_name(path), strerror(errno));
    byte_array buffer = {0};
    const pr_status status = read_all(descriptor, limit, &buffer, error);
    pr_descriptor_close(descriptor);
    if (status != PR_OK) {
        free(buffer.items);
        pr_error_prefix(error, "%s", pr_input_name(path));
        return status;
    }
    *bytes = (pr_bytes){buffer.items, buffer.count};
    return PR_OK;
}

const char *pr_input_name(const char *path)
{
    return pr_path_is_standard(path) ? "standard input" : path;
}

pr_status pr_bytes_copy(const void *data, size_t size, pr_bytes *bytes, pr_error *error)
{
    *bytes = (pr_bytes){pr_allocate(size + 1, 1), size};
    if (!bytes->data)
        return PR_FAIL_MEMORY(error);
    if (size > 0)
        memcpy(bytes->data, data, size);
    bytes->data[size] = '\0';
    return PR_OK;
}
