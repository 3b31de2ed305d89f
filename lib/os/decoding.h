/* Reading UTF-8. What is well formed is for the system's iconv to say. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How many of the bytes are well formed, from the first on. */
size_t pr_utf8_valid_length(const char *text, size_t size);

/* Takes the next character of a string that is not empty. Bytes that aren't UTF-8 give U+FFFD. */
uint32_t pr_utf8_take(const char **text);

static inline bool pr_utf8_is_continuation(char byte)
{
    return (byte & 0xc0) == 0x80;
}
