#include "scene/dataset/dataset.h"

#include "scene/dataset/file_appearance.h"
#include "scene/io/text.h"

enum { MOST_WARNINGS = 100 };

void pr_field_free(pr_field *field)
{
    if (field->scheme && field->scheme->other_users-- == 0) {
        for (int shape = 0; shape < PR_SHAPE_UNDRAWN; shape++)
            pr_node_map_free(&field->scheme->by_shape[shape]);
        free(field->scheme);
    }
    free(field->values);
    free(field->origins.items);
    free(field->fault);
    free(field->name);
    pr_strings_free(&field->component_names);
    pr_strings_free(&field->warnings);
    pr_strings_free(&field->files);
}

static void *duplicate(const void *data, size_t size)
{
    void *copy = data ? pr_allocate(size, 1) : NULL;
    return copy ? memcpy(copy, data, size) : NULL;
}

pr_status pr_field_copy(const pr_field *field, pr_field *copy, pr_error *error)
{
    *copy = *field;
    copy->origins = (pr_origin_array){0};
    copy->name = strdup(field->name);
    copy->fault = field->fault ? strdup(field->fault) : NULL;
    copy->values = duplicate(field->values, field->rows * field->components * sizeof *field->values);
    copy->component_names = copy->warnings = copy->files = (pr_strings){0};
    if (copy->scheme)
        copy->scheme->other_users++;
    if (!copy->name || !PR_APPEND(&copy->origins, field->origins.items, field->origins.count) ||
        (field->fault && !copy->fault) || (field->values && !copy->values))
        return PR_FAIL_MEMORY(error);
    PR_TRY(pr_strings_append(&copy->warnings, &field->warnings, error));
    return pr_strings_append(&copy->component_names, &field->component_names, error);
}

pr_status pr_field_spoil(pr_field *field, pr_error *error, const char *format, ...)
{
    pr_error fault;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&fault, PR_BAD_INPUT, format, arguments);
    va_end(arguments);
    free(field->values);
    free(field->fault);
    field->values = NULL;
    field->rows = 0;
    field->fault = pr_text_copy(fault.message, strlen(fault.message));
    return field->fault ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_dataset_free(pr_dataset *dataset)
{
    for (size_t i = 0; i < dataset->fields.count; i++)
        pr_field_free(&dataset->fields.items[i]);
    free(dataset->fields.items);
    free(dataset->times.items);
    free(dataset->step_numbers.items);
    free(dataset->removed);
    free(dataset->name);
    if (!dataset->shared_cells) {
        dataset->cell_set = pr_all_cells(dataset);
        pr_cell_set_free(&dataset->cell_set, NULL);
        if (dataset->sweeps)
            pr_sweeps_free(dataset->sweeps);
        free(dataset->sweeps);
        pr_named_sets_free(&dataset->sets);
        free(dataset->repeats.items);
        free(dataset->texture.items);
        free(dataset->normals.items);
        free(dataset->charts.items);
        pr_trim_list_free(&dataset->trims);
        pr_file_appearance_free(dataset->appearance);
    }
    pr_counted_release(dataset->shared_cells);
    pr_counted_release(dataset->file);
    pr_groups_free(&dataset->groups);
    pr_strings_free(&dataset->warnings);
    pr_strings_free(&dataset->files);
    *dataset = (pr_dataset){0};
}

pr_status pr_dataset_warn(pr_dataset *dataset, pr_error *error, const char *format, ...)
{
    pr_strings *warnings = &dataset->warnings;
    if (warnings->count > MOST_WARNINGS)
        return PR_OK;
    pr_error warning = {.message = "further warnings are left out"};
    va_list arguments;
    va_start(arguments, format);
    if (warnings->count < MOST_WARNINGS)
        pr_error_set_list(&warning, PR_OK, format, arguments);
    va_end(arguments);
    pr_error_prefix(&warning, "%s", dataset->name);
    return pr_strings_add(warnings, pr_span_of(warning.message), error);
}

static const pr_field *best_match(const pr_dataset *dataset, const char *name, bool cells_only)
{
    const pr_field *best = NULL;
    int best_rank = -1;
    for (size_t i = 0; i < dataset->fields.count; i++) {
        const pr_field *field = &dataset->fields.items[i];
        const bool on_cells = field->location == PR_FIELD_CELL;
        const int rank = 2 * (strcmp(field->name, name) == 0) + !on_cells;
        if (pr_span_is(pr_span_of(field->name), name) && (on_cells || !cells_only) && rank > best_rank) {
            best = field;
            best_rank = rank;
        }
    }
    return best;
}

const pr_field *pr_dataset_field(const pr_dataset *dataset, const char *name)
{
    static const char prefix[] = "cell:";
    const pr_field *field = best_match(dataset, name, false);
    if (!field && pr_span_starts(pr_span_of(name), prefix))
        return best_match(dataset, name + strlen(prefix), true);
    return field;
}
