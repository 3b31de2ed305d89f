/* A file that is written beside its target, and takes the target's place once it is whole.
 *
 * An existing target keeps its mode, and a symbolic link keeps pointing where it did. Devices and pipes are written
 * directly. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    bool unnamed;             /* the temporary file gets its name only when it is whole */
    char target[PATH_MAX];    /* with its symbolic links followed */
    char temporary[PATH_MAX]; /* empty if there is no such name */
} pr_replacement;

/* The file that writing to `path` would replace. Unlike realpath, this also follows a link to one that doesn't exist.
 */
bool pr_replacement_target(const char *path, char target[PATH_MAX]);

/* `file` starts zeroed. NULL is standard output. Close it whether or not this succeeds. */
bool pr_replacement_open(pr_replacement *file, const char *path);

/* Puts the file in place. If `durable`, waits until it is on the disk. */
bool pr_replacement_commit(pr_replacement *file, bool durable);

/* Unless it has been committed, the target is left as it was. */
void pr_replacement_close(pr_replacement *file);
