/* Reading and writing decimal numbers, exactly and whatever the locale. */
#pragma once

#include <patchray/base.h>

/* Reads the correctly rounded double at the start of a NUL-terminated text and returns its end, or NULL if there is
 * none. Besides C's decimal forms, "nan" and "inf", it reads Fortran's 1.5D+03 and 1.5-103, and Microsoft's 1.#QNAN
 * and the like. */
const char *pr_parse_double(const char *text, double *value);

/* As pr_parse_double, for a whole number. NULL too if it doesn't fit. */
const char *pr_parse_integer(const char *text, int64_t *value);

enum { PR_NUMBER_SIZE = 32 };

/* Writes `value` in the first of 15, 16 and 17 digits that reads back exactly, less trailing zeros, and returns the
 * length. The text is a JSON number, or "nan", "inf" or "-inf". */
size_t pr_format_double(double value, char text[PR_NUMBER_SIZE]);
