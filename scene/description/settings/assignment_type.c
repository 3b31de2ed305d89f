/* A setting by its key, which reaches those that have no option, and those that an option can only turn on. */
#include "scene/description/settings/types.h"

/* Gives the setting what it has when nothing sets it. */
static void drop(const pr_setting *setting, char *settings)
{
    const pr_settings defaults = pr_default_settings();
    memcpy(settings + setting->option.offset, (const char *)&defaults + setting->option.offset, setting->size);
    if (setting->mark > 0)
        *(bool *)(settings + setting->mark) = false;
}

static pr_status parse_assignment(const pr_option *option, char *text, void *settings, pr_error *error)
{
    (void)option;
    const char *key = strsep(&text, "=");
    if (!text)
        return PR_FAIL(error, PR_BAD_CALL, "expected a key and a value, such as camera.fov=20, not '%.100s'", key);
    const pr_setting *setting = pr_find_setting(key);
    if (!setting || !setting->key || setting->scope != PR_OF_SCENE || (setting->group == PR_SHAPE_OPTIONS && *text))
        return PR_FAIL(error, PR_BAD_CALL, "'%.100s' is no key of a scene's picture", key);
    if (*text)
        return pr_name_place(pr_setting_parse(setting, text, settings, error), key, error);
    for (const pr_setting *row = pr_setting_table; row->type; row++)
        if (row == setting || pr_setting_key_in(row, setting->key))
            drop(row, settings);
    return PR_OK;
}

const pr_value_type pr_assignment_type = {.parse = parse_assignment};
