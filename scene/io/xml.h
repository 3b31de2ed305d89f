/* XML, element by element, through libxml2. Nothing is fetched, and no other file is opened. */
#pragma once

#include "scene/io/cursor.h"

enum { PR_XML_DEEPEST = 64 };

typedef struct pr_xml pr_xml;

/* The caller sets the first group, and zeroes the rest. */
struct pr_xml {
    pr_cursor file; /* at its start */
    void *context;
    pr_status (*on_start)(pr_xml *xml, const char *name, const char **attributes); /* its errors need no place */
    void (*on_end)(pr_xml *xml);                                                   /* or NULL */
    void (*on_text)(pr_xml *xml, pr_span text);                                    /* or NULL */
    bool allows_entities; /* those that the file itself spells out */

    int depth;           /* of the current element; the root's is 1 */
    size_t start, end;   /* of the current tag or text, in the file */
    bool stopped;        /* set this to leave the rest unread */
    bool cut_short;      /* the error is that the file ends too soon */
    bool lacks_entities; /* some that it uses are defined elsewhere, and have been skipped */

    /* NOLINTNEXTLINE(bugprone-reserved-identifier): libxml2's own name */
    struct _xmlParserCtxt *parser;
    bool is_latin1;
    size_t fed;                /* to the parser */
    size_t known, known_bytes; /* a place in the parser's UTF-8, and the same place in the file */
    size_t entity_bytes;       /* that have been expanded */
    pr_status status;
    char root[32];
};

/* The first `text_size` bytes decide between UTF-8 and Latin-1, since a declaration may be wrong. */
pr_status pr_xml_parse(pr_xml *xml, size_t text_size);

/* These ignore letter case, and the second also blanks round `text`. */
const char *pr_xml_attribute(const char **attributes, const char *name, const char *fallback);
bool pr_xml_is(const char *text, const char *word);

/* A cursor over the value of an attribute. Its errors give no place. */
pr_cursor pr_xml_words(const pr_xml *xml, const char *value);

/* Leaves `count` as it is if the attribute is absent or blank. */
pr_status pr_xml_count(const pr_xml *xml, const char **attributes, const char *name, int64_t largest, size_t *count);
