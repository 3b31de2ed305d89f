#include "scene/io/output.h"

#include "lib/base/array.h"
#include "scene/io/number.h"
#include "scene/io/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_ATTEMPTS = 1000 };

struct pr_output {
    FILE *stream;
    int failure; /* the first errno */
    bool durable;
    bool unnamed;             /* the temporary file gets its name only when it is whole */
    char name[PATH_MAX];      /* for messages */
    char target[PATH_MAX];    /* the name with its symbolic links followed */
    char temporary[PATH_MAX]; /* empty if there is no such name */
};

static void note_failure(pr_output *output, bool failed)
{
    if (failed && output->failure == 0)
        output->failure = errno ? errno : EIO;
}

/* Writes `name` as seen from the folder of `file`, which may be `result` itself. Failures set errno, here and below. */
static bool place_beside(const char *file, const char *name, char result[PATH_MAX])
{
    const size_t folder = name[0] == '/' ? 0 : (size_t)(pr_path_name(file) - file), size = strlen(name) + 1;
    if (folder + size > PATH_MAX) {
        errno = ENAMETOOLONG;
        return false;
    }
    memmove(result, file, folder);
    memcpy(result + folder, name, size);
    return true;
}

/* Such a name means an open file, which a rename would cut off from whoever opened it. */
static bool names_descriptor(const char *path)
{
    return strncmp(path, "/proc/", 6) == 0 || strncmp(path, "/dev/fd/", 8) == 0;
}

/* Unlike realpath, this also follows a link to a file that doesn't exist yet. */
static bool follow_links(char path[PATH_MAX])
{
    for (int i = 0; i < MOST_LINKS; i++) {
        char link[PATH_MAX];
        const ssize_t length = names_descriptor(path) ? -1 : readlink(path, link, sizeof link - 1);
        if (length < 0)
            return true;
        link[length] = '\0';
        if (!place_beside(path, link, path))
            return false;
    }
    errno = ELOOP;
    return false;
}

/* Gives an unused name beside the target to the open file `unnamed`, or to a new file if that is negative. */
static int name_temporary(pr_output *output, int unnamed)
{
    char source[32];
    snprintf(source, sizeof source, "/proc/self/fd/%d", unnamed);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".patchray-%ld-%d.tmp", (long)getpid(), attempt);
        if (!place_beside(output->target, name, output->temporary))
            break;
        const int result = unnamed < 0 ? open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
                                       : linkat(AT_FDCWD, source, AT_FDCWD, output->temporary, AT_SYMLINK_FOLLOW);
        if (result >= 0)
            return result;
        if (errno != EEXIST)
            break;
    }
    output->temporary[0] = '\0';
    return -1;
}

/* A file with no name leaves nothing behind if the program is killed. Not every file system has them. */
static int create_temporary(pr_output *output)
{
    char folder[PATH_MAX];
    const bool possible = access("/proc/self/fd", X_OK) == 0 && place_beside(output->target, ".", folder);
    const int descriptor = possible ? open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
    output->unnamed = descriptor >= 0;
    return output->unnamed ? descriptor : name_temporary(output, -1);
}

static int open_descriptor(pr_output *output, const char *path)
{
    if (!place_beside("", path, output->target) || !follow_links(output->target))
        return -1;
    struct stat about;
    if (stat(output->target, &about) != 0)
        return errno == ENOENT && pr_path_name(path)[0] ? create_temporary(output) : -1;
    if (!S_ISREG(about.st_mode) || names_descriptor(output->target))
        return open(output->target, O_WRONLY | O_CLOEXEC | (S_ISREG(about.st_mode) ? O_APPEND : 0));
    if (access(output->target, W_OK) != 0)
        return -1;
    const int descriptor = create_temporary(output);
    if (descriptor >= 0)
        fchmod(descriptor, about.st_mode & 0777); /* some file systems have no modes */
    return descriptor;
}

