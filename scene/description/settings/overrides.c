/* An override is kept as its text, and is parsed again for each scene that it is applied to. */
#include "scene/description/settings/overrides.h"

#include <stdio.h>
#include <stdlib.h>

#include "scene/description/settings/types.h"
#include "scene/io/suggest.h"

typedef struct {
    const pr_setting *setting;
    char *text;
} override;

struct pr_options {
    PR_ARRAY(override) given;
};

pr_status pr_options_create(pr_options **options, pr_error *error)
{
    *options = pr_allocate_zeroed(1, sizeof **options);
    return *options ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_options_destroy(pr_options *options)
{
    if (!options)
        return;
    for (size_t i = 0; i < options->given.count; i++)
        free(options->given.items[i].text);
    free(options->given.items);
    free(options);
}

static override *find_override(const pr_options *options, const pr_setting *setting)
{
    for (size_t i = 0; options && i < options->given.count; i++)
        if (options->given.items[i].setting == setting)
            return &options->given.items[i];
    return NULL;
}

bool pr_options_have(const pr_options *options, const char *name)
{
    return find_override(options, pr_find_setting(name)) != NULL;
}

static pr_status check_value(const pr_setting *setting, const char *value, pr_error *error)
{
    pr_settings settings = {0};
    pr_read_options reading = {0};
    char *text = strdup(value);
    void *values = setting->scope == PR_OF_SCENE ? (void *)&settings : (void *)&reading;
    const pr_status status = text ? pr_setting_parse(setting, text, values, error) : PR_FAIL_MEMORY(error);
    free(text);
    return status;
}

pr_status pr_options_add(pr_options *options, const pr_setting *setting, const char *value, pr_error *error)
{
    if (!value && setting->option.value)
        return PR_FAIL(error, PR_BAD_CALL, "it needs a value: %s", setting->option.value);
    value = value ? value : "true";
    PR_TRY(check_value(setting, value, error));
    override *earlier = setting->option.repeats ? NULL : find_override(options, setting);
    char *text = strdup(value);
    if (text && earlier) {
        free(earlier->text);
        earlier->text = text;
    } else if (!text || !PR_PUSH(&options->given, (override){setting, text})) {
        free(text);
        return PR_FAIL_MEMORY(error);
    }
    return PR_OK;
}

static pr_status refuse_name(const char *name, pr_error *error)
{
    pr_suggestion suggestion = {.word = name};
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++) {
        pr_suggestion_offer(&suggestion, pr_setting_name(setting));
        if (setting->key)
            pr_suggestion_offer(&suggestion, setting->key);
    }
    if (suggestion.nearest)
        return PR_FAIL(error, PR_BAD_CALL, "there is no setting '%.100s'; did you mean '%s'?", name,
                       suggestion.nearest);
    return PR_FAIL(error, PR_BAD_CALL, "there is no setting '%.100s'", name);
}

pr_status pr_options_set(pr_options *options, const char *name, const char *value, pr_error *error)
{
    if (!options || !name)
        return PR_FAIL(error, PR_BAD_CALL, "a setting needs a set of options and a name");
    const pr_setting *setting = pr_find_setting(name);
    if (!setting)
        return refuse_name(name, error);
    const pr_status status = pr_options_add(options, setting, value, error);
    if (status == PR_BAD_CALL)
        pr_error_prefix(error, "%s", name);
    return status;
}

pr_status pr_options_check_for(const pr_options *options, const char *call, pr_error *error)
{
    enum { OF_VALUES = PR_LOAD_OPTIONS | PR_SHAPE_OPTIONS | PR_FIELD_OPTIONS };
    const unsigned used = !call                         ? 0
                          : strcmp(call, "probe") == 0  ? OF_VALUES
                          : strcmp(call, "trace") == 0  ? OF_VALUES | PR_CUTAWAY_OPTIONS | PR_TRACE_OPTIONS
                          : strcmp(call, "report") == 0 ? OF_VALUES | PR_REPORT_OPTIONS
                          : strcmp(call, "render") == 0 ? PR_ALL_SETTINGS
                                                        : 0;
    if (used == 0)
        return PR_FAIL(error, PR_BAD_CALL, "the call must be 'probe', 'trace', 'report' or 'render'");
    for (size_t i = 0; options && i < options->given.count; i++) {
        const override *given = &options->given.items[i];
        char key[64];
        snprintf(key, sizeof key, "%.*s", (int)strcspn(given->text, "="), given->text);
        const pr_setting *setting = given->setting->type == &pr_assignment_type ? pr_find_setting(key) : given->setting;
        if (!(setting->group & used))
            return PR_FAIL(error, PR_BAD_CALL, "%s takes no notice of '%s', which is for %s", call,
                           pr_setting_name(setting),
                           setting->group == PR_TRACE_OPTIONS    ? "trace"
                           : setting->group == PR_REPORT_OPTIONS ? "reports"
                                                                 : "pictures");
    }
    return PR_OK;
}

