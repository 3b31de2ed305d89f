/* UTF-8 text. */
#ifndef PR_BASE_UTF8_H
#define PR_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

static inline bool pr_is_character(uint32_t code)
{
    return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

/* Reads the character that starts `text`, which is not empty. Returns its length, or 0 if it is not well formed. */
size_t pr_utf8_decode(const char *text, size_t size, uint32_t *code);

/* The length of text that has been cut at `length` bytes, less any part of a character at its end. */
size_t pr_utf8_whole_length(const char *text, size_t length);

/* The arguments for "%.*s" that give the whole characters within a string's first `most` bytes. */
#define PR_UTF8_START(text, most) (int)pr_utf8_whole_length((text), strnlen((text), (most))), (text)

/* Makes the first `size` bytes fit for a terminal, JSON or XML, and ends them with a NUL. Control characters, U+FFFE,
 * U+FFFF and stray bytes become '?'. The part of a character that is left where a name was cut, as by "%.60s", goes. */
void pr_utf8_clean(char *text, size_t size);

#endif
