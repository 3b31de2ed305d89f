#include "scene/formats/xdmf/arrays.h"

#include "scene/io/binary.h"
#include "scene/io/number.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

/* XDMF 3 may make an array of several, one after the other:
 *
 *     FILE:/ARRAY|starts:strides:counts:sizes|FILE:/ARRAY|...      in HDF5
 *     FILE|seek:starts:strides:counts:sizes|FILE|...               in raw files
 *
 * with only the sizes after the bar of one that is whole. */
typedef struct {
    pr_span file, array;
    size_t seek;
    pr_array_shape shape;
    pr_hyperslab selection; /* of rank 0 for all of it */
} segment;

/* Stops at whatever is no size. */
static pr_array_shape take_sizes(const char **at)
{
    pr_array_shape shape = {0};
    for (int64_t size; pr_is_digit(*(*at += strspn(*at, " \t\n"))) || **at == '+';) {
        const char *end = pr_parse_integer(*at, &size);
        if (!end || shape.rank == PR_MAX_RANK)
            break;
        *at = end;
        shape.sizes[shape.rank++] = (size_t)size;
        shape.found = true;
    }
    return shape;
}

pr_array_shape pr_xdmf_parse_shape(const char *text)
{
    const pr_array_shape shape = take_sizes(&text);
    return *text ? (pr_array_shape){0} : shape;
}

size_t pr_xdmf_whole_attribute(const pr_xdmf_node *node, const char *name)
{
    return take_sizes(&(const char *){pr_xdmf_attribute(node, name)}).sizes[0];
}

size_t pr_xdmf_count(const pr_array_shape *shape)
{
    size_t count = shape->found;
    for (int i = 0; i < shape->rank; i++)
        count = pr_size_product(count, shape->sizes[i]);
    return count;
}

void pr_xdmf_close_file(pr_xdmf_items *items)
{
    pr_byte_reader_close(&items->file);
    free(items->path);
    items->path = NULL;
}

static pr_status name_open_file(const pr_xdmf_items *items, pr_status status)
{
    return pr_name_place(status, items->path, items->tree->builder->error);
}

static bool is_in_hdf5(const pr_xdmf_node *item)
{
    return pr_span_starts(pr_span_of(pr_xdmf_attribute(item, "Format")), "HDF");
}

static bool is_in_files(const pr_xdmf_node *item)
{
    return is_in_hdf5(item) || pr_xml_is(pr_xdmf_attribute(item, "Format"), "Binary");
}

/* Reads what follows a bar. Returns its end, or NULL if it is only more of a name. */
static const char *take_selection(const char *at, bool has_seek, segment *found)
{
    pr_array_shape lists[5];
    int count = 0;
    do {
        at++;
        lists[count++] = take_sizes(&at);
    } while (*at == ':' && count < 4 + has_seek);
    if ((*at && *at != '|') || !lists[0].found || (count != 1 && count != 4 + has_seek))
        return NULL;
    found->shape = lists[count - 1];
    if (count > 1) {
        found->seek = has_seek ? lists[0].sizes[0] : 0;
        found->selection.rank = lists[count - 2].rank;
        memcpy(found->selection.starts, lists[count - 4].sizes, sizeof lists->sizes);
        memcpy(found->selection.strides, lists[count - 3].sizes, sizeof lists->sizes);
        memcpy(found->selection.counts, lists[count - 2].sizes, sizeof lists->sizes);
    }
    return at;
}

/* `*at` moves to the next segment, or becomes NULL. Both a file's name and an array's may have colons of their own. */
static segment take_segment(const pr_xdmf_node *item, const char **at)
{
    segment found = {.seek = pr_xdmf_whole_attribute(item, "Seek"), .shape = pr_xdmf_dimensions(item)};
    const char *bar = *at + strcspn(*at, "|"), *end = NULL;
    while (*bar && !(end = take_selection(bar, !is_in_hdf5(item), &found)))
        bar += 1 + strcspn(bar + 1, "|");
    const pr_span name = found.file = pr_span_trim((pr_span){*at, (size_t)(bar - *at)});
    *at = end && *end ? end + 1 : NULL;
    const char *colon = memchr(name.text, ':', name.length);
    for (size_t i = 0; i + 1 < name.length; i++)
        colon = name.text[i] == ':' && name.text[i + 1] == '/' ? &name.text[i] : colon;
    if (colon && is_in_hdf5(item)) {
        found.file = pr_span_trim((pr_span){name.text, (size_t)(colon - name.text)});
        found.array = (pr_span){colon + 1, (size_t)(name.text + name.length - colon - 1)};
    }
    return found;
}

static char *path_of(const pr_xdmf_node *item, const segment *where)
{
    char *relative = pr_text_copy(where->file.text, where->file.length);
    char *path = relative ? pr_path_beside(item->file, relative) : NULL;
    free(relative);
    return path;
}

