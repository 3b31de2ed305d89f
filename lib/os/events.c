#include "lib/os/events.h"

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/os/native.h"
#include "lib/os/system.h"

bool pr_event_open(pr_event *event)
{
    int ends[2];
    const bool opened = pr_open_socket_pair(ends);
    *event = opened ? (pr_event){ends[0], ends[1]} : (pr_event){-1, -1};
    if (opened)
        fcntl(event->raised, F_SETFL, O_NONBLOCK);
    return opened;
}

void pr_event_close(pr_event event)
{
    close(event.awaited);
    close(event.raised);
}

/* If there is no room for the byte, the event is raised already. */
void pr_event_raise(pr_event event)
{
    const int failure = errno;
    PR_UNINTERRUPTED(write(event.raised, "", 1));
    errno = failure;
}

void pr_event_wait(pr_event event)
{
    char dropped[4096];
    PR_UNINTERRUPTED(read(event.awaited, dropped, sizeof dropped));
}

/* Adds the folder of `path`, or if that is gone, the nearest above it, to see it come back. Cuts `path` short. */
static bool add_folder(int notifier, char path[PATH_MAX])
{
    for (char *slash = strrchr(path, '/'); slash; slash = strrchr(path, '/')) {
        *slash = '\0';
        if (pr_notifier_add_folder(notifier, slash == path ? "/" : path))
            return true;
        if (errno != ENOENT)
            return false;
    }
    return pr_notifier_add_folder(notifier, ".");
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

bool pr_notifier_sleep(int notifier, pr_event event, int milliseconds)
{
    struct pollfd awaited[] = {{.fd = event.awaited, .events = POLLIN}, {.fd = notifier, .events = POLLIN}};
    poll(awaited, 2, milliseconds);
    char dropped[4096];
    while (notifier >= 0 && read(notifier, dropped, sizeof dropped) > 0)
        continue;
    return awaited[0].revents == 0;
}

/* Not every system lets a condition use the monotonic clock, so the time is carried over to the calendar's. */
bool pr_condition_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds)
{
    struct timespec end;
    clock_gettime(CLOCK_REALTIME, &end);
    const double ahead = 1e-9 * (double)end.tv_nsec + seconds - pr_monotonic_seconds(), whole = floor(ahead);
    end = (struct timespec){end.tv_sec + (time_t)whole, (long)(1e9 * (ahead - whole))};
    return pthread_cond_timedwait(condition, lock, &end) == 0;
}
