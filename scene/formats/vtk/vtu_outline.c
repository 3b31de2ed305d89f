/* The XML of a VTK file. Parsing stops at <AppendedData>, whose content need not be XML. */
#include "scene/formats/vtk/vtu.h"

#include "scene/io/number.h"

#include <stdio.h>
#include <stdlib.h>

/* The depths of the elements that matter: VTKFile, UnstructuredGrid, Piece, Points, DataArray. */
enum { FILE_DEPTH = 1, DATA_SET_DEPTH, PIECE_DEPTH, SECTION_DEPTH, ARRAY_DEPTH };

/* The sections of a piece. The lists of cells come first, under their own numbers. */
enum { COORDINATES = PR_VTK_CELL_LISTS, POINTS, POINT_DATA, CELL_DATA, NO_SECTION };

typedef struct {
    pr_dataset_builder *builder;
    pr_vtu_file *outline;
    pr_xml xml;

    pr_vtk_piece blank; /* what the file says of all its pieces */
    double whole_extent[6];
    int section;
    size_t axes;                              /* whose coordinates have been given */
    size_t first_entry, text_start, text_end; /* of the current array */
    bool is_part, in_piece, in_text, has_times, has_steps, has_unwritten_steps;
    char special_name[256]; /* of the section's array of weights or degrees */
} xml_reader;

static pr_status start_file(xml_reader *r, const char *name, const char **attributes)
{
    static const char *const compressors[] = {"None", "vtkZLibDataCompressor", "vtkLZ4DataCompressor",
                                              "vtkLZMADataCompressor"};
    pr_error *error = r->builder->error;
    const char *type = pr_xml_attribute(attributes, "type", ""),
               *compressor = pr_xml_attribute(attributes, "compressor", "None");
    const char *header = pr_xml_attribute(attributes, "header_type", "UInt32");
    if (!pr_xml_is(name, "VTKFile"))
        return PR_FAIL(error, PR_BAD_INPUT, "expected <VTKFile>, but found <%.60s>", name);
    if (!pr_vtk_find_structure(pr_span_trim(pr_span_of(type)), &r->blank.structure))
        return PR_FAIL(error, PR_UNSUPPORTED, "the data set '%.60s' is not supported; grids and PolyData are", type);
    pr_vtk_type header_type;
    if (!pr_vtk_find_type(pr_span_of(header), &header_type) || header_type.size < 4 || header_type.kind == PR_VTK_REAL)
        return PR_FAIL(error, PR_UNSUPPORTED, "the header_type '%.60s' is not supported; UInt32 and UInt64 are",
                       header);
    pr_vtu_layout *layout = &r->outline->layout;
    *layout = (pr_vtu_layout){pr_xml_is(pr_xml_attribute(attributes, "byte_order", ""), "BigEndian"), PR_VTU_UNKNOWN,
                              header_type.size};
    for (size_t i = 0; i < PR_COUNT_OF(compressors); i++)
        layout->compressor = pr_xml_is(compressor, compressors[i]) ? (pr_vtu_compressor)i : layout->compressor;
    layout->compressor = pr_xml_is(compressor, "") ? PR_VTU_UNCOMPRESSED : layout->compressor;
    snprintf(r->outline->compressor_name, sizeof r->outline->compressor_name, "%s", compressor);
    double version;
    r->blank.new_hexahedra = pr_parse_double(pr_xml_attribute(attributes, "version", ""), &version) && version >= 2.1;
    return PR_OK;
}

/* Leaves the numbers as they are if the attribute is absent. */
static pr_status read_numbers(const xml_reader *r, const char **attributes, const char *name, size_t count,
                              double *numbers)
{
    pr_cursor text = pr_xml_words(&r->xml, pr_xml_attribute(attributes, name, ""));
    return pr_name_place(pr_cursor_finites(&text, pr_cursor_more(&text) ? count : 0, numbers), name, text.error);
}

