#include "lib/os/events.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

int pr_event_open(void)
{
    return eventfd(0, EFD_CLOEXEC);
}

void pr_event_raise(int event)
{
    eventfd_write(event, 1);
}

void pr_event_wait(int event)
{
    eventfd_t count;
    TEMP_FAILURE_RETRY(eventfd_read(event, &count));
}

int pr_notifier_open(void)
{
    return inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
}

/* Adds the folder of `path`, or if that is gone, the nearest above it, to see it come back. Cuts `path` short. */
static bool add_folder(int notifier, char path[PATH_MAX])
{
    const uint32_t kinds = IN_CLOSE_WRITE | IN_MOVE | IN_CREATE | IN_DELETE | IN_ATTRIB | IN_MOVE_SELF;
    for (char *slash = strrchr(path, '/'); slash; slash = strrchr(path, '/')) {
        *slash = '\0';
        if (inotify_add_watch(notifier, slash == path ? "/" : path, kinds) >= 0)
            return true;
        if (errno != ENOENT)
            return false;
    }
    return inotify_add_watch(notifier, ".", kinds) >= 0;
}

/* A symbolic link may change at either end, and one that leads to nothing has no far end to watch. */
bool pr_notifier_add(int notifier, const char *path)
{
    char copy[PATH_MAX];
    struct stat link;
    snprintf(copy, sizeof copy, "%s", path);
    const bool has_near_end = add_folder(notifier, copy);
    return (realpath(path, copy) ? add_folder(notifier, copy) : lstat(path, &link) != 0) && has_near_end;
}

bool pr_notifier_sleep(int notifier, int event, int milliseconds)
{
    struct pollfd awaited[] = {{.fd = event, .events = POLLIN}, {.fd = notifier, .events = POLLIN}};
    poll(awaited, 2, milliseconds);
    char dropped[4096];
    while (notifier >= 0 && read(notifier, dropped, sizeof dropped) > 0)
        continue;
    return awaited[0].revents == 0;
}

void pr_condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

bool pr_condition_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds)
{
    const time_t whole = (time_t)seconds;
    const struct timespec end = {whole, (long)(1e9 * (seconds - (double)whole))};
    return pthread_cond_timedwait(condition, lock, &end) == 0;
}
