#include "lib/base/utf8.h"

#include <string.h>

/* The number of bytes that must follow a character's first. */
static size_t bytes_to_follow(char first)
{
    const unsigned char byte = (unsigned char)first;
    return byte >= 0xf8 ? 0 : (size_t)(byte >= 0xc0) + (byte >= 0xe0) + (byte >= 0xf0);
}

static bool is_follower(char byte)
{
    return (unsigned char)byte >> 6 == 2;
}

size_t pr_utf8_decode(const char *text, size_t size, uint32_t *code)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const size_t extra = bytes_to_follow(text[0]);
    *code = (unsigned char)text[0];
    if (extra == 0 || extra >= size)
        return *code < 0x80;
    *code &= 0x3fu >> extra;
    for (size_t i = 1; i <= extra; i++) {
        if (!is_follower(text[i]))
            return 0;
        *code = *code << 6 | ((unsigned char)text[i] & 0x3fu);
    }
    return *code >= smallest[extra] && pr_is_character(*code) ? extra + 1 : 0;
}

size_t pr_utf8_whole_length(const char *text, size_t length)
{
    for (size_t have = 1; have <= 3 && have <= length; have++)
        if (!is_follower(text[length - have]))
            return bytes_to_follow(text[length - have]) >= have ? length - have : length;
    return length;
}

static bool is_printable(uint32_t code)
{
    return code >= ' ' && (code < 0x7f || code > 0x9f) && code != 0xfffe && code != 0xffff;
}

/* The length of the part of a character that starts `text`, if what follows shows that a name ended there; or 0. */
static size_t cut_length(const char *text, size_t size)
{
    size_t length = 1;
    while (length < size && is_follower(text[length]))
        length++;
    return length <= bytes_to_follow(text[0]) && (length == size || strchr("'\",;|>) ", text[length])) ? length : 0;
}

void pr_utf8_clean(char *text, size_t size)
{
    char *out = text;
    for (size_t i = 0; i < size;) {
        uint32_t code;
        const size_t length = pr_utf8_decode(text + i, size - i, &code);
        const size_t cut = length == 0 ? cut_length(text + i, size - i) : 0;
        if (length > 0 && is_printable(code)) {
            memmove(out, text + i, length);
            out += length;
        } else if (cut == 0) {
            *out++ = '?';
        }
        i += length + cut > 0 ? length + cut : 1;
    }
    *out = '\0';
}
