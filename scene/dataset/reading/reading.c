#include "scene/dataset/reading/reading.h"

#include "scene/dataset/beam_values.h"
#include "scene/dataset/builder/steps.h"
#include "scene/dataset/quantity.h"
#include "scene/dataset/reading/join.h"
#include "scene/dataset/reading/shared_cells.h"
#include "scene/dataset/transfer.h"
#include "scene/dataset/values.h"

#include <pthread.h>

enum { MOST_UNFINISHED_STEPS = 3 };

typedef struct {
    pr_counted counted;
    pthread_mutex_t lock; /* over all the rest, and over the values of its datasets' fields */
    pr_dataset_builder builder;
    pr_dataset heading; /* what all steps have: the times, the fields that were declared at once, and so on */
    pr_step_index index;
    pr_shared_cells *cells; /* of the step that the reader is at */
    size_t step;            /* or PR_NO_STEP, after a failure */
    bool one_mesh;
    bool has_late_sets;
    pr_named_sets late_sets; /* from the format's `read_sets` */
} open_file;

static void close_file(pr_counted *counted)
{
    open_file *file = (open_file *)counted;
    pr_builder_free(&file->builder);
    pr_dataset_free(&file->heading);
    pr_step_index_free(&file->index);
    pr_release_cells(&file->cells);
    pr_named_sets_free(&file->late_sets);
    pthread_mutex_destroy(&file->lock);
    free(file);
}

/* Takes the lock, which the caller gives back. */
static open_file *start_call(pr_counted *counted, const pr_dataset_options *options, pr_error *error)
{
    static const pr_dataset_options defaults = {0};
    open_file *file = (open_file *)counted;
    pthread_mutex_lock(&file->lock);
    file->builder.options = options ? options : &defaults;
    file->builder.error = error;
    return file;
}

static pr_status end_call(open_file *file, pr_status status)
{
    pr_builder_clear(&file->builder);
    pr_builder_pause_input(&file->builder);
    file->builder.dataset = &file->heading;
    file->builder.error = NULL;
    pthread_mutex_unlock(&file->lock);
    return status;
}

/* Steps. */

static pr_status start_dataset(open_file *file, size_t step, pr_dataset *dataset)
{
    const pr_dataset *heading = &file->heading;
    pr_error *error = file->builder.error;
    *dataset = (pr_dataset){.name = strdup(heading->name), .format = heading->format, .step = step};
    pr_builder_start(&file->builder, dataset);
    if (step < file->index.steps.count) {
        dataset->step_kind = file->index.steps.items[step].kind;
        dataset->mode = file->index.steps.items[step].mode;
    }
    if (!dataset->name || !PR_RESERVE(&dataset->fields, heading->fields.count) ||
        !PR_APPEND(&dataset->times, heading->times.items, heading->times.count) ||
        !PR_APPEND(&dataset->step_numbers, heading->step_numbers.items, heading->times.count))
        return PR_FAIL_MEMORY(error);
    PR_TRY(pr_strings_append(&dataset->files, &heading->files, error));
    PR_TRY(pr_strings_append(&dataset->warnings, &heading->warnings, error));
    for (size_t i = 0; i < heading->fields.count; i++)
        PR_TRY(pr_field_copy(&heading->fields.items[i], &dataset->fields.items[dataset->fields.count++], error));
    return PR_OK;
}

/* Takes the reader to a step, and starts a dataset with what it finds there. Free that even on failure. */
static pr_status go_to_step(open_file *file, size_t step, pr_dataset *dataset)
{
    pr_dataset_builder *builder = &file->builder;
    PR_TRY(pr_builder_name_file(builder, start_dataset(file, step, dataset)));
    builder->latest_cells =
        file->cells && (file->one_mesh || file->step != PR_NO_STEP) ? &file->cells->owner.cell_set : NULL;
    builder->latest_sweeps = builder->latest_cells ? file->cells->owner.sweeps : NULL;
    if (file->one_mesh)
        pr_builder_keep_mesh(builder);
    file->step = PR_NO_STEP;
    if (builder->format && builder->format->read_step)
        PR_TRY(builder->format->read_step(builder->reader, pr_find_blocks(&file->index, PR_NO_INDEX, step)));
    if (!builder->borrows_cells)
        PR_TRY(pr_builder_name_file(builder, pr_share_cells(builder, &file->cells)));
    file->step = step;
    return PR_OK;
}

