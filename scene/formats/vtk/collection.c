/* Any VTK file, with the files that it names for the step that is wanted. */
#include "scene/dataset/builder/steps.h"
#include "scene/formats/formats.h"
#include "scene/formats/vtk/listing.h"
#include "scene/formats/vtk/piece.h"
#include "scene/io/json.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

/* Opening a file costs as much of the allowance as BYTES_TO_OPEN, which bounds the work of collections that name each
 * other many times. */
enum { DEEPEST_COLLECTION = 16, BYTES_TO_OPEN = 4096, MOST_UNFINISHED_STEPS = 3 };

typedef struct {
    pr_vtk_model model;
    uint32_t open_files[DEEPEST_COLLECTION + 1]; /* by depth */
    int depth;
    size_t files_opened;
    bool has_cycle;
} collection_reader;

/* A listing whose members are in order of time. */
typedef struct {
    pr_cursor file;
    pr_vtk_listing listing;
    size_t timeless_count;
    PR_ARRAY(size_t) step_starts; /* the first member of each step, and then the end */
} collection;

static pr_status read_file(collection_reader *r, pr_bytes *bytes);

static pr_status read_named_bytes(collection_reader *r, const char *path, pr_bytes *bytes)
{
    pr_dataset_builder *builder = r->model.builder;
    const char *outer_name = builder->name;
    PR_TRY(pr_text_narrow(bytes, path, builder->error));
    if (bytes->size == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: the file is empty", path);
    builder->name = path;
    r->depth++;
    const pr_status status = read_file(r, bytes);
    r->depth--;
    builder->name = outer_name;
    return status;
}

static pr_status open_member(collection_reader *r, const char *path, pr_bytes *bytes)
{
    pr_dataset_builder *builder = r->model.builder;
    if (r->depth == DEEPEST_COLLECTION)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "collections are nested past the limit of %d", DEEPEST_COLLECTION);
    uint32_t *file = &r->open_files[r->depth + 1];
    PR_TRY(pr_builder_read_file(builder, path, bytes, file));
    r->files_opened++;
    for (int depth = 0; depth <= r->depth; depth++)
        r->has_cycle |= r->open_files[depth] == *file;
    if (r->has_cycle)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "a cycle: %s names itself", path);
    return pr_builder_spend(builder, 1, BYTES_TO_OPEN);
}

/* The innermost block comes to the head of the list, where it decides a cell's material. */
static pr_status join_blocks(pr_vtk_model *model, const pr_vtk_listing *listing, uint32_t block)
{
    if (block == PR_NO_INDEX)
        return PR_OK;
    uint32_t group;
    PR_TRY(join_blocks(model, listing, listing->blocks.items[block].parent));
    PR_TRY(pr_builder_group(model->builder, pr_span_of(listing->blocks.items[block].name), &group));
    return pr_builder_join(model->builder, &model->groups, group);
}

static pr_status locate(const collection *c, const pr_vtk_member *member, pr_status status)
{
    pr_cursor place = c->file;
    if (status != PR_OK && c->listing.is_series)
        pr_error_prefix(place.error, "%s: files[%zu]", place.name, member->place);
    place.at += member->place;
    return c->listing.is_series ? status : pr_cursor_locate(&place, status);
}

static pr_status read_member(collection_reader *r, const collection *c, const pr_vtk_member *member)
{
    pr_dataset_builder *builder = r->model.builder;
    if (strstr(member->path, "://"))
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "%s: only local files are opened", member->path);
    const uint32_t outer_groups = r->model.groups;
    char *path = pr_path_named_in(builder->name, pr_span_of(member->path));
    pr_bytes bytes = {0};
    pr_status status = path ? open_member(r, path, &bytes) : PR_FAIL_MEMORY(builder->error);
    if (status == PR_OK)
        status = join_blocks(&r->model, &c->listing, member->block);
    if (status == PR_OK)
        status = read_named_bytes(r, path, &bytes);
    r->model.groups = outer_groups;
    free(bytes.data);
    free(path);
    return status;
}

/* Only the outermost two files add their places to an error, so that its cause is not crowded out. */
static pr_status read_members(collection_reader *r, const collection *c, size_t start, size_t end)
{
    for (size_t i = start; i < end; i++) {
        const pr_vtk_member *member = &c->listing.members.items[i];
        const pr_status status = read_member(r, c, member);
        PR_TRY(r->depth < 2 ? locate(c, member, status) : status);
    }
    return PR_OK;
}

static pr_status read_step(collection_reader *r, const collection *c, size_t step)
{
    const size_t start = c->step_starts.items[step], end = c->step_starts.items[step + 1];
    r->model.shares_meshes |= end - start > 1;
    PR_TRY(read_members(r, c, 0, c->timeless_count));
    return read_members(r, c, start, end);
}

