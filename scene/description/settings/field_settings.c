#include "scene/description/settings/field_settings.h"

static bool is_same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool pr_same_quantity_settings(const pr_quantity_settings *a, const pr_quantity_settings *b)
{
    bool same = a->definitions.count == b->definitions.count && is_same_text(a->components, b->components) &&
                a->frame.kind == b->frame.kind && pr_equal(a->frame.point, b->frame.point) &&
                pr_equal(a->frame.axis, b->frame.axis);
    for (unsigned i = 0; same && i < a->definitions.count; i++)
        same = is_same_text(a->definitions.items[i], b->definitions.items[i]);
    return same;
}

pr_status pr_copy_quantity_settings(const pr_quantity_settings *given, pr_strings *strings, pr_quantity_settings *copy,
                                    pr_error *error)
{
    *copy = *given;
    bool done = !given->components || (copy->components = pr_keep_text(strings, given->components));
    for (unsigned i = 0; done && i < given->definitions.count; i++)
        done = (copy->definitions.items[i] = pr_keep_text(strings, given->definitions.items[i]));
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}
