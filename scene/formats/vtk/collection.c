/* Any VTK file, with the files that it names for the step that is wanted. */
#include "scene/formats/vtk/listing.h"
#include "scene/formats/vtk/model.h"
#include "scene/formats/vtk/vtu.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

/* Opening a file costs as much of the allowance as BYTES_TO_OPEN, which bounds the work of collections that name each
 * other many times. */
enum { DEEPEST_COLLECTION = 16, BYTES_TO_OPEN = 4096 };

/* It is a listing, or else holds pieces in one of the two formats. */
typedef struct vtk_file {
    char *name;
    uint32_t number; /* that the builder gives it */
    int depth;
    const struct vtk_file *parent;
    pr_bytes bytes;

    pr_vtk_listing listing;
    struct vtk_file *members, *next; /* a chain of those that are open: the first that the step has */
    pr_vtu_file xml;
    pr_vtk_piece legacy;
} vtk_file;

typedef struct {
    pr_vtk_model model;
    vtk_file top;
    bool is_open; /* until it is, files are only searched for the first that has steps */
} vtk_reader;

static void close_file(vtk_file *file);

static void close_members(vtk_file *file)
{
    for (vtk_file *member; (member = file->members); free(member)) {
        file->members = member->next;
        close_file(member);
    }
}

static void close_file(vtk_file *file)
{
    close_members(file);
    pr_vtk_listing_free(&file->listing);
    pr_vtu_free(&file->xml);
    pr_vtk_piece_free(&file->legacy);
    free(file->bytes.data);
    free(file->name);
}

static pr_status parse_file(pr_dataset_builder *builder, vtk_file *file, const pr_byte_reader *input)
{
    pr_cursor content = pr_cursor_start(&file->bytes, file->name, builder->error);
    if (file->bytes.size == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: the file is empty", file->name);
    if (file->parent && pr_cursor_more(&content) && *content.at == '#')
        return pr_vtk_read_legacy(builder, file->name, &file->bytes, &file->legacy);
    PR_TRY(pr_vtk_read_listing(builder, file->name, &file->bytes, &file->listing));
    file->xml = (pr_vtu_file){builder, file->name, &file->bytes, input, .is_member = file->parent != NULL};
    return file->listing.is_listing ? PR_OK : pr_vtu_read_outline(&file->xml);
}

/* Reads the bytes of a file that `parent` names. Close it either way. */
static pr_status load_member(pr_dataset_builder *builder, const vtk_file *parent, const char *path, vtk_file *file)
{
    *file = (vtk_file){pr_path_named_in(parent->name, pr_span_of(path)), .depth = parent->depth + 1, .parent = parent};
    if (!file->name)
        return PR_FAIL_MEMORY(builder->error);
    if (strstr(path, "://"))
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "%s: only local files are opened", path);
    if (file->depth > DEEPEST_COLLECTION)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "collections are nested past the limit of %d", DEEPEST_COLLECTION);
    PR_TRY(pr_builder_read_file(builder, file->name, &file->bytes, &file->number));
    for (; parent; parent = parent->parent)
        if (parent->number == file->number)
            return PR_FAIL(builder->error, PR_UNSUPPORTED, "a cycle: %s names itself", file->name);
    PR_TRY(pr_builder_spend(builder, 1, BYTES_TO_OPEN));
    return pr_text_narrow(&file->bytes, file->name, builder->error);
}

/* The innermost block comes to the head of the list, where it decides a cell's material. */
static pr_status join_blocks(pr_dataset_builder *builder, const pr_vtk_listing *listing, uint32_t block,
                             uint32_t *groups)
{
    if (block == PR_NO_INDEX)
        return PR_OK;
    PR_TRY(join_blocks(builder, listing, listing->blocks.items[block].parent, groups));
    return pr_builder_join_named(builder, groups, pr_span_of(listing->blocks.items[block].name));
}

/* Only the outermost two files add their places to an error, so that its cause is not crowded out. */
static pr_status locate(const vtk_file *file, const pr_vtk_member *member, pr_error *error, pr_status status)
{
    pr_cursor place = pr_cursor_start(&file->bytes, file->name, error);
    if (status != PR_OK && file->depth < 2 && file->listing.is_series)
        pr_error_prefix(error, "%s: files[%zu]", file->name, member->place);
    place.at += member->place;
    return file->depth >= 2 || file->listing.is_series ? status : pr_cursor_locate(&place, status);
}

static pr_status visit_file(vtk_reader *r, vtk_file *file, uint32_t groups);

/* `link` is the member's place in the chain. */
static pr_status visit_member(vtk_reader *r, vtk_file *file, const pr_vtk_member *member, vtk_file **link,
                              uint32_t groups)
{
    pr_dataset_builder *builder = r->model.builder;
    if (!*link) {
        if (!(*link = pr_allocate(1, sizeof **link)))
            return PR_FAIL_MEMORY(builder->error);
        PR_TRY(load_member(builder, file, member->path, *link));
        PR_TRY(parse_file(builder, *link, NULL));
    }
    r->model.begins_mesh |= !file->listing.lists_pieces;
    if (r->is_open)
        PR_TRY(join_blocks(builder, &file->listing, member->block, &groups));
    return visit_file(r, *link, groups);
}

