#include "scene/formats/xdmf/tree.h"

#include "scene/io/text.h"

/* NOLINTBEGIN(bugprone-sizeof-expression): the arrays hold pointers */

typedef struct {
    pr_xdmf_tree *tree;
    pr_xdmf_node *open;
    pr_status status; /* of the text */
} xml_builder;

static pr_status add_node(pr_xdmf_tree *tree, const char *name, pr_xdmf_node *parent, pr_xdmf_node **node)
{
    PR_TRY(pr_builder_spend(tree->builder, 2, sizeof **node + strlen(name)));
    *node = pr_allocate_zeroed(1, sizeof **node);
    if (!*node || !PR_PUSH(&tree->nodes, *node)) {
        free(*node);
        return PR_FAIL_MEMORY(tree->builder->error);
    }
    (*node)->parent = parent;
    (*node)->name = pr_text_copy(name, strlen(name));
    const bool added = PR_PUSH(parent ? &parent->children : &tree->documents, *node);
    return added && (*node)->name ? PR_OK : PR_FAIL_MEMORY(tree->builder->error);
}

static pr_status open_element(pr_xml *xml, const char *name, const char **attributes)
{
    xml_builder *b = xml->context;
    pr_dataset_builder *builder = b->tree->builder;
    const char *colon = strrchr(name, ':');
    pr_xdmf_node *node;
    PR_TRY(add_node(b->tree, colon ? colon + 1 : name, b->open, &node));
    node->file = b->open->file;
    node->line = pr_xml_line(xml);
    b->open = node;
    for (; *attributes; attributes++) {
        PR_TRY(pr_builder_spend(builder, 1, strlen(*attributes) + 48));
        if (!pr_keep_text(&node->attributes, *attributes))
            return PR_FAIL_MEMORY(builder->error);
    }
    return PR_OK;
}

static void close_element(pr_xml *xml)
{
    xml_builder *b = xml->context;
    b->open->closed = true;
    b->open = b->open->parent;
}

static pr_status add_text(pr_dataset_builder *builder, pr_xdmf_node *node, pr_span text)
{
    if (node->text.count == 0 && pr_span_trim(text).length == 0)
        return PR_OK;
    PR_TRY(pr_builder_spend(builder, text.length, 2));
    if (!PR_RESERVE(&node->text, node->text.count + text.length + 1) || !PR_APPEND(&node->text, text.text, text.length))
        return PR_FAIL_MEMORY(builder->error);
    node->text.items[node->text.count] = '\0';
    return PR_OK;
}

static void take_text(pr_xml *xml, pr_span text)
{
    xml_builder *b = xml->context;
    b->status = pr_xdmf_locate(b->tree, b->open, add_text(b->tree->builder, b->open, text));
    xml->stopped = b->status != PR_OK;
}

pr_status pr_xdmf_parse(pr_xdmf_tree *tree, const char *file, const pr_bytes *bytes, pr_xdmf_node **document)
{
    pr_dataset_builder *builder = tree->builder;
    const char *kept = pr_keep_text(&tree->files, file);
    PR_TRY(pr_builder_name_file(builder, kept ? add_node(tree, "", NULL, document) : PR_FAIL_MEMORY(builder->error)));
    (*document)->file = kept;
    xml_builder b = {.tree = tree, .open = *document};
    pr_xml xml = {.file = pr_cursor_start(bytes, file, builder->error),
                  .context = &b,
                  .on_start = open_element,
                  .on_end = close_element,
                  .on_text = take_text,
                  .allows_entities = true}; /* PETSc names its .h5 by one */
    const pr_status status = pr_xml_parse(&xml, bytes->size);
    (*document)->closed = !xml.cut_short;
    if (b.status != PR_OK || !xml.cut_short)
        return b.status != PR_OK ? b.status : status;
    pr_builder_forget_error(builder);
    return PR_OK;
}

void pr_xdmf_tree_free(pr_xdmf_tree *tree)
{
    for (size_t i = 0; i < tree->nodes.count; i++) {
        pr_xdmf_node *node = tree->nodes.items[i];
        free(node->name);
        pr_strings_free(&node->attributes);
        free(node->text.items);
        free(node->children.items);
        free(node->content.items);
        free(node);
    }
    free(tree->nodes.items);
    free(tree->documents.items);
    free(tree->last_targets.items);
    pr_strings_free(&tree->files);
}

const char *pr_xdmf_attribute(const pr_xdmf_node *node, const char *name)
{
    for (size_t i = 0; i + 1 < node->attributes.count; i += 2)
        if (pr_span_is(pr_span_of(node->attributes.items[i]), name))
            return node->attributes.items[i + 1];
    return "";
}

const char *pr_xdmf_either(const pr_xdmf_node *node, const char *name, const char *other_name)
{
    const char *value = pr_xdmf_attribute(node, name);
    return value[0] ? value : pr_xdmf_attribute(node, other_name);
}

pr_xdmf_node *pr_xdmf_child(const pr_xdmf_node *node, const char *name, size_t index)
{
    for (size_t i = 0; i < node->content.count; i++)
        if (pr_xdmf_is(node->content.items[i], name) && index-- == 0)
            return node->content.items[i];
    return NULL;
}

pr_status pr_xdmf_locate(const pr_xdmf_tree *tree, const pr_xdmf_node *node, pr_status status)
{
    const char *first = tree->builder->name;
    if (status != PR_OK)
        pr_error_prefix(tree->builder->error, "%s:%zu", node->file, node->line);
    if (status != PR_OK && strcmp(node->file, first) != 0)
        pr_error_prefix(tree->builder->error, "%s", first);
    return status;
}
/* NOLINTEND(bugprone-sizeof-expression) */
