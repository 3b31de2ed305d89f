/* The one call from the helper program's C into its C++. */
#pragma once

#include "scene/formats/cad/records.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Reads a file, and gives its records, which last until the next call. If it fails, `data` is the reason. */
bool pr_cad_convert(pr_cad_format format, const char *path, const char **data, size_t *size);

#ifdef __cplusplus
}
#endif