/* A solver may list a step before it has written it. Steps whose first file is missing cost nothing to try. */
static pr_status go_to_finished_step(open_file *file, size_t last, pr_dataset *dataset)
{
    pr_dataset_builder *builder = &file->builder;
    pr_error *error = builder->error, reason = {0};
    size_t step = last;
    for (int failures = 0;; --step) {
        const pr_status status = go_to_step(file, step, dataset);
        if (status == PR_OK)
            break;
        if (status != PR_BAD_INPUT && status != PR_IO_ERROR)
            return status;
        if (step == last)
            reason = error ? *error : (pr_error){status, "a file can't be read"};
        failures += status == PR_BAD_INPUT || dataset->files.count > file->heading.files.count;
        if (step == 0 || failures > MOST_UNFINISHED_STEPS)
            return PR_FAIL(error, reason.status, "%s", reason.message);
        pr_error_clear(error);
        const pr_strings before = file->heading.files; /* what was tried counts as read, for checkpoints */
        file->heading.files = dataset->files;
        dataset->files = before;
        builder->opening_files = builder->files.count;
        pr_dataset_free(dataset);
    }
    pr_dataset *shortened[] = {dataset, &file->heading};
    for (size_t i = 0; i < PR_COUNT_OF(shortened) && step < last; i++) {
        shortened[i]->times.count = shortened[i]->step_numbers.count = step + 1;
        PR_TRY(pr_dataset_warn(shortened[i], error,
                               "the series is unfinished, and only %zu of its %zu steps are used: %s", step + 1,
                               last + 1, reason.message));
    }
    return PR_OK;
}

/* False if memory ran out. */
static bool mark_removed(const pr_dataset_builder *builder, pr_dataset *dataset)
{
    const pr_cell_set all = pr_all_cells(dataset);
    if (builder->removed.count + builder->removed_rows.count == 0)
        return true;
    if (!(dataset->removed = pr_allocate_zeroed(all.cells.count, sizeof(bool))))
        return false;
    for (size_t i = 0; i < builder->removed.count; i++)
        dataset->removed[builder->removed.items[i]] = true;
    for (size_t i = dataset->cell_set.cells.count; i < all.cells.count; i++)
        dataset->removed[i] = pr_index_map_get(&builder->removed_rows, all.cells.items[i].row) != PR_NO_INDEX;
    return true;
}

static pr_status complete_dataset(open_file *file, pr_dataset *dataset)
{
    pr_dataset_builder *builder = &file->builder;
    dataset->file = pr_counted_retain(&file->counted);
    PR_TRY(pr_lend_cells(file->cells, dataset, builder->error));
    if (!mark_removed(builder, dataset))
        return PR_FAIL_MEMORY(builder->error);
    PR_TRY(pr_place_fields(builder, &file->index));
    for (size_t i = 0; i < dataset->fields.count && file->index.steps.count > 0; i++)
        if (!pr_has_own_blocks(&file->index, i))
            dataset->fields.items[i].step_count = dataset->times.count;
    return pr_join_scalars(dataset, builder->error);
}

static pr_status read_step(open_file *file, pr_dataset *dataset)
{
    const pr_dataset_options *options = file->builder.options;
    const size_t last = file->heading.times.count - (file->heading.times.count > 0);
    const size_t step = options->has_step && options->step < last ? options->step : last;
    PR_TRY(options->has_step || step == 0 ? go_to_step(file, step, dataset) : go_to_finished_step(file, last, dataset));
    return pr_builder_name_file(&file->builder, complete_dataset(file, dataset));
}

static pr_status index_file(open_file *file)
{
    pr_dataset_builder *builder = &file->builder;
    builder->opening_files = builder->files.count;
    file->index.blocks = builder->blocks;
    builder->blocks = (pr_block_array){0};
    if (!pr_index_steps(&file->index, builder->keeps_step_order) || !pr_adopt_steps(&file->heading, &file->index))
        return PR_FAIL_MEMORY(builder->error);
    const bool holds_more =
        file->heading.fields.count + file->index.steps.count > 0 || !pr_builder_has_elements(builder);
    if (!builder->format || (!holds_more && !builder->format->list_files))
        pr_builder_close_reader(builder);
    file->one_mesh = pr_builder_has_elements(builder) || !builder->format || !builder->format->read_step;
    return file->one_mesh ? pr_share_cells(builder, &file->cells) : PR_OK;
}