static pr_status start_piece(xml_reader *r, const char **attributes)
{
    static const char *const counts[PR_VTK_CELL_LISTS] = {"NumberOfCells", "NumberOfVerts", "NumberOfLines",
                                                          "NumberOfPolys", "NumberOfStrips"};
    pr_vtk_piece piece = r->blank;
    piece.index = r->outline->pieces.count;
    if (piece.structure == PR_VTK_UNSTRUCTURED) {
        PR_TRY(pr_xml_count(&r->xml, attributes, "NumberOfPoints", PR_MAX_NODES, &piece.point_count));
        for (int list = 0; list < PR_VTK_CELL_LISTS; list++)
            PR_TRY(pr_xml_count(&r->xml, attributes, counts[list], PR_MAX_CELLS, &piece.lists[list].count));
    } else {
        double extent[6];
        memcpy(extent, r->whole_extent, sizeof extent);
        PR_TRY(read_numbers(r, attributes, "Extent", 6, extent));
        r->is_part = false;
        for (int i = 0; i < 6 && piece.index == 0; i++)
            r->is_part |= extent[i] != r->whole_extent[i];
        PR_TRY(pr_vtk_set_extent(&piece, extent, r->builder->error));
    }
    PR_TRY(pr_builder_spend(r->builder, 1, sizeof piece));
    r->in_piece = PR_PUSH(&r->outline->pieces, piece);
    return r->in_piece ? PR_OK : PR_FAIL_MEMORY(r->builder->error);
}

static void start_section(xml_reader *r, const char *name, const char **attributes)
{
    static const char *const names[NO_SECTION] = {"Cells",       "Verts",  "Lines",     "Polys",   "Strips",
                                                  "Coordinates", "Points", "PointData", "CellData"};
    for (r->section = 0; r->section < NO_SECTION && !pr_xml_is(name, names[r->section]);)
        r->section++;
    r->axes = 0;
    const char *special = r->section == POINT_DATA ? "RationalWeights" : "HigherOrderDegrees";
    snprintf(r->special_name, sizeof r->special_name, "%s", pr_xml_attribute(attributes, special, special));
}

static pr_status add_attribute(xml_reader *r, pr_vtk_piece *piece, const char **attributes, size_t components)
{
    const char *name = pr_xml_attribute(attributes, "Name", "unnamed");
    const bool of_points = r->section == POINT_DATA;
    PR_TRY(pr_vtk_add_attribute(piece, pr_span_of(name), of_points ? PR_FIELD_POINT : PR_FIELD_CELL, components,
                                r->builder->error));
    pr_vtk_attribute *added = &piece->attributes.items[piece->attributes.count - 1];
    if (strncmp(name, r->special_name, sizeof r->special_name - 1) == 0)
        added->role = of_points ? PR_VTK_WEIGHTS : PR_VTK_DEGREES;
    bool named = false;
    for (const char **key = attributes; *key; key += 2)
        named |= pr_span_starts(pr_span_of(key[0]), "ComponentName") && key[1][0];
    for (size_t i = 0; named && i < components; i++) {
        char key[40];
        snprintf(key, sizeof key, "ComponentName%zu", i);
        PR_TRY(pr_builder_spend(r->builder, 1, 64));
        PR_TRY(pr_strings_add(&added->component_names, pr_span_of(pr_xml_attribute(attributes, key, "")),
                              r->builder->error));
    }
    return PR_OK;
}

/* The attribute that an array of another step has begun, or else the place of a new one. */
static size_t find_attribute(const xml_reader *r, const pr_vtk_piece *piece, const char *name, size_t components)
{
    for (size_t i = piece->attributes.count; i-- > 0;) {
        const pr_vtk_attribute *known = &piece->attributes.items[i];
        if ((known->location == PR_FIELD_POINT) == (r->section == POINT_DATA) && known->components == components &&
            strcmp(known->name, name) == 0)
            return i;
    }
    return piece->attributes.count;
}

static pr_status add_step(xml_reader *r, double time, size_t number)
{
    const pr_block step = {.field = PR_NO_INDEX, .time = time, .number = (int64_t)number};
    return PR_PUSH(&r->outline->steps, step) ? PR_OK : PR_FAIL_MEMORY(r->builder->error);
}

