/* Noticing that files have been saved.
 *
 * An editor may write in place, rename a new file over the old, or remove the old one first. So it is the folders that
 * are watched, and any event there is only a reason to compare each file with its stamp. */
#pragma once

#include "lib/base/array.h"
#include "lib/os/events.h"
#include "lib/os/file.h"
#include "scene/io/file.h"

typedef struct {
    char *path;
    pr_file_status stamp; /* zeroed if there was no such file */
} pr_watched_file;

typedef struct {
    PR_ARRAY(pr_watched_file) files;
    int events; /* a notifier; -1 if the system has none to give, and then the files are polled */
} pr_watch;

void pr_watch_free(pr_watch *watch);

/* Adds a file as it is now, unless it is there. */
void pr_watch_add(pr_watch *watch, const char *path);

/* Forgets all files, and returns a listener that adds each as it is at that moment. Stamping a file before it is read
 * makes a save during the reading count as a change. */
pr_file_listener pr_watch_restart(pr_watch *watch);

/* Sleeps until a file differs from its stamp and has settled, and returns true; or until the event `interrupt` is
 * raised, and returns false. */
bool pr_watch_wait(pr_watch *watch, pr_event interrupt);
