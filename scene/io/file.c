#include "scene/io/file.h"

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "scene/io/path.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef PR_ARRAY(char) byte_array;

static pr_status too_large(size_t limit, pr_error *error)
{
    if (limit % (1 << 20) == 0)
        return PR_FAIL(error, PR_BAD_INPUT, "larger than the limit of %zu MiB", limit >> 20);
    return PR_FAIL(error, PR_BAD_INPUT, "larger than the limit of %zu bytes", limit);
}

static pr_status read_all(int descriptor, size_t limit, byte_array *buffer, pr_error *error)
{
    struct stat about;
    size_t expected = 1 << 16;
    if (fstat(descriptor, &about) == 0 && S_ISREG(about.st_mode)) {
        if ((uint64_t)about.st_size > limit)
            return too_large(limit, error);
        expected = (size_t)about.st_size;
    }
    for (;;) {
        /* Two spare bytes: one in which to find the end of the file, and one for the NUL. */
        if (!PR_RESERVE(buffer, (buffer->count > expected ? buffer->count : expected) + 2) || !buffer->items)
            return PR_FAIL_MEMORY(error);
        const size_t room = buffer->capacity - buffer->count - 1, most = 1 << 26;
        const ssize_t got = read(descriptor, buffer->items + buffer->count, room < most ? room : most);
        if (got == 0)
            break;
        if (got < 0 && errno != EINTR)
            return PR_FAIL(error, PR_IO_ERROR, "can't read: %s", strerror(errno));
        buffer->count += got > 0 ? (size_t)got : 0;
        if (buffer->count > limit)
            return too_large(limit, error);
    }
    buffer->items[buffer->count] = '\0';
    return PR_OK;
}

pr_status pr_file_read(const char *path, size_t limit, pr_bytes *bytes, pr_error *error)
{
    *bytes = (pr_bytes){0};
    const bool standard = pr_path_is_standard(path);
    const int descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return PR_FAIL(error, PR_IO_ERROR, "%s: can't open: %s", path, strerror(errno));
    byte_array buffer = {0};
    const pr_status status = read_all(descriptor, limit, &buffer, error);
    if (!standard)
        close(descriptor);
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
