/* The XML of a VTK file, through expat. Parsing stops at <AppendedData>, whose content need not be XML. */
#include "scene/formats/vtk/vtu.h"

#include "scene/io/number.h"
#include "scene/io/text.h"

#include <expat.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEEPEST_NESTING = 64, FEED_SIZE = 1 << 20 };

/* The depths of the elements that matter: VTKFile, UnstructuredGrid, Piece, Points, DataArray. */
enum { FILE_DEPTH = 1, DATA_SET_DEPTH, PIECE_DEPTH, SECTION_DEPTH, ARRAY_DEPTH };

/* The sections of a piece. The lists of cells come first, under their own numbers. */
enum { POINTS = PR_VTK_LISTS, POINT_DATA, CELL_DATA, NO_SECTION };

typedef struct {
    pr_draft *draft;
    pr_bytes *bytes;
    pr_vtu_outline *outline;
    XML_Parser parser;
    size_t skipped; /* bytes before the XML */
    pr_status status;
    bool stopped;

    int depth, section;
    bool new_hexahedra, in_piece, in_text;
    char special_name[256]; /* of the section's array of weights or degrees */
} xml_reader;

static const char *attribute(const char **attributes, const char *name, const char *fallback)
{
    for (; *attributes; attributes += 2)
        if (pr_span_is(pr_span_of(attributes[0]), name))
            return attributes[1];
    return fallback;
}

static bool is(const char *text, const char *word)
{
    return pr_span_is(pr_span_trim(pr_span_of(text)), word);
}

static pr_status count_attribute(const xml_reader *r, const char **attributes, const char *name, int64_t largest,
                                 size_t *count)
{
    const char *text = attribute(attributes, name, "");
    const pr_span digits = pr_span_trim(pr_span_of(text));
    int64_t value;
    if (digits.length == 0)
        return PR_OK;
    if (pr_parse_integer(digits.text, &value) != digits.text + digits.length || value < 0 || value > largest)
        return PR_FAIL(r->draft->error, PR_BAD_INPUT, "%s is '%.60s', not a whole number from 0 to %lld", name, text,
                       (long long)largest);
    *count = (size_t)value;
    return PR_OK;
}

static size_t current_byte(const xml_reader *r)
{
    const XML_Index index = XML_GetCurrentByteIndex(r->parser);
    return index < 0 ? r->bytes->size : r->skipped + (size_t)index;
}

static pr_status start_file(xml_reader *r, const char *name, const char **attributes)
{
    pr_error *error = r->draft->error;
    const char *type = attribute(attributes, "type", ""), *compressor = attribute(attributes, "compressor", "");
    const char *header = attribute(attributes, "header_type", "UInt32");
    if (!is(name, "VTKFile"))
        return PR_FAIL(error, PR_BAD_INPUT, "expected <VTKFile>, but found <%.60s>", name);
    if (!is(type, "UnstructuredGrid") && !is(type, "PolyData"))
        return PR_FAIL(error, PR_UNSUPPORTED,
                       "the data set '%.60s' is not supported; UnstructuredGrid and PolyData are", type);
    pr_vtk_type header_type;
    if (!pr_vtk_find_type(pr_span_of(header), &header_type) || header_type.size < 4 || header_type.kind == PR_VTK_REAL)
        return PR_FAIL(error, PR_UNSUPPORTED, "the header_type '%.60s' is not supported; UInt32 and UInt64 are",
                       header);
    r->outline->layout = (pr_vtu_layout){is(attribute(attributes, "byte_order", ""), "BigEndian"),
                                         !is(compressor, "") && !is(compressor, "None"), header_type.size};
    if (!is(compressor, "vtkZLibDataCompressor") && r->outline->layout.compressed)
        snprintf(r->outline->unknown_compressor, sizeof r->outline->unknown_compressor, "%s", compressor);
    double version;
    r->new_hexahedra = pr_parse_double(attribute(attributes, "version", ""), &version) && version >= 2.1;
    return PR_OK;
}

