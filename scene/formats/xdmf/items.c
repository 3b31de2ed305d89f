#include "scene/formats/xdmf/items.h"

#include "scene/io/binary.h"
#include "scene/io/number.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

enum { DEEPEST_ITEM = 4 };

pr_array_shape pr_xdmf_dimensions(const pr_xdmf_node *node)
{
    pr_array_shape shape = {0};
    for (const char *at = pr_xdmf_attribute(node, "Dimensions"); *(at += strspn(at, " "));) {
        int64_t size;
        at = pr_parse_integer(at, &size);
        if (!at || size < 0 || shape.rank == PR_MAX_RANK)
            return (pr_array_shape){0};
        shape.sizes[shape.rank++] = (size_t)size;
        shape.found = true;
    }
    return shape;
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

void pr_xdmf_items_close(pr_xdmf_items *items)
{
    pr_store_close(&items->store);
    pr_xdmf_close_file(items);
}

static pr_status name_open_file(const pr_xdmf_items *items, pr_status status)
{
    if (status != PR_OK)
        pr_error_prefix(items->tree->builder->error, "%s", items->path);
    return status;
}

/* The last file stays open. */
static pr_status open_file(pr_xdmf_items *items, const pr_xdmf_node *item, pr_span name, bool as_store)
{
    pr_dataset_builder *builder = items->tree->builder;
    char *relative = pr_text_copy(name.text, name.length),
         *path = relative ? pr_path_beside(item->file, relative) : NULL;
    free(relative);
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

static bool is_in_hdf5(const pr_xdmf_node *item)
{
    return pr_span_starts(pr_span_of(pr_xdmf_attribute(item, "Format")), "HDF");
}

/* The text is FILE:ARRAY, and either part may have colons of its own. */
static pr_status open_array(pr_xdmf_items *items, const pr_xdmf_node *item, pr_store_path *array)
{
    const pr_span text = pr_xdmf_text(item);
    const char *colon = memchr(text.text, ':', text.length);
    for (size_t i = 0; i + 1 < text.length; i++)
        colon = text.text[i] == ':' && text.text[i + 1] == '/' ? &text.text[i] : colon;
    if (!colon || text.length >= sizeof array->text)
        return PR_FAIL(items->tree->builder->error, PR_BAD_INPUT, "expected FILE:/ARRAY, but found '%.*s'",
                       PR_QUOTE(text));
    *array = pr_format_store_path("%.*s", (int)(text.text + text.length - colon - 1), colon + 1);
    return open_file(items, item, pr_span_trim((pr_span){text.text, (size_t)(colon - text.text)}), true);
}

/* Writers get Precision and Dimensions wrong, so the array's own count. */
static pr_status read_hdf5(pr_xdmf_items *items, const pr_xdmf_node *item, const pr_hyperslab *part,
                           pr_numbers *numbers)
{
    pr_store_path array;
    PR_TRY(open_array(items, item, &array));
    return name_open_file(items, pr_store_read(&items->store, array.text, part, numbers));
}

static pr_status read_text(pr_dataset_builder *builder, const pr_xdmf_node *item, pr_numbers *numbers)
{
    const pr_span text = pr_xdmf_text(item);
    const pr_array_shape shape = pr_xdmf_dimensions(item);
    size_t count = 0;
    for (size_t i = 0; i < text.length; i++)
        count += !pr_is_space(text.text[i]) && (i == 0 || pr_is_space(text.text[i - 1]));
    PR_TRY(pr_numbers_resize(builder, numbers, count));
    const char *at = text.text;
    for (size_t i = 0; i < count; i++) {
        while (pr_is_space(*at))
            at++;
        const char *end = pr_parse_double(at, &numbers->items[i]);
        if (!end || (*end && !pr_is_space(*end)))
            return PR_FAIL(builder->error, PR_BAD_INPUT, "expected a number, but found '%.*s'%s",
                           PR_QUOTE(((pr_span){at, strcspn(at, " \t\n")})),
                           end && *end == ',' ? "; numbers need a decimal point, and blanks between them" : "");
        at = end;
    }
    if (shape.found && count != pr_xdmf_count(&shape))
        return PR_FAIL(builder->error, PR_BAD_INPUT, "it holds %zu numbers, but its Dimensions are %.60s", count,
                       pr_xdmf_attribute(item, "Dimensions"));
    return PR_OK;
}

static pr_status read_raw(pr_xdmf_items *items, const pr_xdmf_node *item, pr_numbers *numbers)
{
    pr_dataset_builder *builder = items->tree->builder;
    const char *type = pr_xdmf_either(item, "NumberType", "DataType"), *endian = pr_xdmf_attribute(item, "Endian");
    const char *compression = pr_xdmf_attribute(item, "Compression");
    const bool real = !type[0] || pr_xml_is(type, "Float"), is_signed = pr_to_lower(type[0]) != 'u';
    const bool big_endian = pr_xml_is(endian, "Big") || (!pr_xml_is(endian, "Little") && PR_HOST_IS_BIG_ENDIAN);
    const pr_array_shape shape = pr_xdmf_dimensions(item);
    int64_t size = pr_xml_is(type, "Char") || pr_xml_is(type, "UChar") ? 1 : 4, start = 0;
    pr_parse_integer(pr_xdmf_attribute(item, "Precision"), &size);
    pr_parse_integer(pr_xdmf_attribute(item, "Seek"), &start);
    if ((size != 4 && size != 8 && (real || (size != 1 && size != 2))) ||
        (compression[0] && !pr_xml_is(compression, "Raw")))
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "its Precision or its Compression is not supported");
    PR_TRY(open_file(items, item, pr_xdmf_text(item), false));
    PR_TRY(pr_numbers_resize(builder, numbers, pr_xdmf_count(&shape)));
    const size_t width = (size_t)size;
    if (numbers->count > 0)
        PR_TRY(name_open_file(items, pr_byte_reader_read(&items->file, (size_t)start, numbers->count * width,
                                                         numbers->items, builder->error)));
    for (size_t i = numbers->count; i-- > 0;) { /* backward, since they widen in place */
        const char *bytes = (const char *)numbers->items + i * width;
        numbers->items[i] = real        ? pr_load_real(bytes, width, big_endian)
                            : is_signed ? (double)pr_load_signed(bytes, width, big_endian)
                                        : (double)pr_load_unsigned(bytes, width, big_endian);
    }
    return PR_OK;
}

/* Keeps only a part of numbers that have been read whole. */
static pr_status keep_part(const pr_array_shape *shape, const pr_hyperslab *part, pr_numbers *numbers, pr_error *error)
{
    size_t count = 1;
    bool fits = shape->rank == part->rank && pr_xdmf_count(shape) == numbers->count;
    for (int k = 0; k < part->rank && fits; k++) {
        fits = part->starts[k] < shape->sizes[k] &&
               pr_size_product(part->counts[k] - 1, part->strides[k]) < shape->sizes[k] - part->starts[k];
        count *= part->counts[k];
    }
    if (!fits)
        return PR_FAIL(error, PR_BAD_INPUT, "the HyperSlab lies outside its array");
    for (size_t i = 0; i < count; i++) {
        size_t from = 0, spacing = 1, rest = i;
        for (int k = part->rank - 1; k >= 0; rest /= part->counts[k], spacing *= shape->sizes[k--])
            from += (part->starts[k] + rest % part->counts[k] * part->strides[k]) * spacing;
        numbers->items[i] = numbers->items[from];
    }
    numbers->count = count;
    return PR_OK;
}

/* `part` may be NULL. */
static pr_status read_uniform(pr_xdmf_items *items, const pr_xdmf_node *item, const pr_hyperslab *part,
                              pr_numbers *numbers)
{
    pr_dataset_builder *builder = items->tree->builder;
    const char *format = pr_xdmf_attribute(item, "Format");
    const pr_array_shape shape = pr_xdmf_dimensions(item);
    if (is_in_hdf5(item))
        return read_hdf5(items, item, part, numbers);
    if (format[0] && !pr_xml_is(format, "XML") && !pr_xml_is(format, "Binary"))
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "the Format '%.60s' is not supported", format);
    PR_TRY(pr_xml_is(format, "Binary") ? read_raw(items, item, numbers) : read_text(builder, item, numbers));
    return part ? keep_part(&shape, part, numbers, builder->error) : PR_OK;
}

