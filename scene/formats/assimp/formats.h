/* STL, PLY and glTF, which Assimp reads. */
#pragma once

#include "scene/dataset/builder/reader.h"
#include "scene/io/file.h"

/* By the file's content or else its name; NULL if it is none of them. */
const pr_format *pr_assimp_format_of(const char *name, const pr_bytes *bytes);

bool pr_has_assimp_extension(const char *path);

/* Whether its size is that of a binary STL file with as many triangles as it says. */
bool pr_is_binary_stl(const pr_bytes *bytes);
