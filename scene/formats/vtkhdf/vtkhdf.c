/* VTKHDF, as "VTK File Formats" in VTK's manual describes it: its blocks and its steps. */
#include "scene/formats/vtk/model.h"
#include "scene/formats/vtkhdf/grid.h"

enum { DEEPEST_BLOCK = 32 };

typedef struct {
    pr_vtk_model model;
    pr_dataset_builder *builder;
    pr_store store;
    PR_ARRAY(pr_vtkhdf_grid) grids;
    pr_groups groups; /* of the blocks */
    pr_strings members;
} vtkhdf_reader;

/* A writer may announce its steps, and give their times, before it has their values. */
static pr_status drop_unfinished_steps(vtkhdf_reader *r, pr_vtkhdf_grid *grid, size_t *count)
{
    pr_status status;
    while ((status = pr_vtkhdf_check_step(grid, *count - 1)) == PR_BAD_INPUT && *count > 1)
        --*count;
    PR_TRY(status);
    pr_error_clear(r->builder->error);
    if (*count < grid->stated_steps)
        return PR_BUILDER_WARN(r->builder,
                               "the file is cut short, or is still being written; %zu of its %zu steps are whole",
                               *count, grid->stated_steps);
    return PR_OK;
}

/* The first grid that has steps gives the file's. */
static pr_status list_steps(vtkhdf_reader *r, pr_vtkhdf_grid *grid)
{
    const pr_store_path path = pr_format_store_path("%s/Steps/Values", grid->path);
    pr_array_shape times;
    PR_TRY(pr_store_find(&r->store, path.text, &times));
    size_t count =
        times.found && times.sizes[0] > 0 && times.sizes[0] < grid->stated_steps ? times.sizes[0] : grid->stated_steps;
    PR_TRY(pr_builder_spend(r->builder, count, sizeof(pr_block)));
    PR_TRY(drop_unfinished_steps(r, grid, &count));
    PR_TRY(pr_store_read_rows(&r->store, path.text, 0, times.found ? count : 0, &grid->numbers));
    const bool leads = r->builder->blocks.count == 0;
    for (size_t i = 0; i < count; i++) {
        const double time = i < grid->numbers.count ? grid->numbers.items[i] : (double)i;
        if (!isfinite(time))
            return PR_FAIL(r->builder->error, PR_BAD_INPUT, "%.200s: a time is NaN or infinite", path.text);
        if (!PR_PUSH(&grid->steps, (pr_block){.field = PR_NO_INDEX, .time = time, .number = (int64_t)i}))
            return PR_FAIL_MEMORY(r->builder->error);
        if (leads)
            PR_TRY(pr_builder_add_block(r->builder, grid->steps.items[i]));
    }
    return PR_OK;
}

static pr_status find_type(vtkhdf_reader *r, const char *path, pr_span *type)
{
    PR_TRY(pr_store_text_attribute(&r->store, path, "Type", type));
    *type = pr_padded_name(*type, 0, type->length);
    return PR_OK;
}

/* Files of version 1.0 may state no type. */
static pr_status read_data_set(vtkhdf_reader *r, const char *path, pr_span type, uint32_t groups)
{
    const bool polygonal = pr_span_is(type, "PolyData");
    pr_vtk_structure structure = PR_VTK_UNSTRUCTURED;
    if (type.length > 0 && !pr_vtk_find_structure(type, &structure))
        return PR_FAIL(r->builder->error, PR_UNSUPPORTED, "%.200s: VTK's %.*s is not supported; grids and PolyData are",
                       path, PR_QUOTE(type));
    if (!PR_PUSH(&r->grids, (pr_vtkhdf_grid){.store = &r->store,
                                             .groups = groups,
                                             .polygonal = polygonal,
                                             .piece = {.structure = structure, .is_alone = groups == 0}}))
        return PR_FAIL_MEMORY(r->builder->error);
    pr_vtkhdf_grid *grid = &r->grids.items[r->grids.count - 1];
    double stated = 0;
    if (!(grid->path = strdup(path)))
        return PR_FAIL_MEMORY(r->builder->error);
    PR_TRY(pr_builder_spend(r->builder, 1, sizeof *grid));
    PR_TRY(pr_store_number_attribute(&r->store, PR_STORE_PATH("%s/Steps", path), "NSteps", &stated));
    if (!pr_as_index(stated, SIZE_MAX, &grid->stated_steps))
        return PR_FAIL(r->builder->error, PR_BAD_INPUT, "%.15g is not a number of steps", stated);
    PR_TRY(pr_vtkhdf_open_grid(grid));
    return grid->stated_steps > 0 ? list_steps(r, grid) : PR_OK;
}