static pr_status read_nested(pr_xdmf_items *items, pr_xdmf_node *owner, size_t index, int depth, pr_numbers *numbers);

/* The first item has the starts, the strides and the counts, and the second is the array. */
static pr_status read_hyperslab(pr_xdmf_items *items, pr_xdmf_node *item, int depth, pr_numbers *numbers)
{
    PR_TRY(read_nested(items, item, 0, depth, numbers));
    const size_t rank = numbers->count / 3;
    const pr_xdmf_node *array = pr_xdmf_child(item, "DataItem", 1);
    pr_hyperslab part = {.rank = (int)rank};
    bool valid = array && rank >= 1 && rank <= PR_MAX_RANK && numbers->count == 3 * rank;
    for (size_t k = 0; k < rank && valid; k++)
        valid = pr_as_index(numbers->items[k], SIZE_MAX, &part.starts[k]) &&
                pr_as_index(numbers->items[rank + k], SIZE_MAX, &part.strides[k]) && part.strides[k] > 0 &&
                pr_as_index(numbers->items[2 * rank + k], SIZE_MAX, &part.counts[k]) && part.counts[k] > 0;
    if (!valid)
        return PR_XDMF_FAIL(items->tree, item, PR_BAD_INPUT,
                            "a HyperSlab needs starts, strides and counts, and then an array");
    return pr_xdmf_locate(items->tree, array, read_uniform(items, array, &part, numbers));
}

