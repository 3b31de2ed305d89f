/* MED's fields. Values are at /CHA/FIELD/STEP/SUPPORT/PROFILE/CO. A support is NOE, the nodes; MAI.T10, the cells of a
 * type or their Gauss points; or NOE.T10, the nodes of each such cell. A profile picks some of these. */
#include "scene/dataset/beam_values.h"
#include "scene/formats/med/med.h"
#include "scene/io/number.h"

enum { COMPONENT_NAME_WIDTH = 16, STEP_NUMBER_WIDTH = 20 };

/* The field that is being listed. */
typedef struct {
    const char *name;
    pr_store_path path, mesh;
    size_t components;
    pr_step_kind kind;
    bool has_other_supports;
} med_field;

static const pr_med_entities *find_entities(const pr_med *med, const char *mesh, const char *type)
{
    for (size_t i = 0; i < med->entities.count; i++)
        if (strcmp(med->entities.items[i].type, type) == 0 && strcmp(med->entities.items[i].mesh, mesh) == 0)
            return &med->entities.items[i];
    return NULL;
}

/* Gmsh and meshio make names up, but V1 is also the first of Code_Aster's internal variables. */
static pr_status name_components(pr_med *med, const med_field *heading, pr_field *field)
{
    pr_span names;
    PR_TRY(pr_store_text_attribute(&med->store, heading->path.text, "NOM", &names));
    const pr_span first = pr_padded_name(names, 0, COMPONENT_NAME_WIDTH);
    const bool is_internal = med->is_from_aster || strstr(heading->name, "VARI");
    if (first.length == 0 || pr_span_is(first, "unknown") || (pr_span_is(first, "V1") && !is_internal))
        return PR_OK;
    field->tensor_order = ""; /* a tensor's names show that it is one; DX to DRZ are none */
    for (size_t k = 0; k < field->components; k++)
        PR_TRY(pr_strings_add(&field->component_names, pr_padded_name(names, k, COMPONENT_NAME_WIDTH),
                              med->builder->error));
    return PR_OK;
}

static pr_status list_support(pr_med *med, med_field *heading, const char *step_path, const char *support,
                              pr_block choice)
{
    pr_dataset_builder *builder = med->builder;
    const bool on_nodes = strcmp(support, "NOE") == 0, on_cells = strncmp(support, "MAI.", 4) == 0;
    const bool known = on_nodes || on_cells || (strncmp(support, "NOE.", 4) == 0 && support[4]);
    const pr_med_entities *entities =
        known ? find_entities(med, heading->mesh.text, on_nodes ? "" : support + 4) : NULL;
    if (entities && entities->are_lines && entities->node_count == 1)
        return PR_OK;
    if (!entities || (on_cells && !support[4]) || (!on_nodes && !on_cells && entities->node_count == 0)) {
        heading->has_other_supports = true;
        return PR_OK;
    }
    pr_field *field;
    const size_t known_fields = builder->dataset->fields.count;
    const pr_field_location location = on_nodes ? PR_FIELD_POINT : on_cells ? PR_FIELD_CELL : PR_FIELD_ELEMENT_NODE;
    PR_TRY(pr_builder_field(builder, pr_span_of(heading->name), location, heading->components, &field));
    const bool is_new = builder->dataset->fields.count > known_fields;
    PR_TRY(is_new ? name_components(med, heading, field) : PR_OK);
    field->is_of_lines = entities->are_lines && (is_new || field->is_of_lines);
    choice.field = (uint32_t)(field - builder->dataset->fields.items);
    choice.place = med->values.count;
    PR_TRY(pr_builder_spend(builder, 1, sizeof(pr_store_path)));
    const pr_med_values values = {pr_keep_text(&med->paths, PR_STORE_PATH("%s/%s", step_path, support)), entities};
    return values.path && PR_PUSH(&med->values, values) ? pr_builder_add_block(builder, choice)
                                                        : PR_FAIL_MEMORY(builder->error);
}

