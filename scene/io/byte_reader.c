#include "scene/io/byte_reader.h"

#include "lib/base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

pr_status pr_byte_reader_open(const char *path, pr_byte_reader *source, pr_error *error)
{
    struct stat about;
    *source = (pr_byte_reader){0};
    const bool exists = stat(path, &about) == 0;
    if (exists && !S_ISREG(about.st_mode)) /* merely opening a pipe would disturb its writer */
        return PR_FAIL(error, PR_BAD_INPUT, "%s: not a regular file", path);
    const int descriptor = exists ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return PR_FAIL(error, PR_IO_ERROR, "%s: can't open: %s", path, strerror(errno));
    *source = (pr_byte_reader){.path = path, .descriptor = descriptor, .size = (size_t)about.st_size};
    return PR_OK;
}

pr_status pr_byte_reader_read(const pr_byte_reader *source, size_t offset, size_t size, void *buffer, pr_error *error)
{
    if (offset > source->size || size > source->size - offset)
        return PR_FAIL(error, PR_BAD_INPUT, "the file is cut short");
    if (!source->path) {
        memcpy(buffer, source->data + offset, size);
        return PR_OK;
    }
    for (size_t done = 0; done < size;) {
        const ssize_t got = pread(source->descriptor, (char *)buffer + done, size - done, (off_t)(offset + done));
        if (got == 0)
            return PR_FAIL(error, PR_IO_ERROR, "the file shrank while it was being read");
        if (got < 0 && errno != EINTR)
            return PR_FAIL(error, PR_IO_ERROR, "can't read: %s", strerror(errno));
        done += got > 0 ? (size_t)got : 0;
    }
    return PR_OK;
}

void pr_byte_reader_close(pr_byte_reader *source)
{
    if (source->path)
        close(source->descriptor);
    *source = (pr_byte_reader){0};
}
