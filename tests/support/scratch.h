/* A folder for a test program's files. It is made when first needed, and removed when the program ends. */
#pragma once

#include <stddef.h>

/* The path of a file in it, which lasts until the next call. */
const char *scratch_path(const char *name);

/* Writes such a file, and returns its path. */
const char *scratch_file(const char *name, const void *data, size_t size);

/* Makes it the working folder. This is a set-up function for cmocka. */
int enter_scratch_folder(void **state);

/* Writes in place, as most programs do. */
void write_text(const char *path, const char *text);