/* A step's name is its two numbers, which are -1 if it has none. */
static int64_t step_number(const char *name, size_t index)
{
    const pr_span digits = pr_padded_name(pr_span_of(name), index, STEP_NUMBER_WIDTH);
    int64_t number = -1;
    pr_parse_integer(PR_STORE_PATH("%.*s", PR_QUOTE(digits)), &number);
    return number < INT32_MAX ? number : INT32_MAX;
}

static int64_t number_of_step(const char *name)
{
    const int64_t major = step_number(name, 0), minor = step_number(name, 1);
    return (major > 0 ? major << 31 : 0) + (minor > 0 && minor != major ? minor : 0);
}

static pr_status list_steps(pr_med *med, med_field *heading)
{
    const pr_strings *steps = &med->step_names, *supports = &med->members;
    PR_TRY(pr_store_list(&med->store, heading->path.text, &med->step_names));
    PR_TRY(pr_store_attribute(&med->store, heading->path.text, "PDT", true, &med->numbers));
    PR_TRY(pr_store_list_of_members(&med->store, heading->path.text, &med->members));
    for (size_t i = 0, next = 0; i < steps->count && i < med->numbers.count; i++, next++) {
        const int64_t major = step_number(steps->items[i], 0);
        const pr_block block = {.time = major >= 0 ? med->numbers.items[i] : 0,
                                .number = number_of_step(steps->items[i]),
                                .kind = heading->kind,
                                .mode = heading->kind == PR_STEP_TIME ? 0 : (int)(major > 0 ? major : 0)};
        if (block.number == med->unfinished_step) {
            while (next < supports->count && supports->items[next][0])
                next++;
            continue;
        }
        if (!isfinite(block.time))
            return PR_FAIL(med->builder->error, PR_BAD_INPUT, "%.200s/%.60s: its PDT is NaN or infinite",
                           heading->path.text, steps->items[i]);
        for (; next < supports->count && supports->items[next][0]; next++)
            PR_TRY(list_support(med, heading, PR_STORE_PATH("%s/%s", heading->path.text, steps->items[i]),
                                supports->items[next], block));
    }
    return PR_OK;
}

static pr_status list_field(pr_med *med, const char *name)
{
    pr_store *store = &med->store;
    med_field heading = {.name = name, .path = pr_format_store_path("/CHA/%s", name)};
    double components = 0;
    pr_span mesh, unit;
    PR_TRY(pr_store_number_attribute(store, heading.path.text, "NCO", &components));
    pr_as_index(components, SIZE_MAX, &heading.components);
    PR_TRY(pr_store_text_attribute(store, heading.path.text, "MAI", &mesh));
    if (mesh.length == 0)
        return PR_BUILDER_WARN(med->builder, "field '%.64s' is left out: it is older than MED 3; medimport converts it",
                               name);
    heading.mesh = pr_format_store_path("%.*s", (int)strnlen(mesh.text, mesh.length), mesh.text);
    PR_TRY(pr_store_text_attribute(store, heading.path.text, "UNT", &unit));
    heading.kind = pr_span_is(pr_padded_name(unit, 0, unit.length), "Hz") ? PR_STEP_FREQUENCY : PR_STEP_TIME;
    PR_TRY(list_steps(med, &heading));
    if (heading.has_other_supports)
        return PR_BUILDER_WARN(med->builder,
                               "field '%.64s' is left out where it is on none of the file's nodes or cells", name);
    return PR_OK;
}

/* Whether a step has some support, each of those some profile, and each of those its values. */
static pr_status is_finished(pr_med *med, const char *path, bool *finished)
{
    PR_TRY(pr_store_list(&med->store, path, &med->step_names));
    *finished = med->step_names.count > 0;
    for (size_t i = 0; i < med->step_names.count; i++) {
        const pr_store_path support = pr_format_store_path("%s/%s", path, med->step_names.items[i]);
        PR_TRY(pr_store_list(&med->store, support.text, &med->members));
        *finished &= med->members.count > 0;
        for (size_t k = 0; k < med->members.count; k++) {
            pr_array_shape values;
            PR_TRY(pr_store_find(&med->store, PR_STORE_PATH("%s/%s/CO", support.text, med->members.items[k]), &values));
            *finished &= values.found;
        }
    }
    return PR_OK;
}

