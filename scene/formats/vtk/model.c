#include "scene/formats/vtk/model.h"

#include "scene/dataset/builder/steps.h"

void pr_vtk_start_step(pr_vtk_model *model)
{
    model->pieces.count = model->parts.count = 0;
    model->shares_meshes = false;
}

pr_status pr_vtk_add_piece(pr_vtk_model *model, const pr_vtk_piece *piece, const char *name, uint32_t groups)
{
    pr_vtk_model_piece added = {*piece, name, groups, 0, 0};
    added.piece.begins_mesh |= model->begins_mesh;
    model->begins_mesh = false;
    return PR_PUSH(&model->pieces, added) ? PR_OK : PR_FAIL_MEMORY(model->builder->error);
}

/* Keys. */

static bool identify_array(const pr_vtk_piece *piece, size_t slot, pr_vtk_key *key)
{
    const pr_vtk_slot found = pr_vtk_find_slot(piece, slot);
    const pr_vtk_array *array = found.array;
    const size_t about[] = {found.most, array->type.kind, array->type.size, array->big_endian, array->count};
    if (!found.makes_mesh)
        return true;
    if (!pr_vtk_add_to_key(key, found.name, strlen(found.name)) || !pr_vtk_add_to_key(key, about, sizeof about))
        return false;
    return piece->storage ? piece->storage->identify(piece, slot, key)
                          : pr_vtk_add_to_key(key, array->data, pr_vtk_byte_count(array->type, array->count));
}

static bool identify_mesh(pr_vtk_model *model, pr_vtk_key *key)
{
    bool done = true;
    for (size_t i = 0; i < model->pieces.count; i++) {
        pr_vtk_model_piece *at = &model->pieces.items[i];
        const uint32_t about[] = {at->groups, at->piece.new_hexahedra, at->piece.structure, model->shares_meshes};
        at->key_start = key->count;
        done &= pr_vtk_add_to_key(key, about, sizeof about) &&
                pr_vtk_add_to_key(key, &at->piece.grid, sizeof at->piece.grid);
        for (size_t slot = 0; slot < pr_vtk_slot_count(&at->piece); slot++)
            done &= identify_array(&at->piece, slot, key);
        at->key_end = key->count;
    }
    const pr_groups *groups = &model->builder->dataset->groups;
    for (size_t i = 0; i < groups->names.count; i++)
        done &= pr_vtk_add_to_key(key, groups->names.items[i], strlen(groups->names.items[i]) + 1);
    return done && pr_vtk_add_to_key(key, groups->links.items, groups->links.count * sizeof *groups->links.items);
}

/* Gives the first piece whose key is that of piece `index`. False if memory ran out. */
static bool find_original(const pr_vtk_model *model, uint32_t index, pr_index_map *by_hash, uint32_t *original)
{
    const pr_vtk_model_piece *pieces = model->pieces.items;
    const char *key = model->key.items + pieces[index].key_start;
    const size_t size = pieces[index].key_end - pieces[index].key_start;
    uint64_t hash = size, word;
    for (size_t i = 0; i + sizeof word <= size; i += sizeof word) {
        memcpy(&word, key + i, sizeof word);
        hash = pr_mix_bits(hash + word);
    }
    for (; (*original = pr_index_map_get(by_hash, hash)) != PR_NO_INDEX; hash++)
        if (pieces[*original].key_end - pieces[*original].key_start == size &&
            memcmp(model->key.items + pieces[*original].key_start, key, size) == 0)
            return true;
    return pr_index_map_put(by_hash, hash, *original = index);
}

/* The mesh. */

static pr_status add_mesh(pr_vtk_model *model, pr_vtk_model_piece *at)
{
    const pr_vtk_piece *piece = &at->piece;
    const size_t slots = piece->storage ? pr_vtk_slot_count(piece) : 0;
    pr_status status = PR_OK;
    for (size_t slot = 0; slot < slots && status == PR_OK; slot++)
        if (pr_vtk_find_slot(piece, slot).makes_mesh)
            status = piece->storage->decode(piece, slot, pr_vtk_find_slot(piece, slot).array);
    if (status == PR_OK && (status = pr_vtk_add_mesh(model->builder, piece, model->cell_rows, at->groups)) != PR_OK)
        pr_error_prefix(model->builder->error, "%s", at->name);
    if (status == PR_OK && piece->is_alone && model->pieces.count == 1 && pr_vtk_has_ghosts(piece))
        status = pr_vtk_warn_of_part(model->builder);
    for (size_t slot = 0; slot < slots; slot++) {
        pr_vtk_array *array = pr_vtk_find_slot(piece, slot).array;
        free(array->owned);
        *array = (pr_vtk_array){0};
    }
    model->cell_rows += pr_vtk_cell_count(piece);
    return status;
}