/* Those that are there at all times come first, and then those of the step. */
static pr_status visit_members(vtk_reader *r, vtk_file *file, size_t step, uint32_t groups)
{
    const pr_vtk_listing *listing = &file->listing;
    const pr_vtk_member *members = listing->members.items;
    size_t timeless = listing->members.count, start = timeless, end = timeless;
    if (listing->steps.count > 0) {
        close_members(file);
        timeless = listing->steps.items[0].place;
        start = listing->steps.items[step].place;
        for (end = start + 1;
             !listing->is_series && end < listing->members.count && members[end].time == members[start].time;)
            end++;
    }
    r->model.shares_meshes |= end - start > 1;
    vtk_file **link = &file->members;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a visit fills its link */
    for (size_t place = 0; place < timeless + end - start; place++, link = &(*link)->next) {
        const pr_vtk_member *member = &members[place < timeless ? place : start + place - timeless];
        PR_TRY(locate(file, member, r->model.builder->error, visit_member(r, file, member, link, groups)));
    }
    return PR_OK;
}

static pr_status visit_file(vtk_reader *r, vtk_file *file, uint32_t groups)
{
    pr_dataset_builder *builder = r->model.builder;
    const pr_block_array *steps = file->listing.is_listing ? &file->listing.steps : &file->xml.steps;
    if (!r->is_open) {
        for (size_t i = 0, count = builder->blocks.count == 0 ? steps->count : 0; i < count; i++)
            PR_TRY(pr_builder_add_block(builder, steps->items[i]));
        return steps->count > 0 ? PR_OK : visit_members(r, file, 0, 0);
    }
    PR_TRY(pr_vtk_follow_step(builder, file->name, steps, &file->xml.step));
    if (file->legacy.dimensions > 0)
        return pr_vtk_add_piece(&r->model, &file->legacy, file->name, groups);
    for (size_t i = 0; i < file->xml.pieces.count; i++)
        PR_TRY(pr_vtk_add_piece(&r->model, &file->xml.pieces.items[i], file->name, groups));
    return visit_members(r, file, file->xml.step, groups);
}

static pr_status read_step(void *reader, pr_blocks blocks)
{
    (void)blocks;
    vtk_reader *r = reader;
    pr_vtk_start_step(&r->model);
    PR_TRY(visit_file(r, &r->top, 0));
    return pr_vtk_finish_step(&r->model);
}

/* Pieces are known by their names, so that only lists are opened. One that can't be read names nothing. */
static pr_status list_members(pr_dataset_builder *builder, const vtk_file *file, pr_strings *paths)
{
    for (size_t i = 0; i < file->listing.members.count; i++) {
        const char *path = file->listing.members.items[i].path;
        char *name = pr_path_named_in(file->name, pr_span_of(path));
        pr_status status = name && pr_keep_text(paths, name) ? pr_builder_spend(builder, 1, strlen(name))
                                                             : PR_FAIL_MEMORY(builder->error);
        free(name);
        PR_TRY(status);
        if (pr_span_is_among(pr_span_of(pr_path_extension(path)), ".vtu .vtp .vts .vtr .vti .vtk"))
            continue;
        vtk_file member;
        if ((status = load_member(builder, file, path, &member)) == PR_OK)
            status = pr_vtk_read_listing(builder, member.name, &member.bytes, &member.listing);
        if (status != PR_NO_MEMORY && status != PR_STOPPED) {
            pr_error_clear(builder->error);
            status = list_members(builder, &member, paths);
        }
        close_file(&member);
        PR_TRY(status);
    }
    return PR_OK;
}

static pr_status list_files(void *reader, pr_strings *paths)
{
    const vtk_reader *r = reader;
    return pr_builder_name_file(r->model.builder, list_members(r->model.builder, &r->top, paths));
}

static void close_reader(void *reader)
{
    vtk_reader *r = reader;
    pr_vtk_model_free(&r->model);
    close_file(&r->top);
}

/* If the file has not been read whole, its appended arrays stay in it until they are wanted. */
static pr_status open_reader(pr_dataset_builder *builder)
{
    vtk_reader *r = builder->reader;
    const pr_byte_reader *input = builder->bytes.data ? NULL : &builder->input;
    if (!(r->top.name = strdup(builder->name)))
        return PR_FAIL_MEMORY(builder->error);
    r->model.builder = builder;
    r->top.bytes = builder->bytes;
    builder->bytes = (pr_bytes){0};
    if (input)
        PR_TRY(pr_vtu_load_text(builder, input, &r->top.bytes));
    PR_TRY(parse_file(builder, &r->top, input));
    if (r->top.listing.is_listing && r->top.listing.members.count == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: it names no files", builder->name);
    if (r->top.listing.is_series)
        builder->dataset->format = "VTK series";
    PR_TRY(visit_file(r, &r->top, 0));
    r->is_open = true;
    return pr_builder_name_file(builder, pr_vtu_add_field_steps(&r->top.xml));
}

const pr_format pr_vtk_xml_format = {"VTK XML",         open_reader, sizeof(vtk_reader),   read_step,
                                     pr_vtk_read_field, list_files,  .close = close_reader};