/* If a solver has begun a field's last step and not finished it, no field is shown at that step. */
static pr_status note_unfinished_step(pr_med *med, const char *name)
{
    bool finished = true;
    PR_TRY(pr_store_list(&med->store, PR_STORE_PATH("/CHA/%s", name), &med->members));
    if (med->members.count < 2)
        return PR_OK;
    const size_t steps = med->members.count;
    const int64_t number = number_of_step(med->members.items[steps - 1]);
    if (number > med->unfinished_step && number > 0)
        PR_TRY(is_finished(med, PR_STORE_PATH("/CHA/%s/%s", name, med->members.items[steps - 1]), &finished));
    if (finished)
        return PR_OK;
    med->unfinished_step = number;
    return PR_BUILDER_WARN(
        med->builder, "the file is cut short, or is still being written; %zu of the %zu steps of '%.64s' are whole",
        steps - 1, steps, name);
}

pr_status pr_med_list_fields(pr_med *med)
{
    pr_strings names = {0};
    pr_status status = pr_store_list(&med->store, "/CHA", &names);
    med->unfinished_step = -1;
    for (size_t i = 0; i < names.count && status == PR_OK; i++)
        status = note_unfinished_step(med, names.items[i]);
    for (size_t i = 0; i < names.count && status == PR_OK; i++)
        status = list_field(med, names.items[i]);
    pr_strings_free(&names);
    return status;
}

/* The weights of Gauss points, scaled to a sum of 1. They are equal if the file gives none. */
static pr_status read_weights(pr_med *med, const char *path, size_t points)
{
    pr_span rule;
    med->weights.count = 0;
    PR_TRY(pr_store_text_attribute(&med->store, path, "GAU", &rule));
    rule.length = strnlen(rule.text, rule.length < 64 ? rule.length : 64);
    if (points > 1 && rule.length > 0)
        PR_TRY(pr_store_read_optional(&med->store, PR_STORE_PATH("/GAUSS/%.*s/VAL", (int)rule.length, rule.text),
                                      points, &med->weights));
    double sum = 0;
    for (size_t i = 0; i < med->weights.count; i++)
        sum += med->weights.items[i];
    PR_TRY(pr_numbers_resize(med->builder, &med->weights, points));
    for (size_t i = 0; i < points; i++)
        med->weights.items[i] = sum > 0 ? med->weights.items[i] / sum : 1 / (double)points;
    return PR_OK;
}

/* `values` are those of one component at the points of one node or cell. */
static void store_values(const pr_med *med, const pr_med_entities *entities, size_t index, const double *values,
                         size_t component, pr_field *field)
{
    const pr_dataset_builder *builder = med->builder;
    if (field->location == PR_FIELD_ELEMENT_NODE && entities->are_lines) {
        for (size_t i = 0; i < entities->node_count; i++)
            pr_store_on_line(builder->dataset, field, entities->first_cell + index, (int)i, component, values[i]);
        return;
    }
    if (field->location == PR_FIELD_ELEMENT_NODE) {
        const pr_cell *cell = &builder->cells.items[entities->first_cell + index];
        for (size_t i = 0; i < (size_t)pr_builder_cell_type(builder, cell)->element.node_count; i++)
            field->values[(cell->first + i) * field->components + component] = values[i];
        return;
    }
    double mean = med->weights.items[0] * values[0];
    for (size_t i = 1; i < med->weights.count; i++)
        mean += med->weights.items[i] * values[i];
    if (entities->are_lines)
        pr_store_on_line(builder->dataset, field, entities->first_cell + index, 0, component, mean);
    else
        field->values[(entities->first_row + index) * field->components + component] = mean;
}