/* VTK's writer declares the arrays of every step at the start, and gives each time once its step is written. A file
 * with no TimeValues counts its steps. */
static pr_status add_entries(xml_reader *r, pr_cursor steps, pr_vtu_entry entry)
{
    r->first_entry = r->outline->entries.count;
    r->text_start = r->text_end = 0;
    r->has_steps |= entry.has_step;
    do {
        int64_t step = 0;
        if (entry.has_step)
            PR_TRY(pr_cursor_integer(&steps, &step));
        PR_TRY(pr_builder_spend(r->builder, 2, sizeof entry));
        if (step < 0)
            return PR_FAIL(r->builder->error, PR_BAD_INPUT, "a TimeStep is negative");
        entry.step = (size_t)step;
        entry.time = entry.has_step && r->has_times && entry.step < r->outline->steps.count
                         ? r->outline->steps.items[entry.step].time
                         : (double)step;
        if (entry.has_step && !r->has_times)
            PR_TRY(add_step(r, entry.time, entry.step));
        if (r->has_times && entry.step >= r->outline->steps.count)
            r->has_unwritten_steps = true;
        else if (!PR_PUSH(&r->outline->entries, entry))
            return PR_FAIL_MEMORY(r->builder->error);
    } while (pr_cursor_more(&steps));
    return PR_OK;
}

static pr_status read_storage(const xml_reader *r, const char **attributes, pr_vtu_entry *entry)
{
    const char *type = pr_xml_attribute(attributes, "type", ""),
               *format = pr_xml_attribute(attributes, "format", "ascii");
    if (!pr_vtk_find_type(pr_span_trim(pr_span_of(type)), &entry->type))
        return PR_FAIL(r->builder->error, PR_UNSUPPORTED, "the array type '%.60s' is not supported", type);
    if (pr_xml_is(format, "appended")) {
        entry->format = PR_VTU_APPENDED;
        entry->start = entry->has_step ? SIZE_MAX : 0; /* a step that is not written yet has none */
        return pr_xml_count(&r->xml, attributes, "offset", INT64_MAX, &entry->start);
    }
    entry->format = pr_xml_is(format, "binary") ? PR_VTU_BASE64 : PR_VTU_ASCII;
    if (entry->format == PR_VTU_ASCII && !pr_xml_is(format, "ascii"))
        return PR_FAIL(r->builder->error, PR_UNSUPPORTED, "the array format '%.60s' is not supported", format);
    return PR_OK;
}

/* False for an array that is of no use. */
static bool find_mesh_slot(xml_reader *r, const char *name, size_t *slot)
{
    static const char *const names[][2] = {{"connectivity", "offsets"},
                                           [PR_VTK_FACES] = {"face_connectivity", "face_offsets"},
                                           [PR_VTK_CELL_FACES] = {"polyhedron_to_faces", "polyhedron_offsets"},
                                           [PR_VTK_FACE_STREAMS] = {"faces", "faceoffsets"}};
    if (r->section == COORDINATES) {
        *slot = PR_VTK_TICK_SLOTS + r->axes++ % 3;
        return true;
    }
    for (int i = 0; i < 2 * PR_VTK_LISTS; i++)
        if (names[i / 2][0] && pr_xml_is(name, names[i / 2][i % 2])) {
            *slot = pr_vtk_list_slot(i < 2 ? r->section : i / 2) + (size_t)i % 2;
            return true;
        }
    *slot = PR_VTK_TYPE_SLOT;
    return pr_xml_is(name, "types");
}

