#include "scene/io/text.h"

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/utf8.h"

#include <errno.h>
#include <iconv.h>

typedef struct {
    const char *name;
    size_t unit;       /* in bytes */
    const char *start; /* of such a text, in which 0 is a NUL, and A is any other ASCII */
} encoding;

/* As in appendix F of XML 1.0. Each of our formats starts with ASCII, or else with a byte-order mark. */
static const encoding wide_encodings[] = {
    {"UTF-32", 4, "\377\37600"}, {"UTF-32", 4, "00\376\377"}, {"UTF-32LE", 4, "A000A000"}, {"UTF-32BE", 4, "000A000A"},
    {"UTF-16", 2, "\377\376"},   {"UTF-16", 2, "\376\377"},   {"UTF-16LE", 2, "A0A0"},     {"UTF-16BE", 2, "0A0A"}};
static const encoding windows_1252 = {"CP1252", 1, ""};

static bool starts_with(const pr_bytes *bytes, const char *start)
{
    for (size_t i = 0; start[i]; i++) {
        const char c = bytes->data[i];
        if (i == bytes->size || start[i] != (c & 0x80 ? c : c ? 'A' : '0'))
            return false;
    }
    return true;
}

/* What is no character becomes U+FFFD. */
static pr_status convert(const encoding *from, pr_bytes *bytes, pr_error *error)
{
    iconv_t converter = iconv_open("UTF-8", from->name);
    if ((intptr_t)converter == -1)
        return PR_FAIL(error, PR_UNSUPPORTED, "this system's iconv can't read %s: %s", from->name, strerror(errno));
    PR_ARRAY(char) text = {0};
    char *in = bytes->data;
    size_t left = bytes->size;
    bool fits;
    while ((fits = PR_RESERVE(&text, text.count + left / from->unit + 16)) && left > 0) {
        char *out = text.items + text.count;
        size_t room = text.capacity - text.count - 4;
        if (iconv(converter, &in, &left, &out, &room) == (size_t)-1 && errno != E2BIG) {
            out = stpcpy(out, "\xef\xbf\xbd");
            in += from->unit;
            left -= from->unit;
        }
        text.count = (size_t)(out - text.items);
    }
    iconv_close(converter);
    free(fits ? bytes->data : text.items);
    if (!fits)
        return PR_FAIL_MEMORY(error);
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): room was reserved */
    text.items[text.count] = '\0';
    *bytes = (pr_bytes){text.items, text.count};
    return PR_OK;
}

static pr_status make_utf8(pr_bytes *bytes, pr_error *error)
{
    return pr_utf8_valid_length(bytes->data, bytes->size) == bytes->size ? PR_OK : convert(&windows_1252, bytes, error);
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
    if (starts_with(bytes, "\xef\xbb\xbf"))
        memmove(bytes->data, bytes->data + 3, (bytes->size -= 3) + 1);
    for (const encoding *wide = wide_encodings; wide < wide_encodings + PR_COUNT_OF(wide_encodings); wide++)
        if (starts_with(bytes, wide->start))
            return bytes->size % wide->unit == 0
                       ? convert(wide, bytes, error)
                       : PR_FAIL(error, PR_BAD_INPUT, "%s: the %.6s text ends in the middle of a character", name,
                                 wide->name);
    return PR_OK;
}

pr_status pr_text_decode(pr_bytes *bytes, const char *name, pr_error *error)
{
    PR_TRY(pr_text_narrow(bytes, name, error));
    const size_t length = strlen(bytes->data);
    if (length < bytes->size)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: not a text file: byte %zu is a NUL", name, length);
    PR_TRY(make_utf8(bytes, error));
    unify_line_ends(bytes);
    return PR_OK;
}

char *pr_text_copy(const char *text, size_t length)
{
    pr_bytes copy;
    if (pr_bytes_copy(text, length, &copy, NULL) != PR_OK || make_utf8(&copy, NULL) != PR_OK) {
        free(copy.data);
        return NULL;
    }
    pr_utf8_clean(copy.data, copy.size);
    return copy.data;
}
