/* Includes and references. Their pointers are in the part of XPath that writers use:
 *
 *     /Xdmf/Domain/Grid[@GridType='Uniform'][1]    //Grid[@Name="mesh"]/Geometry    element(/1/1/2)
 *
 * and [self::Topology or self::Geometry] after a star. */
#include "scene/formats/xdmf/tree.h"
#include "scene/io/number.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

/* NOLINTBEGIN(bugprone-sizeof-expression): the arrays hold pointers */

enum { MOST_DOCUMENTS = 10000, LONGEST_NAME = 64 };

typedef struct {
    pr_xdmf_tree *tree;
    const char *at;
    bool malformed;
    pr_xdmf_nodes found, parents;
} path_reader;

static bool accept(path_reader *r, const char *word)
{
    while (pr_is_space(*r->at))
        r->at++;
    const bool found = strncmp(r->at, word, strlen(word)) == 0;
    r->at += found ? strlen(word) : 0;
    return found;
}

static void take_name(path_reader *r, char name[LONGEST_NAME])
{
    const size_t length = strcspn(r->at, "/[]()=| \t\n");
    r->malformed |= length == 0 || length >= LONGEST_NAME;
    memset(name, 0, LONGEST_NAME);
    memcpy(name, r->at, r->malformed ? 0 : length);
    r->at += length;
}

/* One of the alternatives between a pair of brackets. */
static bool meets_term(path_reader *r, const pr_xdmf_node *node, size_t position)
{
    char name[LONGEST_NAME];
    int64_t wanted;
    if (accept(r, "self::")) {
        take_name(r, name);
        return pr_xdmf_is(node, name);
    }
    const char *end = accept(r, "@") ? NULL : pr_parse_integer(r->at, &wanted);
    if (end) {
        r->at = end;
        return wanted == (int64_t)position;
    }
    take_name(r, name);
    end = accept(r, "=") && (accept(r, "'") || accept(r, "\"")) ? strchr(r->at, r->at[-1]) : NULL;
    r->malformed |= !end;
    if (!end)
        return false;
    const char *value = pr_xdmf_attribute(node, name), *start = r->at;
    r->at = end + 1;
    return strlen(value) == (size_t)(end - start) && memcmp(value, start, strlen(value)) == 0;
}

static bool meets_condition(path_reader *r, const pr_xdmf_node *node, size_t position)
{
    bool met = meets_term(r, node, position);
    while (!r->malformed && accept(r, "or"))
        met |= meets_term(r, node, position);
    r->malformed |= !accept(r, "]");
    return met;
}

/* Adds those of a node's children that the step at `r->at` picks, and moves past the step. */
static pr_status pick_children(path_reader *r, const pr_xdmf_node *parent)
{
    char name[LONGEST_NAME];
    int64_t position = 0;
    const size_t first = r->found.count;
    take_name(r, name);
    pr_parse_integer(name, &position);
    for (size_t i = 0; i < parent->children.count; i++)
        if ((name[0] == '*' || position == (int64_t)i + 1 || pr_xdmf_is(parent->children.items[i], name)) &&
            !PR_PUSH(&r->found, parent->children.items[i]))
            return PR_FAIL_MEMORY(r->tree->builder->error);
    while (!r->malformed && accept(r, "[")) {
        const char *condition = r->at;
        const size_t end = r->found.count;
        meets_condition(r, parent, 0); /* to find its end, even if there is nothing to test */
        PR_TRY(pr_builder_spend(r->tree->builder, 1 + end - first, (size_t)(r->at - condition)));
        r->found.count = first;
        for (size_t i = first; i < end; i++) {
            r->at = condition;
            if (meets_condition(r, r->found.items[i], i - first + 1))
                r->found.items[r->found.count++] = r->found.items[i];
        }
    }
    return PR_OK;
}

/* Work is charged to the allowance, so that no pointer takes long. */
static pr_status take_step(path_reader *r, const char *step, const pr_xdmf_node *parent, bool at_any_depth)
{
    r->at = step;
    PR_TRY(pr_builder_spend(r->tree->builder, 16 + parent->children.count, 4));
    PR_TRY(pick_children(r, parent));
    for (size_t i = 0; at_any_depth && i < parent->children.count; i++)
        PR_TRY(take_step(r, step, parent->children.items[i], true));
    return PR_OK;
}

static pr_status follow_path(path_reader *r, pr_xdmf_node *document)
{
    const bool enclosed = accept(r, "xpointer(") || accept(r, "element(");
    if (!PR_PUSH(&r->found, document))
        return PR_FAIL_MEMORY(r->tree->builder->error);
    r->malformed = !accept(r, "/");
    for (bool more = true; more && !r->malformed && r->found.count > 0; more = accept(r, "/")) {
        const bool at_any_depth = accept(r, "/");
        const char *step = r->at;
        const pr_xdmf_nodes spare = r->parents;
        r->parents = r->found;
        r->found = (pr_xdmf_nodes){spare.items, 0, spare.capacity};
        for (size_t i = 0; i < r->parents.count; i++)
            PR_TRY(take_step(r, step, r->parents.items[i], at_any_depth));
    }
    r->malformed |= r->found.count > 0 && ((enclosed && !accept(r, ")")) || (accept(r, "") && *r->at));
    return PR_OK;
}

