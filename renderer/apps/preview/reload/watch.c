#include "renderer/apps/preview/reload/watch.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "scene/io/path.h"

/* In milliseconds: how long files must stay the same for a save to be over, and how often they are polled. */
enum { SETTLING_TIME = 50, POLLING_TIME = 500 };

pr_watch pr_watch_create(void)
{
    return (pr_watch){.events = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
}

static void forget_files(pr_watch *watch)
{
    while (watch->files.count > 0)
        free(watch->files.items[--watch->files.count].path);
}

void pr_watch_free(pr_watch *watch)
{
    forget_files(watch);
    free(watch->files.items);
    if (watch->events >= 0)
        close(watch->events);
}

static struct stat stamp_of(const char *path)
{
    struct stat stamp;
    return stat(path, &stamp) == 0 ? stamp : (struct stat){0};
}

/* A pipe can't be read a second time. */
static void add_file(void *context, const char *path)
{
    pr_watch *watch = context;
    for (size_t i = 0; i < watch->files.count; i++)
        if (strcmp(watch->files.items[i].path, path) == 0)
            return;
    const struct stat stamp = stamp_of(path);
    char *copy = pr_path_is_standard(path) || S_ISFIFO(stamp.st_mode) ? NULL : strdup(path);
    if (copy && !PR_PUSH(&watch->files, (pr_watched_file){copy, stamp}))
        free(copy);
}

pr_file_listener pr_watch_restart(pr_watch *watch)
{
    forget_files(watch);
    return (pr_file_listener){add_file, watch};
}

/* Stamps every file afresh, and returns whether any has changed. Unlike its time of modification, no program can set a
 * file's time of change. */
static bool restamp(pr_watch *watch)
{
    bool changed = false;
    for (size_t i = 0; i < watch->files.count; i++) {
        pr_watched_file *file = &watch->files.items[i];
        const struct stat was = file->stamp, now = stamp_of(file->path);
        changed = changed || now.st_dev != was.st_dev || now.st_ino != was.st_ino || now.st_size != was.st_size ||
                  now.st_ctim.tv_sec != was.st_ctim.tv_sec || now.st_ctim.tv_nsec != was.st_ctim.tv_nsec;
        file->stamp = now;
    }
    return changed;
}

/* Watches the folder of `path`, or if that is gone, the nearest above it, to see it come back. Cuts `path` short. */
static bool watch_folder(int events, char path[PATH_MAX])
{
    const uint32_t kinds = IN_CLOSE_WRITE | IN_MOVE | IN_CREATE | IN_DELETE | IN_ATTRIB | IN_MOVE_SELF;
    for (char *slash = strrchr(path, '/'); slash; slash = strrchr(path, '/')) {
        *slash = '\0';
        if (inotify_add_watch(events, slash == path ? "/" : path, kinds) >= 0)
            return true;
        if (errno != ENOENT)
            return false;
    }
    return inotify_add_watch(events, ".", kinds) >= 0;
}

/* A symbolic link may change at either end. False if some file has to be polled, as a link to nothing has. */
static bool watch_folders(const pr_watch *watch)
{
    bool all = true;
    for (size_t i = 0; i < watch->files.count; i++) {
        const pr_watched_file *file = &watch->files.items[i];
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s", file->path);
        all = watch_folder(watch->events, path) && all;
        struct stat link;
        if (realpath(file->path, path))
            all = watch_folder(watch->events, path) && all;
        else if (lstat(file->path, &link) == 0)
            all = false;
    }
    return all;
}

/* Sleeps until there is an event or the time is up, and drops the events. False if it is interrupted. */
static bool sleep_on(int events, int interrupt, int milliseconds)
{
    struct pollfd sources[] = {{.fd = interrupt, .events = POLLIN}, {.fd = events, .events = POLLIN}};
    poll(sources, PR_COUNT_OF(sources), milliseconds);
    char dropped[4096];
    while (events >= 0 && read(events, dropped, sizeof dropped) > 0)
        continue;
    return sources[0].revents == 0;
}

bool pr_watch_wait(pr_watch *watch, int interrupt)
{
    for (;;) {
        const bool notified = watch_folders(watch);
        if (restamp(watch))
            break;
        /* The pause keeps a busy folder from keeping this thread busy. */
        if (!sleep_on(watch->events, interrupt, notified ? -1 : POLLING_TIME) ||
            !sleep_on(-1, interrupt, SETTLING_TIME))
            return false;
    }
    /* The stamps are new, so an interrupt must not hide the change. */
    while (sleep_on(-1, interrupt, SETTLING_TIME) && restamp(watch))
        continue;
    return true;
}
