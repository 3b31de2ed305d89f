/* Shared libraries that are loaded only when they are needed, so that they don't slow the start of every run. */
#pragma once

#include <stddef.h>

/* The file of a shared library, by its name and its major version. */
#ifdef __APPLE__
#define PR_LIBRARY_FILE(name, version) "lib" name "." version ".dylib"
#else
#define PR_LIBRARY_FILE(name, version) "lib" name ".so." version
#endif

/* A function or variable of a library, and the place in a struct for a pointer to it. */
typedef struct {
    const char *name;
    size_t offset;
} pr_symbol;

/* Fills `pointers` from the library called `file`, which stays loaded. Returns NULL, or why that failed. */
const char *pr_load_library(const char *file, const pr_symbol *symbols, size_t count, void *pointers);
