#include "lib/base/utf8.h"

size_t pr_utf8_whole_length(const char *text, size_t length)
{
    for (size_t last = length; last-- > 0 && length - last < 4;)
        if (!pr_utf8_is_continuation(text[last]))
            return pr_utf8_valid_length(text + last, length - last) > 0 ? length : last;
    return length;
}

static bool is_printable(const char *character)
{
    const unsigned char *c = (const unsigned char *)character;
    return c[0] >= ' ' && c[0] != 0x7f && (c[0] != 0xc2 || c[1] > 0x9f) &&
           (c[0] != 0xef || c[1] != 0xbf || c[2] < 0xbe);
}

void pr_utf8_clean(char *text, size_t size)
{
    char *out = text;
    for (size_t i = 0, valid = 0, end; i < size; i = end) {
        valid = valid > i ? valid : i + pr_utf8_valid_length(text + i, size - i);
        for (end = i + 1; end < (i < valid ? valid : size) && pr_utf8_is_continuation(text[end]);)
            end++;
        if (i < valid && is_printable(text + i))
            out = (char *)memmove(out, text + i, end - i) + (end - i);
        else if (i < valid || pr_utf8_is_continuation(text[i]) || !strchr("'\",;|>) ", text[end]))
            *out++ = '?';
    }
    *out = '\0';
}
