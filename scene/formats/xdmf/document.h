/* The XML of an XDMF file and of those that it includes, as libxml2's trees. Errors name the file and the line. */
#pragma once

#include "scene/dataset/builder/builder.h"
#include "scene/io/libxml2.h"
#include "scene/io/xml.h"

typedef struct pr_xdmf_node pr_xdmf_node;
typedef PR_ARRAY(pr_xdmf_node *) pr_xdmf_nodes;

/* What we add to an element or a document, as its `_private`. */
struct pr_xdmf_node {
    xmlNode *element;
    PR_ARRAY(char) text;   /* with a NUL after it, unless it is empty. libxml2's own text nodes end at 2 GB */
    pr_xdmf_nodes content; /* its children, with what they include or refer to in their place: see pr_xdmf_expand */
    const char *file;
    size_t line;
    uint32_t number; /* its place among the tree's nodes */
    bool expanded;
    bool is_timed;     /* it is the topology of a grid that has a time */
    bool closed;       /* not if the file ends within it */
    char attributes[]; /* names and values in turn, each with its NUL, and then an empty name */
};

/* Zero all but the builder. */
typedef struct {
    pr_dataset_builder *builder;
    pr_xdmf_nodes nodes;
    pr_strings files;
    const char *cut_file; /* the last that is cut short, or NULL */
    xmlXPathContext *xpath;
    xmlHashTable *selections; /* see references.c */
} pr_xdmf_tree;

/* Adds a document. One that is cut short is kept as far as it goes. */
pr_status pr_xdmf_parse(pr_xdmf_tree *tree, const char *file, const pr_bytes *bytes, pr_xdmf_node **document);

/* The same for a file that is included, unless it has been. */
pr_status pr_xdmf_load(pr_xdmf_tree *tree, const char *file, pr_xdmf_node **document);

void pr_xdmf_forget_selections(pr_xdmf_tree *tree);
void pr_xdmf_tree_free(pr_xdmf_tree *tree);

/* XDMF's spelling of the name of one of its elements, which is in any letter case; or NULL. */
const char *pr_xdmf_spelling(pr_span name);

/* The value of an attribute, or "". Letter case counts neither here nor in pr_xdmf_is. */
const char *pr_xdmf_attribute(const pr_xdmf_node *node, const char *name);

/* The first of two spellings that is there. */
const char *pr_xdmf_either(const pr_xdmf_node *node, const char *name, const char *other_name);

static inline bool pr_xdmf_is(const pr_xdmf_node *node, const char *name)
{
    return node->element->name && pr_span_is(pr_span_of((const char *)node->element->name), name);
}

static inline pr_span pr_xdmf_text(const pr_xdmf_node *node)
{
    return node->text.count > 0 ? pr_span_trim((pr_span){node->text.items, node->text.count}) : pr_span_of("");
}

/* Whether two elements of one file are written alike. Either may be NULL. */
bool pr_xdmf_alike(const pr_xdmf_node *a, const pr_xdmf_node *b);

/* Puts the node's place in front of the error, if `status` says that there is one. */
pr_status pr_xdmf_locate(const pr_xdmf_tree *tree, const pr_xdmf_node *node, pr_status status);

#define PR_XDMF_FAIL(tree, node, status, ...)                                                                          \
    (pr_xdmf_locate((tree), (node), PR_FAIL((tree)->builder->error, (status), __VA_ARGS__)), (pr_status)(status))

/* Fills in the node's content, by following each xi:include and each Reference among its children. */
pr_status pr_xdmf_expand(pr_xdmf_tree *tree, pr_xdmf_node *node);

/* Of an expanded node's content, the `index`th element that has the name; or NULL. */
pr_xdmf_node *pr_xdmf_child(const pr_xdmf_node *node, const char *name, size_t index);
