#include "scene/formats/store/store.h"

#include <stdio.h>

extern const pr_helper_program pr_hdf5_program, pr_netcdf_program;

/* Links can make a small file seem endless, so each request takes this much of the allowance. */
enum { REQUEST_COST = 2048 };

pr_store_path pr_format_store_path(const char *format, ...)
{
    pr_store_path path;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    return path;
}

/* NULL if it is no store. HDF5 may start with a block of the user's, of 512 bytes or twice that, and so on. */
static const pr_helper_program *find_program(const pr_byte_reader *input)
{
    char start[8];
    for (size_t at = 0; pr_byte_reader_read(input, at, at > 0 ? sizeof start : 4, start, NULL) == PR_OK;
         at = at > 0 ? 2 * at : 512) {
        if (at == 0 && memcmp(start, "CDF", 3) == 0 && (start[3] == 1 || start[3] == 2 || start[3] == 5))
            return &pr_netcdf_program;
        if (memcmp(start, "\x89HDF\r\n\x1a\n", at > 0 ? sizeof start : 4) == 0)
            return &pr_hdf5_program;
    }
    return NULL;
}

bool pr_is_store(const pr_byte_reader *input)
{
    return find_program(input) != NULL;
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

/* Text is charged, since its reader copies it; numbers only for the room that they add. */
static pr_status exchange(pr_store *store, pr_store_request *request, pr_answer *answer)
{
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): every caller has a store */
    pr_dataset_builder *builder = store->builder;
    const size_t room = answer->capacity;
    PR_TRY(pr_builder_go_on(builder));
    PR_TRY(pr_builder_spend(builder, 1, REQUEST_COST));
    request->allowance = builder->dataset->allowance;
    const pr_helper_terms terms = {request->allowance.bytes, builder->options->may_go_on, builder->options->context,
                                   builder->error, 1};
    PR_TRY(pr_helper_ask(&store->helper, &terms, request, sizeof *request, answer));
    return pr_builder_spend(builder, answer == &store->text ? answer->count : answer->capacity - room, 1);
}

/* The answer goes to `numbers` or, if that is NULL, to the store's text. */
static pr_status ask(pr_store *store, const char *path, pr_store_request *request, pr_numbers *numbers)
{
    snprintf(request->path.text, sizeof request->path.text, "%s", path);
    pr_answer bytes =
        numbers ? (pr_answer){(char *)numbers->items, 0, numbers->capacity * sizeof(double)} : (pr_answer){0};
    const pr_status status = exchange(store, request, numbers ? &bytes : &store->text);
    if (numbers)
        *numbers = (pr_numbers){(void *)bytes.items, status == PR_OK ? bytes.count / sizeof(double) : 0,
                                bytes.capacity / sizeof(double)};
    if (status != PR_OK)
        pr_error_prefix(store->builder->error, "%.200s", path);
    return status;
}

pr_status pr_store_open(pr_dataset_builder *builder, const pr_byte_reader *input, pr_store *store)
{
    const pr_helper_program *program = find_program(input);
    store->builder = builder;
    if (!program)
        return PR_FAIL(builder->error, PR_BAD_INPUT,
                       input->size < 4 ? "the file is cut short" : "the file is neither HDF5 nor netCDF");
    pr_helper_open(&store->helper, program, input);
    return exchange(store, &(pr_store_request){.action = PR_STORE_OPEN}, &store->text);
}

void pr_store_close(pr_store *store)
{
    pr_helper_close(&store->helper);
    free(store->text.items);
    free(store->brief.items);
    *store = (pr_store){0};
}

pr_status pr_store_find(pr_store *store, const char *path, pr_array_shape *shape)
{
    *shape = (pr_array_shape){0};
    PR_TRY(ask(store, path, &(pr_store_request){.action = PR_STORE_FIND}, &store->brief));
    if (store->brief.count * sizeof(double) == sizeof *shape)
        memcpy(shape, store->brief.items, sizeof *shape);
    if (shape->rank < 0 || shape->rank > PR_MAX_RANK)
        return PR_FAIL(store->builder->error, PR_BAD_INPUT, "%.200s: the file is damaged", path);
    return PR_OK;
}

static pr_status list(pr_store *store, const char *path, bool of_members, pr_strings *names)
{
    pr_strings_free(names);
    PR_TRY(ask(store, path, &(pr_store_request){.action = PR_STORE_LIST, .of_members = of_members}, NULL));
    for (size_t at = 0; at < store->text.count && !store->text.items[store->text.count - 1];
         at += strlen(store->text.items + at) + 1)
        if (!pr_keep_text(names, store->text.items + at))
            return PR_FAIL_MEMORY(store->builder->error);
    return PR_OK;
}

pr_status pr_store_list(pr_store *store, const char *path, pr_strings *names)
{
    return list(store, path, false, names);
}

pr_status pr_store_list_of_members(pr_store *store, const char *path, pr_strings *names)
{
    return list(store, path, true, names);
}

pr_status pr_store_read(pr_store *store, const char *path, const pr_hyperslab *part, pr_numbers *numbers)
{
    pr_store_request request = {.action = PR_STORE_READ, .part = part ? *part : (pr_hyperslab){0}};
    numbers->count = 0;
    return request.part.rank > 0 && request.part.counts[0] == 0 ? PR_OK : ask(store, path, &request, numbers);
}

pr_status pr_store_read_optional(pr_store *store, const char *path, size_t count, pr_numbers *numbers)
{
    PR_TRY(ask(store, path, &(pr_store_request){.action = PR_STORE_READ, .is_optional = true}, numbers));
    if (numbers->count > 0 && count != SIZE_MAX && numbers->count != count)
        return PR_FAIL(store->builder->error, PR_BAD_INPUT, "%.200s: the array holds %zu numbers, but should hold %zu",
                       path, numbers->count, count);
    return PR_OK;
}

static pr_status take_text(const pr_store *store, pr_status status, pr_span *text)
{
    *text = status == PR_OK && store->text.count > 0 ? (pr_span){store->text.items, store->text.count} : pr_span_of("");
    return status;
}

pr_status pr_store_text(pr_store *store, const char *path, pr_span *text)
{
    pr_store_request request = {PR_STORE_READ, .as_text = true, .is_optional = true};
    return take_text(store, ask(store, path, &request, NULL), text);
}

pr_status pr_store_attribute(pr_store *store, const char *path, const char *name, bool of_members, pr_numbers *numbers)
{
    pr_store_request request = {PR_STORE_ATTRIBUTE, .as_text = !numbers, .of_members = of_members};
    snprintf(request.attribute, sizeof request.attribute, "%s", name);
    return ask(store, path, &request, numbers);
}

pr_status pr_store_text_attribute(pr_store *store, const char *path, const char *name, pr_span *text)
{
    return take_text(store, pr_store_attribute(store, path, name, false, NULL), text);
}

pr_status pr_store_number_attribute(pr_store *store, const char *path, const char *name, double *value)
{
    PR_TRY(pr_store_attribute(store, path, name, false, &store->brief));
    *value = store->brief.count > 0 ? store->brief.items[0] : *value;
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
