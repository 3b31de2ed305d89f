/* Reading whole files. */
#pragma once

#include <patchray/base.h>

/* `data[size]` is a NUL that isn't counted. Release it with free(bytes.data). */
typedef struct {
    char *data;
    size_t size;
} pr_bytes;

/* Reads `path`, or standard input if that is NULL or "-". More than `limit` bytes are refused. Errors name the file. */
pr_status pr_file_read(const char *path, size_t limit, pr_bytes *bytes, pr_error *error);

/* What messages call `path`: itself, or "standard input". */
const char *pr_input_name(const char *path);

pr_status pr_bytes_copy(const void *data, size_t size, pr_bytes *bytes, pr_error *error);

/* Hears of each file just before it is read, or found to be missing. Zeroed, it is nobody. */
typedef struct {
    void (*hear)(void *context, const char *path);
    void *context;
} pr_file_listener;

static inline void pr_tell_file(pr_file_listener listener, const char *path)
{
    if (listener.hear)
        listener.hear(listener.context, path);
}