static pr_status open_with(open_file *file, const char *name, pr_builder_filler *fill, void *context,
                           pr_dataset *dataset)
{
    pr_dataset_builder *builder = &file->builder;
    pr_dataset *heading = &file->heading;
    const double mebibytes = builder->options->max_expansion;
    builder->allowance.bytes =
        mebibytes > 0 ? (size_t)fmin(mebibytes * 0x1p20, (double)(SIZE_MAX / 4)) : PR_ALLOWANCE_BYTES;
    builder->beam_radius = builder->options->beam_radius;
    builder->thickness = builder->options->thickness;
    pr_builder_start(builder, heading);
    if (!(builder->name = heading->name = strdup(name)))
        return PR_FAIL_MEMORY(builder->error);
    PR_TRY(fill(builder, context));
    PR_TRY(pr_builder_name_file(builder, index_file(file)));
    if (builder->format)
        return read_step(file, dataset);
    /* All has been read. It moves, so that no values are held twice. */
    const pr_field_list fields = heading->fields;
    heading->fields = (pr_field_list){0};
    const pr_status status = go_to_step(file, 0, dataset);
    dataset->fields = fields;
    PR_TRY(status);
    return pr_builder_name_file(builder, complete_dataset(file, dataset));
}

static pr_status free_on_failure(pr_dataset *dataset, pr_status status)
{
    if (status != PR_OK)
        pr_dataset_free(dataset);
    return status;
}

pr_status pr_dataset_create(const char *name, const pr_dataset_options *options, pr_builder_filler *fill, void *context,
                            pr_dataset *dataset, pr_error *error)
{
    *dataset = (pr_dataset){0};
    open_file *file = pr_allocate_zeroed(1, sizeof *file);
    if (!file)
        return PR_FAIL_MEMORY(error);
    file->counted = (pr_counted){1, close_file};
    pthread_mutex_init(&file->lock, NULL);
    start_call(&file->counted, options, error);
    const pr_status status = end_call(file, open_with(file, name, fill, context, dataset));
    pr_counted_release(&file->counted);
    return free_on_failure(dataset, status);
}

pr_status pr_dataset_read_step(const pr_dataset *opened, const pr_dataset_options *options, pr_dataset *dataset,
                               pr_error *error)
{
    *dataset = (pr_dataset){0};
    open_file *file = start_call(opened->file, options, error);
    const pr_status status = pr_builder_resume_input(&file->builder);
    return free_on_failure(dataset, end_call(file, status == PR_OK ? read_step(file, dataset) : status));
}

/* Fields. */

static pr_status return_to_step(open_file *file, const pr_dataset *dataset)
{
    if (file->one_mesh || file->step == dataset->step)
        return PR_OK;
    pr_dataset again;
    pr_status status = go_to_step(file, dataset->step, &again);
    if (status == PR_OK && !pr_same_cells(&file->cells->owner.cell_set, &dataset->cell_set))
        status =
            PR_FAIL(file->builder.error, PR_IO_ERROR, "%s: the file has changed since it was opened", dataset->name);
    file->step = status == PR_OK ? file->step : PR_NO_STEP;
    pr_dataset_free(&again);
    return status;
}

/* What the fields that have been read leave for one more. */
static pr_allowance allowance_for_field(const pr_dataset_builder *builder, const pr_dataset *dataset)
{
    const size_t by_mesh =
        PR_FIELD_BYTES_PER_NODE_OR_CELL * (dataset->cell_set.nodes.count + dataset->cell_set.cells.count);
    const size_t by_files = PR_FIELD_BYTES_PER_FILE_BYTE * builder->input_size;
    const size_t all = builder->allowance.bytes + (by_mesh < by_files ? by_mesh : by_files);
    size_t held = 0;
    for (size_t i = 0; i < dataset->fields.count; i++)
        held += dataset->fields.items[i].rows * dataset->fields.items[i].components * sizeof(double);
    return (pr_allowance){held < all ? all - held : 0};
}

static pr_status decode_field(open_file *file, const pr_dataset *dataset, uint32_t index, pr_field *field)
{
    pr_dataset_builder *builder = &file->builder;
    PR_TRY(pr_builder_resume_input(builder));
    PR_TRY(return_to_step(file, dataset));
    pr_dataset view = *dataset; /* which collects the warnings and the files */
    view.warnings = field->warnings;
    view.files = field->files;
    view.groups = (pr_groups){0};
    pr_builder_start(builder, &view);
    view.allowance = allowance_for_field(builder, dataset);
    builder->latest_cells = &dataset->cell_set;
    pr_builder_keep_mesh(builder);
    const pr_blocks blocks = pr_has_own_blocks(&file->index, index)
                                 ? pr_find_blocks(&file->index, index, field->step)
                                 : pr_find_blocks(&file->index, PR_NO_INDEX, dataset->step);
    pr_status status = pr_builder_name_file(builder, pr_builder_go_on(builder));
    if (status == PR_OK)
        status = builder->format->read_field(builder->reader, index, field, blocks);
    field->warnings = view.warnings;
    field->files = view.files;
    builder->dataset = &file->heading;
    return status;
}

