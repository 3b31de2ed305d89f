#include "scene/io/text.h"

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/utf8.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t width; /* of a code unit, in bytes */
    bool big_endian;
    size_t mark; /* the length of the byte-order mark */
} encoding;

static uint32_t unit_at(const char *text, encoding form)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < form.width; i++)
        unit = unit << 8 | (unsigned char)text[form.big_endian ? i : form.width - 1 - i];
    return unit;
}

/* Without a mark, wide text is told by its first two characters, which are ASCII in every format that we read. */
static encoding detect_encoding(const pr_bytes *bytes)
{
    static const encoding wide[] = {{4, false, 4}, {4, true, 4}, {2, false, 2}, {2, true, 2}};
    for (size_t i = 0; i < PR_COUNT_OF(wide); i++) {
        const encoding form = wide[i];
        if (bytes->size < form.width)
            continue;
        const uint32_t first = unit_at(bytes->data, form);
        if (first == 0xfeff)
            return form;
        const uint32_t second = bytes->size >= 2 * form.width ? unit_at(bytes->data + form.width, form) : 0;
        if (first > 0 && first < 0x80 && second > 0 && second < 0x80)
            return (encoding){form.width, form.big_endian, 0};
    }
    return (encoding){1, false, bytes->size >= 3 && memcmp(bytes->data, "\xef\xbb\xbf", 3) == 0 ? 3 : 0};
}

/* Appends a character to `out`, or only counts its bytes if that is NULL. */
static void put_utf8(uint32_t code, char *out, size_t *length)
{
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    const size_t extra = (size_t)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    if (out) {
        out[*length] = (char)(leads[extra] | code >> (6 * extra));
        for (size_t i = 1; i <= extra; i++)
            out[*length + i] = (char)(0x80 | (code >> (6 * (extra - i)) & 0x3f));
    }
    *length += extra + 1;
}

/* Windows-1252 is Latin-1 with letters and punctuation in place of the second set of control codes. */
static uint32_t from_latin1(uint32_t byte)
{
    static const uint16_t windows[32] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                         0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                         0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                         0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? windows[byte - 0x80] : byte;
}

/* Returns the length in UTF-8, and writes the text to `out` unless that is NULL. Single bytes are Latin-1. */
static size_t transcode(const char *text, size_t size, encoding form, char *out)
{
    size_t length = 0;
    for (size_t i = form.mark; i + form.width <= size; i += form.width) {
        uint32_t code = unit_at(text + i, form);
        if (form.width == 1)
            code = from_latin1(code);
        if (form.width == 2 && code >> 10 == 0xd800 >> 10 && i + 4 <= size &&
            unit_at(text + i + 2, form) >> 10 == 0xdc00 >> 10) {
            i += 2;
            code = 0x10000 + ((code & 0x3ff) << 10 | (unit_at(text + i, form) & 0x3ff));
        }
        put_utf8(pr_is_character(code) ? code : 0xfffd, out, &length);
    }
    return length;
}

static pr_status to_utf8(const char *text, size_t size, encoding form, pr_bytes *bytes, pr_error *error)
{
    const size_t length = transcode(text, size, form, NULL);
    char *converted = pr_allocate(length + 1, 1);
    if (!converted)
        return PR_FAIL_MEMORY(error);
    transcode(text, size, form, converted);
    converted[length] = '\0';
    free(bytes->data);
    *bytes = (pr_bytes){converted, length};
    return PR_OK;
}

bool pr_text_is_utf8(const char *text, size_t size)
{
    for (size_t i = 0; i < size;) {
        uint64_t eight = UINT64_MAX;
        if (size - i >= sizeof eight)
            memcpy(&eight, text + i, sizeof eight);
        size_t length = eight & 0x8080808080808080u ? 1 : sizeof eight;
        if ((unsigned char)text[i] >= 0x80)
            length = pr_utf8_decode(text + i, size - i, &(uint32_t){0});
        if (length == 0)
            return false;
        i += length;
    }
    return true;
}

/* Also drops the Ctrl-Z with which DOS programs end a file. */
static void unify_line_ends(pr_bytes *bytes)
{
    if (bytes->size > 0 && bytes->data[bytes->size - 1] == '\x1a')
        bytes->data[--bytes->size] = '\0';
    char *out = memchr(bytes->data, '\r', bytes->size);
    if (!out)
        return;
    for (const char *in = out; in < bytes->data + bytes->size; in++) {
        /* CR CR LF is what a CRLF file becomes when it is converted twice. */
        if (in[0] == '\r' && (in[1] == '\n' || (in[1] == '\r' && in[2] == '\n')))
            continue;
        *out++ = (char)(*in == '\r' ? '\n' : *in);
    }
    *out = '\0';
    bytes->size = (size_t)(out - bytes->data);
}

pr_status pr_text_narrow(pr_bytes *bytes, const char *name, pr_error *error)
{
    const encoding form = detect_encoding(bytes);
    if (bytes->size % form.width != 0)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: the UTF-%zu text ends in the middle of a character", name,
                       8 * form.width);
    if (form.width > 1)
        return to_utf8(bytes->data, bytes->size, form, bytes, error);
    if (form.mark > 0) {
        bytes->size -= form.mark;
        memmove(bytes->data, bytes->data + form.mark, bytes->size + 1);
    }
    return PR_OK;
}

pr_status pr_text_decode(pr_bytes *bytes, const char *name, pr_error *error)
{
    PR_TRY(pr_text_narrow(bytes, name, error));
    const size_t length = strlen(bytes->data);
    if (length < bytes->size)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: not a text file: byte %zu is a NUL", name, length);
    if (!pr_text_is_utf8(bytes->data, bytes->size))
        PR_TRY(to_utf8(bytes->data, bytes->size, (encoding){.width = 1}, bytes, error));
    unify_line_ends(bytes);
    return PR_OK;
}

char *pr_text_copy(const char *text, size_t length)
{
    pr_bytes copy = {0};
    const pr_status status = pr_text_is_utf8(text, length) ? pr_bytes_copy(text, length, &copy, NULL)
                                                           : to_utf8(text, length, (encoding){.width = 1}, &copy, NULL);
    if (status == PR_OK)
        pr_utf8_clean(copy.data, copy.size);
    return copy.data;
}
