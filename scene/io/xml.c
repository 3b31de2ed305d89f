#include "scene/io/xml.h"

#include "scene/io/number.h"
#include "scene/io/text.h"

#include <expat.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FEED_SIZE = 1 << 20 };

const char *pr_xml_attribute(const char **attributes, const char *name, const char *fallback)
{
    for (; *attributes; attributes += 2)
        if (pr_span_is(pr_span_of(attributes[0]), name))
            return attributes[1];
    return fallback;
}

bool pr_xml_is(const char *text, const char *word)
{
    return pr_span_is(pr_span_trim(pr_span_of(text)), word);
}

pr_cursor pr_xml_words(const pr_xml *xml, const char *value)
{
    return (pr_cursor){.start = value, .at = value, .end = value + strlen(value), .error = xml->file.error};
}

pr_status pr_xml_count(const pr_xml *xml, const char **attributes, const char *name, int64_t largest, size_t *count)
{
    const char *text = pr_xml_attribute(attributes, name, "");
    const pr_span digits = pr_span_trim(pr_span_of(text));
    int64_t value;
    if (digits.length == 0)
        return PR_OK;
    if (pr_parse_integer(digits.text, &value) != digits.text + digits.length || value < 0 || value > largest)
        return PR_FAIL(xml->file.error, PR_BAD_INPUT, "%s is '%.60s', not a whole number from 0 to %lld", name, text,
                       (long long)largest);
    *count = (size_t)value;
    return PR_OK;
}

static size_t file_size(const pr_xml *xml)
{
    return (size_t)(xml->file.end - xml->file.start);
}

size_t pr_xml_start(const pr_xml *xml)
{
    const XML_Index index = XML_GetCurrentByteIndex(xml->parser);
    return index < 0 ? file_size(xml) : xml->skipped + (size_t)index;
}

size_t pr_xml_end(const pr_xml *xml)
{
    return pr_xml_start(xml) + (size_t)XML_GetCurrentByteCount(xml->parser);
}

size_t pr_xml_line(const pr_xml *xml)
{
    return xml->skipped_lines + XML_GetCurrentLineNumber(xml->parser);
}

static pr_status locate(const pr_xml *xml, pr_status status)
{
    pr_cursor cursor = xml->file;
    cursor.at += pr_xml_start(xml);
    return pr_cursor_locate(&cursor, status);
}

static void take_status(pr_xml *xml, pr_status status)
{
    xml->status = locate(xml, status);
    xml->stopped |= status != PR_OK;
    if (xml->stopped)
        XML_StopParser(xml->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes)
{
    pr_xml *xml = context;
    if (xml->stopped)
        return;
    if (++xml->depth == 1)
        snprintf(xml->root, sizeof xml->root, "%s", name);
    if (xml->depth > PR_XML_DEEPEST)
        take_status(xml,
                    PR_FAIL(xml->file.error, PR_BAD_INPUT, "elements are nested past the limit of %d", PR_XML_DEEPEST));
    else
        take_status(xml, xml->on_start(xml, name, attributes));
}

static void on_end(void *context, const char *name)
{
    pr_xml *xml = context;
    (void)name;
    if (xml->stopped)
        return;
    if (xml->on_end)
        xml->on_end(xml);
    xml->stopped = --xml->depth == 0; /* some writers leave padding after the end */
    take_status(xml, PR_OK);
}

static void on_text(void *context, const char *text, int length)
{
    pr_xml *xml = context;
    if (!xml->stopped && xml->on_text)
        xml->on_text(xml, (pr_span){text, (size_t)length});
}

/* Without a DTD that has content no entity can be defined, let alone expand. */
static void on_doctype(void *context, const char *name, const char *system_id, const char *public_id, int has_content)
{
    pr_xml *xml = context;
    (void)name, (void)system_id, (void)public_id;
    if (has_content && !xml->allows_entities)
        take_status(xml, PR_FAIL(xml->file.error, PR_BAD_INPUT, "a DOCTYPE that can define an XML entity is refused"));
}

static pr_status explain_failure(pr_xml *xml)
{
    pr_error *error = xml->file.error;
    const enum XML_Error code = XML_GetErrorCode(xml->parser);
    if (code == XML_ERROR_NO_MEMORY)
        return PR_FAIL_MEMORY(error);
    xml->cut_short =
        code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN || code == XML_ERROR_PARTIAL_CHAR;
    if (xml->cut_short && xml->root[0])
        return locate(xml, PR_FAIL(error, PR_BAD_INPUT, "the file ends before </%s>", xml->root));
    if (xml->cut_short)
        return locate(xml, PR_FAIL(error, PR_BAD_INPUT, "the file ends before its first element"));
    return locate(xml, PR_FAIL(error, PR_BAD_INPUT, "bad XML: %s", XML_ErrorString(code)));
}

static pr_status feed_parser(pr_xml *xml)
{
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_doctype);
    enum XML_Status result = XML_STATUS_OK;
    size_t at = xml->skipped;
    do {
        const size_t left = file_size(xml) - at, size = left < FEED_SIZE ? left : FEED_SIZE;
        result = XML_Parse(xml->parser, xml->file.start + at, (int)size, size == left);
        at += size;
    } while (at < file_size(xml) && result == XML_STATUS_OK);
    return xml->stopped || result == XML_STATUS_OK ? xml->status : explain_failure(xml);
}

pr_status pr_xml_parse(pr_xml *xml, size_t text_size)
{
    static const XML_Memory_Handling_Suite memory = {malloc, realloc, free};
    while (pr_is_space(xml->file.start[xml->skipped]))
        xml->skipped_lines += xml->file.start[xml->skipped++] == '\n';
    xml->parser =
        XML_ParserCreate_MM(pr_text_is_utf8(xml->file.start, text_size) ? "UTF-8" : "ISO-8859-1", &memory, NULL);
    if (!xml->parser)
        return PR_FAIL_MEMORY(xml->file.error);
    const pr_status status = feed_parser(xml);
    XML_ParserFree(xml->parser);
    return status;
}