/* What follows for the values of any format. */
static pr_status complete_field(const pr_dataset *dataset, pr_field *field, pr_error *error)
{
    if (!field->values)
        return field->fault ? PR_OK : pr_field_spoil(field, error, "it has not been written at this step");
    if (!pr_blend_added_nodes(&dataset->cell_set, field) || !pr_spread_corner_values(&dataset->cell_set, field) ||
        !pr_complete_beam_values(dataset, field))
        return PR_FAIL_MEMORY(error);
    for (size_t i = 0; i < dataset->repeats.count; i++)
        pr_merge_cell_values(&dataset->cell_set, field, dataset->repeats.items[i].kept,
                             dataset->repeats.items[i].repeat);
    PR_TRY(pr_transfer_field(dataset, field, error));
    pr_infer_tensor_order(field);
    return PR_OK;
}

/* Other threads may be looking at the field's name and the like, so only what reading gives is written. */
static void take_values(pr_field *field, pr_field *read)
{
    const pr_field before = *field;
    field->values = read->values;
    field->rows = read->rows;
    field->scheme = read->scheme;
    field->warnings = read->warnings;
    field->files = read->files;
    if (read->fault)
        field->fault = read->fault;
    if (read->location != field->location)
        field->location = read->location;
    read->values = NULL;
    read->fault = NULL;
    read->scheme = before.scheme;
    read->warnings = before.warnings;
    read->files = before.files;
}

static pr_status read_field(open_file *file, const pr_dataset *dataset, uint32_t index)
{
    pr_dataset_builder *builder = &file->builder;
    pr_field *field = &dataset->fields.items[index], read;
    if (field->is_read)
        return PR_OK;
    for (size_t i = 0; i < field->part_count; i++)
        PR_TRY(read_field(file, dataset, field->parts[i]));
    if (!field->values && !field->fault && (field->part_count > 0 || builder->format)) {
        pr_status status = pr_field_copy(field, &read, builder->error);
        if (status == PR_OK)
            status = field->part_count > 0
                         ? pr_join_values(dataset, allowance_for_field(builder, dataset), &read, builder->error)
                         : decode_field(file, dataset, index, &read);
        if (status == PR_OK)
            take_values(field, &read);
        pr_field_free(&read);
        PR_TRY(status);
    }
    PR_TRY(complete_field(dataset, field, builder->error));
    field->is_read = true;
    return PR_OK;
}

pr_status pr_dataset_read_field(const pr_dataset *dataset, const pr_field *field, const pr_dataset_options *options,
                                pr_error *error)
{
    if (field->is_read)
        return PR_OK;
    open_file *file = start_call(dataset->file, options, error);
    pr_dataset as_read = *dataset;
    as_read.cell_set = pr_file_cells(dataset);
    return end_call(file, read_field(file, &as_read, (uint32_t)(field - dataset->fields.items)));
}

pr_status pr_dataset_read_sets(const pr_dataset *dataset, const pr_dataset_options *options, const pr_named_sets **sets,
                               pr_error *error)
{
    *sets = &dataset->sets;
    if (!dataset->file)
        return PR_OK;
    open_file *file = start_call(dataset->file, options, error);
    const pr_format *format = file->builder.format;
    if (!format || !format->read_sets)
        return end_call(file, PR_OK);
    const pr_status status =
        file->has_late_sets ? PR_OK : format->read_sets(file->builder.reader, dataset, &file->late_sets);
    file->has_late_sets = status == PR_OK;
    if (status == PR_OK)
        *sets = &file->late_sets;
    else
        pr_named_sets_free(&file->late_sets);
    return end_call(file, status);
}

pr_status pr_dataset_list_files(const pr_dataset *dataset, const pr_dataset_options *options, pr_strings *paths,
                                pr_error *error)
{
    if (!dataset->file)
        return PR_OK;
    open_file *file = start_call(dataset->file, options, error);
    pr_dataset_builder *builder = &file->builder;
    pr_dataset unused;
    pr_status status = start_dataset(file, dataset->step, &unused);
    if (status == PR_OK && builder->format && builder->format->list_files &&
        (status = pr_builder_resume_input(builder)) == PR_OK)
        status = builder->format->list_files(builder->reader, paths);
    pr_dataset_free(&unused);
    if (status == PR_OK)
        status = pr_strings_append(paths, &builder->unread_files, error);
    return end_call(file, status == PR_OK ? pr_strings_append(paths, &builder->files, error) : status);
}
