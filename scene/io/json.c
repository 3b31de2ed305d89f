#include "scene/io/json.h"

#include "scene/io/span.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const char *skip_space(const char *at)
{
    while (pr_is_space(*at))
        at++;
    return at;
}

/* The length of the string that opens at `start`, with its quotes. An unclosed one ends with its line. */
static size_t string_length(const char *start)
{
    const char *at = start + 1;
    while (*at && *at != '"' && *at != '\n')
        at += *at == '\\' && at[1] ? 2 : 1;
    return (size_t)(at - start) + (*at == '"');
}

static void locate(const pr_json_document *document, const char *at, size_t *line, size_t *column)
{
    *line = *column = 1;
    for (const char *c = document->text; c < at; c++) {
        *line += *c == '\n';
        *column = *c == '\n' ? 1 : *column + ((*c & 0xc0) != 0x80);
    }
}

/* Leaves every later character in its line and column. A character of several bytes becomes one space, moved up
 * against whatever follows, so this returns how many bytes it wrote. */
static size_t blank(char *to, const char *from, size_t length)
{
    size_t written = 0;
    for (size_t i = 0; i < length; i++)
        if ((from[i] & 0xc0) != 0x80)
            to[written++] = from[i] == '\n' ? '\n' : ' ';
    return written;
}

static bool starts_comment(const char *at)
{
    return at[0] == '/' && (at[1] == '/' || at[1] == '*');
}

/* Where the comment that opens at `start` ends, or NULL if it is never closed. */
static const char *comment_end(const char *start)
{
    if (start[1] == '/')
        return start + strcspn(start, "\r\n");
    const char *closing = strstr(start + 2, "*/");
    return closing ? closing + 2 : NULL;
}

bool pr_json_starts_object(const char *text)
{
    const char *at = skip_space(text);
    while (at && starts_comment(at)) {
        at = comment_end(at);
        at = at ? skip_space(at) : NULL;
    }
    return at && *at == '{';
}

/* Turns comments and trailing commas, which jansson refuses, into spaces. Returns an unclosed comment, or NULL. */
static const char *blank_extensions(char *text)
{
    char *to = text, *comma = NULL, previous = '[';
    for (const char *from = text; *from;) {
        if (starts_comment(from)) {
            const char *end = comment_end(from);
            if (!end)
                return to;
            to += blank(to, from, (size_t)(end - from));
            from = end;
            continue;
        }
        if (comma && (*from == ']' || *from == '}'))
            *comma = ' ';
        if (!pr_is_space(*from)) {
            comma = *from == ',' && !strchr("[{,:", previous) ? to : NULL;
            previous = *from;
        }
        const size_t length = *from == '"' ? string_length(from) : 1;
        memmove(to, from, length);
        to += length;
        from += length;
    }
    *to = '\0';
    return NULL;
}

static void fail_to_parse(pr_json_document *document, const json_error_t *problem)
{
    /* jansson takes some failed allocations for bad syntax, and gives no message for others. */
    if (errno == ENOMEM || json_error_code(problem) == json_error_out_of_memory || !problem->text[0])
        document->status = PR_FAIL_MEMORY(document->error);
    else
        document->status = PR_FAIL(document->error, PR_BAD_INPUT, "%s:%d:%d: bad JSON: %s", document->name,
                                   problem->line, problem->column > 0 ? problem->column : 1, problem->text);
}

pr_json pr_json_open(pr_json_document *document, const char *name, pr_bytes text, pr_error *error)
{
    *document = (pr_json_document){.name = name, .text = text.data, .error = error};
    const char *unclosed = blank_extensions(text.data);
    if (unclosed) {
        size_t line, column;
        locate(document, unclosed, &line, &column);
        document->status = PR_FAIL(error, PR_BAD_INPUT, "%s:%zu:%zu: this comment is never closed", name, line, column);
    } else if (!*skip_space(text.data)) {
        document->status = PR_FAIL(error, PR_BAD_INPUT, "%s: the file is empty", name);
    } else {
        json_error_t problem = {0};
        errno = 0;
        document->root = json_loads(text.data, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &problem);
        if (!document->root)
            fail_to_parse(document, &problem);
    }
    return (pr_json){.document = document, .value = document->root};
}

pr_status pr_json_close(pr_json_document *document)
{
    json_decref(document->root);
    document->root = NULL;
    return document->status;
}

/* From the start of an item or member of valid JSON, to the start of the next. */
static const char *next_entry(const char *at)
{
    for (int depth = 0; *at && (depth > 0 || *at != ','); at += *at == '"' ? string_length(at) : 1)
        depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
    return *at ? skip_space(at + 1) : at;
}

/* jansson keeps an object's members in the file's order. */
static size_t position_in_parent(const pr_json *node)
{
    if (!node->key)
        return node->index;
    size_t position = 0;
    json_t *object = node->parent->value;
    for (void *member = json_object_iter(object); member && strcmp(json_object_iter_key(member), node->key) != 0;
         member = json_object_iter_next(object, member))
        position++;
    return position;
}

/* Where the node starts in the text: a member at its key, and an absent node where its parent does. */
static const char *find(const pr_json *node)
{
    if (!node->parent)
        return skip_space(node->document->text);
    const char *at = find(node->parent);
    if (!node->value)
        return at;
    if (node->parent->key)
        at += string_length(at);
    at = skip_space(at + strcspn(at, "[{") + 1);
    for (size_t i = position_in_parent(node); i > 0; i--)
        at = next_entry(at);
    return at;
}

static void append_path(const pr_json *node, char place[PR_JSON_PLACE_SIZE])
{
    if (!node->parent)
        return;
    append_path(node->parent, place);
    const size_t used = strlen(place);
    if (node->key)
        snprintf(place + used, PR_JSON_PLACE_SIZE - used, "%s%.60s", node->parent->parent ? "." : ": ", node->key);
    else
        snprintf(place + used, PR_JSON_PLACE_SIZE - used, "[%zu]", node->index);
}

void pr_json_place(const pr_json *node, char place[PR_JSON_PLACE_SIZE])
{
    size_t line, column;
    locate(node->document, find(node), &line, &column);
    snprintf(place, PR_JSON_PLACE_SIZE, "%s:%zu:%zu", node->document->name, line, column);
    append_path(node, place);
}

bool pr_json_check(const pr_json *node, pr_status status)
{
    if (status == PR_OK || !pr_json_ok(node))
        return status == PR_OK;
    char place[PR_JSON_PLACE_SIZE];
    pr_json_place(node, place);
    pr_error_prefix(node->document->error, "%s", place);
    node->document->status = status;
    return false;
}

void pr_json_fail(const pr_json *node, const char *format, ...)
{
    if (!pr_json_ok(node))
        return;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(node->document->error, PR_BAD_INPUT, format, arguments);
    va_end(arguments);
    pr_json_check(node, PR_BAD_INPUT);
}