static pr_status read_profile(pr_med *med, const pr_med_values *block, const char *profile, pr_field *field,
                              bool *written)
{
    const pr_store_path path = pr_format_store_path("%s/%s", block->path, profile);
    const bool all = strcmp(profile, "MED_NO_PROFILE_INTERNAL") == 0;
    if (!all)
        PR_TRY(pr_store_read(&med->store, PR_STORE_PATH("/PROFILS/%s/PFL", profile), NULL, &med->profile));
    PR_TRY(pr_store_read_optional(&med->store, PR_STORE_PATH("%s/CO", path.text), SIZE_MAX, &med->numbers));
    *written &= med->numbers.count > 0 || block->entities->count == 0;
    if (med->numbers.count == 0)
        return PR_OK;
    const size_t count = all ? block->entities->count : med->profile.count;
    const size_t points = count > 0 ? med->numbers.count / count / field->components : 0;
    const size_t wanted[] = {1, points, block->entities->node_count}; /* by location */
    if (points * count * field->components != med->numbers.count ||
        (count > 0 && (points == 0 || points != wanted[field->location])))
        return PR_FAIL(med->builder->error, PR_BAD_INPUT, "%.300s: %zu numbers don't suit %zu components on %zu %s",
                       path.text, med->numbers.count, field->components, count,
                       block->entities->type[0] ? "cells" : "nodes");
    PR_TRY(read_weights(med, path.text, points));
    for (size_t i = 0; i < count; i++) {
        size_t index = i;
        if (!all && !pr_as_index(med->profile.items[i] - 1, block->entities->count, &index))
            return PR_FAIL(med->builder->error, PR_BAD_INPUT,
                           "the profile '%.64s' has %.15g, which is not from 1 to %zu", profile, med->profile.items[i],
                           block->entities->count);
        for (size_t k = 0; k < field->components; k++)
            store_values(med, block->entities, index, &med->numbers.items[(k * count + i) * points], k, field);
    }
    return PR_OK;
}

static pr_status read_values(pr_med *med, pr_field *field, pr_blocks blocks)
{
    pr_dataset_builder *builder = med->builder;
    const size_t rows[] = {builder->nodes.count, med->mesh.rows, builder->connectivity.count}; /* by location */
    const size_t all_rows = pr_rows_with_parts(builder->dataset, field, rows[field->location]);
    bool averaged = false, written = true;
    for (size_t i = 0; i < blocks.count; i++) {
        const pr_med_values *block = &med->values.items[blocks.items[i].place];
        PR_TRY(pr_builder_values(builder, field, all_rows));
        PR_TRY(pr_store_list(&med->store, block->path, &med->members));
        written &= med->members.count > 0;
        for (size_t k = 0; k < med->members.count; k++) {
            PR_TRY(read_profile(med, block, med->members.items[k], field, &written));
            averaged |= field->location == PR_FIELD_CELL && med->weights.count > 1 &&
                        (builder->dataset->sweeps || !block->entities->are_lines);
        }
    }
    if (!written)
        return pr_field_spoil(field, builder->error, "it has not been written at this step");
    const bool has_names = field->components > 1 && field->component_names.count > 0;
    if (field->values && field->location == PR_FIELD_POINT && has_names &&
        (med->is_from_aster || strcmp(field->component_names.items[0], "DX") == 0))
        return pr_med_mend_aster_field(builder, field);
    if (averaged)
        return PR_BUILDER_WARN(builder, "field '%.64s' is given at Gauss points; each cell shows their mean",
                               field->name);
    return PR_OK;
}

pr_status pr_med_read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks)
{
    pr_med *med = reader;
    (void)index;
    const pr_status status = read_values(med, field, blocks);
    pr_numbers_free(&med->numbers);
    return pr_builder_name_file(med->builder, status);
}
