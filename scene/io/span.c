#include "scene/io/span.h"

#include <string.h>

pr_span pr_span_of(const char *text)
{
    return (pr_span){text, strlen(text)};
}

pr_span pr_span_trim(pr_span span)
{
    for (; span.length > 0 && pr_is_space(span.text[0]); span.length--)
        span.text++;
    while (span.length > 0 && pr_is_space(span.text[span.length - 1]))
        span.length--;
    return span;
}

pr_span pr_span_unquote(pr_span span)
{
    const bool quoted = span.length >= 2 && span.text[0] == '"' && span.text[span.length - 1] == '"';
    return quoted ? (pr_span){span.text + 1, span.length - 2} : span;
}

bool pr_span_starts(pr_span span, const char *prefix)
{
    for (size_t i = 0; prefix[i]; i++)
        if (i == span.length || pr_to_lower(span.text[i]) != pr_to_lower(prefix[i]))
            return false;
    return true;
}

bool pr_span_is(pr_span span, const char *word)
{
    return pr_span_starts(span, word) && strlen(word) == span.length;
}

bool pr_span_is_among(pr_span span, const char *words)
{
    for (size_t length, same; *words; words += length + (words[length] == ' ')) {
        length = strcspn(words, " ");
        for (same = 0; same < length && same < span.length && pr_to_lower(span.text[same]) == pr_to_lower(words[same]);)
            same++;
        if (same == length && same == span.length)
            return true;
    }
    return false;
}
