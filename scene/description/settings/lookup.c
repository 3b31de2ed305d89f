/* Finding the table's rows, and storing values by them. */
#include "scene/description/settings/table.h"

const char *pr_setting_name(const pr_setting *setting)
{
    return setting->option.name ? setting->option.name + strlen("--") : setting->key;
}

const pr_setting *pr_find_setting(const char *name)
{
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++)
        if (strcmp(name, pr_setting_name(setting)) == 0 || (setting->key && strcmp(name, setting->key) == 0))
            return setting;
    return NULL;
}

const char *pr_setting_key_in(const pr_setting *setting, const char *section)
{
    const char *key = setting->key;
    if (!key)
        return NULL;
    if (section) {
        const size_t length = strlen(section);
        return strncmp(key, section, length) == 0 && key[length] == '.' ? key + length + 1 : NULL;
    }
    for (const pr_setting_section *other = pr_setting_sections; other->name; other++)
        if (strcmp(key, other->name) == 0)
            return NULL;
    return strchr(key, '.') ? NULL : key;
}

const pr_setting *pr_short_form(const pr_setting_section *section)
{
    const char *wanted = section->required ? section->required : section->name;
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++) {
        const char *key = section->required ? pr_setting_key_in(setting, section->name) : setting->key;
        if (key && strcmp(key, wanted) == 0)
            return setting;
    }
    return NULL;
}

static void mark(const pr_setting *setting, void *values)
{
    if (setting->mark > 0)
        *(bool *)((char *)values + setting->mark) = true;
}

pr_status pr_setting_parse(const pr_setting *setting, char *text, void *values, pr_error *error)
{
    PR_TRY(setting->type->parse(&setting->option, text, (char *)values + setting->option.offset, error));
    mark(setting, values);
    return PR_OK;
}

pr_status pr_setting_apply(const pr_setting *setting, const char *text, void *values, pr_strings *strings,
                           pr_error *error)
{
    if (!pr_keep_text(strings, text))
        return PR_FAIL_MEMORY(error);
    if (setting->displace)
        setting->displace(values, text);
    return pr_setting_parse(setting, strings->items[strings->count - 1], values, error);
}

void pr_setting_read(const pr_setting *setting, pr_json node, pr_strings *strings, void *values)
{
    if (setting->type->read(&setting->option, node, strings, (char *)values + setting->option.offset))
        mark(setting, values);
}