static pr_status start_piece(xml_reader *r, const char **attributes)
{
    static const char *const counts[PR_VTK_LISTS] = {"NumberOfCells", "NumberOfVerts", "NumberOfLines", "NumberOfPolys",
                                                     "NumberOfStrips"};
    pr_vtk_piece piece = {.dimensions = 3, .new_hexahedra = r->new_hexahedra};
    PR_TRY(count_attribute(r, attributes, "NumberOfPoints", PR_MAX_NODES, &piece.point_count));
    for (int list = 0; list < PR_VTK_LISTS; list++)
        PR_TRY(count_attribute(r, attributes, counts[list], PR_MAX_CELLS, &piece.lists[list].count));
    PR_TRY(pr_draft_spend(r->draft, 1, sizeof piece));
    r->in_piece = PR_PUSH(&r->outline->pieces, piece);
    return r->in_piece ? PR_OK : PR_FAIL_MEMORY(r->draft->error);
}

static void start_section(xml_reader *r, const char *name, const char **attributes)
{
    static const char *const names[NO_SECTION] = {"Cells",  "Verts",  "Lines",     "Polys",
                                                  "Strips", "Points", "PointData", "CellData"};
    for (r->section = 0; r->section < NO_SECTION && !is(name, names[r->section]);)
        r->section++;
    const char *special = r->section == POINT_DATA ? "RationalWeights" : "HigherOrderDegrees";
    snprintf(r->special_name, sizeof r->special_name, "%s", attribute(attributes, special, special));
}

static pr_status add_attribute(xml_reader *r, pr_vtk_piece *piece, const char **attributes, size_t components)
{
    const char *name = attribute(attributes, "Name", "unnamed");
    const bool of_points = r->section == POINT_DATA;
    PR_TRY(pr_vtk_add_attribute(piece, pr_span_of(name), of_points ? PR_FIELD_POINT : PR_FIELD_CELL, components,
                                r->draft->error));
    pr_vtk_attribute *added = &piece->attributes.items[piece->attributes.count - 1];
    if (strncmp(name, r->special_name, sizeof r->special_name - 1) == 0)
        added->role = of_points ? PR_VTK_WEIGHTS : PR_VTK_DEGREES;
    for (size_t i = 0; i < components; i++) {
        char key[40];
        snprintf(key, sizeof key, "ComponentName%zu", i);
        const char *component = attribute(attributes, key, NULL);
        if (!component)
            break;
        PR_TRY(pr_strings_add(&added->component_names, pr_span_of(component), r->draft->error));
    }
    return PR_OK;
}

static pr_status read_storage(const xml_reader *r, const char **attributes, pr_vtu_entry *entry)
{
    const char *type = attribute(attributes, "type", ""), *format = attribute(attributes, "format", "ascii");
    if (!pr_vtk_find_type(pr_span_trim(pr_span_of(type)), &entry->type))
        return PR_FAIL(r->draft->error, PR_UNSUPPORTED, "the array type '%.60s' is not supported", type);
    if (is(format, "appended")) {
        entry->format = PR_VTU_APPENDED;
        return count_attribute(r, attributes, "offset", (int64_t)r->bytes->size, &entry->start);
    }
    entry->format = is(format, "binary") ? PR_VTU_BASE64 : PR_VTU_ASCII;
    if (entry->format == PR_VTU_ASCII && !is(format, "ascii"))
        return PR_FAIL(r->draft->error, PR_UNSUPPORTED, "the array format '%.60s' is not supported", format);
    return PR_OK;
}

/* False for the arrays of a list of cells that only polyhedra need. */
static bool find_cell_use(const char *name, pr_vtu_use *use)
{
    static const char *const names[] = {
        [PR_VTU_CONNECTIVITY] = "connectivity", [PR_VTU_OFFSETS] = "offsets", [PR_VTU_TYPES] = "types"};
    for (*use = PR_VTU_CONNECTIVITY; *use <= PR_VTU_TYPES; ++*use)
        if (is(name, names[*use]))
            return true;
    return false;
}

