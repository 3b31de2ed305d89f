/* Includes and references, whose pointers libxml2 evaluates. Its own XInclude is not used: that opens files through a
 * loader that the whole process shares, and copies a mesh for each step that includes it.
 *
 * The tree's selections keep the nodes that each path gives in each file, and under a third key those of each Name.
 * The empty path stands for the document, and with a third key says that libxml2 has that attribute. */
#include "scene/formats/xdmf/document.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

/* NOLINTBEGIN(bugprone-sizeof-expression): the arrays hold pointers */

enum { OPERATION_BYTES = 4, LONGEST_POINTER = 1024 };

static pr_xdmf_nodes *recall(const pr_xdmf_tree *tree, const char *file, const char *path, const char *name)
{
    return pr_libxml2.xmlHashLookup3(tree->selections, (const xmlChar *)file, (const xmlChar *)path,
                                     (const xmlChar *)name);
}

/* Adds `node` to a selection, or only makes sure of the selection if it is NULL. */
static pr_status remember(pr_xdmf_tree *tree, const char *file, const char *path, const char *name, pr_xdmf_node *node)
{
    pr_xdmf_nodes *nodes = recall(tree, file, path, name);
    PR_TRY(pr_builder_spend(tree->builder, 1, nodes ? 2 * sizeof node : 256 + strlen(file) + strlen(path)));
    if (!nodes && (nodes = pr_allocate_zeroed(1, sizeof *nodes)) &&
        pr_libxml2.xmlHashAddEntry3(tree->selections, (const xmlChar *)file, (const xmlChar *)path,
                                    (const xmlChar *)name, nodes) != 0) {
        free(nodes);
        nodes = NULL;
    }
    return nodes && (!node || PR_PUSH(nodes, node)) ? PR_OK : PR_FAIL_MEMORY(tree->builder->error);
}

/* libxml2 is given only the attributes that a pointer asks about, since it takes 300 bytes for each. */
static pr_status offer_attribute(pr_xdmf_tree *tree, const pr_xdmf_node *document, const char *mention)
{
    char name[LONGEST_POINTER];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(mention, "/[](),!<>=|'\" \t\n"), mention);
    if (recall(tree, document->file, "", name))
        return PR_OK;
    for (size_t i = document->number; i < tree->nodes.count && tree->nodes.items[i]->file == document->file; i++) {
        const pr_xdmf_node *node = tree->nodes.items[i];
        const char *value = pr_xdmf_attribute(node, name);
        PR_TRY(pr_builder_spend(tree->builder, 1, value[0] ? 300 + strlen(value) : OPERATION_BYTES));
        if (value[0] && !pr_libxml2.xmlSetProp(node->element, (const xmlChar *)name, (const xmlChar *)value))
            return PR_FAIL_MEMORY(tree->builder->error);
    }
    return remember(tree, document->file, "", name, NULL);
}

/* Adds what `steps` give from a node to the selection of `path`. The work is charged, so that no pointer takes long. */
static pr_status evaluate(pr_xdmf_tree *tree, const pr_xdmf_node *from, const char *steps, const char *path)
{
    xmlXPathContext *xpath = tree->xpath;
    xpath->doc = from->element->doc;
    for (const char *at = steps; (at = strchr(at, '@'));)
        PR_TRY(offer_attribute(tree, xpath->doc->_private, ++at));
    xpath->opCount = 0;
    xpath->opLimit = tree->builder->dataset->allowance.bytes / OPERATION_BYTES + 1;
    xmlXPathObject *result = steps[0] == '/' && pr_is_digit(steps[1])
                                 ? pr_libxml2.xmlXPtrEval((const xmlChar *)steps, xpath)
                                 : pr_libxml2.xmlXPathNodeEval(from->element, (const xmlChar *)steps, xpath);
    pr_status status = pr_builder_spend(tree->builder, xpath->opCount, OPERATION_BYTES);
    if (status == PR_OK && !result && !pr_is_digit(steps[1]))
        status = PR_FAIL(tree->builder->error, PR_BAD_INPUT, "the pointer '%.200s' is not XPath", path);
    const xmlNodeSet *set = result ? result->nodesetval : NULL;
    for (int i = 0; set && i < set->nodeNr && status == PR_OK; i++)
        if (set->nodeTab[i]->type == XML_ELEMENT_NODE)
            status = remember(tree, from->file, path, NULL, set->nodeTab[i]->_private);
    pr_libxml2.xmlXPathFreeObject(result);
    return status;
}

