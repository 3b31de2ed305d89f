#include "renderer/figure/annotate/markup.h"

#include <string.h>

#include "renderer/figure/annotate/font.h"

static const char DIGITS[] = "0123456789";

static bool continues_character(char byte)
{
    return (byte & 0xc0) == 0x80;
}

/* Whatever isn't ASCII counts as a letter. */
static bool is_letter(char byte)
{
    return (byte & 0x80) || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

static bool follows_lone_letter(const char *start, const char *at)
{
    if (at == start || !is_letter(at[-1]))
        return false;
    for (at--; at > start && continues_character(*at);)
        at--;
    return at == start || !(is_letter(at[-1]) || at[-1] == '_');
}

/* The length of the script that follows the _ or ^ at `sign`, with any braces. 0 if the sign is plain text. */
static size_t script_length(const char *start, const char *sign)
{
    const char *script = sign + 1, *end = script;
    if (*script == '{')
        return strchr(script, '}') ? strcspn(script, "}") + 1 : 0;
    const size_t minus = *script == '-';
    if (*sign == '^' && strspn(script + minus, DIGITS) > 0)
        return minus + strspn(script + minus, DIGITS);
    while (is_letter(*end) || strspn(end, DIGITS) > 0)
        end++;
    return follows_lone_letter(start, sign) && *end != '_' ? (size_t)(end - script) : 0;
}

static char *put_script(char *text, const char *script, size_t length, char shift)
{
    for (size_t i = 0; i < length; i++) {
        if (!continues_character(script[i]))
            *text++ = shift;
        if (script[i] == '-' && shift == PR_SUPERSCRIPT)
            text = stpcpy(text, "−");
        else
            *text++ = script[i];
    }
    return text;
}

void pr_text_from_markup(const char *markup, char *text)
{
    for (const char *at = markup; *at;) {
        const size_t length = *at == '_' || *at == '^' ? script_length(markup, at) : 0;
        const size_t brace = length > 0 && at[1] == '{';
        if (length > 0)
            text = put_script(text, at + 1 + brace, length - 2 * brace, *at == '_' ? PR_SUBSCRIPT : PR_SUPERSCRIPT);
        else
            *text++ = *at;
        at += 1 + length;
    }
    *text = '\0';
}
