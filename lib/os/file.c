#include "lib/os/file.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/os/native.h"

#ifdef __APPLE__
#define st_ctim st_ctimespec
#endif

static pr_file_status describe(const struct stat *about)
{
    const mode_t mode = about->st_mode;
    const pr_file_kind special = S_ISDIR(mode) ? PR_FOLDER : S_ISFIFO(mode) || S_ISSOCK(mode) ? PR_PIPE : PR_DEVICE;
    return (pr_file_status){S_ISREG(mode) ? PR_REGULAR_FILE : special, (uint64_t)about->st_size,
                            (uint64_t)about->st_dev, about->st_ino,
                            (uint64_t)about->st_ctim.tv_sec * 1000000000 + (uint64_t)about->st_ctim.tv_nsec};
}

pr_file_status pr_file_status_of(const char *path)
{
    struct stat about;
    return stat(path, &about) == 0 ? describe(&about) : (pr_file_status){0};
}

pr_file_status pr_descriptor_status(int descriptor)
{
    struct stat about;
    return fstat(descriptor, &about) == 0 ? describe(&about) : (pr_file_status){0};
}

int pr_descriptor_open(const char *path)
{
    return path ? open(path, O_RDONLY | O_CLOEXEC) : fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0);
}

void pr_descriptor_close(int descriptor)
{
    if (descriptor >= 0)
        close(descriptor);
}

ptrdiff_t pr_descriptor_read(int descriptor, void *buffer, size_t size)
{
    return PR_UNINTERRUPTED(read(descriptor, buffer, size));
}

ptrdiff_t pr_descriptor_read_at(int descriptor, uint64_t offset, void *buffer, size_t size)
{
    return PR_UNINTERRUPTED(pread(descriptor, buffer, size, (off_t)offset));
}

void pr_current_folder(char *folder, size_t size)
{
    if (getcwd(folder, size - 1))
        memcpy(folder + strlen(folder), "/", 2);
    else
        folder[0] = '\0';
}

bool pr_list_folder(const char *path, bool (*visit)(void *context, const char *name), void *context)
{
    DIR *folder = opendir(path);
    bool goes_on = true;
    for (const struct dirent *entry; folder && goes_on && (entry = readdir(folder));)
        goes_on = visit(context, entry->d_name);
    if (folder)
        closedir(folder);
    return goes_on;
}
