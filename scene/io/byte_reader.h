/* A file of which only parts are read: a regular file, or bytes in memory. */
#pragma once

#include <patchray/base.h>

typedef struct {
    const char *path; /* of a file that is open, or NULL. Not owned */
    int descriptor;
    const char *data; /* if there is no path. Not owned */
    size_t size;      /* when it was opened; a solver may still be adding to it */
} pr_byte_reader;

/* Errors name the file. */
pr_status pr_byte_reader_open(const char *path, pr_byte_reader *file, pr_error *error);

/* Reads exactly `size` bytes. Errors give no place. */
pr_status pr_byte_reader_read(const pr_byte_reader *file, size_t offset, size_t size, void *buffer, pr_error *error);

/* `file` may be zeroed. */
void pr_byte_reader_close(pr_byte_reader *file);
