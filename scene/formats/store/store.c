#include "scene/formats/store/worker.h"

#include <stdio.h>

pr_store_path pr_format_store_path(const char *format, ...)
{
    pr_store_path path;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    return path;
}

static bool starts_netcdf(pr_span start)
{
    return start.length >= 4 && memcmp(start.text, "CDF", 3) == 0 &&
           (start.text[3] == 1 || start.text[3] == 2 || start.text[3] == 5);
}

bool pr_starts_store(pr_span start)
{
    return starts_netcdf(start) || pr_span_starts(start, "\x89HDF");
}

pr_status pr_store_open(pr_dataset_builder *builder, const pr_byte_reader *source, pr_store *store)
{
    char start[4];
    *store = (pr_store){.builder = builder};
    PR_TRY(pr_byte_reader_read(source, 0, sizeof start, start, builder->error));
    if (!pr_starts_store((pr_span){start, sizeof start}))
        return PR_FAIL(builder->error, PR_BAD_INPUT, "the file is neither HDF5 nor netCDF");
    return pr_worker_start(store, starts_netcdf((pr_span){start, sizeof start}) ? &pr_netcdf_driver : &pr_hdf5_driver,
                           source);
}

void pr_store_close(pr_store *store)
{
    pr_worker_stop(store);
    free(store->text.items);
    *store = (pr_store){0};
}

static pr_status name_array(const pr_store *store, const char *path, pr_status status)
{
    if (status != PR_OK)
        pr_error_prefix(store->builder->error, "%.200s", path);
    return status;
}

static pr_store_call call_for(pr_store_action action, const char *path)
{
    return (pr_store_call){.action = action, .path = pr_format_store_path("%s", path)};
}

static pr_status find(pr_store *store, const char *path, pr_array_shape *shape)
{
    pr_store_call call = call_for(PR_STORE_FIND, path);
    const pr_status status = pr_worker_call(store, &call, NULL);
    *shape = status == PR_OK ? call.shape : (pr_array_shape){0};
    return status;
}

pr_status pr_store_find(pr_store *store, const char *path, pr_array_shape *shape)
{
    return name_array(store, path, find(store, path, shape));
}

pr_status pr_store_list(pr_store *store, const char *path, pr_strings *names)
{
    pr_store_call call = call_for(PR_STORE_LIST, path);
    pr_strings_free(names);
    PR_TRY(name_array(store, path, pr_worker_call(store, &call, NULL)));
    for (size_t at = 0; at < store->text.count; at += strlen(store->text.items + at) + 1)
        if (!pr_keep_text(names, store->text.items + at))
            return PR_FAIL_MEMORY(store->builder->error);
    return PR_OK;
}

pr_status pr_numbers_resize(pr_dataset_builder *builder, pr_numbers *numbers, size_t count)
{
    numbers->count = 0;
    if (count > numbers->capacity) {
        PR_TRY(pr_builder_spend(builder, count - numbers->capacity, sizeof(double)));
        free(numbers->items);
        numbers->items = pr_allocate(count, sizeof(double));
        numbers->capacity = numbers->items ? count : 0;
    }
    if (count > numbers->capacity)
        return PR_FAIL_MEMORY(builder->error);
    numbers->count = count;
    return PR_OK;
}

/* Gives `part` the array's rank, and counts its items. */
static pr_status complete_part(const pr_array_shape *shape, pr_hyperslab *part, size_t *count, pr_error *error)
{
    if (!shape->found)
        return PR_FAIL(error, PR_BAD_INPUT, "the array is missing, or has not been written yet");
    if (part->rank > shape->rank)
        return PR_FAIL(error, PR_BAD_INPUT, "the array has %d dimensions, not %d", shape->rank, part->rank);
    *count = 1;
    for (int i = 0; i < shape->rank; i++) {
        const size_t size = shape->sizes[i];
        if (i >= part->rank) {
            part->starts[i] = 0;
            part->strides[i] = 1;
            part->counts[i] = size;
        }
        const size_t start = part->starts[i], wanted = part->counts[i];
        if (wanted > 0 && (start >= size || pr_size_product(wanted - 1, part->strides[i]) >= size - start))
            return PR_FAIL(error, PR_BAD_INPUT, "%zu entries are called for, but there are %zu%s",
                           start + pr_size_product(wanted - 1, part->strides[i]) + 1, size,
                           shape->missing_rows > 0 ? ": the file is cut short" : "");
        *count = pr_size_product(*count, wanted);
    }
    if (part->rank == 0 && shape->missing_rows > 0)
        return PR_FAIL(error, PR_BAD_INPUT, "the file is cut short, or is still being written");
    part->rank = shape->rank;
    return PR_OK;
}

