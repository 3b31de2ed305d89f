/* See native.h. */
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lib/os/events.h"
#include "lib/os/file.h"
#include "lib/os/memory.h"
#include "lib/os/native.h"

const char pr_descriptor_folder[] = "/proc/self/fd";

bool pr_own_path(char path[PATH_MAX])
{
    Dl_info symbol;
    struct link_map *object;
    return dladdr1(pr_descriptor_folder, &symbol, (void **)&object, RTLD_DL_LINKMAP) &&
           realpath(object->l_name[0] ? object->l_name : "/proc/self/exe", path);
}

int pr_open_private(const char *label, char name[PATH_MAX])
{
    name[0] = '\0';
    return memfd_create(label, MFD_CLOEXEC);
}

int pr_open_unnamed(const char *folder)
{
    return access(pr_descriptor_folder, X_OK) == 0 ? open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
}

bool pr_open_socket_pair(int ends[2])
{
    return socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0;
}

void pr_close_from(int first)
{
#ifdef SYS_close_range
    syscall(SYS_close_range, first, UINT_MAX, 0);
#else
    (void)first;
#endif
}

const char *pr_trusted_variable(const char *name)
{
    return secure_getenv(name);
}

int pr_notifier_open(void)
{
    return inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
}

bool pr_notifier_add_folder(int notifier, const char *folder)
{
    const uint32_t kinds = IN_CLOSE_WRITE | IN_MOVE | IN_CREATE | IN_DELETE | IN_ATTRIB | IN_MOVE_SELF;
    return inotify_add_watch(notifier, folder, kinds) >= 0;
}

/* A file system may lack either way. */
bool pr_rename_exclusively(const char *from, const char *to)
{
    return renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0 || (errno != EEXIST && link(from, to) == 0);
}

/* The advice covers every page that the block touches, since a mapping in parts can't be moved by realloc. */
void pr_advise_huge_pages(void *block, size_t size)
{
    const size_t before = (uintptr_t)block % (size_t)getpagesize();
    madvise((char *)block - before, before + size, MADV_HUGEPAGE);
}

void *pr_malloc_aligned(size_t alignment, size_t size)
{
    return aligned_alloc(alignment, size);
}
