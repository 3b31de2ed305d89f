/* Values of one word or number. */
#include "scene/description/settings/types.h"
#include "scene/io/json_values.h"

static pr_status parse_switch(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    unsigned place;
    PR_TRY(pr_option_choice(&(pr_option){.value = "false|true"}, text, &place, error));
    *(bool *)member = place == 1;
    return PR_OK;
}

static bool read_switch(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option, (void)strings;
    return pr_json_flag(node, member);
}

const pr_value_type pr_switch_type = {parse_switch, read_switch, "{'type': 'boolean'}"};

static pr_status parse_negation(const pr_option *option, char *text, void *member, pr_error *error)
{
    PR_TRY(parse_switch(option, text, member, error));
    *(bool *)member = !*(bool *)member;
    return PR_OK;
}

const pr_value_type pr_negation_type = {.parse = parse_negation};

static bool read_whole(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)strings;
    return pr_json_whole(node, (unsigned)option->min, (unsigned)option->max, member);
}

const pr_value_type pr_whole_type = {pr_option_unsigned, read_whole, "{'type': 'integer'}"};

static bool read_number(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)strings;
    return pr_json_number(node, option->min, option->max, member);
}

const pr_value_type pr_number_type = {pr_option_double, read_number, "{'type': 'number'}"};

static pr_status parse_positive(const pr_option *option, char *text, void *member, pr_error *error)
{
    double value = 0;
    if (pr_option_double(option, text, &value, NULL) != PR_OK || value == 0)
        return PR_FAIL(error, PR_BAD_CALL, "expected a number above 0 up to %g, not '%s'", option->max, text);
    *(double *)member = value;
    return PR_OK;
}

static bool read_positive(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)strings;
    return pr_json_positive(node, option->max, member);
}

const pr_value_type pr_positive_type = {parse_positive, read_positive, "{'type': 'number', 'exclusiveMinimum': 0}"};

static bool read_choice(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)strings;
    const unsigned place = (unsigned)option->min + pr_json_choice(node, option->value, 0);
    if (pr_json_present(&node))
        memcpy(member, &place, sizeof place);
    return pr_json_present(&node);
}

const pr_value_type pr_choice_type = {pr_option_choice, read_choice, "{}"};

static bool read_ground(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    bool shown;
    if (!read_switch(option, node, strings, &shown))
        return false;
    *(pr_ground_choice *)member = shown ? PR_GROUND_ON : PR_GROUND_OFF;
    return true;
}

const pr_value_type pr_ground_type = {pr_option_choice, read_ground, "{'type': 'boolean'}"};

static bool read_text(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option;
    return pr_json_keep_text(node, strings, member);
}

const pr_value_type pr_text_type = {pr_option_text, read_text, "{'type': 'string', 'minLength': 1}"};
