/* Exodus II, in the arrays that the SEACAS library writes: the files of a run, and its steps. */
#include "scene/formats/exodus/exodus.h"

#include "lib/os/file.h"
#include "scene/io/path.h"

/* A block's place holds its stage above these bits, and its step within that stage below. */
enum { STEP_BITS = 32 };

static size_t step_within_stage(pr_blocks blocks)
{
    return blocks.count > 0 ? blocks.items->place & UINT32_MAX : 0;
}

static pr_status name_file(const pr_exodus *exodus, size_t file, pr_status status)
{
    if (status != PR_OK && (file > 0 || !exodus->first_is_input))
        pr_error_prefix(exodus->builder->error, "%s", pr_path_name(exodus->run.paths.items[file]));
    return status;
}

/* A run may have more files than can be open at once. */
static pr_status turn_to(pr_exodus *exodus, size_t file)
{
    pr_dataset_builder *builder = exodus->builder;
    const bool is_input = file == 0 && exodus->first_is_input;
    if (exodus->file == file)
        return PR_OK;
    exodus->file = SIZE_MAX;
    pr_byte_reader_close(&exodus->other_file);
    if (!is_input)
        PR_TRY(pr_builder_open_file(builder, exodus->run.paths.items[file], &exodus->other_file));
    PR_TRY(name_file(exodus, file,
                     pr_store_open(builder, is_input ? &builder->input : &exodus->other_file, &exodus->store)));
    exodus->file = file;
    return PR_OK;
}

/* An open run keeps no array, and no descriptor of its own. */
static pr_status end_call(pr_exodus *exodus, pr_status status)
{
    exodus->file = exodus->other_file.path ? SIZE_MAX : exodus->file;
    pr_byte_reader_close(&exodus->other_file);
    pr_numbers_free(&exodus->numbers);
    return pr_builder_name_file(exodus->builder, status);
}

static pr_status copy_fields(const pr_dataset *from, pr_dataset *to, pr_error *error)
{
    if (!PR_RESERVE(&to->fields, to->fields.count + from->fields.count))
        return PR_FAIL_MEMORY(error);
    for (size_t i = 0; i < from->fields.count; i++)
        PR_TRY(pr_field_copy(&from->fields.items[i], &to->fields.items[to->fields.count++], error));
    return PR_OK;
}

static pr_status read_pieces(pr_exodus *exodus, pr_run_stage stage)
{
    for (size_t file = stage.first, finished = SIZE_MAX; file < stage.first + stage.count; file++) {
        PR_TRY(turn_to(exodus, file));
        PR_TRY(name_file(exodus, file, pr_exodus_read_mesh(exodus)));
        PR_TRY(name_file(exodus, file, pr_exodus_read_sets(exodus)));
        PR_TRY(name_file(exodus, file, pr_exodus_list_variables(exodus, &finished)));
        exodus->finished_steps = finished < exodus->finished_steps ? finished : exodus->finished_steps;
    }
    return copy_fields(exodus->builder->dataset, &exodus->variables, exodus->builder->error);
}

static pr_status read_stage(pr_exodus *exodus, size_t stage)
{
    exodus->mesh = (pr_stored_mesh){exodus->builder, PR_ORDER_EXODUS, .first_number = 1};
    exodus->arrays.count = 0;
    exodus->finished_steps = SIZE_MAX;
    pr_dataset_free(&exodus->variables);
    const pr_status status = read_pieces(exodus, exodus->run.stages.items[stage]);
    exodus->stage = status == PR_OK ? stage : SIZE_MAX;
    pr_numbers_free(&exodus->numbers);
    return pr_stored_mesh_finish(&exodus->mesh, status);
}

static pr_status go_to_step(pr_exodus *exodus, pr_blocks blocks)
{
    pr_dataset_builder *builder = exodus->builder;
    const size_t stage = blocks.count > 0 ? blocks.items->place >> STEP_BITS : 0, step = step_within_stage(blocks);
    if (exodus->run.stages.count > 1)
        PR_TRY(stage == exodus->stage && pr_builder_keep_mesh(builder)
                   ? copy_fields(&exodus->variables, builder->dataset, builder->error)
                   : read_stage(exodus, stage));
    if (blocks.count == 0)
        return PR_OK;
    if (step >= exodus->finished_steps)
        return name_file(exodus, exodus->run.stages.items[stage].first,
                         PR_FAIL(builder->error, PR_BAD_INPUT, "the file is cut short, or is still being written"));
    return pr_exodus_remove_dead_cells(exodus, step);
}