static pr_status apply_all(const pr_options *options, bool of_scene, void *values, pr_strings *strings, pr_error *error)
{
    for (const pr_setting *setting = pr_setting_table; options && setting->type; setting++)
        for (size_t i = 0; i < options->given.count; i++)
            if (options->given.items[i].setting == setting && (setting->scope == PR_OF_SCENE) == of_scene)
                PR_TRY(pr_setting_apply(setting, options->given.items[i].text, values, strings, error));
    return PR_OK;
}

/* Names of components stay with the field that they were given for, whichever is shown later. */
static pr_status bind_components(pr_settings *settings, pr_strings *strings, pr_error *error)
{
    const char *names = settings->quantities.components;
    const char *field = settings->field.name ? settings->field.name : settings->cutaway.iso.name;
    if (!names || strchr(names, '='))
        return PR_OK;
    if (!field)
        return PR_FAIL(error, PR_BAD_CALL, "--components needs a --field, or the form NAME=A,B");
    char *bound;
    if (asprintf(&bound, "%s=%s", field, names) < 0)
        return PR_FAIL_MEMORY(error);
    settings->quantities.components = pr_keep_text(strings, bound);
    free(bound);
    return settings->quantities.components ? PR_OK : PR_FAIL_MEMORY(error);
}

static pr_status check_field_options(const pr_options *options, const pr_settings *settings, pr_error *error)
{
    if (!settings->field.name && (pr_options_have(options, "levels") || pr_options_have(options, "mark")))
        return PR_FAIL(error, PR_BAD_CALL, "--levels and --mark need a --field");
    if (pr_options_have(options, "levels") && pr_options_have(options, "contours"))
        return PR_FAIL(error, PR_BAD_CALL, "--levels and --contours both place the contour lines; give one of them");
    return PR_OK;
}

static pr_status check_flow_options(const pr_options *options, const pr_flow_settings *flow, pr_error *error)
{
    for (size_t i = 0; options && i < options->given.count; i++) {
        const pr_setting *setting = options->given.items[i].setting;
        const char *lack = !flow->arrows.name && pr_setting_key_in(setting, "arrows")             ? "--arrows"
                           : !flow->streamlines.name && pr_setting_key_in(setting, "streamlines") ? "--streamlines"
                           : !pr_shows_flow(flow) && setting == pr_find_setting("flow-on") ? "--arrows or --streamlines"
                                                                                           : NULL;
        if (lack)
            return PR_FAIL(error, PR_BAD_CALL, "%s needs %s",
                           setting->option.name ? setting->option.name : setting->key, lack);
    }
    return PR_OK;
}

pr_status pr_override_settings(const pr_options *options, pr_settings *settings, pr_strings *strings, pr_error *error)
{
    PR_TRY(bind_components(settings, strings, error));
    PR_TRY(apply_all(options, true, settings, strings, error));
    PR_TRY(bind_components(settings, strings, error));
    PR_TRY(check_field_options(options, settings, error));
    if (!settings->field.name && ((pr_options_have(options, "component") && !settings->cutaway.iso.name) ||
                                  pr_options_have(options, "range") || pr_options_have(options, "contours")))
        return PR_FAIL(error, PR_BAD_CALL, "--component, --range and --contours need a --field");
    if (!settings->field.name &&
        (pr_options_have(options, "log") || pr_options_have(options, "bands") || pr_options_have(options, "factor")))
        return PR_FAIL(error, PR_BAD_CALL, "--log, --bands and --factor need a --field");
    PR_TRY(check_flow_options(options, &settings->flow, error));
    const pr_camera_fault fault = pr_find_camera_fault(&settings->camera, pr_options_have(options, "view"),
                                                       pr_options_have(options, "camera.up"));
    if (fault.key)
        return PR_FAIL(error, PR_BAD_CALL, "camera.%s: %s", fault.key, fault.reason);
    return pr_check_called_size(settings->image.width, settings->image.height, error);
}

pr_status pr_override_reading(const pr_options *options, pr_read_options *reading, pr_strings *strings, pr_error *error)
{
    return apply_all(options, false, reading, strings, error);
}

bool pr_options_act_on_reading(const pr_options *options)
{
    for (size_t i = 0; options && i < options->given.count; i++)
        if (options->given.items[i].setting->scope != PR_OF_SCENE)
            return true;
    return false;
}
