#include "renderer/apps/preview/reload/watch.h"

#include <stdlib.h>
#include <string.h>

#include "scene/io/path.h"

/* In milliseconds: how long files must stay the same for a save to be over, and how often they are polled. */
enum { SETTLING_TIME = 50, POLLING_TIME = 500 };

static void forget_files(pr_watch *watch)
{
    while (watch->files.count > 0)
        free(watch->files.items[--watch->files.count].path);
}

void pr_watch_free(pr_watch *watch)
{
    forget_files(watch);
    free(watch->files.items);
    pr_descriptor_close(watch->events);
}

/* A pipe can't be read a second time. */
void pr_watch_add(pr_watch *watch, const char *path)
{
    for (size_t i = 0; i < watch->files.count; i++)
        if (strcmp(watch->files.items[i].path, path) == 0)
            return;
    const pr_file_status stamp = pr_file_status_of(path);
    char *copy = pr_path_is_standard(path) || stamp.kind == PR_PIPE ? NULL : strdup(path);
    if (copy && !PR_PUSH(&watch->files, (pr_watched_file){copy, stamp}))
        free(copy);
}

static void add_file(void *watch, const char *path)
{
    pr_watch_add(watch, path);
}

pr_file_listener pr_watch_restart(pr_watch *watch)
{
    forget_files(watch);
    return (pr_file_listener){add_file, watch};
}

/* Stamps every file afresh, and returns whether any has changed. */
static bool restamp(pr_watch *watch)
{
    bool changed = false;
    for (size_t i = 0; i < watch->files.count; i++) {
        pr_watched_file *file = &watch->files.items[i];
        const pr_file_status was = file->stamp, now = pr_file_status_of(file->path);
        changed |=
            now.device != was.device || now.inode != was.inode || now.size != was.size || now.changed != was.changed;
        file->stamp = now;
    }
    return changed;
}

/* False if some file has to be polled. */
static bool watch_folders(const pr_watch *watch)
{
    bool all = true;
    for (size_t i = 0; i < watch->files.count; i++)
        all = pr_notifier_add(watch->events, watch->files.items[i].path) && all;
    return all;
}

bool pr_watch_wait(pr_watch *watch, pr_event interrupt)
{
    for (;;) {
        const bool notified = watch_folders(watch);
        if (restamp(watch))
            break;
        /* The pause keeps a busy folder from keeping this thread busy. */
        if (!pr_notifier_sleep(watch->events, interrupt, notified ? -1 : POLLING_TIME) ||
            !pr_notifier_sleep(-1, interrupt, SETTLING_TIME))
            return false;
    }
    /* The stamps are new, so an interrupt must not hide the change. */
    while (pr_notifier_sleep(-1, interrupt, SETTLING_TIME) && restamp(watch))
        continue;
    return true;
}