static pr_status read_step(void *reader, pr_blocks blocks)
{
    return end_call(reader, go_to_step(reader, blocks));
}

pr_status pr_exodus_read_values(pr_exodus *exodus, uint32_t index, size_t step, pr_field *field)
{
    for (size_t i = 0; i < exodus->arrays.count; i++) {
        const pr_exodus_array *array = &exodus->arrays.items[i];
        if (array->field != index || step >= array->steps)
            continue;
        PR_TRY(turn_to(exodus, array->file));
        PR_TRY(name_file(exodus, array->file, pr_exodus_read_array(exodus, array, step, field)));
    }
    return PR_OK;
}

static pr_status read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks)
{
    const size_t step = blocks.count > 0 ? step_within_stage(blocks) : SIZE_MAX;
    return end_call(reader, pr_exodus_read_values(reader, index, step, field));
}

static pr_status list_files(void *reader, pr_strings *paths)
{
    const pr_exodus *exodus = reader;
    return pr_strings_append(paths, &exodus->run.paths, exodus->builder->error);
}

static void close_reader(void *reader)
{
    pr_exodus *exodus = reader;
    pr_store_close(&exodus->store);
    pr_run_free(&exodus->run);
    pr_dataset_free(&exodus->variables);
    free(exodus->block_starts.items);
    free(exodus->shell_blocks.items);
    free(exodus->arrays.items);
    pr_strings_free(&exodus->names);
}

/* Opening. */

typedef struct {
    pr_index_map stages; /* the last that has each time */
    double start;        /* the first time of the stage after */
    bool overlaps;
} time_index;

/* Sierra's modal analysis gives each mode's frequency as its time. */
static pr_status find_step_kind(pr_exodus *exodus, pr_step_kind *kind)
{
    PR_TRY(pr_exodus_read_names(exodus, "name_glo_var"));
    *kind = pr_strings_have(&exodus->names, "EigenFrequency") ? PR_STEP_FREQUENCY : PR_STEP_TIME;
    return PR_OK;
}

/* A run that was restarted has some times twice, and the later stage counts. */
static pr_status add_step(pr_exodus *exodus, time_index *index, size_t stage, size_t step, pr_step_kind kind)
{
    const double time = exodus->numbers.items[step];
    const uint64_t key = pr_position_hash(pr_vec(time, 0, 0)), place = (uint64_t)stage << STEP_BITS | step;
    const uint32_t owner = pr_index_map_get(&index->stages, key);
    index->overlaps |= time > index->start;
    if (owner != PR_NO_INDEX && owner != stage)
        return PR_OK;
    if (stage > 0 && !pr_index_map_put(&index->stages, key, (uint32_t)stage))
        return PR_FAIL_MEMORY(exodus->builder->error);
    const int mode = kind == PR_STEP_TIME ? 0 : (int)(step % INT32_MAX) + 1;
    return pr_builder_add_block(exodus->builder,
                                (pr_block){PR_NO_INDEX, time, (int64_t)place, kind, mode, .place = place});
}

static pr_status list_steps(pr_exodus *exodus, time_index *index, size_t stage)
{
    pr_array_shape shape;
    pr_step_kind kind;
    PR_TRY(find_step_kind(exodus, &kind));
    PR_TRY(pr_store_find(&exodus->store, "time_whole", &shape));
    const size_t held = shape.found ? shape.sizes[0] : 0, stated = held + shape.missing_rows;
    PR_TRY(pr_store_read_rows(&exodus->store, "time_whole", 0,
                              held < exodus->finished_steps ? held : exodus->finished_steps, &exodus->numbers));
    size_t count = 0;
    for (; count < exodus->numbers.count && fabs(exodus->numbers.items[count]) < PR_FILL_VALUE; count++)
        PR_TRY(add_step(exodus, index, stage, count, kind));
    index->start = count > 0 ? exodus->numbers.items[0] : index->start;
    if (count < stated)
        return PR_BUILDER_WARN(
            exodus->builder, "%.200s is cut short, or is still being written; %zu of its %zu steps are whole",
            exodus->run.stages.count > 1 ? pr_path_name(exodus->run.paths.items[exodus->file]) : "the file", count,
            stated);
    return PR_OK;
}

