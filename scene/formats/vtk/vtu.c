/* VTK's XML format, for unstructured grids and polygonal data. */
#include "scene/formats/vtk/vtu.h"

#include "scene/formats/formats.h"

#include <stdlib.h>

typedef struct {
    pr_dataset_builder *builder;
    pr_cursor file;
    pr_vtu_outline outline;
    const pr_byte_reader *source; /* if the appended data is still to be loaded; or NULL */
} vtu_reader;

/* The array that an entry declares. */
typedef struct {
    pr_vtk_array *array;
    const char *name;
    size_t most; /* numbers that it can have use for */
} target;

static target find_target(const vtu_reader *r, const pr_vtu_entry *entry)
{
    pr_vtk_piece *piece = &r->outline.pieces.items[entry->piece];
    if (entry->use == PR_VTU_POINTS)
        return (target){&piece->points, "points", piece->point_count * piece->dimensions};
    if (entry->use == PR_VTU_ATTRIBUTE) {
        pr_vtk_attribute *attribute = &piece->attributes.items[entry->index];
        const size_t rows = pr_vtk_row_count(piece, attribute->location);
        return (target){&attribute->values, attribute->name, rows * attribute->components};
    }
    pr_vtk_cells *cells = &piece->lists[entry->index];
    if (entry->use == PR_VTU_CONNECTIVITY)
        return (target){&cells->connectivity, "connectivity", SIZE_MAX / 16};
    if (entry->use == PR_VTU_OFFSETS)
        return (target){&cells->offsets, "offsets", cells->count + 1};
    return (target){&piece->types, "types", cells->count};
}

static pr_status locate(const vtu_reader *r, const pr_vtu_entry *entry, pr_status status)
{
    pr_cursor cursor = r->file;
    cursor.at += entry->tag;
    if (status != PR_OK)
        pr_error_prefix(cursor.error, "array '%s'", find_target(r, entry).name);
    return pr_cursor_locate(&cursor, status);
}

static pr_vtu_stream open_stream(const vtu_reader *r, const pr_vtu_entry *entry)
{
    if (entry->format != PR_VTU_APPENDED)
        return (pr_vtu_stream){.at = r->file.start + entry->start, .end = r->file.start + entry->end, .base64 = true};
    pr_vtu_stream stream = r->outline.appended;
    stream.at = entry->start < (size_t)(stream.end - stream.at) ? stream.at + entry->start : stream.end;
    return stream;
}

/* An inline array with no text, or one for no points or cells, has no header to read. */
static bool is_packed(const vtu_reader *r, const pr_vtu_entry *entry)
{
    return (entry->format == PR_VTU_APPENDED || (entry->format == PR_VTU_BASE64 && entry->end > 0)) &&
           find_target(r, entry).most > 0;
}

static pr_status measure_entry(const vtu_reader *r, const pr_vtu_entry *entry)
{
    pr_error *error = r->builder->error;
    if (r->outline.layout.compressor == PR_VTU_UNKNOWN)
        return PR_FAIL(error, PR_UNSUPPORTED, "the compressor '%s' is not supported; zlib, LZ4 and LZMA are",
                       r->outline.compressor_name);
    if (entry->format == PR_VTU_APPENDED && !r->outline.appended.at)
        return PR_FAIL(error, PR_BAD_INPUT, "the file has no <AppendedData> that starts with '_'");
    size_t size;
    PR_TRY(pr_vtu_measure(&r->outline.layout, open_stream(r, entry), &size, error));
    const target wanted = find_target(r, entry);
    if (r->outline.layout.compressor != PR_VTU_UNCOMPRESSED && size > pr_vtk_byte_count(entry->type, wanted.most))
        return PR_FAIL(error, PR_BAD_INPUT, "it holds %zu bytes, too many for its %zu numbers", size, wanted.most);
    /* What the numbers will become is spent later, but must not be unpacked now if it can't be. */
    const size_t count = entry->type.kind == PR_VTK_BIT ? 8 * size : size / entry->type.size;
    PR_TRY(pr_builder_spend(r->builder, size, 1));
    return pr_builder_afford(r->builder, count, entry->use == PR_VTU_CONNECTIVITY ? sizeof(uint32_t) : sizeof(double));
}

static pr_status read_text(const vtu_reader *r, const pr_vtu_entry *entry, pr_vtk_array *array)
{
    pr_cursor text = r->file;
    text.at = text.start + entry->start;
    text.end = text.start + (entry->format == PR_VTU_ASCII ? entry->end : entry->start);
    size_t words = text.at < text.end && !pr_is_space(*text.at);
    for (const char *c = text.at; c + 1 < text.end; c++)
        words += pr_is_space(c[0]) && !pr_is_space(c[1]);
    return pr_vtk_parse_array(&text, words, array);
}

static pr_status read_entry(const vtu_reader *r, const pr_vtu_entry *entry)
{
    const target found = find_target(r, entry);
    pr_vtk_array *array = found.array;
    if (array->data)
        return locate(r, entry, PR_FAIL(r->builder->error, PR_BAD_INPUT, "it is given twice"));
    array->type = entry->type;
    if (is_packed(r, entry))
        PR_TRY(locate(r, entry, pr_vtu_unpack(&r->outline.layout, open_stream(r, entry), array, r->builder->error)));
    else
        PR_TRY(read_text(r, entry, array));
    const size_t count = array->count;
    if (count <= found.most)
        return PR_OK;
    array->count = found.most; /* as VTK does */
    if (array->type.kind == PR_VTK_BIT)
        return PR_OK;
    return PR_BUILDER_WARN(r->builder, "the array '%.60s' holds %zu numbers; only the first %zu are used", found.name,
                           count, found.most);
}

