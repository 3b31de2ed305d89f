/* The variables of an Exodus file. Each is a scalar, with a row for each step in one array, or in one for each block.
 */
#include "scene/formats/exodus/exodus.h"

/* netCDF's mark for a number that was never written. */
#define FILL_VALUE 9.9692099683868690e+36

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
        ends.starts[i] = i == 1 && array->column != SIZE_MAX ? array->column : shape->sizes[i] - ends.counts[i];
    }
    PR_TRY(pr_store_read(&exodus->store, array->path.text, &ends, &exodus->numbers));
    array->steps -= exodus->numbers.items[0] != FILL_VALUE && exodus->numbers.items[1] == FILL_VALUE;
    return PR_OK;
}

static pr_status list_array(pr_exodus *exodus, const char *name, pr_field_location location, pr_exodus_array array)
{
    pr_dataset_builder *builder = exodus->builder;
    pr_array_shape shape;
    pr_field *field;
    PR_TRY(pr_builder_spend(builder, 1, sizeof array));
    PR_TRY(pr_store_find(&exodus->store, array.path.text, &shape));
    if (!shape.found || shape.sizes[0] + shape.missing_rows == 0)
        return PR_OK;
    size_t components = 1; /* meshio gives a vector one array */
    for (int i = 2; i < shape.rank && array.column == SIZE_MAX; i++)
        components = pr_size_product(components, shape.sizes[i]);
    PR_TRY(pr_builder_field(builder, pr_span_of(name[0] ? name : array.path.text), location, components, &field));
    array.field = (uint32_t)(field - builder->dataset->fields.items);
    PR_TRY(count_written_steps(exodus, &shape, &array));
    return PR_PUSH(&exodus->arrays, array) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

static pr_status list_nodal_arrays(pr_exodus *exodus)
{
    pr_array_shape old;
    PR_TRY(pr_store_find(&exodus->store, "vals_nod_var", &old));
    PR_TRY(pr_exodus_read_names(exodus, "name_nod_var"));
    for (size_t i = 0; i < exodus->names.count; i++) {
        const pr_exodus_array array = {old.found ? pr_format_store_path("vals_nod_var")
                                                 : pr_format_store_path("vals_nod_var%zu", i + 1),
                                       .rows = exodus->mesh.node_count, .column = old.found ? i : SIZE_MAX};
        PR_TRY(list_array(exodus, exodus->names.items[i], PR_FIELD_POINT, array));
    }
    return PR_OK;
}

static pr_status list_element_arrays(pr_exodus *exodus)
{
    PR_TRY(pr_exodus_read_names(exodus, "name_elem_var"));
    for (size_t i = 0; i < exodus->names.count; i++)
        for (size_t block = 0, start = 0; block < exodus->block_ends.count; start = exodus->block_ends.items[block++]) {
            const pr_exodus_array array = {pr_format_store_path("vals_elem_var%zueb%zu", i + 1, block + 1),
                                           .first_row = start, .rows = exodus->block_ends.items[block] - start,
                                           .column = SIZE_MAX};
            PR_TRY(list_array(exodus, exodus->names.items[i], PR_FIELD_CELL, array));
        }
    return PR_OK;
}

static pr_status warn_of_others(pr_exodus *exodus)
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

/* A solver writes a step's time, and then its variables in turn. */
static size_t count_finished_steps(const pr_exodus *exodus, size_t times)
{
    size_t most = exodus->arrays.count > 0 ? 0 : times;
    for (size_t i = 0; i < exodus->arrays.count; i++)
        most = exodus->arrays.items[i].steps > most ? exodus->arrays.items[i].steps : most;
    most = most < times ? most : times;
    for (size_t i = 0; i < exodus->arrays.count; i++)
        if (exodus->arrays.items[i].steps + 1 == most)
            return most - 1;
    return most;
}

static pr_status list_steps(pr_exodus *exodus)
{
    pr_array_shape shape;
    PR_TRY(pr_store_find(&exodus->store, "time_whole", &shape));
    const size_t stated = shape.found ? shape.sizes[0] + shape.missing_rows : 0;
    const size_t count = count_finished_steps(exodus, shape.found ? shape.sizes[0] : 0);
    PR_TRY(pr_store_read_rows(&exodus->store, "time_whole", 0, count, &exodus->numbers));
    size_t listed = 0;
    for (const double *time = exodus->numbers.items; listed < exodus->numbers.count && fabs(time[listed]) < FILL_VALUE;
         listed++)
        PR_TRY(pr_builder_add_block(exodus->builder,
                                    (pr_block){PR_NO_INDEX, time[listed], (int64_t)listed, .place = listed}));
    if (listed < stated)
        return PR_BUILDER_WARN(exodus->builder,
                               "the file is cut short, or is still being written; %zu of its %zu steps are whole",
                               listed, stated);
    return PR_OK;
}

static pr_status read_array(pr_exodus *exodus, const pr_exodus_array *array, size_t step, pr_field *field)
{
    const pr_hyperslab part = {array->column == SIZE_MAX ? 1 : 2, {step, array->column}, {1, 1}, {1, 1}};
    const size_t rows = field->location == PR_FIELD_POINT ? exodus->mesh.node_count : exodus->mesh.rows;
    PR_TRY(pr_builder_values(exodus->builder, field, rows));
    PR_TRY(pr_store_read(&exodus->store, array->path.text, &part, &exodus->numbers));
    const size_t count = array->rows * field->components;
    if (exodus->numbers.count != count)
        return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "%s: a step has %zu numbers, but should have %zu",
                       array->path.text, exodus->numbers.count, count);
    double *values = field->values + array->first_row * field->components;
    for (size_t i = 0; i < count; i++)
        values[i] = exodus->numbers.items[i] == FILL_VALUE ? NAN : exodus->numbers.items[i];
    return PR_OK;
}

pr_status pr_exodus_list_variables(pr_exodus *exodus)
{
    PR_TRY(list_nodal_arrays(exodus));
    PR_TRY(list_element_arrays(exodus));
    PR_TRY(warn_of_others(exodus));
    return list_steps(exodus);
}

pr_status pr_exodus_read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks)
{
    pr_exodus *exodus = reader;
    for (size_t i = 0; i < exodus->arrays.count && blocks.count > 0; i++) {
        const pr_exodus_array *array = &exodus->arrays.items[i];
        if (array->field == index && blocks.items->place < array->steps)
            PR_TRY(pr_builder_name_file(exodus->builder, read_array(exodus, array, blocks.items->place, field)));
    }
    return PR_OK;
}
