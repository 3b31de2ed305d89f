/* The fields of a builder. */
#include "scene/dataset/builder/builder.h"

#include "scene/io/text.h"

#include <stdio.h>

pr_status pr_check_field_size(pr_span name, size_t components, size_t others, pr_error *error)
{
    if (components < 1 || components > PR_MAX_COMPONENTS)
        return PR_FAIL(error, PR_BAD_INPUT, "field '%.*s' has %zu components, not from 1 to %d", PR_QUOTE(name),
                       components, PR_MAX_COMPONENTS);
    if (others >= PR_MAX_FIELDS)
        return PR_FAIL(error, PR_BAD_INPUT, "more than the limit of %d fields", PR_MAX_FIELDS);
    return PR_OK;
}

/* The name of a field's `copy`, to free. NULL if memory ran out. */
static char *name_copy(pr_span name, unsigned copy)
{
    char *plain = pr_text_copy(name.text, name.length), *numbered;
    if (!plain || copy == 1)
        return plain;
    const int length = asprintf(&numbered, "%s (%u)", plain, copy);
    free(plain);
    return length < 0 ? NULL : numbered;
}

static pr_field *find_namesake(const pr_dataset *dataset, const char *name, pr_field_location location)
{
    for (size_t i = 0; i < dataset->fields.count; i++) {
        pr_field *field = &dataset->fields.items[i];
        if ((field->location == PR_FIELD_CELL) == (location == PR_FIELD_CELL) && strcmp(field->name, name) == 0)
            return field;
    }
    return NULL;
}

pr_status pr_builder_field_copy(pr_dataset_builder *builder, pr_span name, unsigned copy, pr_field_location location,
                                size_t components, pr_field **field)
{
    pr_dataset *dataset = builder->dataset;
    for (; copy <= PR_MAX_NAMESAKES; copy++) {
        const pr_field added = {
            .name = name_copy(name, copy), .location = location, .components = components, .step_count = 1};
        *field = added.name ? find_namesake(dataset, added.name, location) : NULL;
        if (added.name && !*field && PR_PUSH(&dataset->fields, added)) {
            *field = &dataset->fields.items[dataset->fields.count - 1];
            return pr_check_field_size(name, components, dataset->fields.count - 1, builder->error);
        }
        free(added.name);
        if (!*field)
            return PR_FAIL_MEMORY(builder->error);
        if ((*field)->location == location && (*field)->components == components)
            return PR_OK;
    }
    return PR_FAIL(builder->error, PR_BAD_INPUT, "more than the limit of %d fields are called '%.*s'", PR_MAX_NAMESAKES,
                   PR_QUOTE(name));
}

pr_status pr_builder_field(pr_dataset_builder *builder, pr_span name, pr_field_location location, size_t components,
                           pr_field **field)
{
    return pr_builder_field_copy(builder, name, 1, location, components, field);
}

pr_status pr_builder_values(pr_dataset_builder *builder, pr_field *field, size_t rows)
{
    if (field->values && rows <= field->rows)
        return PR_OK;
    const size_t row_size = field->components * sizeof *field->values;
    PR_TRY(pr_builder_spend(builder, rows - field->rows, row_size));
    double *values = realloc(field->values, rows * row_size > 0 ? rows * row_size : 1);
    if (!values)
        return PR_FAIL_MEMORY(builder->error);
    for (size_t i = field->rows * field->components; i < rows * field->components; i++)
        values[i] = NAN;
    field->values = values;
    field->rows = rows;
    return PR_OK;
}
