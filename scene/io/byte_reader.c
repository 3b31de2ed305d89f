#include "scene/io/byte_reader.h"

#include "lib/base/error.h"
#include "lib/os/file.h"

#include <errno.h>
#include <string.h>

pr_status pr_byte_reader_open(const char *path, pr_byte_reader *file, pr_error *error)
{
    *file = (pr_byte_reader){0};
    if (pr_file_is_special(path)) /* merely opening a pipe would disturb its writer */
        return PR_FAIL(error, PR_BAD_INPUT, "%s: not a regular file", path);
    const int descriptor = pr_descriptor_open(path);
    if (descriptor < 0)
        return PR_FAIL(error, PR_IO_ERROR, "%s: can't open: %s", path, strerror(errno));
    *file =
        (pr_byte_reader){.path = path, .descriptor = descriptor, .size = (size_t)pr_descriptor_status(descriptor).size};
    return PR_OK;
}

pr_status pr_byte_reader_read(const pr_byte_reader *file, size_t offset, size_t size, void *buffer, pr_error *error)
{
    if (offset > file->size || size > file->size - offset)
        return PR_FAIL(error, PR_BAD_INPUT, "the file is cut short");
    if (!file->path) {
        memcpy(buffer, file->data + offset, size);
        return PR_OK;
    }
    for (size_t done = 0; done < size;) {
        const ptrdiff_t got =
            pr_descriptor_read_at(file->descriptor, offset + done, (char *)buffer + done, size - done);
        if (got == 0)
            return PR_FAIL(error, PR_IO_ERROR, "the file shrank while it was being read");
        if (got < 0)
            return PR_FAIL(error, PR_IO_ERROR, "can't read: %s", strerror(errno));
        done += (size_t)got;
    }
    return PR_OK;
}

void pr_byte_reader_close(pr_byte_reader *file)
{
    if (file->path)
        pr_descriptor_close(file->descriptor);
    *file = (pr_byte_reader){0};
}