/* How many arguments "JOIN($0, $1, $2)" has; 0 for any other function. */
static size_t count_joined(const char *function)
{
    size_t count = 0;
    if (!pr_span_starts(pr_span_of(function += strspn(function, " ")), "JOIN"))
        return 0;
    function += strlen("JOIN");
    for (char mark = '('; *(function += strspn(function, " ")) == mark && count < 10; mark = ',', count++) {
        function += 1 + strspn(function + 1, " ");
        if (function[0] != '$' || function[1] != '0' + (int)count)
            return 0;
        function += 2;
    }
    return pr_xml_is(function, ")") ? count : 0;
}

static pr_status read_joined(pr_xdmf_items *items, pr_xdmf_node *item, int depth, pr_numbers *part, pr_numbers *numbers)
{
    const char *function = pr_xdmf_attribute(item, "Function");
    const size_t count = count_joined(function);
    if (count == 0)
        return PR_XDMF_FAIL(items->tree, item, PR_UNSUPPORTED,
                            "the function '%.60s' is not supported, only JOIN($0, $1, ...)", function);
    for (size_t k = 0; k < count; k++) {
        PR_TRY(read_nested(items, item, k, depth, part));
        if (k == 0)
            PR_TRY(pr_xdmf_locate(items->tree, item,
                                  pr_numbers_resize(items->tree->builder, numbers, count * part->count)));
        if (numbers->count != count * part->count)
            return PR_XDMF_FAIL(items->tree, item, PR_BAD_INPUT, "the arrays to join differ in length");
        for (size_t i = 0; i < part->count; i++)
            numbers->items[i * count + k] = part->items[i];
    }
    return PR_OK;
}

static pr_status read_nested(pr_xdmf_items *items, pr_xdmf_node *owner, size_t index, int depth, pr_numbers *numbers)
{
    pr_xdmf_tree *tree = items->tree;
    PR_TRY(pr_xdmf_expand(tree, owner));
    pr_xdmf_node *item = pr_xdmf_child(owner, "DataItem", index);
    if (!item)
        return PR_XDMF_FAIL(tree, owner, PR_BAD_INPUT, "the %.60s lacks a DataItem", owner->element->name);
    if (depth == DEEPEST_ITEM)
        return PR_XDMF_FAIL(tree, item, PR_BAD_INPUT, "DataItems are nested past the limit of %d", DEEPEST_ITEM);
    const char *type = pr_xdmf_either(item, "ItemType", "Type");
    if (pr_xml_is(type, "HyperSlab"))
        return read_hyperslab(items, item, depth + 1, numbers);
    if (pr_xml_is(type, "Function")) {
        pr_numbers part = {0};
        const pr_status status = read_joined(items, item, depth + 1, &part, numbers);
        free(part.items);
        return status;
    }
    if (pr_xml_is(type, "Coordinates") || pr_xml_is(type, "Collection") || pr_xml_is(type, "Tree"))
        return PR_XDMF_FAIL(tree, item, PR_UNSUPPORTED, "the ItemType '%.60s' is not supported", type);
    PR_TRY(pr_xdmf_locate(tree, item, read_uniform(items, item, NULL, numbers)));
    return pr_xdmf_locate(tree, item,
                          pr_builder_spend(tree->builder, numbers->count + 64, 1)); /* it may be read again and again */
}

pr_status pr_xdmf_read_item(pr_xdmf_items *items, pr_xdmf_node *owner, size_t index, pr_numbers *numbers)
{
    return read_nested(items, owner, index, 0, numbers);
}

static pr_status check_written(pr_xdmf_items *items, pr_xdmf_node *node, int depth, bool *written)
{
    PR_TRY(pr_xdmf_expand(items->tree, node));
    PR_TRY(pr_xdmf_locate(items->tree, node, pr_builder_spend(items->tree->builder, 1, 256)));
    if (pr_xdmf_is(node, "DataItem") && is_in_hdf5(node) && node->content.count == 0) {
        pr_store_path array;
        pr_array_shape shape = {0};
        pr_status status = open_array(items, node, &array);
        if (status == PR_OK)
            status = pr_store_find(&items->store, array.text, &shape);
        if (status == PR_NO_MEMORY || status == PR_STOPPED)
            return pr_xdmf_locate(items->tree, node, status);
        *written = status == PR_UNSUPPORTED || (status == PR_OK && shape.found);
        pr_builder_forget_error(items->tree->builder);
    }
    for (size_t i = 0; i < node->content.count && *written && depth <= DEEPEST_ITEM; i++)
        PR_TRY(check_written(items, node->content.items[i], depth + 1, written));
    return PR_OK;
}

pr_status pr_xdmf_is_written(pr_xdmf_items *items, pr_xdmf_node *owner, bool *written)
{
    *written = true;
    return check_written(items, owner, 0, written);
}