/* Fills the tree's last targets. */
static pr_status find_targets(pr_xdmf_tree *tree, pr_xdmf_node *document, const char *pointer)
{
    if (tree->last_document == document && strcmp(tree->last_pointer, pointer) == 0)
        return PR_OK;
    path_reader r = {.tree = tree, .at = pointer};
    const pr_status status = follow_path(&r, document);
    free(r.parents.items);
    free(tree->last_targets.items);
    tree->last_targets = r.found;
    tree->last_document = NULL;
    PR_TRY(status);
    if (r.malformed || r.found.count == 0)
        return PR_FAIL(tree->builder->error, r.malformed ? PR_UNSUPPORTED : PR_BAD_INPUT, "the pointer '%.200s' %s",
                       pointer, r.malformed ? "is in a form that is not supported" : "leads to nothing");
    tree->last_document = document;
    tree->last_pointer = pointer;
    return PR_OK;
}

static pr_status load_document(pr_xdmf_tree *tree, const char *path, pr_xdmf_node **document)
{
    for (size_t i = 0; i < tree->documents.count; i++)
        if (strcmp((*document = tree->documents.items[i])->file, path) == 0)
            return PR_OK;
    if (tree->documents.count > MOST_DOCUMENTS)
        return PR_FAIL(tree->builder->error, PR_BAD_INPUT, "more than the limit of %d includes", MOST_DOCUMENTS);
    pr_bytes bytes;
    uint32_t file;
    PR_TRY(pr_builder_read_file(tree->builder, path, &bytes, &file));
    pr_status status = pr_text_narrow(&bytes, path, tree->builder->error);
    if (status == PR_OK)
        status = pr_xdmf_parse(tree, path, &bytes, document);
    free(bytes.data);
    return status;
}

static pr_status find_document(pr_xdmf_tree *tree, pr_xdmf_node *node, pr_xdmf_node **document)
{
    const char *name = pr_xdmf_attribute(node, "href");
    for (*document = node; (*document)->parent;)
        *document = (*document)->parent;
    if (!name[0])
        return PR_OK;
    char *path = pr_path_beside(node->file, strcmp(name, "-") == 0 ? "./-" : name);
    const pr_status status = path ? load_document(tree, path, document) : PR_FAIL_MEMORY(tree->builder->error);
    free(path);
    return status;
}

/* NULL if the node stands for itself. */
static const char *pointer_of(const pr_xdmf_node *node)
{
    const char *reference = pr_xdmf_attribute(node, "Reference"), *pointer = pr_xdmf_attribute(node, "xpointer");
    if (pr_xdmf_is(node, "include"))
        return pointer[0] ? pointer : "/*";
    if (pr_xml_is(reference, "XML"))
        return node->text.count > 0 ? node->text.items : "";
    return reference[0] ? reference : NULL;
}

static pr_status add_targets(pr_xdmf_tree *tree, pr_xdmf_node *node, pr_xdmf_nodes *nodes)
{
    pr_xdmf_node *document;
    PR_TRY(find_document(tree, node, &document));
    PR_TRY(find_targets(tree, document, pointer_of(node)));
    PR_TRY(pr_builder_spend(tree->builder, tree->last_targets.count, 4 * sizeof node));
    return PR_APPEND(nodes, tree->last_targets.items, tree->last_targets.count) ? PR_OK
                                                                                : PR_FAIL_MEMORY(tree->builder->error);
}

static pr_status add_content(pr_xdmf_tree *tree, pr_xdmf_node *child, int depth, pr_xdmf_nodes *content)
{
    if (!pointer_of(child))
        return PR_PUSH(content, child) ? PR_OK : pr_xdmf_locate(tree, child, PR_FAIL_MEMORY(tree->builder->error));
    if (depth == PR_XML_DEEPEST)
        return PR_XDMF_FAIL(tree, child, PR_BAD_INPUT, "the include or reference leads back to itself");
    pr_xdmf_nodes targets = {0};
    pr_status status = child->closed ? pr_xdmf_locate(tree, child, add_targets(tree, child, &targets)) : PR_OK;
    for (size_t i = 0; i < targets.count && status == PR_OK; i++)
        status = add_content(tree, targets.items[i], depth + 1, content);
    free(targets.items);
    return status;
}

pr_status pr_xdmf_expand(pr_xdmf_tree *tree, pr_xdmf_node *node)
{
    if (node->expanded)
        return PR_OK;
    node->content.count = 0;
    for (size_t i = 0; i < node->children.count; i++)
        PR_TRY(add_content(tree, node->children.items[i], 0, &node->content));
    node->expanded = true;
    return PR_OK;
}
/* NOLINTEND(bugprone-sizeof-expression) */
