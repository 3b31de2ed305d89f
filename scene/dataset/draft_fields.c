/* The fields of a draft. */
#include "scene/dataset/draft.h"

#include "scene/io/text.h"

pr_status pr_check_field_size(pr_span name, size_t components, size_t others, pr_error *error)
{
    if (components < 1 || components > PR_MAX_COMPONENTS)
        return PR_FAIL(error, PR_BAD_INPUT, "field '%.*s' has %zu components, not from 1 to %d", PR_QUOTE(name),
                       components, PR_MAX_COMPONENTS);
    if (others >= PR_MAX_FIELDS)
        return PR_FAIL(error, PR_BAD_INPUT, "more than the limit of %d fields", PR_MAX_FIELDS);
    return PR_OK;
}

pr_status pr_draft_field(pr_draft *draft, pr_span name, pr_field_location location, size_t components, pr_field **field)
{
    pr_dataset *dataset = draft->dataset;
    char *copy = pr_text_copy(name.text, name.length);
    if (!copy)
        return PR_FAIL_MEMORY(draft->error);
    for (size_t i = 0; i < dataset->fields.count; i++) {
        *field = &dataset->fields.items[i];
        if ((*field)->location == location && (*field)->components == components && strcmp((*field)->name, copy) == 0) {
            free(copy);
            return PR_OK;
        }
    }
    if (!PR_PUSH(&dataset->fields,
                 (pr_field){.name = copy, .location = location, .components = components, .step_count = 1})) {
        free(copy);
        return PR_FAIL_MEMORY(draft->error);
    }
    *field = &dataset->fields.items[dataset->fields.count - 1];
    return pr_check_field_size(name, components, dataset->fields.count - 1, draft->error);
}

pr_status pr_draft_values(pr_draft *draft, pr_field *field, size_t rows)
{
    if (field->values)
        return PR_OK;
    PR_TRY(pr_draft_spend(draft, rows, field->components * sizeof(double)));
    field->values = pr_allocate(rows * field->components, sizeof *field->values);
    if (!field->values)
        return PR_FAIL_MEMORY(draft->error);
    field->rows = rows;
    for (size_t i = 0; i < rows * field->components; i++)
        field->values[i] = NAN;
    return PR_OK;
}
