/* The twin of linux.c. See native.h. */
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lib/os/events.h"
#include "lib/os/file.h"
#include "lib/os/memory.h"
#include "lib/os/native.h"

enum { MOST_DESCRIPTORS = 1 << 16 };

const char pr_descriptor_folder[] = "/dev/fd";

/* Some systems give a program's name as it was typed, which is no path if it was found along PATH. */
bool pr_own_path(char path[PATH_MAX])
{
    Dl_info symbol;
    return dladdr(pr_descriptor_folder, &symbol) && strchr(symbol.dli_fname, '/') && realpath(symbol.dli_fname, path);
}

int pr_open_private(const char *label, char name[PATH_MAX])
{
    const char *folder = pr_trusted_variable("TMPDIR");
    snprintf(name, PATH_MAX, "%s/%s-XXXXXX", folder && *folder ? folder : P_tmpdir, label);
    return mkostemp(name, O_CLOEXEC);
}

int pr_open_unnamed(const char *folder)
{
    (void)folder;
    return -1;
}

bool pr_open_socket_pair(int ends[2])
{
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return false;
    for (int i = 0; i < 2; i++)
        fcntl(ends[i], F_SETFD, FD_CLOEXEC);
    return true;
}

void pr_close_from(int first)
{
    const long limit = sysconf(_SC_OPEN_MAX);
    for (int descriptor = first; descriptor < MOST_DESCRIPTORS && (limit < 0 || descriptor < limit); descriptor++)
        close(descriptor);
}

const char *pr_trusted_variable(const char *name)
{
    return getuid() == geteuid() && getgid() == getegid() ? getenv(name) : NULL;
}

int pr_notifier_open(void)
{
    errno = ENOSYS;
    return -1;
}

bool pr_notifier_add_folder(int notifier, const char *folder)
{
    (void)notifier, (void)folder;
    errno = ENOSYS;
    return false;
}

bool pr_rename_exclusively(const char *from, const char *to)
{
    return link(from, to) == 0;
}

void pr_advise_huge_pages(void *block, size_t size)
{
    (void)block, (void)size;
}

void *pr_malloc_aligned(size_t alignment, size_t size)
{
    return aligned_alloc(alignment, size);
}