static pr_status add_meshes(pr_vtk_model *model, pr_index_map *by_hash)
{
    pr_dataset_builder *builder = model->builder;
    model->cell_rows = 0;
    if (!PR_RESERVE(&model->first_rows, 2 * model->pieces.count))
        return PR_FAIL_MEMORY(builder->error);
    for (uint32_t i = 0; i < model->pieces.count; i++) {
        size_t *rows = &model->first_rows.items[2 * (size_t)i];
        uint32_t original = i;
        if (model->shares_meshes && !find_original(model, i, by_hash, &original))
            return PR_FAIL_MEMORY(builder->error);
        rows[PR_FIELD_POINT] = builder->nodes.count;
        rows[PR_FIELD_CELL] = model->cell_rows;
        if (model->pieces.items[i].piece.begins_mesh)
            PR_TRY(pr_builder_begin_mesh(builder));
        if (original == i)
            PR_TRY(add_mesh(model, &model->pieces.items[i]));
        else
            memcpy(rows, &model->first_rows.items[2 * (size_t)original], 2 * sizeof *rows);
    }
    return PR_OK;
}

static pr_status find_mesh(pr_vtk_model *model)
{
    pr_dataset_builder *builder = model->builder;
    pr_vtk_key key = {0};
    const bool done = !(model->shares_meshes || builder->dataset->times.count > 1) || identify_mesh(model, &key);
    const bool same =
        key.count > 0 && key.count == model->key.count && memcmp(key.items, model->key.items, key.count) == 0;
    free(model->key.items);
    model->key = key;
    if (!done)
        return PR_FAIL_MEMORY(builder->error);
    if (same && pr_builder_keep_mesh(builder))
        return PR_OK;
    pr_index_map by_hash = {0};
    const pr_status status = add_meshes(model, &by_hash);
    pr_index_map_free(&by_hash);
    return status;
}

/* Fields. */

/* If an earlier piece on the same mesh has an attribute of this name, they are two fields. `taken` has each field's
 * first rows. */
static pr_status add_part(pr_vtk_model *model, pr_vtk_field_part part, pr_index_map *taken)
{
    const pr_vtk_piece *piece = &model->pieces.items[part.piece].piece;
    const pr_vtk_attribute *attribute = &piece->attributes.items[part.attribute];
    const uint64_t row = model->first_rows.items[2 * part.piece + attribute->location];
    unsigned namesakes = 0;
    do
        PR_TRY(pr_vtk_find_field(model->builder, piece, attribute, namesakes++, &part.field));
    while (pr_index_map_get(taken, row << 32 | part.field) != PR_NO_INDEX);
    const bool done =
        (!model->shares_meshes || pr_index_map_put(taken, row << 32 | part.field, 0)) && PR_PUSH(&model->parts, part);
    return done ? PR_OK : PR_FAIL_MEMORY(model->builder->error);
}

static pr_status declare_fields(pr_vtk_model *model, pr_index_map *taken)
{
    for (pr_vtk_field_part part = {0}; part.piece < model->pieces.count; part.piece++) {
        const pr_vtk_piece *piece = &model->pieces.items[part.piece].piece;
        for (part.attribute = 0; part.attribute < piece->attributes.count; part.attribute++) {
            const pr_vtk_attribute *attribute = &piece->attributes.items[part.attribute];
            if (pr_vtk_is_field(attribute) && pr_vtk_row_count(piece, attribute->location) > 0)
                PR_TRY(add_part(model, part, taken));
        }
    }
    return PR_OK;
}

pr_status pr_vtk_finish_step(pr_vtk_model *model)
{
    PR_TRY(find_mesh(model));
    pr_index_map taken = {0};
    const pr_status status = declare_fields(model, &taken);
    pr_index_map_free(&taken);
    return pr_builder_name_file(model->builder, status);
}