/* A cell list with no offsets would be taken for the legacy layout. */
static pr_status require_offsets(const vtu_reader *r)
{
    for (size_t i = 0; i < r->outline.pieces.count; i++)
        for (int list = 0; list < PR_VTK_LISTS; list++) {
            const pr_vtk_cells *cells = &r->outline.pieces.items[i].lists[list];
            if (cells->count > 0 && !cells->offsets.data)
                return PR_FAIL(r->builder->error, PR_BAD_INPUT, "%s: the array 'offsets' is missing", r->builder->name);
        }
    return PR_OK;
}

/* Every size is checked before anything is unpacked, so that a compression bomb costs nothing. */
static pr_status read_arrays(const vtu_reader *r)
{
    const pr_vtu_entry *entries = r->outline.entries.items;
    for (size_t i = 0; i < r->outline.entries.count; i++)
        if (entries[i].wanted && is_packed(r, &entries[i]))
            PR_TRY(locate(r, &entries[i], measure_entry(r, &entries[i])));
    for (size_t i = 0; i < r->outline.entries.count; i++)
        if (entries[i].wanted)
            PR_TRY(read_entry(r, &entries[i]));
    for (size_t i = 0; i < r->outline.entries.count; i++) /* attributes that only other steps have */
        if (entries[i].use == PR_VTU_ATTRIBUTE && !find_target(r, &entries[i]).array->data && !entries[i].wanted)
            r->outline.pieces.items[entries[i].piece].attributes.items[entries[i].index].role = PR_VTK_UNUSED;
    return require_offsets(r);
}

static pr_status load(const pr_dataset_builder *builder, const pr_byte_reader *source, pr_bytes *bytes, size_t start,
                      size_t end)
{
    end = end < bytes->size ? end : bytes->size;
    const pr_status status =
        start < end ? pr_byte_reader_read(source, start, end - start, bytes->data + start, builder->error) : PR_OK;
    if (status != PR_OK)
        pr_error_prefix(builder->error, "%s", builder->name);
    return status;
}

/* An appended array ends no later than the next one starts. */
static pr_status load_wanted_arrays(const vtu_reader *r, pr_bytes *bytes)
{
    const pr_vtu_entry *entries = r->outline.entries.items;
    for (size_t i = 0; i < r->outline.entries.count && r->outline.appended.at; i++) {
        const size_t first = (size_t)(r->outline.appended.at - bytes->data), start = entries[i].start;
        size_t end = bytes->size;
        if (!entries[i].wanted || entries[i].format != PR_VTU_APPENDED)
            continue;
        for (const pr_vtu_entry *other = entries; other < entries + r->outline.entries.count; other++)
            end = other->format == PR_VTU_APPENDED && other->start > start && other->start < end ? other->start : end;
        PR_TRY(load(r->builder, r->source, bytes, first + start, first + end));
    }
    return PR_OK;
}

static pr_status read_xml(pr_vtk_model *model, pr_bytes *bytes, const pr_byte_reader *source)
{
    pr_dataset_builder *builder = model->builder;
    vtu_reader r = {
        .builder = builder, .file = pr_cursor_start(bytes, builder->name, builder->error), .source = source};
    pr_status status = pr_vtu_read_outline(builder, bytes, &r.outline);
    if (status == PR_OK)
        status = pr_vtu_choose_step(builder, &r.outline);
    if (status == PR_OK && source)
        status = load_wanted_arrays(&r, bytes);
    if (status == PR_OK)
        status = read_arrays(&r);
    if (status == PR_OK)
        status = pr_vtk_model_add(model, r.outline.pieces.items, r.outline.pieces.count);
    pr_vtu_outline_free(&r.outline);
    return status;
}

pr_status pr_vtk_read_xml(pr_vtk_model *model, pr_bytes *bytes)
{
    return read_xml(model, bytes, NULL);
}

/* Loads the file up to a little after <AppendedData>, and its end. */
static pr_status load_xml(const pr_dataset_builder *builder, const pr_byte_reader *source, pr_bytes *bytes)
{
    enum { PART = 1 << 16 };
    size_t at = 0;
    for (bool found = false; !found && at < bytes->size; at += PART) {
        PR_TRY(load(builder, source, bytes, at, at + 2 * (size_t)PART));
        const pr_bytes part = {bytes->data + at, bytes->size - at < PART + 64 ? bytes->size - at : PART + 64};
        found = pr_vtu_text_size(&part) < part.size;
    }
    return load(builder, source, bytes, bytes->size > PART ? bytes->size - PART : 0, bytes->size);
}

/* The buffer has the file's size, but the pages that are never loaded take no memory. */
pr_status pr_read_vtu_step(pr_dataset_builder *builder, const pr_byte_reader *source)
{
    pr_bytes bytes = {pr_allocate_zeroed(source->size + 1, 1), source->size};
    builder->dataset->format = "VTK XML";
    pr_status status = bytes.data ? load_xml(builder, source, &bytes) : PR_FAIL_MEMORY(builder->error);
    if (status == PR_OK)
        status = read_xml(&(pr_vtk_model){.builder = builder}, &bytes, source);
    free(bytes.data);
    return status;
}