static pr_status open_stream(pr_output *output, const char *path, pr_error *error)
{
    const bool standard = pr_path_is_standard(path);
    snprintf(output->name, sizeof output->name, "%s", standard ? "standard output" : path);
    if (standard || strcmp(path, "/dev/stdout") == 0) {
        output->stream = stdout;
        return PR_OK;
    }
    const int descriptor = open_descriptor(output, path);
    output->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (output->stream)
        return PR_OK;
    pr_error_set(error, PR_IO_ERROR, "%s: can't write: %s", path, strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return PR_IO_ERROR;
}

pr_status pr_output_open(const char *path, pr_output **output, pr_error *error)
{
    *output = pr_allocate_zeroed(1, sizeof **output);
    if (!*output)
        return PR_FAIL_MEMORY(error);
    const pr_status status = open_stream(*output, path, error);
    if (status != PR_OK) {
        pr_output_discard(*output);
        *output = NULL;
    }
    return status;
}

pr_status pr_output_probe(const char *path, pr_error *error)
{
    /* Opening and closing a named pipe would end its reader. */
    struct stat about;
    if (pr_path_is_standard(path) || (stat(path, &about) == 0 && S_ISFIFO(about.st_mode)))
        return PR_OK;
    pr_output *output;
    PR_TRY(pr_output_open(path, &output, error));
    pr_output_discard(output);
    return PR_OK;
}

void pr_output_write(pr_output *output, const void *data, size_t size)
{
    if (output->failure == 0 && size > 0)
        note_failure(output, fwrite_unlocked(data, 1, size, output->stream) != size);
}

void pr_output_text(pr_output *output, const char *text)
{
    pr_output_write(output, text, strlen(text));
}

void pr_output_double(pr_output *output, double value)
{
    char text[PR_NUMBER_SIZE];
    pr_output_write(output, text, pr_format_double(value, text));
}

void pr_output_printf(pr_output *output, const char *format, ...)
{
    if (output->failure != 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    note_failure(output, vfprintf(output->stream, format, arguments) < 0);
    va_end(arguments);
}

void pr_output_flush(pr_output *output)
{
    note_failure(output, fflush(output->stream) != 0);
}

void pr_output_write_at(pr_output *output, uint64_t offset, const void *data, size_t size)
{
    if (output->failure == 0 && ftello(output->stream) != (off_t)offset)
        note_failure(output, fseeko(output->stream, (off_t)offset, SEEK_SET) != 0);
    pr_output_write(output, data, size);
}

bool pr_output_failed(const pr_output *output)
{
    return output->failure != 0;
}

void pr_output_make_durable(pr_output *output)
{
    output->durable = true;
}

static void close_stream(pr_output *output)
{
    if (output->stream && output->stream != stdout)
        note_failure(output, fclose(output->stream) != 0);
    output->stream = NULL;
}

/* A rename lasts through a power cut only once its folder is on the disk. Not every file system can promise that. */
static void sync_folder(const char *file)
{
    char folder[PATH_MAX];
    const int descriptor = place_beside(file, ".", folder) ? open(folder, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

pr_status pr_output_commit(pr_output *output, pr_error *error)
{
    const bool replaces = output->unnamed || output->temporary[0] != '\0';
    pr_output_flush(output);
    if (replaces && output->durable)
        note_failure(output, fsync(fileno(output->stream)) != 0);
    if (output->unnamed && output->failure == 0)
        note_failure(output, name_temporary(output, fileno(output->stream)) < 0);
    close_stream(output);
    if (replaces && output->failure == 0)
        note_failure(output, rename(output->temporary, output->target) != 0);
    pr_status status = PR_OK;
    if (output->failure != 0)
        status = PR_FAIL(error, PR_IO_ERROR, "%s: can't write: %s", output->name, strerror(output->failure));
    else
        output->temporary[0] = '\0';
    if (status == PR_OK && replaces && output->durable)
        sync_folder(output->target);
    pr_output_discard(output);
    return status;
}

void pr_output_discard(pr_output *output)
{
    if (!output)
        return;
    close_stream(output);
    if (output->temporary[0])
        unlink(output->temporary);
    free(output);
}
