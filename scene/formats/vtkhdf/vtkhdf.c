/* VTKHDF, as "VTK File Formats" in VTK's manual describes it: its blocks and its steps. */
#include "scene/dataset/builder/steps.h"
#include "scene/formats/formats.h"
#include "scene/formats/vtkhdf/grid.h"

enum { DEEPEST_BLOCK = 32 };

typedef struct {
    pr_dataset_builder *builder;
    pr_store *store;
    pr_vtk_model model;
    bool file_is_named; /* in the error */
    PR_ARRAY(pr_step_block) steps;
    pr_strings members;
} vtkhdf_reader;

static pr_status read_step(vtkhdf_reader *r, pr_vtkhdf_grid *grid, size_t step, bool whole)
{
    pr_status status = pr_vtkhdf_start_step(grid, step);
    while (status == PR_OK && grid->parts_left > 0) {
        pr_vtk_piece piece = {0};
        status = pr_vtkhdf_next_piece(grid, whole, &piece);
        if (status == PR_OK && whole)
            r->file_is_named = (status = pr_vtk_model_add(&r->model, &piece, 1)) != PR_OK;
        pr_vtk_piece_free(&piece);
    }
    return status;
}

/* A writer may announce its steps, and give their times, before it has their values. */
static pr_status drop_unfinished_steps(vtkhdf_reader *r, pr_vtkhdf_grid *grid, size_t *count)
{
    pr_status status;
    while ((status = read_step(r, grid, *count - 1, false)) == PR_BAD_INPUT && *count > 1)
        --*count;
    PR_TRY(status);
    pr_builder_forget_error(r->builder);
    if (*count < grid->stated_steps)
        return PR_BUILDER_WARN(r->builder,
                               "the file is cut short, or is still being written; %zu of its %zu steps are whole",
                               *count, grid->stated_steps);
    return PR_OK;
}

static pr_status choose_step(vtkhdf_reader *r, pr_vtkhdf_grid *grid, size_t *step)
{
    const pr_store_path path = pr_format_store_path("%s/Steps/Values", grid->path);
    pr_array_shape times;
    PR_TRY(pr_store_find(r->store, path.text, &times));
    size_t count =
        times.found && times.sizes[0] > 0 && times.sizes[0] < grid->stated_steps ? times.sizes[0] : grid->stated_steps;
    PR_TRY(pr_builder_spend(r->builder, count, 4 * sizeof(pr_step_block)));
    PR_TRY(drop_unfinished_steps(r, grid, &count));
    PR_TRY(pr_store_read_rows(r->store, path.text, 0, times.found ? count : 0, &grid->numbers));
    r->steps.count = 0;
    for (size_t i = 0; i < count; i++) {
        const double time = i < grid->numbers.count ? grid->numbers.items[i] : (double)i;
        if (!isfinite(time))
            return PR_FAIL(r->builder->error, PR_BAD_INPUT, "%.200s: a time is NaN or infinite", path.text);
        if (!PR_PUSH(&r->steps, (pr_step_block){PR_NO_INDEX, time, (int64_t)i, false}))
            return PR_FAIL_MEMORY(r->builder->error);
    }
    PR_TRY(pr_builder_choose_step(r->builder, r->steps.items, count));
    for (size_t i = 0; i < count; i++)
        *step = r->steps.items[i].wanted ? i : *step;
    return PR_OK;
}

static pr_status read_grid(vtkhdf_reader *r, pr_vtkhdf_grid *grid)
{
    double stated = 0;
    size_t step = 0;
    PR_TRY(pr_store_number_attribute(r->store, PR_STORE_PATH("%s/Steps", grid->path), "NSteps", &stated));
    if (!pr_as_index(stated, SIZE_MAX, &grid->stated_steps))
        return PR_FAIL(r->builder->error, PR_BAD_INPUT, "%.15g is not a number of steps", stated);
    if (grid->stated_steps > 0)
        PR_TRY(choose_step(r, grid, &step));
    return read_step(r, grid, step, true);
}