static pr_status start_array(xml_reader *r, const char **attributes)
{
    const char *name = pr_xml_attribute(attributes, "Name", "unnamed");
    pr_cursor steps = pr_xml_words(&r->xml, pr_xml_attribute(attributes, "TimeStep", ""));
    pr_vtu_entry entry = {
        .piece = r->outline->pieces.count - 1, .has_step = pr_cursor_more(&steps), .tag = r->xml.start};
    pr_vtk_piece *piece = &r->outline->pieces.items[entry.piece];
    if (pr_xml_is(pr_xml_attribute(attributes, "type", ""), "String") ||
        (r->section < POINTS && !find_mesh_slot(r, name, &entry.slot)))
        return PR_OK;
    size_t components = 1;
    PR_TRY(read_storage(r, attributes, &entry));
    PR_TRY(pr_xml_count(&r->xml, attributes, "NumberOfComponents", PR_MAX_COMPONENTS, &components));
    if (r->section == POINTS)
        piece->dimensions = components == 2 ? 2 : 3;
    if ((r->section == POINTS || r->section == COORDINATES) && pr_vtk_is_single(entry.type))
        piece->precision = entry.format == PR_VTU_ASCII ? pr_digits_precision(6) : PR_FLOAT_PRECISION;
    if (r->section > POINTS) {
        components += components == 0;
        const size_t index = entry.has_step ? find_attribute(r, piece, name, components) : piece->attributes.count;
        entry.slot = PR_VTK_ATTRIBUTE_SLOTS + index;
        if (index == piece->attributes.count)
            PR_TRY(add_attribute(r, piece, attributes, components));
    }
    r->in_text = entry.format != PR_VTU_APPENDED;
    return add_entries(r, steps, entry);
}

static pr_status start_appended(xml_reader *r, const char **attributes)
{
    static const char closing[] = "</VTKFile>";
    const char *encoding = pr_xml_attribute(attributes, "encoding", "base64");
    if (!pr_xml_is(encoding, "raw") && !pr_xml_is(encoding, "base64"))
        return PR_FAIL(r->builder->error, PR_UNSUPPORTED, "the encoding '%.60s' is not supported", encoding);
    pr_cursor rest = r->xml.file;
    rest.at += r->xml.end;
    const size_t left = (size_t)(rest.end - rest.at), tail = left < 4096 ? left : 4096;
    r->outline->is_cut_short = !memmem(rest.end - tail, tail, closing, sizeof closing - 1);
    if (r->outline->is_cut_short && !(r->has_times && r->has_steps))
        return PR_FAIL(r->builder->error, PR_BAD_INPUT, "the file ends in the middle of its appended data");
    r->outline->appended = pr_cursor_more(&rest) && *rest.at == '_' ? (size_t)(rest.at + 1 - rest.start) : 0;
    r->outline->appends_base64 = pr_xml_is(encoding, "base64");
    r->xml.stopped = true;
    return PR_OK;
}

static pr_status start_data_set(xml_reader *r, const char **attributes)
{
    pr_vtk_grid *grid = &r->blank.grid;
    PR_TRY(read_numbers(r, attributes, "WholeExtent", 6, r->whole_extent));
    if (r->blank.structure == PR_VTK_IMAGE) {
        PR_TRY(read_numbers(r, attributes, "Origin", 3, grid->origin));
        PR_TRY(read_numbers(r, attributes, "Spacing", 3, grid->spacing));
        PR_TRY(read_numbers(r, attributes, "Direction", 9, grid->direction));
    }
    pr_cursor text = pr_xml_words(&r->xml, pr_xml_attribute(attributes, "TimeValues", ""));
    while (pr_cursor_more(&text)) {
        double time;
        PR_TRY(pr_cursor_finite(&text, &time));
        PR_TRY(add_step(r, time, r->outline->steps.count));
        r->has_times = true;
    }
    return PR_OK;
}

static pr_status on_start(pr_xml *xml, const char *name, const char **attributes)
{
    xml_reader *r = xml->context;
    if (xml->depth == FILE_DEPTH)
        return start_file(r, name, attributes);
    if (pr_xml_is(name, "AppendedData"))
        return start_appended(r, attributes);
    if (xml->depth == DATA_SET_DEPTH && r->outline->pieces.count == 0)
        return start_data_set(r, attributes);
    if (xml->depth == PIECE_DEPTH && pr_xml_is(name, "Piece"))
        return start_piece(r, attributes);
    if (xml->depth == SECTION_DEPTH)
        start_section(r, name, attributes);
    if (xml->depth == ARRAY_DEPTH && r->in_piece && r->section != NO_SECTION &&
        (pr_xml_is(name, "DataArray") || pr_xml_is(name, "Array")))
        return start_array(r, attributes);
    return PR_OK;
}

