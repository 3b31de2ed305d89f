/* The version of the headers, and of the library. A program runs with any later library of the same major version. */
#ifndef PATCHRAY_VERSION_H
#define PATCHRAY_VERSION_H

#include "base.h"

#define PR_VERSION_MAJOR 0
#define PR_VERSION_MINOR 3
#define PR_VERSION_PATCH 0

/* The library's version, as "MAJOR.MINOR.PATCH". */
PR_API const char *pr_version(void);

#endif
