/* The one description of each setting. The scene reader, the commands' options, the schema and the C API come from it.
 *
 * To add a setting, give it a member in settings.h and a row in table.c, and then run `./run schema`. */
#pragma once

#include "scene/description/settings/option.h"
#include "scene/description/settings/settings.h"
#include "scene/io/json.h"
#include "scene/io/string_list.h"

/* A command names the groups whose options it takes. */
enum {
    PR_LOAD_OPTIONS = 1,     /* how mesh files are read */
    PR_SHAPE_OPTIONS = 2,    /* which state of the model is taken */
    PR_FIELD_OPTIONS = 4,    /* which field is looked at */
    PR_PICTURE_OPTIONS = 8,  /* how it is all drawn */
    PR_CUTAWAY_OPTIONS = 16, /* what is shown of the inside */
    PR_TRACE_OPTIONS = 32,   /* which hits a ray reports, and how */
    PR_REPORT_OPTIONS = 64,  /* what part of the model a field's report is about */
    PR_SLICE_OPTIONS = PR_CUTAWAY_OPTIONS | PR_REPORT_OPTIONS,
    PR_ALL_SETTINGS = PR_CUTAWAY_OPTIONS | PR_LOAD_OPTIONS | PR_SHAPE_OPTIONS | PR_FIELD_OPTIONS | PR_PICTURE_OPTIONS,
};

/* Where a setting's key stands, and which struct has its value. */
typedef enum {
    PR_OF_SCENE,  /* in pr_settings. An option comes before the key */
    PR_OF_OBJECT, /* in pr_read_options. An object's own key comes before the option */
    PR_OF_FILE,   /* the same, for objects with a "file" */
} pr_setting_scope;

typedef struct pr_setting pr_setting;

/* A kind of value, as text and as JSON. */
typedef struct {
    pr_option_parser *parse;

    /* As the functions of json_values.h. Text that `member` points to goes in `strings`. */
    bool (*read)(const pr_option *option, pr_json node, pr_strings *strings, void *member);

    /* A JSON Schema, with ' for ". A row's description, limits and choices are added to it. */
    const char *schema;
} pr_value_type;

struct pr_setting {
    pr_option option; /* its name is NULL if no command has it; `type` stands in for its parser */
    const char *key;  /* "SECTION.KEY" or "KEY"; NULL if scenes have none */
    const pr_value_type *type;
    unsigned group;
    pr_setting_scope scope;
    size_t size; /* of its member, if that is in pr_settings */
    size_t mark; /* the offset of a bool that says that the member has been set, or 0 */

    /* Drops what an option with this text makes wrong of a scene's settings; or NULL. */
    void (*displace)(pr_settings *settings, const char *text);
};

/* Options are applied in this order, whatever the order in which they were given. It ends with a row of no type. */
extern const pr_setting pr_setting_table[];

/* An object of settings at a scene's root. It may have a short form: the text of its required key, or else true or
 * false, if a row has the section's name for its key. The object then implies true. */
typedef struct {
    const char *name;
    const char *required; /* or NULL */
} pr_setting_section;

/* It ends with a row of no name. */
extern const pr_setting_section pr_setting_sections[];

/* The row that the section's short form sets, or NULL. */
const pr_setting *pr_short_form(const pr_setting_section *section);

/* By its option's name without the dashes, or by its key; NULL if there is none. */
const pr_setting *pr_find_setting(const char *name);

/* The name that is preferred for pr_find_setting. */
const char *pr_setting_name(const pr_setting *setting);

/* The setting's key within `section`; NULL if it isn't there. A NULL section is the root, or an object. */
const char *pr_setting_key_in(const pr_setting *setting, const char *section);

/* These store a value in `values`, which is the struct of the setting's scope. See pr_value_type. */
pr_status pr_setting_parse(const pr_setting *setting, char *text, void *values, pr_error *error);
void pr_setting_read(const pr_setting *setting, pr_json node, pr_strings *strings, void *values);

/* Does what the setting's option does: it displaces, and then parses a copy of `text`, which goes in `strings`. */
pr_status pr_setting_apply(const pr_setting *setting, const char *text, void *values, pr_strings *strings,
                           pr_error *error);
