#include "scene/description/settings/option.h"

#include <string.h>

#include "scene/io/number.h"

/* NOLINTNEXTLINE(readability-non-const-parameter): a pr_option_parser */
pr_status pr_option_flag(const pr_option *option, char *text, void *field, pr_error *error)
{
    (void)option, (void)text, (void)error;
    *(bool *)field = true;
    return PR_OK;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): a pr_option_parser */
pr_status pr_option_text(const pr_option *option, char *text, void *field, pr_error *error)
{
    if (!*text)
        return PR_FAIL(error, PR_BAD_CALL, "expected %s, not an empty word", option->value ? option->value : "text");
    *(const char **)field = text;
    return PR_OK;
}

pr_status pr_option_unsigned(const pr_option *option, char *text, void *field, pr_error *error)
{
    int64_t value = 0;
    const char *end = pr_parse_integer(text, &value);
    if (!end || *end || (double)value < option->min || (double)value > option->max)
        return PR_FAIL(error, PR_BAD_CALL, "expected a whole number from %.0f to %.0f, not '%s'", option->min,
                       option->max, text);
    *(unsigned *)field = (unsigned)value;
    return PR_OK;
}

pr_status pr_option_double(const pr_option *option, char *text, void *field, pr_error *error)
{
    double value = 0;
    const char *end = pr_parse_double(text, &value);
    if (!end || *end || !(value >= option->min && value <= option->max))
        return PR_FAIL(error, PR_BAD_CALL, "expected a number from %g to %g, not '%s'", option->min, option->max, text);
    *(double *)field = value;
    return PR_OK;
}

pr_status pr_option_choice(const pr_option *option, char *text, void *field, pr_error *error)
{
    unsigned place = (unsigned)option->min;
    for (const char *word = option->value; *word; place++) {
        const size_t length = strcspn(word, "|");
        if (length == strlen(text) && strncasecmp(word, text, length) == 0) {
            memcpy(field, &place, sizeof place);
            return PR_OK;
        }
        word += length + (word[length] == '|');
    }
    return PR_FAIL(error, PR_BAD_CALL, "expected one of %s, not '%s'", option->value, text);
}
