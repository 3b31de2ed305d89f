/* Parts of a text, and classes of ASCII characters in which the locale has no say. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Not terminated. */
typedef struct {
    const char *text;
    size_t length;
} pr_span;

/* The arguments that quote a span through "%.*s", cut to a length that suits a message. */
#define PR_QUOTE(span) (int)((span).length < 60 ? (span).length : 60), (span).text

pr_span pr_span_of(const char *text);
pr_span pr_span_trim(pr_span span);
pr_span pr_span_unquote(pr_span span);

/* These ignore the case of ASCII letters. */
bool pr_span_is(pr_span span, const char *word);
bool pr_span_starts(pr_span span, const char *prefix);
bool pr_span_is_among(pr_span span, const char *words); /* which have a blank between them */

static inline bool pr_is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool pr_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char pr_to_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}