/* From the last on, which a solver may only just have begun. */
static pr_status list_stages(pr_exodus *exodus, time_index *index)
{
    pr_dataset_builder *builder = exodus->builder;
    for (size_t stage = exodus->run.stages.count; stage-- > 0;) {
        const size_t file = exodus->run.stages.items[stage].first;
        pr_status status = turn_to(exodus, file);
        if (status == PR_OK)
            status = name_file(exodus, file, list_steps(exodus, index, stage));
        if (status == PR_BAD_INPUT && stage > 0 && builder->blocks.count == 0) {
            pr_error_clear(builder->error);
            status = PR_BUILDER_WARN(builder, "%.200s is left out: it is cut short, or is still being written",
                                     pr_path_name(exodus->run.paths.items[file]));
        }
        PR_TRY(status);
    }
    if (exodus->run.flaw.status != PR_OK)
        PR_TRY(PR_BUILDER_WARN(builder, "the rest of the series is left out: %s", exodus->run.flaw.message));
    if (index->overlaps)
        return PR_BUILDER_WARN(builder,
                               "the times of its -s files overlap, as after a restart; remove any from an older run");
    return PR_OK;
}

/* Some codes write the tables of the whole model in the first piece alone. */
static pr_status warn_of_part(pr_exodus *exodus)
{
    const char *name = pr_path_name(exodus->builder->name);
    const pr_run_name parts = pr_parse_run_name(name);
    pr_array_shape processes, whole_model;
    PR_TRY(pr_store_find(&exodus->store, "num_processors", &processes));
    PR_TRY(pr_store_find(&exodus->store, "el_blk_ids_global", &whole_model));
    if (parts.piece != PR_NO_PIECE && parts.pieces > 1)
        return PR_BUILDER_WARN(exodus->builder, "this is one piece of a parallel run; open %.*s for all %u",
                               (int)parts.stem_length, name, parts.pieces);
    if (exodus->first_is_input && (processes.rank == 1 ? processes.sizes[0] > 1 : whole_model.found))
        return PR_BUILDER_WARN(exodus->builder, "this is one piece of a parallel run");
    if (parts.stage > 0)
        return PR_BUILDER_WARN(exodus->builder, "this is one file of a series; open %.*s for all the steps",
                               (int)parts.stem_length, name);
    return PR_OK;
}

static pr_status open_run(pr_exodus *exodus)
{
    pr_dataset_builder *builder = exodus->builder;
    if (builder->opens_files && !pr_file_is_special(builder->name))
        PR_TRY(pr_find_run(builder->name, builder->options->alone, &exodus->run, builder->error));
    if (exodus->run.paths.count == 0)
        PR_TRY(pr_lone_run(builder->name, &exodus->run, builder->error));
    if (exodus->run.stages.count == 1)
        PR_TRY(read_stage(exodus, 0));
    time_index index = {.start = INFINITY};
    const pr_status status = list_stages(exodus, &index);
    pr_index_map_free(&index.stages);
    PR_TRY(status);
    PR_TRY(warn_of_part(exodus));
    return pr_exodus_warn_of_other_variables(exodus);
}

/* There is no input if the builder's name is no file's, but the one that some pieces share. */
static pr_status open_reader(pr_dataset_builder *builder)
{
    pr_exodus *exodus = builder->reader;
    *exodus = (pr_exodus){builder, .file = SIZE_MAX, .first_is_input = builder->input.size > 0, .stage = SIZE_MAX,
                          .finished_steps = SIZE_MAX};
    return end_call(exodus, open_run(exodus));
}

const pr_format pr_exodus_format = {"Exodus II", open_reader, sizeof(pr_exodus),    read_step,
                                    read_field,  list_files,  .close = close_reader};
