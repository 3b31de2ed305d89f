/* Turning text, however it was saved, into UTF-8 with '\n' line ends, through iconv. */
#pragma once

#include "scene/io/file.h"

/* Rewrites `bytes` from UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or from Latin-1 (Windows-1252) if
 * it is none of those. CRLF and CR become LF. Text that holds a NUL is refused. `name` is for messages. The caller
 * frees `bytes` whether or not this succeeds. */
pr_status pr_text_decode(pr_bytes *bytes, const char *name, pr_error *error);

/* The part of pr_text_decode that is safe for a file with binary sections: it converts UTF-16 and UTF-32, and drops a
 * byte-order mark. */
pr_status pr_text_narrow(pr_bytes *bytes, const char *name, pr_error *error);

/* A UTF-8 copy, to free, of text in UTF-8 or Latin-1, cleaned by pr_utf8_clean. NULL if memory ran out. */
char *pr_text_copy(const char *text, size_t length);
