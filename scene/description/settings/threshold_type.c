/* The range of the cells that are kept. */
#include <float.h>

#include "scene/description/settings/types.h"
#include "scene/io/json_values.h"

static bool parse_end(const char *text, double *end)
{
    return !*text || pr_parse_numbers(text, "", DBL_MAX, end);
}

static pr_status parse_threshold(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    pr_threshold threshold = {text, -INFINITY, INFINITY};
    char *equals = strrchr(text, '='), *colon = equals ? strchr(equals, ':') : NULL;
    bool valid = colon && equals > text && strlen(equals) > 2;
    if (valid) {
        *colon = '\0';
        valid = parse_end(equals + 1, &threshold.low) && parse_end(colon + 1, &threshold.high);
        *colon = ':';
    }
    if (!valid || threshold.low > threshold.high)
        return PR_FAIL(
            error, PR_BAD_CALL,
            "expected a field and the range to keep, such as T=300:400, T=300: or S:mises=:200, not '%.100s'", text);
    *equals = '\0';
    *(pr_threshold *)member = threshold;
    return PR_OK;
}

static bool read_threshold(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    return pr_read_as_text(parse_threshold, option, node, strings, member);
}

const pr_value_type pr_threshold_type = {parse_threshold, read_threshold, "{'type': 'string', 'pattern': '.=.*:'}"};