/* The last [@Name="..."] that ends a step of a path, or NULL. `end` gets its closing quote. */
static char *find_name_test(char *path, char **end)
{
    char *found = NULL;
    for (int depth = 0, i = 0; path[i]; i++) {
        char *quote = path[i] == '"' || path[i] == '\'' ? strchr(path + i + 1, path[i]) : NULL;
        if (path[i] == '|')
            return NULL;
        if (quote && depth == 1 && i >= 7 && memcmp(path + i - 7, "[@Name=", 7) == 0 && quote[1] == ']' &&
            (!quote[2] || quote[2] == '/')) {
            found = path + i - 7;
            *end = quote;
        }
        depth += (path[i] == '[' || path[i] == '(') - (path[i] == ']' || path[i] == ')');
        i = quote ? (int)(quote - path) : i;
    }
    return found;
}

/* XPath would test each sibling's Name, and so take quadratic time where every step refers to an array of its own. */
static pr_status select_nodes(pr_xdmf_tree *tree, const pr_xdmf_node *document, const char *path)
{
    const char *file = document->file;
    if (recall(tree, file, path, NULL))
        return PR_OK;
    PR_TRY(remember(tree, file, path, NULL, NULL));
    char head[LONGEST_POINTER], steps[LONGEST_POINTER], *end;
    snprintf(head, sizeof head, "%s", path);
    char *test = find_name_test(head, &end);
    if (!test)
        return evaluate(tree, document, path, path);
    snprintf(steps, sizeof steps, ".%s", end + 2);
    *test = *end = '\0';
    if (!recall(tree, file, head, "")) {
        PR_TRY(select_nodes(tree, document, head));
        const pr_xdmf_nodes *all = recall(tree, file, head, NULL);
        for (size_t i = 0; i < all->count; i++)
            PR_TRY(remember(tree, file, head, pr_xdmf_attribute(all->items[i], "Name"), all->items[i]));
        PR_TRY(remember(tree, file, head, "", NULL));
    }
    const pr_xdmf_nodes *named = recall(tree, file, head, test + strlen("[@Name='"));
    for (size_t i = 0; named && i < named->count; i++)
        PR_TRY(evaluate(tree, named->items[i], steps, path));
    return PR_OK;
}

/* Drops the scheme, and spells the names of elements as the tree does. */
static void pointer_to_path(pr_span pointer, char path[LONGEST_POINTER])
{
    if (pr_span_starts(pointer, "xpointer(") || pr_span_starts(pointer, "element(")) {
        /* NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker): it starts with the scheme */
        const size_t scheme = strcspn(pointer.text, "(") + 1;
        pointer = pr_span_trim((pr_span){pointer.text + scheme, pointer.length - scheme - (pointer.length > scheme)});
    }
    snprintf(path, LONGEST_POINTER, "%.*s", (int)pointer.length, pointer.text);
    for (char *at = path; at && *at; at += at && *at) {
        const size_t length = strcspn(at, "/[]()@:=|'\" \t\n");
        const char *spelling = at[length] == '(' ? NULL : pr_xdmf_spelling((pr_span){at, length});
        memcpy(at, spelling ? spelling : "", spelling ? length : 0);
        at += length;
        at = *at == '"' || *at == '\'' ? strchr(at + 1, *at) : at;
    }
}

