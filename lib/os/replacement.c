#include "lib/os/replacement.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/os/native.h"

enum { MOST_LINKS = 40, MOST_ATTEMPTS = 1000 };

/* Writes `name` as seen from the folder of `file`, which may be `result` itself. */
static bool place_beside(const char *file, const char *name, char result[PATH_MAX])
{
    const char *slash = strrchr(file, '/');
    const size_t folder = name[0] == '/' || !slash ? 0 : (size_t)(slash + 1 - file), size = strlen(name) + 1;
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

bool pr_replacement_target(const char *path, char target[PATH_MAX])
{
    if (!place_beside("", path, target))
        return false;
    for (int i = 0; i < MOST_LINKS; i++) {
        char link[PATH_MAX];
        const ssize_t length = names_descriptor(target) ? -1 : readlink(target, link, sizeof link - 1);
        if (length < 0)
            return true;
        link[length] = '\0';
        if (!place_beside(target, link, target))
            return false;
    }
    errno = ELOOP;
    return false;
}

/* Gives an unused name beside the target to the open file `unnamed`, or to a new file if that is negative. */
static int name_temporary(pr_replacement *file, int unnamed)
{
    char source[32];
    snprintf(source, sizeof source, "%s/%d", pr_descriptor_folder, unnamed);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".patchray-%ld-%d.tmp", (long)getpid(), attempt);
        if (!place_beside(file->target, name, file->temporary))
            break;
        const int result = unnamed < 0 ? open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)
                                       : linkat(AT_FDCWD, source, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW);
        if (result >= 0)
            return result;
        if (errno != EEXIST)
            break;
    }
    file->temporary[0] = '\0';
    return -1;
}

/* A file with no name leaves nothing behind if the program is killed. Not every file system has them. */
static int create_temporary(pr_replacement *file)
{
    char folder[PATH_MAX];
    const int descriptor = place_beside(file->target, ".", folder) ? pr_open_unnamed(folder) : -1;
    file->unnamed = descriptor >= 0;
    return file->unnamed ? descriptor : name_temporary(file, -1);
}

static int open_descriptor(pr_replacement *file, const char *path)
{
    if (!pr_replacement_target(path, file->target))
        return -1;
    struct stat about;
    if (stat(file->target, &about) != 0)
        return errno == ENOENT && path[0] && path[strlen(path) - 1] != '/' ? create_temporary(file) : -1;
    if (!S_ISREG(about.st_mode) || names_descriptor(file->target))
        return open(file->target, O_WRONLY | O_CLOEXEC | (S_ISREG(about.st_mode) ? O_APPEND : 0));
    if (access(file->target, W_OK) != 0)
        return -1;
    const int descriptor = create_temporary(file);
    if (descriptor >= 0)
        fchmod(descriptor, about.st_mode & 0777); /* some file systems have no modes */
    return descriptor;
}

bool pr_replacement_open(pr_replacement *file, const char *path)
{
    if (!path || strcmp(path, "/dev/stdout") == 0) {
        file->stream = stdout;
        return true;
    }
    const int descriptor = open_descriptor(file, path);
    file->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!file->stream && descriptor >= 0)
        close(descriptor);
    return file->stream != NULL;
}

static bool close_stream(pr_replacement *file)
{
    FILE *stream = file->stream;
    file->stream = NULL;
    return !stream || stream == stdout || fclose(stream) == 0;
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

bool pr_replacement_commit(pr_replacement *file, bool durable)
{
    if (fflush(file->stream) != 0)
        return false;
    if (!file->unnamed && !file->temporary[0])
        return close_stream(file);
    const int descriptor = fileno(file->stream);
    if ((durable && fsync(descriptor) != 0) || (file->unnamed && name_temporary(file, descriptor) < 0) ||
        !close_stream(file) || rename(file->temporary, file->target) != 0)
        return false;
    file->temporary[0] = '\0';
    if (durable)
        sync_folder(file->target);
    return true;
}

void pr_replacement_close(pr_replacement *file)
{
    close_stream(file);
    if (file->temporary[0])
        unlink(file->temporary);
}