static pr_status find_type(vtkhdf_reader *r, const char *path, pr_span *type)
{
    PR_TRY(pr_store_text_attribute(r->store, path, "Type", type));
    *type = pr_padded_name(*type, 0, type->length);
    return PR_OK;
}

/* Files of version 1.0 may state no type. */
static pr_status read_data_set(vtkhdf_reader *r, const char *path, pr_span type)
{
    pr_vtkhdf_grid grid = {.store = r->store, .path = path, .polygonal = pr_span_is(type, "PolyData")};
    if (!grid.polygonal && type.length > 0 && !pr_span_is(type, "UnstructuredGrid"))
        return PR_FAIL(r->builder->error, PR_UNSUPPORTED,
                       "%.200s: VTK's %.*s is not supported, only UnstructuredGrid and PolyData", path, PR_QUOTE(type));
    const pr_status status = read_grid(r, &grid);
    pr_vtkhdf_grid_free(&grid);
    return status;
}

static pr_status read_members(vtkhdf_reader *r, const char *path, uint32_t groups, int levels);

/* A block is a data set or, with `levels` left, more blocks. */
static pr_status read_block(vtkhdf_reader *r, const char *parent, const char *name, uint32_t groups, int levels)
{
    const pr_store_path path = pr_format_store_path("%s/%s", parent, name);
    pr_span type;
    PR_TRY(find_type(r, path.text, &type));
    if (type.length == 0)
        PR_TRY(pr_store_list(r->store, path.text, &r->members));
    if (type.length == 0 && (levels == 0 || r->members.count == 0))
        return PR_OK;
    uint32_t group;
    PR_TRY(pr_builder_group(r->builder, pr_span_of(name), &group));
    PR_TRY(pr_builder_join(r->builder, &groups, group));
    if (type.length == 0 && levels == 1)
        return PR_FAIL(r->builder->error, PR_BAD_INPUT, "blocks are nested past the limit of %d", DEEPEST_BLOCK);
    if (type.length == 0)
        return read_members(r, path.text, groups, levels - 1);
    r->model.groups = groups;
    return read_data_set(r, path.text, type);
}

static pr_status read_members(vtkhdf_reader *r, const char *path, uint32_t groups, int levels)
{
    pr_strings names = {0};
    pr_status status = pr_store_list(r->store, path, &names);
    for (size_t i = 0; i < names.count && status == PR_OK; i++)
        status = read_block(r, path, names.items[i], groups, levels);
    pr_strings_free(&names);
    return status;
}

/* Data sets stand beside an Assembly, which links to them under the blocks' names. That of a collection may name one
 * twice, or not at all. */
static pr_status read_file(vtkhdf_reader *r)
{
    pr_span type;
    PR_TRY(find_type(r, "/VTKHDF", &type));
    if (pr_span_is(type, "MultiBlockDataSet"))
        return read_members(r, "/VTKHDF/Assembly", 0, DEEPEST_BLOCK);
    if (pr_span_is(type, "PartitionedDataSetCollection"))
        return read_members(r, "/VTKHDF", 0, 0);
    return read_data_set(r, "/VTKHDF", type);
}

pr_status pr_read_vtkhdf(pr_dataset_builder *builder, pr_store *store)
{
    vtkhdf_reader r = {.builder = builder, .store = store, .model = {.builder = builder}};
    builder->dataset->format = "VTKHDF";
    const pr_status status = read_file(&r);
    for (size_t i = 0; i < builder->dataset->fields.count && builder->dataset->times.count > 0; i++)
        builder->dataset->fields.items[i].step_count = builder->dataset->times.count;
    pr_vtk_model_free(&r.model);
    free(r.steps.items);
    pr_strings_free(&r.members);
    return r.file_is_named ? status : pr_builder_name_file(builder, status);
}