static void on_end(pr_xml *xml)
{
    xml_reader *r = xml->context;
    pr_vtu_entry *entries = r->outline->entries.items;
    for (size_t i = r->first_entry; r->in_text && xml->depth == ARRAY_DEPTH && i < r->outline->entries.count; i++) {
        entries[i].start = r->text_start;
        entries[i].end = r->text_end;
    }
    r->in_text &= xml->depth > ARRAY_DEPTH;
    r->in_piece &= xml->depth > PIECE_DEPTH;
}

/* An array's text stays in the file, so that errors can give its lines. */
static void on_text(pr_xml *xml, pr_span text)
{
    xml_reader *r = xml->context;
    if (!r->in_text || xml->depth != ARRAY_DEPTH || pr_span_trim(text).length == 0)
        return;
    char *data = r->outline->bytes->data;
    const size_t start = xml->start;
    if (r->text_end == 0)
        r->text_start = r->text_end = start;
    for (char *c = data + r->text_end; c < data + start; c++)
        *c = *c == '\n' ? '\n' : ' ';
    r->text_end = xml->end;
}

size_t pr_vtu_text_size(const pr_bytes *bytes)
{
    static const char mark[] = "<AppendedData";
    const char *end = memmem(bytes->data, bytes->size, mark, sizeof mark - 1);
    return end ? (size_t)(end - bytes->data) : bytes->size;
}

static int by_start(const void *left, const void *right)
{
    const pr_vtu_entry *a = left, *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

/* An appended array ends no later than the next one starts. */
static void place_appended(pr_vtu_file *file)
{
    const size_t size = file->bytes->size;
    size_t next = size, end = size;
    qsort(file->entries.items, file->entries.count, sizeof(pr_vtu_entry), by_start);
    for (size_t i = file->entries.count; i-- > 0;) {
        pr_vtu_entry *entry = &file->entries.items[i];
        if (entry->format != PR_VTU_APPENDED)
            continue;
        entry->start = entry->start < size - file->appended ? file->appended + entry->start : size;
        entry->end = end = entry->start < next ? next : end;
        next = entry->start;
    }
}

pr_status pr_vtu_read_outline(pr_vtu_file *file)
{
    pr_dataset_builder *builder = file->builder;
    xml_reader r = {.builder = builder, .outline = file};
    r.blank = (pr_vtk_piece){.dimensions = 3,
                             .grid = PR_VTK_UNIT_GRID,
                             .is_alone = !file->is_member,
                             .storage = &pr_vtu_storage,
                             .file = file};
    r.xml = (pr_xml){.file = pr_cursor_start(file->bytes, file->name, builder->error),
                     .context = &r,
                     .on_start = on_start,
                     .on_end = on_end,
                     .on_text = on_text};
    PR_TRY(pr_xml_parse(&r.xml, pr_vtu_text_size(file->bytes)));
    if (r.is_part && !file->is_member)
        PR_TRY(pr_vtk_warn_of_part(builder));
    if (file->entries.count == 0)
        return PR_OK;
    place_appended(file);
    qsort(file->entries.items, file->entries.count, sizeof(pr_vtu_entry), pr_vtu_compare_entries);
    file->steps.count = r.has_steps ? file->steps.count : 0;
    if (file->is_cut_short)
        PR_TRY(pr_vtu_drop_cut_steps(file));
    if (r.has_unwritten_steps || file->is_cut_short)
        return PR_BUILDER_WARN(builder, "the series is unfinished: %zu of its steps are whole", file->steps.count);
    return PR_OK;
}

void pr_vtu_free(pr_vtu_file *file)
{
    for (size_t i = 0; i < file->pieces.count; i++)
        pr_vtk_piece_free(&file->pieces.items[i]);
    free(file->pieces.items);
    free(file->entries.items);
    free(file->steps.items);
}
