/* Asking about files, and reading them. Here, as in all of lib/os, a failure sets errno. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { PR_NO_FILE, PR_REGULAR_FILE, PR_FOLDER, PR_PIPE, PR_DEVICE } pr_file_kind;

typedef struct {
    pr_file_kind kind;
    uint64_t size;
    uint64_t device, inode; /* which tell one file from another */
    uint64_t changed;       /* in nanoseconds. Unlike the time of modification, no program can set it */
} pr_file_status;

/* Follows symbolic links. Zeroed if there is no such file. */
pr_file_status pr_file_status_of(const char *path);
pr_file_status pr_descriptor_status(int descriptor);

/* Whether there is something at `path` that is not a regular file. */
static inline bool pr_file_is_special(const char *path)
{
    return pr_file_status_of(path).kind > PR_REGULAR_FILE;
}

/* Opens a file for reading, or gives standard input if `path` is NULL. Negative if it fails. */
int pr_descriptor_open(const char *path);
void pr_descriptor_close(int descriptor);

/* These read at most `size` bytes, and return how many: 0 at the end of the file, and -1 if they fail. */
ptrdiff_t pr_descriptor_read(int descriptor, void *buffer, size_t size);
ptrdiff_t pr_descriptor_read_at(int descriptor, uint64_t offset, void *buffer, size_t size);

/* The current folder with a slash at its end, or "" if that is not known or doesn't fit. */
void pr_current_folder(char *folder, size_t size);

/* Gives `visit` the name of each entry, and is false as soon as that is. A folder that can't be read has none. */
bool pr_list_folder(const char *path, bool (*visit)(void *context, const char *name), void *context);

/* Renames a file, or gives it a second name. Fails with EEXIST if `to` is taken, even at this very moment. */
bool pr_rename_exclusively(const char *from, const char *to);
