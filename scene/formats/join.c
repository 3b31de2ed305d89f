#include "scene/formats/join.h"

enum { MOST_PARTS = 9 };

typedef struct {
    const char *suffixes[MOST_PARTS + 1];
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
                         const bool *used, uint32_t parts[MOST_PARTS])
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

static pr_status fill(pr_dataset_builder *builder, pr_field *joined, const uint32_t *parts)
{
    const pr_field *fields = builder->dataset->fields.items;
    const size_t count = joined->components, rows = fields[parts[0]].rows;
    for (size_t k = 0; k < count; k++) {
        const pr_field *part = &fields[parts[k]];
        joined->step_count = part->step_count > joined->step_count ? part->step_count : joined->step_count;
        joined->has_time |= part->has_time;
        joined->out_of_step |= part->out_of_step;
        joined->time = k == 0 || part->out_of_step ? part->time : joined->time;
    }
    for (size_t k = 0; k < count; k++)
        if (!fields[parts[k]].values)
            return pr_field_spoil(joined, builder->error, "%s: %s", fields[parts[k]].name,
                                  fields[parts[k]].fault ? fields[parts[k]].fault : "it has no values");
    pr_error refusal;
    if (pr_afford(builder->dataset->allowance, rows, count * sizeof(double), &refusal) != PR_OK)
        return pr_field_spoil(joined, builder->error, "%s", refusal.message);
    PR_TRY(pr_builder_values(builder, joined, rows));
    for (size_t row = 0; row < rows; row++)
        for (size_t k = 0; k < count; k++)
            joined->values[row * count + k] = fields[parts[k]].values[row];
    return PR_OK;
}

static pr_status add_joined(pr_dataset_builder *builder, pr_span name, const pattern *found, const uint32_t *parts,
                            size_t count)
{
    const pr_field_location location = builder->dataset->fields.items[parts[0]].location;
    while (name.length > 0 && is_separator(name.text[name.length - 1]))
        name.length--;
    if (name.length == 0 || is_taken(builder->dataset, name, location) ||
        builder->dataset->fields.count == PR_MAX_FIELDS)
        return PR_OK;
    pr_field *joined;
    PR_TRY(pr_builder_field(builder, name, location, count, &joined));
    for (size_t k = 0; k < count; k++)
        PR_TRY(pr_strings_add(&joined->component_names, pr_span_of(found->suffixes[k]), builder->error));
    return fill(builder, joined, parts);
}

/* Whether "x" after `prefix` would be the second letter of a tensor's suffix. */
static bool ends_in_axis(pr_span prefix)
{
    return prefix.length > 2 && is_separator(prefix.text[prefix.length - 2]) &&
           strchr("xyz", pr_to_lower(prefix.text[prefix.length - 1]));
}

static pr_status join_all(pr_dataset_builder *builder, const pattern *wanted, bool *used)
{
    const size_t suffix_length = strlen(wanted->suffixes[0]);
    for (size_t i = 0; i < builder->dataset->fields.count; i++) {
        const pr_field *first = &builder->dataset->fields.items[i];
        const size_t length = strlen(first->name);
        if (!is_plain_scalar(first) || length <= suffix_length)
            continue;
        const pr_span prefix = {first->name, length - suffix_length};
        if (!pr_span_is(pr_span_of(first->name + prefix.length), wanted->suffixes[0]) || ends_in_axis(prefix))
            continue;
        uint32_t parts[MOST_PARTS] = {0};
        const size_t count = find_parts(builder->dataset, first, prefix, wanted, used, parts);
        for (size_t k = 0; k < count; k++)
            used[parts[k]] = true;
        if (count > 0)
            PR_TRY(add_joined(builder, prefix, wanted, parts, count));
    }
    return PR_OK;
}

static bool is_plane(const pr_dataset_builder *builder)
{
    for (size_t i = 0; i < builder->nodes.count; i++)
        if (builder->nodes.items[i].z != builder->nodes.items[0].z)
            return false;
    return true;
}

pr_status pr_join_scalars(pr_dataset_builder *builder)
{
    bool used[PR_MAX_FIELDS] = {false};
    const bool plane = is_plane(builder);
    pr_status status = PR_OK;
    for (size_t i = 0; i < PR_COUNT_OF(patterns) && status == PR_OK; i++)
        if (plane || !patterns[i].plane_only)
            status = join_all(builder, &patterns[i], used);
    return pr_builder_name_file(builder, status);
}
