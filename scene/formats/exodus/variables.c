/* The variables of an Exodus file. Each is a scalar, with a row for each step in one array, or in one for each block.
 */
#include "scene/formats/exodus/exodus.h"

static pr_store_path path_of(const pr_exodus_array *array)
{
    if (array->block > 0)
        return pr_format_store_path("vals_elem_var%zueb%zu", array->variable, array->block);
    return array->is_column ? pr_format_store_path("vals_nod_var")
                            : pr_format_store_path("vals_nod_var%zu", array->variable);
}

/* A step that has been begun has its room, which netCDF may have filled with marks. */
static pr_status count_written_steps(pr_exodus *exodus, const pr_array_shape *shape, pr_exodus_array *array)
{
    array->steps = shape->sizes[0];
    if (array->steps < 2 || shape->rank < 2 || array->rows == 0)
        return PR_OK;
    pr_hyperslab ends = {.rank = shape->rank}; /* the last number of each of the last two steps */
    for (int i = 0; i < shape->rank; i++) {
        ends.strides[i] = 1;
        ends.counts[i] = i == 0 ? 2 : 1;
        ends.starts[i] = i == 1 && array->is_column ? array->variable - 1 : shape->sizes[i] - ends.counts[i];
    }
    PR_TRY(pr_store_read(&exodus->store, path_of(array).text, &ends, &exodus->numbers));
    array->steps -= exodus->numbers.items[0] != PR_FILL_VALUE && exodus->numbers.items[1] == PR_FILL_VALUE;
    return PR_OK;
}

/* Names are cut to a length, often of 32 letters, and may then be alike. */
static unsigned count_namesakes(const pr_strings *names, size_t variable)
{
    unsigned count = 0;
    for (size_t i = 0; i < variable; i++)
        count += strcmp(names->items[i], names->items[variable - 1]) == 0;
    return names->items[variable - 1][0] ? count : 1;
}

static pr_status list_array(pr_exodus *exodus, pr_exodus_array array)
{
    pr_dataset_builder *builder = exodus->builder;
    const pr_store_path path = path_of(&array);
    const char *name = exodus->names.items[array.variable - 1];
    pr_array_shape shape;
    pr_field *field;
    PR_TRY(pr_store_find(&exodus->store, path.text, &shape));
    if (!shape.found || shape.sizes[0] + shape.missing_rows == 0)
        return PR_OK;
    size_t components = 1; /* meshio gives a vector one array */
    for (int i = 2; i < shape.rank && !array.is_column; i++)
        components = pr_size_product(components, shape.sizes[i]);
    PR_TRY(pr_builder_field_copy(builder, pr_span_of(name[0] ? name : path.text),
                                 count_namesakes(&exodus->names, array.variable),
                                 array.block > 0 ? PR_FIELD_CELL : PR_FIELD_POINT, components, &field));
    array.field = (uint32_t)(field - builder->dataset->fields.items);
    array.file = exodus->file;
    PR_TRY(count_written_steps(exodus, &shape, &array));
    return PR_PUSH(&exodus->arrays, array) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

static pr_status list_arrays(pr_exodus *exodus)
{
    const size_t *starts = exodus->block_starts.items;
    pr_array_shape old;
    PR_TRY(pr_store_find(&exodus->store, "vals_nod_var", &old));
    PR_TRY(pr_exodus_read_names(exodus, "name_nod_var"));
    for (size_t variable = 1; variable <= exodus->names.count; variable++)
        PR_TRY(list_array(exodus, (pr_exodus_array){.variable = variable,
                                                    .is_column = old.found,
                                                    .first_row = exodus->mesh.first_node,
                                                    .rows = exodus->mesh.node_count}));
    PR_TRY(pr_exodus_read_names(exodus, "name_elem_var"));
    for (size_t variable = 1; variable <= exodus->names.count; variable++)
        for (size_t block = 1; block < exodus->block_starts.count; block++)
            PR_TRY(list_array(exodus, (pr_exodus_array){.variable = variable,
                                                        .block = block,
                                                        .first_row = starts[block - 1],
                                                        .rows = starts[block] - starts[block - 1]}));
    return PR_OK;
}

/* A solver writes a step's time, and then its variables in turn. */
pr_status pr_exodus_list_variables(pr_exodus *exodus, size_t *finished_steps)
{
    const size_t first = exodus->arrays.count;
    pr_array_shape times;
    PR_TRY(list_arrays(exodus));
    PR_TRY(pr_store_find(&exodus->store, "time_whole", &times));
    size_t most = exodus->arrays.count > first ? 0 : SIZE_MAX;
    for (size_t i = first; i < exodus->arrays.count; i++)
        most = exodus->arrays.items[i].steps > most ? exodus->arrays.items[i].steps : most;
    *finished_steps = most = most < times.sizes[0] || exodus->mesh.node_count == 0 ? most : times.sizes[0];
    for (size_t i = first; i < exodus->arrays.count; i++)
        if (exodus->arrays.items[i].steps + 1 == most)
            *finished_steps = most - 1;
    return PR_OK;
}

pr_status pr_exodus_warn_of_other_variables(pr_exodus *exodus)
{
    static const char *const others[][2] = {{"name_nset_var", "node sets"},
                                            {"name_sset_var", "side sets"},
                                            {"name_edge_var", "edges"},
                                            {"name_face_var", "faces"}};
    for (size_t i = 0; i < PR_COUNT_OF(others); i++) {
        PR_TRY(pr_exodus_read_names(exodus, others[i][0]));
        if (exodus->names.count > 0)
            PR_TRY(PR_BUILDER_WARN(exodus->builder, "variables on %s, such as '%.60s', are left out", others[i][1],
                                   exodus->names.items[0]));
    }
    return PR_OK;
}

pr_status pr_exodus_read_array(pr_exodus *exodus, const pr_exodus_array *array, size_t step, pr_field *field)
{
    pr_dataset_builder *builder = exodus->builder;
    const pr_hyperslab part = {array->is_column ? 2 : 1, {step, array->variable - 1}, {1, 1}, {1, 1}};
    PR_TRY(pr_builder_values(builder, field, array->block > 0 ? exodus->mesh.rows : builder->nodes.count));
    PR_TRY(pr_store_read(&exodus->store, path_of(array).text, &part, &exodus->numbers));
    const size_t count = array->rows * field->components;
    if (exodus->numbers.count != count)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: a step has %zu numbers, but should have %zu",
                       path_of(array).text, exodus->numbers.count, count);
    double *values = field->values + array->first_row * field->components;
    for (size_t i = 0; i < count; i++)
        values[i] = exodus->numbers.items[i] == PR_FILL_VALUE ? NAN : exodus->numbers.items[i];
    return PR_OK;
}
