#include "scene/formats/vtk/listing.h"

#include "scene/formats/vtk/vtu.h"
#include "scene/io/json_values.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

#include <float.h>
#include <stdio.h>

typedef enum { COLLECTION, PIECES, BLOCKS } listing_kind;

typedef struct {
    pr_dataset_builder *builder;
    pr_vtk_listing *listing;
    listing_kind kind;
    uint32_t open_blocks[PR_XML_DEEPEST + 1]; /* by depth */
    size_t block_count;                       /* of a .vtm, for those with no name */
    size_t first_part;                        /* of a .pvd */
    bool has_parts;
} listing_reader;

static pr_status add_member(pr_dataset_builder *builder, pr_vtk_listing *listing, const char *path,
                            pr_vtk_member member)
{
    member.path = pr_keep_text(&listing->texts, path);
    return member.path && PR_PUSH(&listing->members, member) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

/* Adds a block within `*block` and moves into it, unless the name is empty. */
static pr_status enter_block(listing_reader *r, const char *name, uint32_t *block)
{
    if (!name[0])
        return PR_OK;
    const pr_vtk_block added = {pr_keep_text(&r->listing->texts, name), *block};
    *block = (uint32_t)r->listing->blocks.count;
    return added.name && PR_PUSH(&r->listing->blocks, added) ? PR_OK : PR_FAIL_MEMORY(r->builder->error);
}

static pr_status enter_numbered_block(listing_reader *r, const char *kind, size_t number, uint32_t *block)
{
    char name[40];
    snprintf(name, sizeof name, "%s %zu", kind, number);
    return enter_block(r, name, block);
}

static pr_status read_time(const pr_xml *xml, const char **attributes, double *time)
{
    pr_cursor text = pr_xml_words(xml, pr_xml_attribute(attributes, "timestep", ""));
    if (!pr_cursor_more(&text))
        return PR_OK;
    PR_TRY(pr_cursor_finite(&text, time));
    return pr_cursor_end_line(&text);
}

/* A row of a .pvd. */
static pr_status start_row(pr_xml *xml, const char **attributes)
{
    listing_reader *r = xml->context;
    pr_vtk_member member = {.place = xml->start, .time = -INFINITY, .block = PR_NO_INDEX};
    const char *path = pr_xml_attribute(attributes, "file", "");
    size_t part = 0;
    if (!path[0])
        return PR_FAIL(xml->file.error, PR_BAD_INPUT, "the <DataSet> names no file");
    PR_TRY(read_time(xml, attributes, &member.time));
    PR_TRY(pr_xml_count(xml, attributes, "part", INT32_MAX, &part));
    if (r->listing->members.count == 0)
        r->first_part = part;
    r->has_parts |= part != r->first_part;
    PR_TRY(enter_block(r, pr_xml_attribute(attributes, "group", ""), &member.block));
    PR_TRY(enter_block(r, pr_xml_attribute(attributes, "name", ""), &member.block));
    PR_TRY(enter_numbered_block(r, "part", part, &member.block));
    return add_member(r->builder, r->listing, path, member);
}

/* A <Block> or a <DataSet> of a .vtm. The data sets within a <Piece> or <Partitions> are only one block's pieces. */
static pr_status start_block(pr_xml *xml, const char *tag, const char **attributes)
{
    listing_reader *r = xml->context;
    const char *name = pr_xml_attribute(attributes, "name", ""), *path = pr_xml_attribute(attributes, "file", "");
    uint32_t *block = &r->open_blocks[xml->depth];
    if (name[0])
        PR_TRY(enter_block(r, name, block));
    else if (*block == PR_NO_INDEX)
        PR_TRY(enter_numbered_block(r, "block", r->block_count, block));
    r->block_count += xml->depth == 3;
    if (!pr_xml_is(tag, "DataSet") || !path[0])
        return PR_OK;
    return add_member(r->builder, r->listing, path, (pr_vtk_member){NULL, xml->start, -INFINITY, *block});
}

static pr_status start_piece(pr_xml *xml, const char **attributes)
{
    listing_reader *r = xml->context;
    const char *path = pr_xml_attribute(attributes, "Source", "");
    if (!path[0])
        return PR_FAIL(xml->file.error, PR_BAD_INPUT, "the <Piece> has no Source");
    return add_member(r->builder, r->listing, path, (pr_vtk_member){NULL, xml->start, -INFINITY, PR_NO_INDEX});
}

static void start_file(pr_xml *xml, pr_span type)
{
    listing_reader *r = xml->context;
    if (pr_span_is_among(type, "PUnstructuredGrid PPolyData PStructuredGrid PRectilinearGrid PImageData"))
        r->kind = PIECES;
    else if (pr_span_is_among(type, "vtkMultiBlockDataSet vtkPartitionedDataSet vtkPartitionedDataSetCollection"))
        r->kind = BLOCKS;
    else
        xml->stopped = !pr_span_is(type, "Collection");
    r->listing->is_listing = !xml->stopped;
    r->listing->lists_pieces = r->kind == PIECES;
}

static pr_status start_element(pr_xml *xml, const char *tag, const char **attributes)
{
    listing_reader *r = xml->context;
    r->open_blocks[xml->depth] = xml->depth == 1 ? PR_NO_INDEX : r->open_blocks[xml->depth - 1];
    if (xml->depth == 1)
        start_file(xml, pr_span_trim(pr_span_of(pr_xml_attribute(attributes, "type", ""))));
    else if (pr_xml_is(tag, "AppendedData")) /* of the file's own field data */
        xml->stopped = true;
    else if (r->kind == COLLECTION && pr_xml_is(tag, "DataSet"))
        return start_row(xml, attributes);
    else if (r->kind == PIECES && pr_xml_is(tag, "Piece"))
        return start_piece(xml, attributes);
    else if (r->kind == BLOCKS && pr_span_is_among(pr_span_of(tag), "DataSet Block Piece Partitions"))
        return start_block(xml, tag, attributes);
    return PR_OK;
}

static pr_status read_xml(pr_dataset_builder *builder, const char *name, const pr_bytes *bytes, pr_vtk_listing *listing)
{
    listing_reader r = {.builder = builder, .listing = listing};
    pr_xml xml = {.file = pr_cursor_start(bytes, name, builder->error), .context = &r, .on_start = start_element};
    const pr_status status = pr_xml_parse(&xml, pr_vtu_text_size(bytes));
    for (size_t i = 0; i < listing->members.count && r.kind == COLLECTION && !r.has_parts; i++)
        listing->members.items[i].block = listing->blocks.items[listing->members.items[i].block].parent;
    listing->cut_short = xml.cut_short && listing->members.count > 0 && isfinite(listing->members.items[0].time);
    if (!listing->cut_short)
        return status;
    pr_error_clear(builder->error);
    return PR_OK;
}

static void read_series_files(pr_dataset_builder *builder, pr_json *root, pr_vtk_listing *listing)
{
    const pr_json files = pr_json_member(root, "files");
    if (!files.value)
        pr_json_fail(root, "it has no list of \"files\"");
    for (size_t i = 0, count = pr_json_length(&files); i < count && pr_json_ok(root); i++) {
        pr_json entry = pr_json_item(&files, i);
        pr_vtk_member member = {.place = i, .time = (double)i, .block = PR_NO_INDEX};
        const char *path = "";
        if (!pr_json_object(&entry))
            return;
        pr_json_text(pr_json_member(&entry, "name"), &path);
        pr_json_number(pr_json_member(&entry, "time"), -DBL_MAX, DBL_MAX, &member.time);
        if (!path[0])
            pr_json_fail(&entry, "it has no \"name\"");
        else
            pr_json_check(&entry, add_member(builder, listing, path, member));
    }
}

/* A solver that adds an entry at each step closes the list only when it ends. This closes it after the last entry. */
static pr_status close_series(pr_dataset_builder *builder, pr_bytes *bytes, pr_vtk_listing *listing)
{
    const char *opening = strchr(bytes->data, '['), *last = strrchr(bytes->data, '}');
    const char *closing = strrchr(bytes->data, ']');
    if (!opening || !last || last < opening ||
        (closing && closing < last && !memchr(closing, '{', (size_t)(last - closing))))
        return PR_OK;
    const size_t kept = (size_t)(last + 1 - bytes->data);
    char *text = realloc(bytes->data, kept + sizeof "]}");
    if (!text)
        return PR_FAIL_MEMORY(builder->error);
    memcpy(text + kept, "]}", sizeof "]}");
    *bytes = (pr_bytes){text, kept + 2};
    listing->cut_short = true;
    return PR_OK;
}

static pr_status read_series(pr_dataset_builder *builder, const char *name, pr_bytes *bytes, pr_vtk_listing *listing)
{
    listing->is_listing = listing->is_series = true;
    PR_TRY(pr_text_decode(bytes, name, builder->error));
    PR_TRY(close_series(builder, bytes, listing));
    pr_json_document document;
    pr_json root = pr_json_open(&document, name, *bytes, builder->error);
    if (pr_json_object(&root))
        read_series_files(builder, &root, listing);
    return pr_json_close(&document);
}

static int by_time(const void *left, const void *right)
{
    const pr_vtk_member *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static bool find_steps(pr_vtk_listing *listing)
{
    pr_vtk_member *members = listing->members.items;
    pr_block_array *steps = &listing->steps;
    qsort(members, listing->members.count, sizeof *members, by_time);
    for (size_t i = 0; i < listing->members.count; i++) {
        const pr_block step = {PR_NO_INDEX, members[i].time, (int64_t)steps->count, .place = i};
        const bool starts = i == 0 || listing->is_series || step.time != members[i - 1].time;
        if (isfinite(step.time) && starts && !PR_PUSH(steps, step))
            return false;
    }
    /* In a .pvd that is cut short, a last step with fewer rows than the one before has more to come. */
    if (listing->cut_short && steps->count > 1) {
        const pr_block *last = &steps->items[steps->count - 1];
        steps->count -= listing->members.count - last->place < last->place - last[-1].place;
    }
    return true;
}

pr_status pr_vtk_read_listing(pr_dataset_builder *builder, const char *name, pr_bytes *bytes, pr_vtk_listing *listing)
{
    PR_TRY(pr_json_starts_object(bytes->data) ? read_series(builder, name, bytes, listing)
                                              : read_xml(builder, name, bytes, listing));
    if (listing->members.count > 0 && !find_steps(listing))
        return PR_FAIL_MEMORY(builder->error);
    if (listing->cut_short)
        return PR_BUILDER_WARN(builder, "the series is unfinished: %s ends in the middle of its list",
                               pr_path_name(name));
    return PR_OK;
}

void pr_vtk_listing_free(pr_vtk_listing *listing)
{
    pr_strings_free(&listing->texts);
    free(listing->members.items);
    free(listing->blocks.items);
    free(listing->steps.items);
}
