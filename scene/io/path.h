/* File names. The functions that return `char *` allocate it, and return NULL if memory ran out. */
#pragma once

#include "scene/io/span.h"

/* Whether `path` is NULL or "-", which stand for standard input or output. */
bool pr_path_is_standard(const char *path);

/* What follows the last slash. */
const char *pr_path_name(const char *path);

/* The name's last dot and what follows it, or "". */
const char *pr_path_extension(const char *path);

/* Compares with an extension such as ".png", in any letter case. */
bool pr_path_has_extension(const char *path, const char *extension);

/* The name without its folder and extension. */
char *pr_path_stem(const char *path);

/* `path` as seen from the folder that holds `file`. An absolute path is kept. */
char *pr_path_beside(const char *file, const char *path);

/* The same for a path that `file` itself holds: it may have Windows' backslashes, and "-" is a file like any other. */
char *pr_path_named_in(const char *file, pr_span path);

/* Whether both exist and are one file. */
bool pr_path_same_file(const char *a, const char *b);