static pr_status read_part(pr_store *store, const char *path, pr_hyperslab part, pr_numbers *numbers)
{
    pr_array_shape shape;
    size_t count;
    numbers->count = 0;
    if (part.rank > 0 && part.counts[0] == 0)
        return PR_OK;
    PR_TRY(find(store, path, &shape));
    PR_TRY(complete_part(&shape, &part, &count, store->builder->error));
    PR_TRY(pr_numbers_resize(store->builder, numbers, count));
    pr_store_call call = call_for(PR_STORE_READ, path);
    call.part = part;
    call.size = count * sizeof(double);
    return count > 0 ? pr_worker_call(store, &call, numbers->items) : PR_OK;
}

pr_status pr_store_read(pr_store *store, const char *path, const pr_hyperslab *part, pr_numbers *numbers)
{
    return name_array(store, path, read_part(store, path, part ? *part : (pr_hyperslab){0}, numbers));
}

pr_status pr_store_read_optional(pr_store *store, const char *path, size_t count, pr_numbers *numbers)
{
    pr_array_shape shape;
    numbers->count = 0;
    PR_TRY(pr_store_find(store, path, &shape));
    if (!shape.found)
        return PR_OK;
    PR_TRY(pr_store_read(store, path, NULL, numbers));
    if (numbers->count != count)
        return PR_FAIL(store->builder->error, PR_BAD_INPUT, "%.200s: the array holds %zu numbers, but should hold %zu",
                       path, numbers->count, count);
    return PR_OK;
}

static pr_span last_text(const pr_store *store)
{
    return store->text.count > 0 ? (pr_span){store->text.items, store->text.count} : pr_span_of("");
}

static pr_status read_text(pr_store *store, const char *path)
{
    pr_store_call call = call_for(PR_STORE_READ, path);
    pr_array_shape shape;
    size_t count;
    PR_TRY(find(store, path, &shape));
    if (!shape.found)
        return PR_OK;
    PR_TRY(complete_part(&shape, &call.part, &count, store->builder->error));
    call.as_text = true;
    call.size = pr_size_product(count, shape.item_size);
    PR_TRY(pr_builder_afford(store->builder, call.size, 1));
    return call.size > 0 ? pr_worker_call(store, &call, NULL) : PR_OK;
}

static pr_status read_attribute(pr_store *store, const char *path, const char *name, double *number)
{
    pr_store_call call = call_for(PR_STORE_ATTRIBUTE, path);
    snprintf(call.name, sizeof call.name, "%s", name);
    call.number = *number;
    PR_TRY(name_array(store, path, pr_worker_call(store, &call, NULL)));
    *number = call.number;
    return PR_OK;
}

pr_status pr_store_text(pr_store *store, const char *path, pr_span *text)
{
    store->text.count = 0;
    PR_TRY(name_array(store, path, read_text(store, path)));
    *text = last_text(store);
    return PR_OK;
}

pr_status pr_store_text_attribute(pr_store *store, const char *path, const char *name, pr_span *text)
{
    PR_TRY(read_attribute(store, path, name, &(double){0}));
    *text = last_text(store);
    return PR_OK;
}

pr_status pr_store_number_attribute(pr_store *store, const char *path, const char *name, double *value)
{
    PR_TRY(read_attribute(store, path, name, value));
    if (!isfinite(*value))
        return PR_FAIL(store->builder->error, PR_BAD_INPUT, "%.200s: its %s is NaN or infinite", path, name);
    return PR_OK;
}

pr_span pr_padded_name(pr_span text, size_t index, size_t width)
{
    const size_t start = pr_size_product(index, width);
    if (start >= text.length)
        return pr_span_of("");
    const size_t left = text.length - start;
    return pr_span_trim((pr_span){text.text + start, strnlen(text.text + start, left < width ? left : width)});
}