static pr_status start_array(xml_reader *r, const char **attributes)
{
    pr_vtu_outline *outline = r->outline;
    pr_vtu_entry entry = {.piece = outline->pieces.count - 1, .index = (size_t)r->section, .tag = current_byte(r)};
    pr_vtk_piece *piece = &outline->pieces.items[entry.piece];
    if (is(attribute(attributes, "type", ""), "String") ||
        (r->section < POINTS && !find_cell_use(attribute(attributes, "Name", ""), &entry.use)))
        return PR_OK;
    size_t components = 1;
    PR_TRY(read_storage(r, attributes, &entry));
    PR_TRY(count_attribute(r, attributes, "NumberOfComponents", PR_MAX_COMPONENTS, &components));
    if (r->section == POINTS)
        piece->dimensions = components == 2 ? 2 : 3;
    if (r->section > POINTS) {
        entry.use = PR_VTU_ATTRIBUTE;
        entry.index = piece->attributes.count;
        PR_TRY(add_attribute(r, piece, attributes, components > 0 ? components : 1));
    }
    if (!PR_PUSH(&outline->entries, entry))
        return PR_FAIL_MEMORY(r->draft->error);
    r->in_text = entry.format != PR_VTU_APPENDED;
    return PR_OK;
}

static pr_status start_appended(xml_reader *r, const char **attributes)
{
    static const char closing[] = "</VTKFile>";
    const char *encoding = attribute(attributes, "encoding", "base64");
    if (!is(encoding, "raw") && !is(encoding, "base64"))
        return PR_FAIL(r->draft->error, PR_UNSUPPORTED, "the encoding '%.60s' is not supported", encoding);
    pr_cursor rest = pr_cursor_start(r->bytes, NULL, NULL);
    rest.at += current_byte(r) + (size_t)XML_GetCurrentByteCount(r->parser);
    const size_t left = (size_t)(rest.end - rest.at), tail = left < 4096 ? left : 4096;
    if (!memmem(rest.end - tail, tail, closing, sizeof closing - 1))
        return PR_FAIL(r->draft->error, PR_BAD_INPUT, "the file ends in the middle of its appended data");
    if (pr_cursor_more(&rest) && *rest.at == '_')
        r->outline->appended = (pr_vtu_stream){.at = rest.at + 1, .end = rest.end, .base64 = is(encoding, "base64")};
    r->stopped = true;
    return PR_OK;
}

static pr_status start_element(xml_reader *r, const char *name, const char **attributes)
{
    if (r->depth > DEEPEST_NESTING)
        return PR_FAIL(r->draft->error, PR_BAD_INPUT, "elements are nested past the limit of %d", DEEPEST_NESTING);
    if (r->depth == FILE_DEPTH)
        return start_file(r, name, attributes);
    if (is(name, "AppendedData"))
        return start_appended(r, attributes);
    if (r->depth == PIECE_DEPTH && is(name, "Piece"))
        return start_piece(r, attributes);
    if (r->depth == SECTION_DEPTH)
        start_section(r, name, attributes);
    if (r->depth == ARRAY_DEPTH && r->in_piece && r->section != NO_SECTION &&
        (is(name, "DataArray") || is(name, "Array")))
        return start_array(r, attributes);
    return PR_OK;
}

static pr_status locate(const xml_reader *r, pr_status status)
{
    pr_cursor cursor = pr_cursor_start(r->bytes, r->draft->name, r->draft->error);
    cursor.at += current_byte(r);
    return pr_cursor_locate(&cursor, status);
}

static void take_status(xml_reader *r, pr_status status)
{
    r->status = locate(r, status);
    r->stopped |= status != PR_OK;
    if (r->stopped)
        XML_StopParser(r->parser, XML_FALSE);
}

static void on_start(void *context, const char *name, const char **attributes)
{
    xml_reader *r = context;
    r->depth++;
    if (!r->stopped)
        take_status(r, start_element(r, name, attributes));
}

