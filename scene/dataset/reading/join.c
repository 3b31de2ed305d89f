#include "scene/dataset/reading/join.h"

typedef struct {
    const char *suffixes[PR_MAX_FIELD_PARTS + 1];
    bool plane_only; /* off a plane the missing components need not be 0, so derived values would be wrong */
} pattern;

/* The first that fits wins. Tensors come first, since stress_xx, stress_xy and stress_xz also look like a vector. */
static const pattern patterns[] = {
    {{"xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"}, false},
    {{"xx", "yy", "zz", "xy", "yz", "xz"}, false},
    {{"xx", "yy", "zz", "xy", "yz", "zx"}, false},
    {{"xx", "yy", "zz", "xy"}, true},
    {{"xx", "xy", "yx", "yy"}, true},
    {{"xx", "yy", "xy"}, true},
    {{"x", "y", "z"}, false},
    {{"x", "y"}, true},
};

static bool is_separator(char c)
{
    return c != '\0' && strchr("_ .:-", c);
}

static bool is_plain_scalar(const pr_field *field)
{
    return field->components == 1 && !field->scheme;
}

/* The scalar beside `first` whose name is `prefix` and then `suffix`, or PR_NO_INDEX. */
static uint32_t find_part(const pr_dataset *dataset, const pr_field *first, pr_span prefix, const char *suffix)
{
    for (uint32_t i = 0; i < dataset->fields.count; i++) {
        const pr_field *field = &dataset->fields.items[i];
        if (is_plain_scalar(field) && field->location == first->location &&
            strncmp(field->name, prefix.text, prefix.length) == 0 &&
            pr_span_is(pr_span_of(field->name + prefix.length), suffix))
            return i;
    }
    return PR_NO_INDEX;
}

/* Returns how many parts the pattern has, or 0 if one is missing or has been used. */
static size_t find_parts(const pr_dataset *dataset, const pr_field *first, pr_span prefix, const pattern *wanted,
                         const bool *used, uint32_t parts[PR_MAX_FIELD_PARTS])
{
    size_t count = 0;
    for (; wanted->suffixes[count]; count++) {
        parts[count] = find_part(dataset, first, prefix, wanted->suffixes[count]);
        if (parts[count] == PR_NO_INDEX || used[parts[count]])
            return 0;
    }
    return count;
}

static bool is_taken(const pr_dataset *dataset, pr_span name, pr_field_location location)
{
    for (size_t i = 0; i < dataset->fields.count; i++)
        if (dataset->fields.items[i].location == location && pr_span_is(name, dataset->fields.items[i].name))
            return true;
    return false;
}

pr_status pr_join_values(const pr_dataset *dataset, pr_allowance allowance, pr_field *joined, pr_error *error)
{
    const pr_field *first = &dataset->fields.items[joined->parts[0]];
    const size_t count = joined->components, rows = first->rows;
    pr_error refusal;
    if (pr_afford(allowance, rows, count * sizeof(double), &refusal) != PR_OK)
        return pr_field_spoil(joined, error, "%s", refusal.message);
    if (!(joined->values = pr_allocate(rows, count * sizeof(double))))
        return PR_FAIL_MEMORY(error);
    joined->rows = rows;
    joined->location = first->location;
    for (size_t k = 0; k < count; k++) {
        const pr_field *part = &dataset->fields.items[joined->parts[k]];
        if (!part->values || part->rows != rows || part->location != first->location || part->scheme)
            return pr_field_spoil(joined, error, "%s: %s", part->name,
                                  part->fault ? part->fault : "it is not stored as the other components are");
        for (size_t row = 0; row < rows; row++)
            joined->values[row * count + k] = part->values[row];
        PR_TRY(pr_strings_append(&joined->warnings, &part->warnings, error));
        PR_TRY(pr_strings_append(&joined->files, &part->files, error));
    }
    return PR_OK;
}

static pr_status add_joined(pr_dataset *dataset, pr_span name, const pattern *found, const uint32_t *parts,
                            size_t count, pr_error *error)
{
    const pr_field_location location = dataset->fields.items[parts[0]].location;
    while (name.length > 0 && is_separator(name.text[name.length - 1]))
        name.length--;
    if (name.length == 0 || is_taken(dataset, name, location) || dataset->fields.count == PR_MAX_FIELDS)
        return PR_OK;
    pr_field *joined;
    PR_TRY(pr_builder_field(&(pr_dataset_builder){.dataset = dataset, .error = error}, name, location, count, &joined));
    for (size_t k = 0; k < count; k++) {
        const pr_field *part = &dataset->fields.items[parts[k]];
        joined->parts[joined->part_count++] = parts[k];
        joined->step_count = part->step_count > joined->step_count ? part->step_count : joined->step_count;
        joined->has_time |= part->has_time;
        joined->out_of_step |= part->out_of_step;
        joined->time = k == 0 || part->out_of_step ? part->time : joined->time;
        PR_TRY(pr_strings_add(&joined->component_names, pr_span_of(found->suffixes[k]), error));
    }
    return PR_OK;
}

/* Whether "x" after `prefix` would be the second letter of a tensor's suffix. */
static bool ends_in_axis(pr_span prefix)
{
    return prefix.length > 2 && is_separator(prefix.text[prefix.length - 2]) &&
           strchr("xyz", pr_to_lower(prefix.text[prefix.length - 1]));
}

static pr_status join_all(pr_dataset *dataset, const pattern *wanted, bool *used, pr_error *error)
{
    const size_t suffix_length = strlen(wanted->suffixes[0]);
    for (size_t i = 0; i < dataset->fields.count; i++) {
        const pr_field *first = &dataset->fields.items[i];
        const size_t length = strlen(first->name);
        if (!is_plain_scalar(first) || length <= suffix_length)
            continue;
        const pr_span prefix = {first->name, length - suffix_length};
        if (!pr_span_is(pr_span_of(first->name + prefix.length), wanted->suffixes[0]) || ends_in_axis(prefix))
            continue;
        uint32_t parts[PR_MAX_FIELD_PARTS] = {0};
        const size_t count = find_parts(dataset, first, prefix, wanted, used, parts);
        for (size_t k = 0; k < count; k++)
            used[parts[k]] = true;
        if (count > 0)
            PR_TRY(add_joined(dataset, prefix, wanted, parts, count, error));
    }
    return PR_OK;
}

static bool is_plane(const pr_node_array *nodes)
{
    for (size_t i = 0; i < nodes->count; i++)
        if (nodes->items[i].z != nodes->items[0].z)
            return false;
    return true;
}

pr_status pr_join_scalars(pr_dataset *dataset, pr_error *error)
{
    bool used[PR_MAX_FIELDS] = {false};
    const bool plane = is_plane(&dataset->cell_set.nodes);
    for (size_t i = 0; i < PR_COUNT_OF(patterns); i++)
        if (plane || !patterns[i].plane_only)
            PR_TRY(join_all(dataset, &patterns[i], used, error));
    return PR_OK;
}