/* Goes back from the last step until one can be read. Steps whose first file is missing cost nothing to try. */
static pr_status read_last_finished_step(collection_reader *r, const collection *c)
{
    pr_dataset_builder *builder = r->model.builder;
    pr_dataset *dataset = builder->dataset;
    const size_t last = dataset->step;
    pr_error reason = {0};
    for (int failures = 0;; dataset->times.count = dataset->step--) {
        const size_t opened = r->files_opened;
        const pr_status status = read_step(r, c, dataset->step);
        if (status == PR_OK)
            break;
        if (r->has_cycle || (status != PR_BAD_INPUT && status != PR_IO_ERROR))
            return status;
        if (dataset->step == last)
            reason = builder->error ? *builder->error : (pr_error){status, "a file can't be read"};
        failures += r->files_opened > opened;
        if (dataset->step == 0 || failures > MOST_UNFINISHED_STEPS)
            return PR_FAIL(builder->error, reason.status, "%s", reason.message);
        pr_error_clear(builder->error);
        pr_builder_rewind(builder);
        pr_vtk_model_free(&r->model);
    }
    if (dataset->step == last)
        return PR_OK;
    return PR_BUILDER_WARN(builder, "the series is unfinished, and only %zu of its %zu steps are used: %s",
                           dataset->times.count, last + 1, reason.message);
}

static int by_time(const void *left, const void *right)
{
    const pr_vtk_member *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static bool find_steps(collection *c)
{
    pr_vtk_member *members = c->listing.members.items;
    const size_t count = c->listing.members.count;
    qsort(members, count, sizeof *members, by_time);
    for (size_t i = 0; i < count; i++) {
        const bool starts = i == 0 || c->listing.is_series || members[i].time != members[i - 1].time;
        if (!isfinite(members[i].time))
            c->timeless_count++;
        else if (starts && !PR_PUSH(&c->step_starts, i))
            return false;
    }
    return PR_PUSH(&c->step_starts, count);
}

/* In a .pvd that is cut short, a last step with fewer rows than the one before has more to come. */
static void drop_partial_step(collection *c)
{
    const size_t *end = &c->step_starts.items[c->step_starts.count - 1];
    c->step_starts.count -= c->step_starts.count > 2 && end[0] - end[-1] < end[-1] - end[-2];
}

static pr_status choose_step(pr_dataset_builder *builder, const collection *c, size_t *step)
{
    const size_t count = c->step_starts.count - 1;
    pr_step_block *blocks = pr_allocate(count, sizeof *blocks);
    if (!blocks)
        return PR_FAIL_MEMORY(builder->error);
    for (size_t i = 0; i < count; i++)
        blocks[i] =
            (pr_step_block){PR_NO_INDEX, c->listing.members.items[c->step_starts.items[i]].time, (int64_t)i, false};
    const pr_status status = pr_builder_choose_step(builder, blocks, count);
    for (size_t i = 0; i < count; i++)
        *step = blocks[i].wanted ? i : *step;
    free(blocks);
    return status;
}

static pr_status read_collection(collection_reader *r, collection *c)
{
    pr_dataset_builder *builder = r->model.builder;
    pr_dataset *dataset = builder->dataset;
    if (c->listing.members.count == 0)
        return r->depth > 0 ? PR_OK : PR_FAIL(builder->error, PR_BAD_INPUT, "%s: it names no files", builder->name);
    if (!find_steps(c))
        return PR_FAIL_MEMORY(builder->error);
    if (c->step_starts.count == 1)
        return read_members(r, c, 0, c->timeless_count);
    if (c->listing.cut_short)
        drop_partial_step(c);
    size_t step = 0;
    PR_TRY(choose_step(builder, c, &step));
    PR_TRY(r->depth == 0 && !builder->options->has_step ? read_last_finished_step(r, c) : read_step(r, c, step));
    /* The other steps' files are not opened, so they are taken to have the same fields. */
    for (size_t i = 0; i < dataset->fields.count; i++)
        dataset->fields.items[i].step_count = dataset->times.count;
    if (!c->listing.cut_short)
        return PR_OK;
    return PR_BUILDER_WARN(builder, "the series is unfinished: %s ends in the middle of its list",
                           pr_path_name(builder->name));
}

static pr_status read_file(collection_reader *r, pr_bytes *bytes)
{
    pr_dataset_builder *builder = r->model.builder;
    pr_cursor content = pr_cursor_start(bytes, builder->name, builder->error);
    if (r->depth > 0 && pr_cursor_more(&content) && *content.at == '#')
        return pr_vtk_read_legacy(&r->model, bytes);
    collection c = {0};
    pr_status status = pr_json_starts_object(bytes->data) ? pr_vtk_read_series_listing(builder, bytes, &c.listing)
                                                          : pr_vtk_read_xml_listing(builder, bytes, &c.listing);
    c.file = pr_cursor_start(bytes, builder->name, builder->error);
    if (status == PR_OK)
        status = c.listing.is_listing ? read_collection(r, &c) : pr_vtk_read_xml(&r->model, bytes);
    pr_vtk_listing_free(&c.listing);
    free(c.step_starts.items);
    return status;
}

pr_status pr_read_vtu(pr_dataset_builder *builder, pr_bytes *bytes)
{
    collection_reader r = {.model.builder = builder};
    const pr_status status = read_file(&r, bytes);
    pr_vtk_model_free(&r.model);
    return status;
}
