/* A setting by its key, which reaches those that have no option, and those that an option can only turn on. */
#include "scene/description/settings/types.h"

/* False if the setting is not of a kind that may be absent. */
static bool drop(const pr_setting *setting, char *settings)
{
    void *member = settings + setting->option.offset;
    if (setting->mark > 0)
        *(bool *)(settings + setting->mark) = false;
    else if (setting->type == &pr_text_type)
        *(const char **)member = NULL;
    else if (setting->type == &pr_component_type)
        *(char *)member = '\0';
    else if (setting->type == &pr_planes_type)
        *(pr_plane_list *)member = (pr_plane_list){0};
    else if (setting->type == &pr_iso_type)
        *(pr_iso_settings *)member = (pr_iso_settings){0};
    else
        return false;
    return true;
}

static pr_status parse_assignment(const pr_option *option, char *text, void *settings, pr_error *error)
{
    (void)option;
    const char *key = strsep(&text, "=");
    if (!text)
        return PR_FAIL(error, PR_BAD_CALL, "expected a key and a value, such as camera.fov=20, not '%.100s'", key);
    const pr_setting *setting = pr_find_setting(key);
    if (!setting || !setting->key || setting->scope != PR_OF_SCENE || setting->group == PR_SHAPE_OPTIONS)
        return PR_FAIL(error, PR_BAD_CALL, "'%.100s' is no key of a scene's picture", key);
    if (!*text && drop(setting, settings))
        return PR_OK;
    return pr_name_place(pr_setting_parse(setting, text, settings, error), key, error);
}

const pr_value_type pr_assignment_type = {.parse = parse_assignment};
