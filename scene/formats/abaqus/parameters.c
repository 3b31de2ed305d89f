/* The words on a keyword's line. */
#include "scene/formats/abaqus/reader.h"

bool pr_inp_spells(pr_span text, const char *word)
{
    for (size_t i = 0; i < text.length; i++)
        if (!pr_is_space(text.text[i]) && pr_to_lower(text.text[i]) != pr_to_lower(*word++))
            return false;
    return *word == pr_to_lower(*word) && *word != '*';
}

bool pr_inp_find_parameter(pr_cursor parameters, const char *name, pr_span *value)
{
    *value = pr_span_of("");
    for (pr_span field; pr_inp_field(&parameters, &field);) {
        const char *equals = memchr(field.text, '=', field.length);
        const size_t length = equals ? (size_t)(equals - field.text) : field.length;
        if (!pr_inp_spells((pr_span){field.text, length}, name))
            continue;
        if (equals)
            *value = pr_span_trim((pr_span){equals + 1, field.length - length - 1});
        return true;
    }
    return false;
}
