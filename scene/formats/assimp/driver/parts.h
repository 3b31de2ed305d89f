/* The parts of the helper's one input, as the only files that Assimp can open. */
#pragma once

#include <assimp/cfileio.h>
#include <stdbool.h>

#include "scene/formats/assimp/records.h"

typedef struct {
    char *data;
    pr_assimp_part *items;
    size_t count;
} pr_parts;

/* Into zeroed parts. Free them even on failure. */
bool pr_parts_read(const char *path, size_t count, pr_parts *parts);
void pr_parts_free(pr_parts *parts);

struct aiFileIO pr_parts_as_files(pr_parts *parts);
