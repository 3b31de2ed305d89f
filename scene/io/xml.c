#include "scene/io/xml.h"

#include "lib/base/utf8.h"
#include "scene/io/libxml2.h"
#include "scene/io/number.h"

#include <stdio.h>

/* libxml2's limits are lifted, since an array may be of any length, so these stand in. It compares each pair of an
 * element's attributes. */
enum { ENTITY_BYTES = 8 << 20, ENTITY_BYTES_PER_FILE_BYTE = 100, ENTITY_OVERHEAD = 64, MOST_ATTRIBUTES = 4096 };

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

/* Where a byte of the parser's buffer was in the file. Of Latin-1, it has two bytes for each that is not ASCII. */
static size_t offset_of(pr_xml *xml, const xmlChar *byte)
{
    const xmlParserInput *input = xml->parser->inputTab[0];
    const size_t place = input->consumed + (size_t)(byte - input->base);
    if (!xml->is_latin1)
        return xml->fed - (size_t)(input->end - byte);
    while (xml->known < place)
        xml->known += xml->file.start[xml->known_bytes++] & 0x80 ? 2 : 1;
    return xml->known_bytes;
}

static size_t parser_offset(pr_xml *xml)
{
    return offset_of(xml, xml->parser->inputTab[0]->cur);
}

/* Once it is stopped, the parser is fed nothing more, and its events are ignored. */
static void take_status(pr_xml *xml, pr_status status)
{
    pr_cursor cursor = xml->file;
    cursor.at += xml->start < file_size(xml) ? xml->start : file_size(xml);
    xml->status = pr_cursor_locate(&cursor, status);
    xml->stopped |= status != PR_OK;
}

#define STOP(xml, ...) take_status((xml), PR_FAIL((xml)->file.error, PR_BAD_INPUT, __VA_ARGS__))

static int feed(void *context, char *buffer, int room)
{
    pr_xml *xml = context;
    if (!xml->stopped && xml->parser->maxatts > 4 * MOST_ATTRIBUTES)
        STOP(xml, "an element has more than the limit of %d attributes", MOST_ATTRIBUTES);
    const size_t left = xml->stopped ? 0 : file_size(xml) - xml->fed, size = left < (size_t)room ? left : (size_t)room;
    memcpy(buffer, xml->file.start + xml->fed, size);
    xml->fed += size;
    return (int)size;
}

/* The parser is before the tag's closing mark, and has not yet seen that there is one. */
static void on_start(void *context, const xmlChar *name, const xmlChar **attributes)
{
    pr_xml *xml = context;
    const size_t at = xml->stopped ? file_size(xml) : parser_offset(xml), end = at + 1 + (xml->file.start[at] == '/');
    if (end > file_size(xml))
        return;
    size_t start = at;
    while (start > xml->end && xml->file.start[--start] != '<')
        continue;
    xml->start = xml->file.start[start] == '<' ? start : at;
    xml->end = end;
    if (++xml->depth == 1)
        snprintf(xml->root, sizeof xml->root, "%s", name);
    if (xml->depth > PR_XML_DEEPEST)
        STOP(xml, "elements are nested past the limit of %d", PR_XML_DEEPEST);
    else
        take_status(xml, xml->on_start(xml, (const char *)name,
                                       attributes ? (const char **)attributes : &(const char *){NULL}));
}

static void pass_markup(void *context, const xmlChar *content)
{
    pr_xml *xml = context;
    (void)content;
    xml->start = xml->end;
    xml->end = xml->stopped ? xml->end : parser_offset(xml);
}

static void pass_instruction(void *context, const xmlChar *target, const xmlChar *content)
{
    (void)target;
    pass_markup(context, content);
}

static void on_end(void *context, const xmlChar *name)
{
    pr_xml *xml = context;
    if (xml->stopped)
        return;
    pass_markup(xml, name);
    if (xml->on_end)
        xml->on_end(xml);
    xml->stopped |= --xml->depth == 0; /* some writers leave padding after the end */
}

/* Plain text is still in the parser's buffer. Any other has been copied, and the parser is just past it. */
static void on_text(void *context, const xmlChar *text, int length)
{
    pr_xml *xml = context;
    const xmlParserInput *input = xml->parser->inputTab[0];
    if (xml->stopped || !xml->on_text)
        return;
    const bool in_buffer = (uintptr_t)text - (uintptr_t)input->base < (uintptr_t)(input->end - input->base);
    xml->start = xml->end;
    xml->end = offset_of(xml, in_buffer ? text + length : input->cur);
    xml->on_text(xml, (pr_span){(const char *)text, (size_t)length});
}

static void on_cdata(void *context, const xmlChar *text, int length)
{
    pr_xml *xml = context;
    pass_markup(xml, text);
    xml->start += strlen("<![CDATA[");
    xml->end -= strlen("]]>");
    if (!xml->stopped && xml->on_text)
        xml->on_text(xml, (pr_span){(const char *)text, (size_t)length});
    xml->end += strlen("]]>");
}