/* An array that is too short spoils only its own field. */
static pr_status copy_values(const pr_vtk_model *model, pr_vtk_field_part part, const pr_vtk_array *array,
                             pr_field *field)
{
    pr_dataset_builder *builder = model->builder;
    const pr_vtk_model_piece *at = &model->pieces.items[part.piece];
    const size_t count = pr_vtk_row_count(&at->piece, field->location) * field->components;
    if (array->count != count) {
        PR_TRY(pr_field_spoil(field, builder->error, "its array in %s holds %zu numbers, but should hold %zu", at->name,
                              array->count, count));
        return PR_BUILDER_WARN(builder, "field '%.60s' can't be used: %s", field->name, field->fault);
    }
    PR_TRY(
        pr_builder_values(builder, field, field->location == PR_FIELD_POINT ? builder->nodes.count : model->cell_rows));
    double *values = field->values + model->first_rows.items[2 * part.piece + field->location] * field->components;
    for (size_t i = 0; i < count; i++)
        values[i] = pr_vtk_value(array, i);
    return PR_OK;
}

pr_status pr_vtk_read_field(void *state, uint32_t index, pr_field *field, pr_blocks blocks)
{
    (void)blocks;
    const pr_vtk_model *model = state;
    for (size_t i = 0; i < model->parts.count && !field->fault; i++) {
        const pr_vtk_field_part part = model->parts.items[i];
        if (part.field != index)
            continue;
        const pr_vtk_piece *piece = &model->pieces.items[part.piece].piece;
        pr_vtk_array array = piece->attributes.items[part.attribute].values;
        array.owned = NULL;
        pr_status status =
            piece->storage ? piece->storage->decode(piece, PR_VTK_ATTRIBUTE_SLOTS + part.attribute, &array) : PR_OK;
        if (status == PR_OK && array.data)
            status = pr_builder_name_file(model->builder, copy_values(model, part, &array, field));
        free(array.owned);
        PR_TRY(status);
    }
    return PR_OK;
}

void pr_vtk_model_free(pr_vtk_model *model)
{
    free(model->pieces.items);
    free(model->parts.items);
    free(model->key.items);
    free(model->first_rows.items);
}

pr_status pr_vtk_add_pieces(pr_dataset_builder *builder, const pr_vtk_piece *pieces, size_t count)
{
    pr_vtk_model model = {.builder = builder};
    pr_status status = PR_OK;
    for (size_t i = 0; i < count && status == PR_OK; i++) {
        model.begins_mesh = true;
        status = pr_vtk_add_piece(&model, &pieces[i], builder->name, 0);
    }
    if (status == PR_OK)
        status = pr_vtk_finish_step(&model);
    for (uint32_t i = 0; i < builder->dataset->fields.count && status == PR_OK; i++)
        status = pr_vtk_read_field(&model, i, &builder->dataset->fields.items[i], (pr_blocks){0});
    pr_vtk_model_free(&model);
    return status;
}

pr_status pr_vtk_follow_step(pr_dataset_builder *builder, const char *name, const pr_block_array *steps, size_t *number)
{
    const pr_dataset *dataset = builder->dataset;
    if (steps->count == 0 || dataset->times.count == 0)
        return PR_OK;
    const double time = dataset->times.items[dataset->step];
    const int64_t wanted = dataset->step_numbers.items[dataset->step];
    const bool alike = dataset->step < steps->count && steps->items[dataset->step].time == time &&
                       steps->items[dataset->step].number == wanted;
    const pr_block *found = &steps->items[alike ? dataset->step : 0];
    for (const pr_block *next = steps->items; !alike && next < steps->items + steps->count; next++) {
        const double gap = fabs(next->time - time), least = fabs(found->time - time);
        if ((next->time < time || pr_same_time(next->time, time)) &&
            (gap < least || (gap == least && next->number == wanted)))
            found = next;
    }
    *number = (size_t)found->number;
    if (pr_same_time(found->time, time))
        return PR_OK;
    return PR_BUILDER_WARN(builder, "%s has no step at time %g, and is shown at time %g", name, time, found->time);
}
