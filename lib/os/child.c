#include "lib/os/child.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/os/native.h"

extern char **environ; /* NOLINT(readability-redundant-declaration): only some systems declare it */

static size_t first_mapped_bytes; /* 0 if it is not known */

bool pr_find_own_file(const char *relative, char path[PATH_MAX])
{
    struct stat own, found;
    if (!pr_own_path(path) || stat(path, &own) != 0)
        return false;
    char *name = strrchr(path, '/') + 1;
    snprintf(name, (size_t)(path + PATH_MAX - name), "%s", relative);
    return stat(path, &found) == 0 && found.st_uid == own.st_uid;
}

/* It keeps clear of the standard streams' numbers, which are free if those are closed. See pr_open_private. */
static int write_private(const char *label, const void *data, size_t size, char name[PATH_MAX])
{
    const int file = pr_open_private(label, name);
    if (file < 0)
        return -1;
    size_t done = 0;
    /* The offset stays at 0, since on some systems whoever opens the descriptor's path shares it. */
    for (ssize_t written;
         done < size && (written = pwrite(file, (const char *)data + done, size - done, (off_t)done)) > 0;)
        done += (size_t)written;
    const int moved = done == size ? fcntl(file, F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
    close(file);
    if (moved < 0 && name[0])
        unlink(name);
    return moved;
}

int pr_memory_file(const char *label, const void *data, size_t size)
{
    char name[PATH_MAX];
    const int file = write_private(label, data, size, name);
    if (file >= 0 && name[0])
        unlink(name);
    return file;
}

void pr_descriptor_path(int descriptor, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s/%d", pr_descriptor_folder, descriptor);
}

/* Returns an errno. */
static int spawn(const char *path, const char *name, int channel, pid_t *id)
{
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const bool ready = posix_spawn_file_actions_adddup2(&files, channel, STDIN_FILENO) == 0 &&
                       posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) == 0 &&
                       posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO) == 0;
    const int failure =
        ready ? posix_spawn(id, path, &files, &attributes, (char *[]){(char *)name, NULL}, environ) : ENOMEM;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    return failure;
}

bool pr_child_start(const char *path, const char *name, pr_child *child)
{
    int ends[2];
    pid_t id = 0;
    if (!pr_open_socket_pair(ends))
        return false;
    const int failure = spawn(path, name, ends[1], &id);
    close(ends[1]);
    if (failure == 0)
        *child = (pr_child){id, ends[0], getpid()};
    else
        close(ends[0]);
    errno = failure;
    return failure == 0;
}

/* A file with a name can't be run while it is open for writing. */
bool pr_child_start_copy(const void *program, size_t size, const char *name, pr_child *child)
{
    char path[PATH_MAX];
    const int copy = write_private(name, program, size, path);
    if (copy < 0)
        return false;
    const bool is_named = path[0];
    if (is_named) {
        fchmod(copy, S_IRWXU);
        close(copy);
    } else {
        pr_descriptor_path(copy, path);
    }
    const bool started = pr_child_start(path, name, child);
    if (is_named)
        unlink(path);
    else
        close(copy);
    return started;
}

/* The caller's program may have collected the child itself, and then its number may be another's. */
int pr_child_stop(pr_child *child)
{
    int status = 0;
    if (child->parent == getpid() && waitpid(child->id, &status, WNOHANG) == 0) {
        kill(child->id, SIGKILL);
        PR_UNINTERRUPTED(waitpid(child->id, &status, 0));
    }
    if (child->id != 0)
        close(child->channel);
    *child = (pr_child){0};
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

typedef union {
    struct cmsghdr header;
    char bytes[CMSG_SPACE(sizeof(int))];
} descriptor_message;

bool pr_channel_send(int channel, const void *data, size_t size, int descriptor)
{
    descriptor_message control = {.bytes = {0}};
    control.header =
        (struct cmsghdr){.cmsg_len = CMSG_LEN(sizeof descriptor), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(control.bytes + CMSG_LEN(0), &descriptor, sizeof descriptor);
    for (size_t done = 0; done < size;) {
        const struct msghdr message = {.msg_iov = &(struct iovec){(char *)data + done, size - done},
                                       .msg_iovlen = 1,
                                       .msg_control = &control,
                                       .msg_controllen = descriptor >= 0 && done == 0 ? sizeof control : 0};
        const ssize_t sent = PR_UNINTERRUPTED(sendmsg(channel, &message, MSG_NOSIGNAL));
        if (sent < 0)
            return false;
        done += (size_t)sent;
    }
    return true;
}

ptrdiff_t pr_channel_receive(int channel, void *data, size_t size, int milliseconds, int *descriptor)
{
    if (PR_UNINTERRUPTED(poll(&(struct pollfd){.fd = channel, .events = POLLIN}, 1, milliseconds)) == 0)
        return 0;
    descriptor_message control;
    struct msghdr message = {.msg_iov = &(struct iovec){data, size},
                             .msg_iovlen = 1,
                             .msg_control = &control,
                             .msg_controllen = descriptor ? sizeof control : 0};
    const ssize_t got = PR_UNINTERRUPTED(recvmsg(channel, &message, 0));
    if (got > 0 && descriptor && message.msg_controllen > 0)
        memcpy(descriptor, control.bytes + CMSG_LEN(0), sizeof *descriptor);
    return got > 0 ? got : -1;
}

/* The least limit under which one more page can be mapped. It is 0 on a system that ignores the limit. */
static size_t mapped_bytes(void)
{
    struct rlimit given;
    getrlimit(RLIMIT_AS, &given);
    rlim_t low = 0, high = given.rlim_cur < (rlim_t)1 << 48 ? given.rlim_cur : (rlim_t)1 << 48;
    while (high - low > 1 << 16) {
        const rlim_t middle = low + (high - low) / 2;
        setrlimit(RLIMIT_AS, &(struct rlimit){middle, given.rlim_max});
        void *page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
        *(page == MAP_FAILED ? &low : &high) = middle;
        if (page != MAP_FAILED)
            munmap(page, 1);
    }
    setrlimit(RLIMIT_AS, &given);
    return (size_t)low;
}

int pr_child_begin(void)
{
    pr_close_from(STDERR_FILENO + 1);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    first_mapped_bytes = mapped_bytes();
    return STDIN_FILENO;
}

void pr_child_limit(size_t bytes, double seconds)
{
    struct rlimit memory;
    getrlimit(RLIMIT_AS, &memory);
    if (first_mapped_bytes > 0 && bytes < memory.rlim_max - first_mapped_bytes)
        setrlimit(RLIMIT_AS, &(struct rlimit){first_mapped_bytes + bytes, memory.rlim_max});
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = (time_t)seconds}, NULL);
}
