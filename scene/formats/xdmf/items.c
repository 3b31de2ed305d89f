#include "scene/formats/xdmf/items.h"

#include "scene/formats/xdmf/function.h"
#include "scene/io/path.h"

enum { DEEPEST_ITEM = 8 };

static pr_status read_nested(pr_xdmf_items *items, pr_xdmf_node *owner, size_t index, int depth, pr_numbers *numbers);

/* The first item has the starts, the strides and the counts, and the second is the array. */
static pr_status read_hyperslab(pr_xdmf_items *items, pr_xdmf_node *item, int depth, pr_numbers *numbers)
{
    PR_TRY(read_nested(items, item, 0, depth, numbers));
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): every caller gives room for the numbers */
    const size_t rank = numbers->count / 3;
    pr_xdmf_node *array = pr_xdmf_child(item, "DataItem", 1);
    pr_hyperslab part = {.rank = (int)rank};
    bool valid = array && rank >= 1 && rank <= PR_MAX_RANK && numbers->count == 3 * rank;
    for (size_t k = 0; k < rank && valid; k++)
        valid = pr_as_index(numbers->items[k], SIZE_MAX, &part.starts[k]) &&
                pr_as_index(numbers->items[rank + k], SIZE_MAX, &part.strides[k]) && part.strides[k] > 0 &&
                pr_as_index(numbers->items[2 * rank + k], SIZE_MAX, &part.counts[k]) && part.counts[k] > 0;
    if (!valid)
        return PR_XDMF_FAIL(items->tree, item, PR_BAD_INPUT,
                            "a HyperSlab needs starts, strides and counts, and then an array");
    PR_TRY(pr_xdmf_expand(items->tree, array));
    return pr_xdmf_locate(items->tree, array, pr_xdmf_read_array(items, array, &part, numbers));
}

/* The first array has an index along each of the second's dimensions, for each number that is wanted. */
static pr_status pick_coordinates(pr_dataset_builder *builder, const pr_xdmf_node *item, const pr_numbers *arrays,
                                  size_t count, pr_numbers *numbers)
{
    const pr_array_shape shape =
        count >= 2 ? pr_xdmf_dimensions(pr_xdmf_child(item, "DataItem", 1)) : (pr_array_shape){0};
    const size_t rank = (size_t)shape.rank;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a rank means that there are two arrays */
    if (rank == 0 || arrays[0].count % rank != 0 || arrays[1].count != pr_xdmf_count(&shape))
        return PR_FAIL(builder->error, PR_BAD_INPUT, "Coordinates need indices, and then an array with its Dimensions");
    PR_TRY(pr_numbers_resize(builder, numbers, arrays[0].count / rank));
    for (size_t i = 0; i < numbers->count; i++) {
        size_t place = 0, index;
        for (size_t k = 0; k < rank; place = place * shape.sizes[k++] + index)
            if (!pr_as_index(arrays[0].items[i * rank + k], shape.sizes[k], &index))
                return PR_FAIL(builder->error, PR_BAD_INPUT, "the Coordinates lie outside their array");
        numbers->items[i] = arrays[1].items[place];
    }
    return PR_OK;
}

/* A Function or Coordinates. The expression may also be the item's text. */
static pr_status read_derived(pr_xdmf_items *items, pr_xdmf_node *item, bool is_function, int depth,
                              pr_numbers *numbers)
{
    pr_dataset_builder *builder = items->tree->builder;
    const char *function = pr_xdmf_attribute(item, "Function");
    pr_numbers *arrays = pr_allocate_zeroed(item->content.count, sizeof *arrays);
    pr_status status = arrays ? PR_OK : pr_xdmf_locate(items->tree, item, PR_FAIL_MEMORY(builder->error));
    size_t count = 0;
    for (; status == PR_OK && pr_xdmf_child(item, "DataItem", count); count++)
        status = read_nested(items, item, count, depth, &arrays[count]);
    if (status == PR_OK)
        status = pr_xdmf_locate(items->tree, item,
                                is_function
                                    ? pr_xdmf_evaluate(builder, function[0] ? pr_span_of(function) : pr_xdmf_text(item),
                                                       arrays, count, numbers)
                                    : pick_coordinates(builder, item, arrays, count, numbers));
    for (size_t i = 0; i < count; i++)
        /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): there is room for each that was counted */
        free(arrays[i].items);
    free(arrays);
    return status;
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
    PR_TRY(pr_xdmf_expand(tree, item));
    const char *type = pr_xdmf_either(item, "ItemType", "Type");
    if (pr_xml_is(type, "HyperSlab"))
        return read_hyperslab(items, item, depth + 1, numbers);
    if (pr_xml_is(type, "Function") || pr_xml_is(type, "Coordinates"))
        return read_derived(items, item, pr_xml_is(type, "Function"), depth + 1, numbers);
    if (pr_xml_is(type, "Collection") || pr_xml_is(type, "Tree"))
        return PR_XDMF_FAIL(tree, item, PR_UNSUPPORTED, "the ItemType '%.60s' is not supported", type);
    PR_TRY(pr_xdmf_locate(tree, item, pr_xdmf_read_array(items, item, NULL, numbers)));
    return pr_xdmf_locate(tree, item,
                          /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): as above */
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
    if (pr_xdmf_is(node, "DataItem") && node->content.count == 0)
        return pr_xdmf_locate(items->tree, node, pr_xdmf_has_array(items, node, written));
    for (size_t i = 0; i < node->content.count && *written && depth <= DEEPEST_ITEM; i++)
        PR_TRY(check_written(items, node->content.items[i], depth + 1, written));
    return PR_OK;
}

pr_status pr_xdmf_is_written(pr_xdmf_items *items, pr_xdmf_node *owner, bool *written)
{
    *written = true;
    return check_written(items, owner, 0, written);
}

/* Following an include adds to the tree's nodes. */
pr_status pr_xdmf_list_files(pr_xdmf_tree *tree, pr_strings *paths)
{
    pr_dataset_builder *builder = tree->builder;
    for (size_t i = 0; i < tree->nodes.count; i++) {
        pr_xdmf_node *node = tree->nodes.items[i];
        const char *href = pr_xdmf_attribute(node, "href");
        PR_TRY(pr_builder_name_file(builder, pr_xdmf_list_array_files(node, paths, builder->error)));
        if (!href[0])
            continue;
        char *path = pr_path_named_in(node->file, pr_span_of(href));
        pr_status status =
            path && pr_keep_text(paths, path) ? pr_xdmf_load(tree, path, &node) : PR_FAIL_MEMORY(builder->error);
        free(path);
        if (status == PR_NO_MEMORY || status == PR_STOPPED)
            return pr_builder_name_file(builder, status);
        pr_error_clear(builder->error);
    }
    return PR_OK;
}
