/* Finding and decoding the arrays of an XML file. */
#include "scene/formats/vtk/vtu.h"

int pr_vtu_compare_entries(const void *left, const void *right)
{
    const pr_vtu_entry *a = left, *b = right;
    if (a->piece != b->piece)
        return a->piece < b->piece ? -1 : 1;
    if (a->slot != b->slot)
        return a->slot < b->slot ? -1 : 1;
    return (a->step > b->step) - (a->step < b->step);
}

/* How many entries come before those of a slot at a step. */
static size_t count_before(const pr_vtk_piece *piece, size_t slot, size_t step)
{
    const pr_vtu_file *file = piece->file;
    const pr_vtu_entry bound = {.piece = piece->index, .slot = slot, .step = step};
    size_t low = 0;
    for (size_t high = file->entries.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (pr_vtu_compare_entries(&file->entries.items[middle], &bound) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* An array holds until it is given again. But a field of several steps is missing at the others in a collection, whose
 * index can't say that it is out of step. */
static const pr_vtu_entry *find_entry(const pr_vtk_piece *piece, size_t slot)
{
    const pr_vtu_file *file = piece->file;
    const size_t start = count_before(piece, slot, 0), end = count_before(piece, slot + 1, 0);
    const size_t later = count_before(piece, slot, file->step + 1);
    if (start == end)
        return NULL;
    const pr_vtu_entry *entry = &file->entries.items[later > start ? later - 1 : start];
    const bool stale = end - start > 1 && entry->has_step && entry->step != file->step;
    return stale && file->is_member && !pr_vtk_find_slot(piece, slot).makes_mesh ? NULL : entry;
}

static pr_status unpack(const pr_vtu_file *file, const pr_vtu_entry *entry, size_t most, pr_vtk_array *array)
{
    pr_error *error = file->builder->error;
    const size_t size = entry->end - entry->start;
    const bool appended = entry->format == PR_VTU_APPENDED;
    if (file->layout.compressor == PR_VTU_UNKNOWN)
        return PR_FAIL(error, PR_UNSUPPORTED, "the compressor '%s' is not supported; zlib, LZ4 and LZMA are",
                       file->compressor_name);
    if (appended && file->appended == 0)
        return PR_FAIL(error, PR_BAD_INPUT, "the file has no <AppendedData> that starts with '_'");
    char *loaded = NULL;
    if (appended && file->input && !(loaded = pr_allocate(size, 1)))
        return PR_FAIL_MEMORY(error);
    const char *at = loaded ? loaded : file->bytes->data + entry->start;
    const pr_vtu_stream stream = {.at = at, .end = at + size, .base64 = !appended || file->appends_base64};
    pr_status status = loaded ? pr_byte_reader_read(file->input, entry->start, size, loaded, error) : PR_OK;
    array->type = entry->type;
    if (status == PR_OK)
        status = pr_vtu_unpack(file->builder, &file->layout, stream, most, array);
    if (array->owned)
        free(loaded);
    else
        array->owned = loaded;
    return status;
}

static pr_status read_text(pr_cursor text, const pr_vtu_entry *entry, pr_vtk_array *array)
{
    text.at = text.start + entry->start;
    text.end = text.start + (entry->format == PR_VTU_ASCII ? entry->end : entry->start);
    return pr_vtk_parse_array(&text, pr_cursor_count_words(text), array);
}

static pr_status locate(pr_cursor cursor, const pr_vtu_entry *entry, const char *name, pr_status status)
{
    cursor.at += entry->tag;
    if (status != PR_OK)
        pr_error_prefix(cursor.error, "array '%s'", name);
    return pr_cursor_locate(&cursor, status);
}

static pr_status decode(const pr_vtk_piece *piece, size_t slot, pr_vtk_array *array)
{
    const pr_vtu_file *file = piece->file;
    const pr_cursor text = pr_cursor_start(file->bytes, file->name, file->builder->error);
    const pr_vtu_entry *entry = find_entry(piece, slot);
    const pr_vtk_slot wanted = pr_vtk_find_slot(piece, slot);
    if (!entry)
        return PR_OK;
    if (entry > file->entries.items && pr_vtu_compare_entries(entry, entry - 1) == 0)
        return locate(text, entry, wanted.name, PR_FAIL(text.error, PR_BAD_INPUT, "it is given twice"));
    /* An inline array with no text, or one for no points or cells, has no header to read. */
    if (entry->format == PR_VTU_ASCII || entry->end == 0 || wanted.most == 0)
        PR_TRY(read_text(text, entry, array));
    else
        PR_TRY(locate(text, entry, wanted.name, unpack(file, entry, wanted.most, array)));
    const size_t count = array->count;
    array->count = count < wanted.most ? count : wanted.most; /* as VTK does */
    if (count <= wanted.most || array->type.kind == PR_VTK_BIT)
        return PR_OK;
    return PR_BUILDER_WARN(file->builder, "the array '%.60s' holds %zu numbers; only the first %zu are used",
                           wanted.name, count, wanted.most);
}

/* Within one file, an array's place tells it. */
static bool identify(const pr_vtk_piece *piece, size_t slot, pr_vtk_key *key)
{
    const pr_vtu_file *file = piece->file;
    const pr_vtu_entry *entry = find_entry(piece, slot);
    if (!entry)
        return true;
    const size_t size = file->is_member ? entry->end - entry->start : 0;
    const size_t about[] = {file->is_member ? size : entry->start,
                            entry->format,
                            entry->type.kind,
                            entry->type.size,
                            file->layout.big_endian,
                            file->layout.compressor,
                            file->layout.header_size};
    return pr_vtk_add_to_key(key, about, sizeof about) &&
           pr_vtk_add_to_key(key, file->bytes->data + entry->start, size);
}

const pr_vtk_storage pr_vtu_storage = {decode, identify};

pr_status pr_vtu_drop_cut_steps(pr_vtu_file *file)
{
    for (size_t i = 0; i < file->entries.count; i++) {
        const pr_vtu_entry *entry = &file->entries.items[i];
        const size_t most = pr_vtk_find_slot(&file->pieces.items[entry->piece], entry->slot).most;
        if (entry->format != PR_VTU_APPENDED || entry->end < file->bytes->size || entry->step >= file->steps.count ||
            most == 0)
            continue;
        pr_vtk_array array = {0};
        const pr_status status = unpack(file, entry, most, &array);
        free(array.owned);
        if (status != PR_OK && status != PR_BAD_INPUT)
            return pr_builder_name_file(file->builder, status);
        file->steps.count = status == PR_OK ? file->steps.count : entry->step;
    }
    pr_error_clear(file->builder->error);
    if (file->steps.count == 0)
        return PR_FAIL(file->builder->error, PR_BAD_INPUT, "%s: the file ends in the middle of its first step",
                       file->name);
    return PR_OK;
}

pr_status pr_vtu_add_field_steps(const pr_vtu_file *file)
{
    for (size_t i = 0; i < file->entries.count; i++) {
        const pr_vtu_entry *entry = &file->entries.items[i];
        const pr_vtk_piece *piece = &file->pieces.items[entry->piece];
        if (entry->slot < PR_VTK_ATTRIBUTE_SLOTS || file->steps.count == 0 ||
            (file->is_cut_short && entry->step >= file->steps.count))
            continue;
        const pr_vtk_attribute *attribute = &piece->attributes.items[entry->slot - PR_VTK_ATTRIBUTE_SLOTS];
        if (!pr_vtk_is_field(attribute) || pr_vtk_row_count(piece, attribute->location) == 0)
            continue;
        pr_block block = {.time = entry->time, .number = (int64_t)entry->step};
        PR_TRY(pr_vtk_find_field(file->builder, piece, attribute, 0, &block.field));
        PR_TRY(pr_builder_add_block(file->builder, block));
    }
    return PR_OK;
}

static pr_status load(const pr_dataset_builder *builder, const pr_byte_reader *input, pr_bytes *bytes, size_t start,
                      size_t most)
{
    const size_t size = most < bytes->size - start ? most : bytes->size - start;
    return pr_builder_name_file(builder, pr_byte_reader_read(input, start, size, bytes->data + start, builder->error));
}

/* The pages that are never loaded take no memory. */
pr_status pr_vtu_load_text(const pr_dataset_builder *builder, const pr_byte_reader *input, pr_bytes *bytes)
{
    enum { PART = 1 << 16 };
    *bytes = (pr_bytes){pr_allocate_zeroed(input->size + 1, 1), input->size};
    if (!bytes->data)
        return PR_FAIL_MEMORY(builder->error);
    bool found = false;
    for (size_t at = 0; !found && at < bytes->size; at += PART) {
        PR_TRY(load(builder, input, bytes, at, 2 * (size_t)PART));
        const pr_bytes part = {bytes->data + at, bytes->size - at < PART + 64 ? bytes->size - at : PART + 64};
        found = pr_vtu_text_size(&part) < part.size;
    }
    return load(builder, input, bytes, bytes->size > PART ? bytes->size - PART : 0, PART);
}