static void on_end(void *context, const char *name)
{
    xml_reader *r = context;
    (void)name;
    r->in_text &= r->depth > ARRAY_DEPTH;
    r->in_piece &= r->depth > PIECE_DEPTH;
    if (--r->depth == 0 && !r->stopped) { /* some writers leave padding after the end */
        r->stopped = true;
        take_status(r, PR_OK);
    }
}

/* An array's text stays in the file, so that errors can give its lines. */
static void on_text(void *context, const char *text, int length)
{
    xml_reader *r = context;
    if (r->stopped || !r->in_text || r->depth != ARRAY_DEPTH ||
        pr_span_trim((pr_span){text, (size_t)length}).length == 0)
        return;
    pr_vtu_entry *entry = &r->outline->entries.items[r->outline->entries.count - 1];
    const size_t start = current_byte(r);
    if (entry->end == 0)
        entry->start = entry->end = start;
    for (char *c = r->bytes->data + entry->end; c < r->bytes->data + start; c++)
        *c = *c == '\n' ? '\n' : ' ';
    entry->end = start + (size_t)XML_GetCurrentByteCount(r->parser);
}

/* No VTK file has a DTD with content, and without one no entity can be defined, let alone expand. */
static void on_doctype(void *context, const char *name, const char *system_id, const char *public_id, int has_content)
{
    xml_reader *r = context;
    (void)name, (void)system_id, (void)public_id;
    if (has_content)
        take_status(r, PR_FAIL(r->draft->error, PR_BAD_INPUT, "a DOCTYPE that can define an XML entity is refused"));
}

static pr_status feed_parser(xml_reader *r)
{
    XML_SetUserData(r->parser, r);
    XML_SetElementHandler(r->parser, on_start, on_end);
    XML_SetCharacterDataHandler(r->parser, on_text);
    XML_SetStartDoctypeDeclHandler(r->parser, on_doctype);
    enum XML_Status result = XML_STATUS_OK;
    for (size_t at = r->skipped; at < r->bytes->size && result == XML_STATUS_OK; at += FEED_SIZE) {
        const size_t left = r->bytes->size - at;
        result = XML_Parse(r->parser, r->bytes->data + at, left > FEED_SIZE ? FEED_SIZE : (int)left, left <= FEED_SIZE);
    }
    if (r->stopped || result == XML_STATUS_OK)
        return r->status;
    const enum XML_Error code = XML_GetErrorCode(r->parser);
    if (code == XML_ERROR_NO_MEMORY)
        return PR_FAIL_MEMORY(r->draft->error);
    if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN)
        return locate(r, PR_FAIL(r->draft->error, PR_BAD_INPUT, "the file ends before </VTKFile>"));
    return locate(r, PR_FAIL(r->draft->error, PR_BAD_INPUT, "bad XML: %s", XML_ErrorString(code)));
}

/* By its content, since a declaration may be wrong, or out of date now that wide text has been narrowed. */
static const char *find_encoding(const pr_bytes *bytes)
{
    static const char mark[] = "<AppendedData";
    const char *end = memmem(bytes->data, bytes->size, mark, sizeof mark - 1);
    return pr_text_is_utf8(bytes->data, end ? (size_t)(end - bytes->data) : bytes->size) ? "UTF-8" : "ISO-8859-1";
}

pr_status pr_vtu_read_outline(pr_draft *draft, pr_bytes *bytes, pr_vtu_outline *outline)
{
    xml_reader r = {.draft = draft, .bytes = bytes, .outline = outline};
    while (pr_is_space(bytes->data[r.skipped]))
        r.skipped++;
    static const XML_Memory_Handling_Suite memory = {malloc, realloc, free};
    r.parser = XML_ParserCreate_MM(find_encoding(bytes), &memory, NULL);
    if (!r.parser)
        return PR_FAIL_MEMORY(draft->error);
    const pr_status status = feed_parser(&r);
    XML_ParserFree(r.parser);
    return status;
}