static pr_status prepare_selections(pr_xdmf_tree *tree)
{
    const bool ready = (tree->xpath || (tree->xpath = pr_libxml2.xmlXPathNewContext(NULL))) &&
                       (tree->selections || (tree->selections = pr_libxml2.xmlHashCreate(1 << 14)));
    return ready ? PR_OK : PR_FAIL_MEMORY(tree->builder->error);
}

pr_status pr_xdmf_load(pr_xdmf_tree *tree, const char *file, pr_xdmf_node **document)
{
    PR_TRY(prepare_selections(tree));
    const pr_xdmf_nodes *known = recall(tree, file, "", NULL);
    *document = known && known->count > 0 ? known->items[0] : tree->nodes.items[0];
    if (strcmp((*document)->file, file) == 0)
        return PR_OK;
    pr_bytes bytes;
    PR_TRY(pr_builder_read_file(tree->builder, file, &bytes, &(uint32_t){0}));
    pr_status status = pr_text_narrow(&bytes, file, tree->builder->error);
    if (status == PR_OK)
        status = pr_xdmf_parse(tree, file, &bytes, document);
    free(bytes.data);
    return status == PR_OK ? remember(tree, file, "", NULL, *document) : status;
}

static void free_selection(void *selection, const xmlChar *key)
{
    (void)key;
    free(((pr_xdmf_nodes *)selection)->items);
    free(selection);
}

void pr_xdmf_forget_selections(pr_xdmf_tree *tree)
{
    if (tree->xpath) {
        pr_libxml2.xmlXPathFreeContext(tree->xpath);
        pr_libxml2.xmlHashFree(tree->selections, free_selection);
    }
    tree->xpath = NULL;
    tree->selections = NULL;
}

/* Its text is NULL if the node stands for itself. */
static pr_span pointer_of(const pr_xdmf_node *node)
{
    const char *reference = pr_xdmf_attribute(node, "Reference"), *pointer = pr_xdmf_attribute(node, "xpointer");
    if (pr_xdmf_is(node, "include"))
        return pr_span_trim(pr_span_of(pointer[0] ? pointer : "/*"));
    if (pr_xml_is(reference, "XML"))
        return pr_xdmf_text(node);
    return reference[0] ? pr_span_trim(pr_span_of(reference)) : (pr_span){0};
}

static pr_status find_targets(pr_xdmf_tree *tree, const pr_xdmf_node *node, const pr_xdmf_nodes **targets)
{
    pr_error *error = tree->builder->error;
    const char *href = pr_xdmf_attribute(node, "href");
    pr_xdmf_node *document = node->element->doc->_private;
    PR_TRY(prepare_selections(tree));
    if (href[0]) {
        char *file = pr_path_named_in(node->file, pr_span_of(href));
        const pr_status status = file ? pr_xdmf_load(tree, file, &document) : PR_FAIL_MEMORY(error);
        free(file);
        PR_TRY(status);
    }
    char path[LONGEST_POINTER];
    if (pointer_of(node).length >= sizeof path)
        return PR_FAIL(error, PR_BAD_INPUT, "the pointer is longer than the limit of %zu bytes", sizeof path - 1);
    pointer_to_path(pointer_of(node), path);
    const pr_status status = path[0] ? select_nodes(tree, document, path) : PR_OK;
    if (status != PR_OK) { /* some may be incomplete */
        pr_xdmf_forget_selections(tree);
        return status;
    }
    *targets = path[0] ? recall(tree, document->file, path, NULL) : NULL;
    if (!*targets || (*targets)->count == 0)
        return PR_FAIL(error, PR_BAD_INPUT, "the pointer '%.200s' leads to nothing", path);
    return pr_builder_spend(tree->builder, (*targets)->count, 4 * sizeof node);
}