pr_status pr_xdmf_list_array_files(const pr_xdmf_node *item, pr_strings *paths, pr_error *error)
{
    for (const char *at = is_in_files(item) ? pr_xdmf_text(item).text : NULL; at;) {
        const segment where = take_segment(item, &at);
        char *path = path_of(item, &where);
        const bool kept = path && ((paths->count > 0 && strcmp(path, paths->items[paths->count - 1]) == 0) ||
                                   pr_keep_text(paths, path));
        free(path);
        if (!kept)
            return PR_FAIL_MEMORY(error);
    }
    return PR_OK;
}

/* The last file stays open. */
static pr_status open_file(pr_xdmf_items *items, const pr_xdmf_node *item, const segment *where)
{
    pr_dataset_builder *builder = items->tree->builder;
    const bool as_store = is_in_hdf5(item);
    char *path = path_of(item, where);
    if (!path)
        return PR_FAIL_MEMORY(builder->error);
    if (items->path && strcmp(path, items->path) == 0 && items->is_store == as_store) {
        free(path);
        return PR_OK;
    }
    pr_xdmf_close_file(items);
    items->path = path;
    items->is_store = as_store;
    pr_status status = pr_builder_open_file(builder, path, &items->file);
    if (status == PR_OK && as_store)
        status = name_open_file(items, pr_store_open(builder, &items->file, &items->store));
    if (status != PR_OK)
        pr_xdmf_close_file(items);
    return status;
}

static pr_status open_array(pr_xdmf_items *items, const pr_xdmf_node *item, const segment *where, pr_store_path *array,
                            pr_array_shape *shape)
{
    if (!where->array.text || where->array.length >= sizeof array->text)
        return PR_FAIL(items->tree->builder->error, PR_BAD_INPUT, "expected FILE:/ARRAY, but found '%.*s'",
                       PR_QUOTE(pr_xdmf_text(item)));
    *array = pr_format_store_path("%.*s", (int)where->array.length, where->array.text);
    PR_TRY(open_file(items, item, where));
    return name_open_file(items, pr_store_find(&items->store, array->text, shape));
}

static bool holds_part(const pr_array_shape *shape, const pr_hyperslab *part)
{
    bool holds = shape->rank == part->rank;
    for (int k = 0; k < part->rank && holds; k++)
        holds = part->counts[k] == 0 ||
                (part->starts[k] < shape->sizes[k] && part->strides[k] > 0 &&
                 pr_size_product(part->counts[k] - 1, part->strides[k]) < shape->sizes[k] - part->starts[k]);
    return holds;
}

pr_status pr_xdmf_has_array(pr_xdmf_items *items, const pr_xdmf_node *item, bool *found)
{
    *found = true;
    for (const char *at = is_in_hdf5(item) ? pr_xdmf_text(item).text : NULL; at && *found;) {
        const segment where = take_segment(item, &at);
        pr_store_path array;
        pr_array_shape shape = {0};
        const pr_status status = open_array(items, item, &where, &array, &shape);
        if (status == PR_NO_MEMORY || status == PR_STOPPED)
            return status;
        *found =
            status == PR_UNSUPPORTED || (status == PR_OK && shape.found &&
                                         (shape.rank != where.selection.rank || holds_part(&shape, &where.selection)));
        pr_error_clear(items->tree->builder->error);
    }
    return PR_OK;
}

/* Keeps only a part of numbers that have been read whole. A part of rank 0 is all of them. */
static pr_status keep_part(const pr_array_shape *shape, const pr_hyperslab *part, pr_numbers *numbers, pr_error *error)
{
    if (part->rank == 0)
        return PR_OK;
    if (pr_xdmf_count(shape) != numbers->count || !holds_part(shape, part))
        return PR_FAIL(error, PR_BAD_INPUT, "the part that is selected lies outside its array");
    size_t count = 1;
    for (int k = 0; k < part->rank; k++)
        count *= part->counts[k];
    for (size_t i = 0; i < count; i++) {
        size_t from = 0, spacing = 1, rest = i;
        for (int k = part->rank - 1; k >= 0; rest /= part->counts[k], spacing *= shape->sizes[k--])
            from += (part->starts[k] + rest % part->counts[k] * part->strides[k]) * spacing;
        numbers->items[i] = numbers->items[from];
    }
    numbers->count = count;
    return PR_OK;
}

/* Writers get Precision and Dimensions wrong, so the array's own count. A selection may see it in another shape. */
static pr_status read_hdf5(pr_xdmf_items *items, const pr_xdmf_node *item, const segment *where, pr_numbers *numbers)
{
    pr_store_path array;
    pr_array_shape shape;
    PR_TRY(open_array(items, item, where, &array, &shape));
    items->was_float = shape.item_size == sizeof(float);
    const int rank = where->selection.rank;
    const bool in_part = rank > 0 && (rank == shape.rank || rank != where->shape.rank ||
                                      pr_xdmf_count(&where->shape) != pr_xdmf_count(&shape));
    PR_TRY(
        name_open_file(items, pr_store_read(&items->store, array.text, in_part ? &where->selection : NULL, numbers)));
    return in_part ? PR_OK : keep_part(&where->shape, &where->selection, numbers, items->tree->builder->error);
}

