/* JSON with comments and trailing commas, and errors that point into it.
 *
 * The first failure is kept in the document, and after it every value reads as absent. So a reader takes value after
 * value without checking, and looks at the document's status once. */
#pragma once

#include <jansson.h>

#include "lib/base/error.h"
#include "scene/io/file.h"

typedef struct {
    const char *name;
    const char *text;
    json_t *root;
    pr_status status;
    pr_error *error;
} pr_json_document;

enum { PR_JSON_MAX_KEYS = 40 };

/* A value, and the way to it from the root. It must not outlive its parent. */
typedef struct pr_json {
    pr_json_document *document;
    json_t *value; /* NULL if absent */
    const struct pr_json *parent;
    const char *key; /* NULL for an item of an array */
    size_t index;
    const char *known_keys[PR_JSON_MAX_KEYS]; /* the members that have been asked for */
    size_t known_count;
} pr_json;

/* Whether an object opens first in `text`, after any comments. */
bool pr_json_starts_object(const char *text);

/* Parses `text`, which is UTF-8 and must outlive the document. Its comments are blanked out.
 * Close the document whether or not this succeeds. */
pr_json pr_json_open(pr_json_document *document, const char *name, pr_bytes text, pr_error *error);

/* Returns the document's status. */
pr_status pr_json_close(pr_json_document *document);

static inline bool pr_json_ok(const pr_json *node)
{
    return node->document->status == PR_OK;
}

static inline bool pr_json_present(const pr_json *node)
{
    return node->value && pr_json_ok(node);
}

enum { PR_JSON_PLACE_SIZE = 600 };

/* Writes "FILE:LINE:COLUMN: KEY.PATH[3]". It reads the text from its start, so keep it out of loops. */
void pr_json_place(const pr_json *node, char place[PR_JSON_PLACE_SIZE]);

/* Records that `node` is wrong. */
PR_PRINTF(2) void pr_json_fail(const pr_json *node, const char *format, ...);

/* If `status` is a failure, whose reason is in the document's error, puts it down to `node`. True for PR_OK. */
bool pr_json_check(const pr_json *node, pr_status status);

/* Records that memory ran out, unless `allocated`, which it returns. */
static inline bool pr_json_allocated(const pr_json *node, bool allocated)
{
    if (!allocated && pr_json_ok(node))
        node->document->status = PR_FAIL_MEMORY(node->document->error);
    return allocated;
}
