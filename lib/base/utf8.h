/* Keeping UTF-8 text whole and printable. */
#pragma once

#include <string.h>

#include "lib/os/decoding.h"

/* The length of text that has been cut at `length` bytes, less any part of a character at its end. */
size_t pr_utf8_whole_length(const char *text, size_t length);

/* The arguments for "%.*s" that give the whole characters within a string's first `most` bytes. */
#define PR_UTF8_START(text, most) (int)pr_utf8_whole_length((text), strnlen((text), (most))), (text)

/* Makes a string fit for a terminal, JSON or XML. Control characters, U+FFFE, U+FFFF and stray bytes become '?'. The
 * part of a character that is left where a name was cut, as by "%.60s", goes. */
void pr_utf8_clean(char *text, size_t size);