static pr_status read_text(pr_dataset_builder *builder, const pr_xdmf_node *item, pr_numbers *numbers)
{
    const pr_span text = pr_xdmf_text(item);
    const pr_array_shape shape = pr_xdmf_dimensions(item);
    pr_cursor words = {.start = text.text, .at = text.text, .end = text.text + text.length, .error = builder->error};
    const size_t count = pr_cursor_count_words(words);
    PR_TRY(pr_numbers_resize(builder, numbers, count));
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_cursor_double(&words, &numbers->items[i]));
    if (shape.found && count != pr_xdmf_count(&shape))
        return PR_FAIL(builder->error, PR_BAD_INPUT, "it holds %zu numbers, but its Dimensions are %.60s", count,
                       pr_xdmf_attribute(item, "Dimensions"));
    return PR_OK;
}

static pr_status read_raw(pr_xdmf_items *items, const pr_xdmf_node *item, const segment *where, pr_numbers *numbers)
{
    pr_dataset_builder *builder = items->tree->builder;
    const char *type = pr_xdmf_either(item, "NumberType", "DataType"), *endian = pr_xdmf_attribute(item, "Endian");
    const char *compression = pr_xdmf_attribute(item, "Compression");
    const bool real = !type[0] || pr_xml_is(type, "Float"), is_signed = pr_to_lower(type[0]) != 'u';
    const bool big_endian = pr_xml_is(endian, "Big") || (!pr_xml_is(endian, "Little") && PR_HOST_IS_BIG_ENDIAN);
    int64_t size = pr_xml_is(type, "Char") || pr_xml_is(type, "UChar") ? 1 : 4;
    pr_parse_integer(pr_xdmf_attribute(item, "Precision"), &size);
    if ((size != 4 && size != 8 && (real || (size != 1 && size != 2))) ||
        (compression[0] && !pr_xml_is(compression, "Raw")))
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "its Precision or its Compression is not supported");
    PR_TRY(open_file(items, item, where));
    PR_TRY(pr_numbers_resize(builder, numbers, pr_xdmf_count(&where->shape)));
    const size_t width = (size_t)size;
    if (numbers->count > 0)
        PR_TRY(name_open_file(items, pr_byte_reader_read(&items->file, where->seek, numbers->count * width,
                                                         numbers->items, builder->error)));
    for (size_t i = numbers->count; i-- > 0;) { /* backward, since they widen in place */
        const char *bytes = (const char *)numbers->items + i * width;
        numbers->items[i] = real        ? pr_load_real(bytes, width, big_endian)
                            : is_signed ? (double)pr_load_signed(bytes, width, big_endian)
                                        : (double)pr_load_unsigned(bytes, width, big_endian);
    }
    items->was_float = real && width == sizeof(float);
    return keep_part(&where->shape, &where->selection, numbers, builder->error);
}

/* A lone segment that is whole takes the part as its selection, so that no more is read. */
static pr_status read_segments(pr_xdmf_items *items, const pr_xdmf_node *item, pr_hyperslab *part, pr_numbers *numbers)
{
    pr_numbers next = {0};
    pr_status status = PR_OK;
    const char *const start = pr_xdmf_text(item).text;
    for (const char *at = start; at && status == PR_OK;) {
        const bool is_first = at == start;
        segment where = take_segment(item, &at);
        if (is_first && !at && where.selection.rank == 0) {
            where.selection = *part;
            part->rank = 0;
        }
        status = (is_in_hdf5(item) ? read_hdf5 : read_raw)(items, item, &where, is_first ? numbers : &next);
        if (status == PR_OK && !is_first)
            status = pr_builder_spend(items->tree->builder, next.count, sizeof(double));
        if (status == PR_OK && !PR_APPEND(numbers, next.items, next.count))
            status = PR_FAIL_MEMORY(items->tree->builder->error);
    }
    free(next.items);
    return status;
}

pr_status pr_xdmf_read_array(pr_xdmf_items *items, const pr_xdmf_node *item, const pr_hyperslab *part,
                             pr_numbers *numbers)
{
    pr_dataset_builder *builder = items->tree->builder;
    const char *format = pr_xdmf_attribute(item, "Format");
    const pr_array_shape shape = pr_xdmf_dimensions(item);
    pr_hyperslab rest = part ? *part : (pr_hyperslab){0};
    if (format[0] && !pr_xml_is(format, "XML") && !is_in_files(item))
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "the Format '%.60s' is not supported", format);
    items->was_float = pr_xdmf_whole_attribute(item, "Precision") == sizeof(float);
    PR_TRY(is_in_files(item) ? read_segments(items, item, &rest, numbers) : read_text(builder, item, numbers));
    return keep_part(&shape, &rest, numbers, builder->error);
}
