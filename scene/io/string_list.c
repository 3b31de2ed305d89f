#include "scene/io/string_list.h"

#include "scene/io/text.h"

#include <stdlib.h>
#include <string.h>

/* Takes over `text`, which may be NULL, even on failure. */
static const char *take(pr_strings *strings, char *text)
{
    if (text && PR_PUSH(strings, text))
        return text;
    free(text);
    return NULL;
}

const char *pr_keep_text(pr_strings *strings, const char *text)
{
    return take(strings, strdup(text));
}

pr_status pr_strings_add(pr_strings *strings, pr_span text, pr_error *error)
{
    return take(strings, pr_text_copy(text.text, text.length)) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_strings_append(pr_strings *strings, const pr_strings *more, pr_error *error)
{
    for (size_t i = 0; i < more->count; i++)
        if (!pr_keep_text(strings, more->items[i]))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

bool pr_strings_have(const pr_strings *strings, const char *text)
{
    for (size_t i = 0; i < strings->count; i++)
        if (strcmp(strings->items[i], text) == 0)
            return true;
    return false;
}

void pr_strings_free(pr_strings *strings)
{
    for (size_t i = 0; i < strings->count; i++)
        free(strings->items[i]);
    free(strings->items);
    *strings = (pr_strings){0};
}
