#include "scene/formats/xdmf/document.h"

/* NOLINTBEGIN(bugprone-sizeof-expression): the arrays hold pointers */

typedef struct {
    pr_xdmf_tree *tree;
    const char *file;
    xmlNode *open;
    size_t line, counted; /* the line at that many bytes */
    pr_status status;     /* of the text */
} document_reader;

const char *pr_xdmf_spelling(pr_span name)
{
    static const char *const names[] = {"Xdmf",      "Domain",   "Grid", "Topology", "Geometry",
                                        "Attribute", "DataItem", "Set",  "Time"};
    for (size_t i = 0; i < PR_COUNT_OF(names); i++)
        if (pr_span_is(name, names[i]))
            return names[i];
    return NULL;
}

/* `element` is NULL if memory ran out. */
static pr_status open_node(document_reader *r, xmlNode *element, const char **attributes)
{
    size_t size = sizeof(pr_xdmf_node) + 1;
    for (size_t i = 0; attributes[i]; i++)
        size += strlen(attributes[i]) + 1;
    PR_TRY(pr_builder_spend(r->tree->builder, 1, size + 2 * sizeof *element));
    pr_xdmf_node *node = element ? pr_allocate_zeroed(1, size) : NULL;
    if (!node || !PR_PUSH(&r->tree->nodes, node)) {
        free(node);
        return PR_FAIL_MEMORY(r->tree->builder->error);
    }
    *node = (pr_xdmf_node){element, .file = r->file, .line = r->line, .number = (uint32_t)r->tree->nodes.count - 1};
    for (char *at = node->attributes; *attributes; attributes++)
        at = stpcpy(at, *attributes) + 1;
    element->_private = node;
    r->open = element;
    return PR_OK;
}

/* Prefixes go, since many files declare the wrong namespace for them, or none. */
static pr_status open_element(pr_xml *xml, const char *name, const char **attributes)
{
    document_reader *r = xml->context;
    const char *colon = strrchr(name, ':'), *local = colon ? colon + 1 : name;
    const char *spelling = pr_xdmf_spelling(pr_span_of(local));
    for (; r->counted < xml->start; r->counted++)
        r->line += xml->file.start[r->counted] == '\n';
    xmlNode *element =
        pr_libxml2.xmlNewDocNode(r->open->doc, NULL, (const xmlChar *)(spelling ? spelling : local), NULL);
    return open_node(r, pr_libxml2.xmlAddChild(r->open, element), attributes);
}

static void close_element(pr_xml *xml)
{
    document_reader *r = xml->context;
    ((pr_xdmf_node *)r->open->_private)->closed = true;
    r->open = r->open->parent;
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
    document_reader *r = xml->context;
    r->status = pr_xdmf_locate(r->tree, r->open->_private, add_text(r->tree->builder, r->open->_private, text));
    xml->stopped = r->status != PR_OK;
}

pr_status pr_xdmf_parse(pr_xdmf_tree *tree, const char *file, const pr_bytes *bytes, pr_xdmf_node **document)
{
    pr_dataset_builder *builder = tree->builder;
    document_reader r = {.tree = tree, .file = pr_keep_text(&tree->files, file), .line = 1};
    PR_TRY(pr_builder_name_file(builder, pr_libxml2_load(builder->error)));
    pr_libxml2_state host;
    pr_libxml2_enter(&host, NULL, NULL);
    xmlDoc *root = r.file ? pr_libxml2.xmlNewDoc(NULL) : NULL;
    pr_libxml2_leave(&host);
    pr_status status = open_node(&r, (xmlNode *)root, &(const char *){NULL});
    if (status != PR_OK) {
        pr_libxml2.xmlFreeDoc(root);
        return pr_builder_name_file(builder, status);
    }
    *document = root->_private;
    pr_xml xml = {.file = pr_cursor_start(bytes, file, builder->error),
                  .context = &r,
                  .on_start = open_element,
                  .on_end = close_element,
                  .on_text = take_text,
                  .allows_entities = true}; /* PETSc names its .h5 by one */
    status = pr_xml_parse(&xml, bytes->size);
    if (r.status != PR_OK || (status != PR_OK && !xml.cut_short))
        return r.status != PR_OK ? r.status : status;
    pr_error_clear(builder->error);
    (*document)->closed = !xml.cut_short;
    tree->cut_file = xml.cut_short ? r.file : tree->cut_file;
    pr_libxml2.xmlXPathOrderDocElems(root);
    if (!xml.lacks_entities)
        return PR_OK;
    return pr_builder_name_file(builder, PR_BUILDER_WARN(builder, "XML entities that are in other files are left out"));
}

void pr_xdmf_tree_free(pr_xdmf_tree *tree)
{
    for (size_t i = tree->nodes.count; i-- > 0;) { /* a document comes before its elements */
        pr_xdmf_node *node = tree->nodes.items[i];
        if (node->element->type == XML_DOCUMENT_NODE)
            pr_libxml2.xmlFreeDoc(node->element->doc);
        free(node->text.items);
        free(node->content.items);
        free(node);
    }
    pr_xdmf_forget_selections(tree);
    free(tree->nodes.items);
    pr_strings_free(&tree->files);
}

static const char *after(const char *text)
{
    return text + strlen(text) + 1;
}

const char *pr_xdmf_attribute(const pr_xdmf_node *node, const char *name)
{
    for (const char *at = node->attributes; *at; at = after(after(at)))
        if (pr_to_lower(*at) == pr_to_lower(*name) && pr_span_is(pr_span_of(at), name))
            return after(at);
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

bool pr_xdmf_alike(const pr_xdmf_node *a, const pr_xdmf_node *b)
{
    if (a == b || !a || !b || a->file != b->file || strcmp(pr_xdmf_text(a).text, pr_xdmf_text(b).text) != 0)
        return a == b;
    for (const char *x = a->attributes, *y = b->attributes; *x || *y; x = after(after(x)), y = after(after(y)))
        if (strcmp(x, y) != 0 || strcmp(after(x), after(y)) != 0)
            return false;
    const xmlNode *first = a->element->children, *second = b->element->children;
    for (; first && second && pr_xdmf_alike(first->_private, second->_private); second = second->next)
        first = first->next;
    return !first && !second;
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