/* Without a DTD that has content no entity can be defined, let alone expand. */
static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id)
{
    pr_xml *xml = context;
    (void)name, (void)public_id, (void)system_id;
    xml->parser->hasPErefs = 1; /* so an entity that is not known may be defined elsewhere, and is no fatal error */
    xml->start = parser_offset(xml);
    if (!xml->stopped && !xml->allows_entities && xml->file.start[xml->start] == '[')
        STOP(xml, "a DOCTYPE that can define an XML entity is refused");
}

/* The parser asks at each use, and never learns of an entity that is in another file. */
static xmlEntity *find_entity(void *context, const xmlChar *name)
{
    pr_xml *xml = context;
    xmlEntity *entity = xml->stopped ? NULL : pr_libxml2.xmlGetDocEntity(xml->parser->myDoc, name);
    if (!entity || entity->etype != XML_INTERNAL_GENERAL_ENTITY)
        return NULL;
    xml->entity_bytes += ENTITY_OVERHEAD + (size_t)entity->length;
    if (xml->entity_bytes > ENTITY_BYTES + ENTITY_BYTES_PER_FILE_BYTE * file_size(xml))
        STOP(xml, "its XML entities expand past the limit of %d times its size", ENTITY_BYTES_PER_FILE_BYTE);
    return entity;
}

static void on_error(void *context, const xmlError *fault)
{
    pr_xml *xml = context;
    xml->lacks_entities |= fault->code == XML_WAR_UNDECLARED_ENTITY;
    if (xml->stopped || !xml->parser || (fault->level != XML_ERR_FATAL && fault->code != XML_ERR_NO_MEMORY))
        return;
    if (fault->code == XML_ERR_NO_MEMORY || !fault->message) {
        take_status(xml, PR_FAIL_MEMORY(xml->file.error));
        return;
    }
    xml->start = parser_offset(xml);
    xml->cut_short = fault->code != XML_ERR_TAG_NAME_MISMATCH && fault->code != XML_ERR_ENTITY_LOOP &&
                     !memchr(xml->file.start + xml->start, '>', file_size(xml) - xml->start);
    if (xml->cut_short && xml->root[0])
        STOP(xml, "the file ends before </%s>", xml->root);
    else if (xml->cut_short)
        STOP(xml, "the file ends before its first element");
    else
        STOP(xml, "bad XML: %.*s", (int)strcspn(fault->message, "\n"), fault->message);
}

/* Writers put blanks before the declaration, and get its version and its encoding wrong, so the parser sees neither. */
static size_t skip_declaration(pr_cursor file)
{
    const bool declared = pr_cursor_accept(&file, "<?xml");
    const char *end = declared ? strstr(file.at, "?>") : NULL;
    return end ? (size_t)(end + 2 - file.start) : 0;
}

pr_status pr_xml_parse(pr_xml *xml, size_t text_size)
{
    /* The first version of SAX is blind to namespaces, which few of these files get right. */
    xmlSAXHandler handler = {.initialized = 1,
                             .startElement = on_start,
                             .endElement = on_end,
                             .characters = on_text,
                             .ignorableWhitespace = on_text,
                             .cdataBlock = on_cdata,
                             .comment = pass_markup,
                             .processingInstruction = pass_instruction,
                             .internalSubset = on_doctype,
                             .getEntity = find_entity};
    pr_libxml2_state host;
    PR_TRY(pr_cursor_locate(&xml->file, pr_libxml2_load(xml->file.error)));
    pr_libxml2_enter(&host, on_error, xml);
    xml->is_latin1 = pr_utf8_valid_length(xml->file.start, text_size) < text_size;
    xml->fed = xml->known_bytes = xml->end = skip_declaration(xml->file);
    xml->parser = pr_libxml2.xmlCreateIOParserCtxt(&handler, xml, feed, NULL, xml, XML_CHAR_ENCODING_NONE);
    if (xml->parser) {
        if (xml->is_latin1)
            pr_libxml2.xmlSwitchEncoding(xml->parser, XML_CHAR_ENCODING_8859_1);
        pr_libxml2.xmlCtxtUseOptions(xml->parser, XML_PARSE_HUGE | XML_PARSE_NOENT | XML_PARSE_NONET);
        pr_libxml2.xmlParseDocument(xml->parser);
        pr_libxml2.xmlFreeDoc(xml->parser->myDoc);
        pr_libxml2.xmlFreeParserCtxt(xml->parser);
    }
    pr_libxml2_leave(&host);
    return xml->stopped ? xml->status : pr_cursor_locate(&xml->file, PR_FAIL_MEMORY(xml->file.error));
}