static pr_status include_text(pr_xdmf_tree *tree, const pr_xdmf_node *include, pr_xdmf_node *owner)
{
    pr_dataset_builder *builder = tree->builder;
    char *file = pr_path_named_in(include->file, pr_span_of(pr_xdmf_attribute(include, "href")));
    pr_bytes text = {0};
    pr_status status =
        file ? pr_builder_read_file(builder, file, &text, &(uint32_t){0}) : PR_FAIL_MEMORY(builder->error);
    if (status == PR_OK)
        status = pr_text_decode(&text, file, builder->error);
    if (status == PR_OK && (owner->text.count > 0 || owner->element->children != owner->element->last))
        status = PR_FAIL(builder->error, PR_UNSUPPORTED, "text that is included must be all that its element holds");
    if (status == PR_OK) {
        owner->text.items = text.data;
        owner->text.count = owner->text.capacity = text.size;
    } else {
        free(text.data);
    }
    free(file);
    return status;
}

static pr_status add_content(pr_xdmf_tree *tree, pr_xdmf_node *child, int depth, pr_xdmf_node *owner)
{
    if (!pointer_of(child).text)
        return PR_PUSH(&owner->content, child) ? PR_OK
                                               : pr_xdmf_locate(tree, child, PR_FAIL_MEMORY(tree->builder->error));
    if (depth == PR_XML_DEEPEST)
        return PR_XDMF_FAIL(tree, child, PR_BAD_INPUT, "the include or reference leads back to itself");
    if (!child->closed)
        return PR_OK;
    if (pr_xml_is(pr_xdmf_attribute(child, "parse"), "text"))
        return pr_xdmf_locate(tree, child, include_text(tree, child, owner));
    const pr_xdmf_nodes *targets;
    pr_libxml2_state host;
    pr_libxml2_enter(&host, NULL, NULL);
    pr_status status = pr_xdmf_locate(tree, child, find_targets(tree, child, &targets));
    pr_libxml2_leave(&host);
    const xmlNode *fallback = child->element->children;
    if (status == PR_IO_ERROR && fallback && pr_xdmf_is(fallback->_private, "fallback")) {
        pr_error_clear(tree->builder->error);
        for (const xmlNode *other = fallback->children; other; other = other->next)
            PR_TRY(add_content(tree, other->_private, depth + 1, owner));
        return PR_OK;
    }
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): success gives the targets */
    for (size_t i = 0; status == PR_OK && i < targets->count; i++)
        status = add_content(tree, targets->items[i], depth + 1, owner);
    return status;
}

/* A solver may list the files of a series before it has written them. `failure` gets the cause of the first that can't
 * be included, which is an error unless the series ends there. */
static pr_status add_children(pr_xdmf_tree *tree, pr_xdmf_node *node, pr_error *failure)
{
    pr_error *error = tree->builder->error;
    const bool series = pr_xml_is(pr_xdmf_attribute(node, "CollectionType"), "Temporal");
    for (const xmlNode *child = node->element->children; child; child = child->next) {
        const size_t before = node->content.count;
        const pr_status status = add_content(tree, child->_private, 0, node);
        if (status == PR_OK && failure->status != PR_OK && node->content.count > before)
            return PR_FAIL(error, failure->status, "%s", failure->message);
        if (status == PR_OK)
            continue;
        if (!series || !pr_xdmf_child(node, "Grid", 0) || !pr_xdmf_attribute(child->_private, "href")[0] ||
            (status != PR_IO_ERROR && status != PR_BAD_INPUT))
            return status;
        if (failure->status == PR_OK)
            *failure = error ? *error : (pr_error){status, "a file can't be included"};
        pr_error_clear(error);
    }
    return PR_OK;
}

pr_status pr_xdmf_expand(pr_xdmf_tree *tree, pr_xdmf_node *node)
{
    if (node->expanded)
        return PR_OK;
    pr_error failure;
    failure.status = PR_OK;
    node->content.count = 0;
    PR_TRY(add_children(tree, node, &failure));
    node->expanded = true;
    if (failure.status == PR_OK)
        return PR_OK;
    return pr_builder_name_file(
        tree->builder, PR_BUILDER_WARN(tree->builder, "the series is unfinished, and its last steps are left out: %s",
                                       failure.message));
}
/* NOLINTEND(bugprone-sizeof-expression) */