static pr_status read_members(vtkhdf_reader *r, const char *path, uint32_t groups, int levels);

/* A block is a data set or, with `levels` left, more blocks. */
static pr_status read_block(vtkhdf_reader *r, const char *parent, const char *name, uint32_t groups, int levels)
{
    const pr_store_path path = pr_format_store_path("%s/%s", parent, name);
    pr_span type;
    PR_TRY(find_type(r, path.text, &type));
    if (type.length == 0)
        PR_TRY(pr_store_list(&r->store, path.text, &r->members));
    if (type.length == 0 && (levels == 0 || r->members.count == 0))
        return PR_OK;
    PR_TRY(pr_builder_join_named(r->builder, &groups, pr_span_of(name)));
    if (type.length == 0 && levels == 1)
        return PR_FAIL(r->builder->error, PR_BAD_INPUT, "blocks are nested past the limit of %d", DEEPEST_BLOCK);
    if (type.length == 0)
        return read_members(r, path.text, groups, levels - 1);
    return read_data_set(r, path.text, type, groups);
}

static pr_status read_members(vtkhdf_reader *r, const char *path, uint32_t groups, int levels)
{
    pr_strings names = {0};
    pr_status status = pr_store_list(&r->store, path, &names);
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
    PR_TRY(pr_store_open(r->builder, &r->builder->input, &r->store));
    PR_TRY(find_type(r, "/VTKHDF", &type));
    if (pr_span_is(type, "MultiBlockDataSet"))
        return read_members(r, "/VTKHDF/Assembly", 0, DEEPEST_BLOCK);
    if (pr_span_is(type, "PartitionedDataSetCollection"))
        return read_members(r, "/VTKHDF", 0, 0);
    return read_data_set(r, "/VTKHDF", type, 0);
}

static pr_status add_pieces(vtkhdf_reader *r)
{
    pr_dataset_builder *builder = r->builder;
    PR_TRY(pr_groups_copy(&r->groups, &builder->dataset->groups, builder->error));
    for (size_t k = 0; k < r->grids.count; k++) {
        pr_vtkhdf_grid *grid = &r->grids.items[k];
        size_t step = 0;
        PR_TRY(pr_vtk_follow_step(builder, grid->path, &grid->steps, &step));
        PR_TRY(pr_vtkhdf_go_to_step(grid, step));
        for (size_t i = 0; i + 1 < grid->starts.count; i++) {
            const pr_vtk_piece piece = pr_vtkhdf_piece(grid, i);
            PR_TRY(pr_vtk_add_piece(&r->model, &piece, builder->name, grid->groups));
        }
    }
    return PR_OK;
}

static pr_status read_step(void *reader, pr_blocks blocks)
{
    (void)blocks;
    vtkhdf_reader *r = reader;
    pr_vtk_start_step(&r->model);
    PR_TRY(pr_builder_name_file(r->builder, add_pieces(r)));
    return pr_vtk_finish_step(&r->model);
}

static void close_reader(void *reader)
{
    vtkhdf_reader *r = reader;
    for (size_t i = 0; i < r->grids.count; i++)
        pr_vtkhdf_grid_free(&r->grids.items[i]);
    free(r->grids.items);
    pr_vtk_model_free(&r->model);
    pr_groups_free(&r->groups);
    pr_strings_free(&r->members);
    pr_store_close(&r->store);
}

static pr_status open_reader(pr_dataset_builder *builder)
{
    vtkhdf_reader *r = builder->reader;
    r->builder = r->model.builder = builder;
    PR_TRY(pr_builder_name_file(builder, read_file(r)));
    return pr_groups_copy(&builder->dataset->groups, &r->groups, builder->error);
}

const pr_format pr_vtkhdf_format = {"VTKHDF",  open_reader,       sizeof(vtkhdf_reader),
                                    read_step, pr_vtk_read_field, .close = close_reader};
