#include "lib/os/decoding.h"

#include <iconv.h>
#include <string.h>

/* Nearly all of a model file is ASCII, which this passes far faster than iconv does. */
static size_t skip_ascii(const char *text, size_t at, size_t size)
{
    for (uint64_t eight; at + 8 <= size && !(*(uint64_t *)memcpy(&eight, text + at, 8) & 0x8080808080808080u);)
        at += 8;
    while (at < size && !(text[at] & 0x80))
        at++;
    return at;
}

size_t pr_utf8_valid_length(const char *text, size_t size)
{
    size_t at = skip_ascii(text, 0, size);
    iconv_t converter;
    if (at == size || (intptr_t)(converter = iconv_open("UTF-32LE", "UTF-8")) == -1)
        return at;
    for (size_t before = SIZE_MAX; at != before && at < size; at = skip_ascii(text, at, size)) {
        char wide[1024], *in = (char *)text + (before = at), *out = wide;
        size_t room = sizeof wide, left = size - at < room / 4 ? size - at : room / 4;
        iconv(converter, &in, &left, &out, &room);
        at = (size_t)(in - text);
    }
    iconv_close(converter);
    return at;
}

uint32_t pr_utf8_take(const char **text)
{
    char *in = (char *)(*text)++;
    if (!(*in & 0x80))
        return (uint32_t)*in;
    while (pr_utf8_is_continuation(**text))
        ++*text;
    uint32_t code = 0xfffd;
    iconv_t converter = iconv_open(__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "UCS-4BE" : "UCS-4LE", "UTF-8");
    if ((intptr_t)converter != -1) {
        iconv(converter, &in, &(size_t){(size_t)(*text - in)}, &(char *){(char *)&code}, &(size_t){sizeof code});
        iconv_close(converter);
    }
    return code;
}
