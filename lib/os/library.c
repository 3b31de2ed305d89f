#include "lib/os/library.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/os/native.h"

const char *pr_load_library(const char *file, const pr_symbol *symbols, size_t count, void *pointers)
{
    void *library = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
    /* An active conda environment doesn't put its libraries on the loader's path. */
    const char *prefix = pr_trusted_variable("CONDA_PREFIX");
    char path[PATH_MAX];
    if (!library && prefix && *prefix && snprintf(path, sizeof path, "%s/lib/%s", prefix, file) < (int)sizeof path)
        library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    for (size_t i = 0; i < count; i++) {
        void *address = library ? dlsym(library, symbols[i].name) : NULL;
        if (!address)
            return dlerror();
        memcpy((char *)pointers + symbols[i].offset, &address, sizeof address);
    }
    return NULL;
}
