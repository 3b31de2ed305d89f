/* A program that this one starts and talks to, over a channel that is the child's standard input. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

/* Zeroed, there is none. */
typedef struct {
    int id, channel;
    long parent; /* which a forked copy of the parent is not */
} pr_child;

/* Finds a file by its `relative` path from the program or library that holds this code. Another owner's is ignored. */
bool pr_find_own_file(const char *relative, char path[PATH_MAX]);

/* A descriptor of a file with no name that holds these bytes, or -1. */
int pr_memory_file(const char *label, const void *data, size_t size);

/* A path by which to open a descriptor's file again, even if that has no name by now. */
void pr_descriptor_path(int descriptor, char path[PATH_MAX]);

/* The child prints nothing, and gets none of the terminal's signals. */
bool pr_child_start(const char *path, const char *name, pr_child *child);

/* The same, for a program that is in memory. */
bool pr_child_start_copy(const void *program, size_t size, const char *name, pr_child *child);

/* Ends the child, and returns its exit status or minus the signal that ended it. A forked copy of the parent only lets
 * go of it. */
int pr_child_stop(pr_child *child);

/* Sends all the bytes, and with them a descriptor, unless that is negative. */
bool pr_channel_send(int channel, const void *data, size_t size, int descriptor);

/* Returns how many bytes have come: 0 if none do in time, or -1 if the other end is gone. `descriptor`, which may be
 * NULL, is set if one comes too. */
ptrdiff_t pr_channel_receive(int channel, void *data, size_t size, int milliseconds, int *descriptor);

/* For the child: closes what else it has inherited, and returns its end of the channel. */
int pr_child_begin(void);

/* From now on it may map this much more than it began with, and ends when it has computed for this long. */
void pr_child_limit(size_t bytes, double seconds);
