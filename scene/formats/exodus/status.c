/* Elements that the solver has taken out. The format has no mark for them, but Sandia's codes keep an element variable.
 * In Sierra it falls from 1 to 0 as an element dies; in what conjoin and older codes write, it rises from 0 to 1. */
#include "scene/formats/exodus/exodus.h"

static const struct {
    const char *name;
    bool zero_is_alive; /* unless the first step shows otherwise */
} status_variables[] = {{"status", false}, {"death_status", false}, {"elem_status", true}, {"death", true}};

/* False if it is no status, having values that are not from 0 to 1. A step at which all agree has no dead elements. */
static bool find_convention(const pr_field *first, const pr_field *now, bool *zero_is_alive)
{
    bool has_zero = false, has_other = false;
    for (size_t row = 0; row < first->rows; row++) {
        has_zero |= first->values[row] == 0;
        has_other |= first->values[row] > 0;
    }
    *zero_is_alive = has_zero != has_other ? has_zero : *zero_is_alive;
    for (size_t row = 0; row < now->rows; row++)
        if (now->values[row] < 0 || now->values[row] > 1)
            return false;
    return now->values != NULL;
}

static pr_status remove_cells(pr_dataset_builder *builder, const pr_field *status, const char *name, double dead)
{
    size_t count = 0;
    for (uint32_t i = 0; i < builder->cells.count; i++)
        count += status->values[builder->cells.items[i].row] == dead;
    size_t dead_rows = 0;
    for (size_t row = 0; row < status->rows; row++)
        dead_rows += status->values[row] == dead;
    if (dead_rows == 0 || (count > 0 ? count == builder->cells.count : dead_rows == status->rows))
        return PR_OK;
    for (size_t row = 0; row < status->rows && dead_rows > count; row++)
        if (status->values[row] == dead && !pr_index_map_put(&builder->removed_rows, row, 0))
            return PR_FAIL_MEMORY(builder->error);
    for (uint32_t i = 0; i < builder->cells.count; i++)
        if (status->values[builder->cells.items[i].row] == dead)
            PR_TRY(pr_builder_remove_cell(builder, i));
    return PR_BUILDER_WARN(builder, "the elements whose '%.60s' is %g are taken to be removed, and are not drawn", name,
                           dead);
}

static pr_status obey(pr_exodus *exodus, uint32_t index, size_t step, bool zero_is_alive)
{
    pr_field first = {.location = PR_FIELD_CELL, .components = 1}, now = {.location = PR_FIELD_CELL, .components = 1};
    pr_status status = pr_exodus_read_values(exodus, index, 0, &first);
    if (status == PR_OK)
        status = pr_exodus_read_values(exodus, index, step, &now);
    if (status == PR_OK && find_convention(&first, &now, &zero_is_alive))
        status = remove_cells(exodus->builder, &now, exodus->variables.fields.items[index].name, zero_is_alive);
    free(first.values);
    free(now.values);
    return status;
}

pr_status pr_exodus_remove_dead_cells(pr_exodus *exodus, size_t step)
{
    for (uint32_t i = 0; i < exodus->variables.fields.count; i++) {
        const pr_field *field = &exodus->variables.fields.items[i];
        for (size_t k = 0; k < PR_COUNT_OF(status_variables); k++)
            if (field->location == PR_FIELD_CELL && field->components == 1 &&
                pr_span_is(pr_span_of(field->name), status_variables[k].name))
                PR_TRY(obey(exodus, i, step, status_variables[k].zero_is_alive));
    }
    return PR_OK;
}
