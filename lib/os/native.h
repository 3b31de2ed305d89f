/* For lib/os alone: what Linux does in a way of its own. linux.c has those ways, and posix.c is its twin for every
 * other system that follows POSIX. */
#pragma once

#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

/* The result of a system call, which is made again whenever a signal cuts it short. */
#define PR_UNINTERRUPTED(call)                                                                                         \
    ({                                                                                                                 \
        ptrdiff_t result_;                                                                                             \
        while ((result_ = (call)) < 0 && errno == EINTR)                                                               \
            continue;                                                                                                  \
        result_;                                                                                                       \
    })

/* The folder in which each open descriptor has a name. */
extern const char pr_descriptor_folder[];

/* The real path of the program or library that holds this code. */
bool pr_own_path(char path[PATH_MAX]);

/* Creates a file for this process's own use. `name` is its path, to unlink, or "" if it has none. */
int pr_open_private(const char *label, char name[PATH_MAX]);

/* Creates a file that has no name until it is linked into `folder`. Negative where that can't be done. */
int pr_open_unnamed(const char *folder);

/* Two sockets that are joined to each other, and that no child inherits. */
bool pr_open_socket_pair(int ends[2]);

/* Closes every descriptor from `first` on. */
void pr_close_from(int first);

/* As getenv, but NULL in a program that has more rights than its user. */
const char *pr_trusted_variable(const char *name);

/* Makes the notifier hear of changes in one folder. */
bool pr_notifier_add_folder(int notifier, const char *folder);
