#include "scene/description/quantities.h"

#include <stdio.h>

#include "lib/base/transform.h"
#include "scene/dataset/definition.h"
#include "scene/dataset/direction.h"
#include "scene/description/fields.h"
#include "scene/io/suggest.h"
#include "scene/skin/trims.h"

/* All that the quantities point to lies behind them in one block, so that `free` releases it. If that fills up, the
 * search fails with PR_NO_MEMORY, and starts again in a larger one. */
typedef struct {
    char *bytes;
    size_t used, size;
    bool is_full;
} block;

typedef struct {
    const pr_scene *scene;
    pr_frame frame;
    block room;

    /* For one object, or for a mesh by itself. */
    const pr_mesh *mesh;
    pr_transform transform;
    bool lacks_field, uses_time;
    const pr_field *renamed; /* the field whose components have been given names, once it is used */
    unsigned known;          /* the definitions that a formula may use, which are those before it */
    pr_defined_terms defined[PR_MAX_DEFINITIONS];
    pr_expression_builder builder;
} search;

/* NULL `data` gives zeros. */
static void *keep(block *room, const void *data, size_t size)
{
    const size_t start = (room->used + 15) / 16 * 16;
    room->is_full |= start + size > room->size;
    if (room->is_full)
        return NULL;
    room->used = start + size;
    return data ? memcpy(room->bytes + start, data, size) : memset(room->bytes + start, 0, size);
}

static char *keep_text(block *room, pr_span text)
{
    char *copy = keep(room, NULL, text.length + 1);
    return copy ? memcpy(copy, text.text, text.length) : NULL;
}

/* The last of the first `count` that has the name, or -1. */
static int find_definition(const pr_scene *scene, unsigned count, const char *name)
{
    for (int i = (int)count - 1; i >= 0; i--) {
        const pr_span known = pr_defined_name(scene->settings.quantities.definitions.items[i]);
        if (known.length == strlen(name) && memcmp(known.text, name, known.length) == 0)
            return i;
    }
    return -1;
}

bool pr_is_defined_field(const pr_scene *scene, const char *name)
{
    return name && find_definition(scene, scene->settings.quantities.definitions.count, name) >= 0;
}

void pr_split_name(const pr_scene *scene, const char *name, const char *component, pr_quantity_name *split)
{
    const char *colon = strrchr(name, ':');
    split->field = name;
    split->component = component;
    if (!colon || pr_scene_field(scene, name) || strlen(name) >= sizeof split->room)
        return;
    snprintf(split->room, sizeof split->room, "%.*s", (int)(colon - name), name);
    if (pr_scene_field(scene, split->room) || pr_is_defined_field(scene, split->room)) {
        split->field = split->room;
        split->component = colon + 1;
    }
}

static pr_status refuse_unknown(const pr_scene *scene, unsigned definitions, const char *name, pr_error *error)
{
    pr_suggestion suggestion = {.word = name};
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        for (size_t j = 0; j < dataset->fields.count; j++)
            if (pr_dataset_field(dataset, dataset->fields.items[j].name) == &dataset->fields.items[j])
                pr_suggestion_offer(&suggestion, dataset->fields.items[j].name);
    }
    char names[PR_MAX_DEFINITIONS][64];
    for (unsigned i = 0; i < definitions; i++) {
        snprintf(names[i], sizeof names[i], "%.*s",
                 PR_QUOTE(pr_defined_name(scene->settings.quantities.definitions.items[i])));
        pr_suggestion_offer(&suggestion, names[i]);
    }
    return PR_FAIL(error, PR_BAD_INPUT, "there is no field \"%.100s\"; %s", name,
                   pr_suggestion_text(&suggestion, "fields"));
}

/* Stored fields. */

/* The field that the setting NAME=A,B,... is about, and its list. */
static const char *split_components(const pr_scene *scene, pr_quantity_name *of)
{
    const char *text = scene->settings.quantities.components, *equals = strrchr(text, '=');
    char name[sizeof of->room];
    snprintf(name, sizeof name, "%.*s", equals ? (int)(equals - text) : 0, text);
    pr_split_name(scene, name, "", of);
    of->field = of->field == name ? memcpy(of->room, name, sizeof name) : of->field;
    return equals ? equals + 1 : text;
}

/* A copy of the field, with the same values. */
static pr_status rename_components(search *s, const pr_field *field, const char *list, pr_error *error)
{
    size_t count = 1;
    for (const char *comma = list; (comma = strchr(comma, ',')); comma++)
        count++;
    if (count != field->components)
        return PR_FAIL(error, PR_BAD_INPUT, "--components gives %zu names, but \"%.100s\" has %zu components", count,
                       field->name, field->components);
    pr_field *copy = keep(&s->room, field, sizeof *field);
    char **names = keep(&s->room, NULL, count * sizeof *names);
    for (size_t i = 0; names && i < count; i++) {
        const size_t length = strcspn(list, ",");
        names[i] = keep_text(&s->room, pr_span_trim((pr_span){list, length}));
        list += length + 1;
    }
    if (!copy || s->room.is_full)
        return PR_NO_MEMORY;
    copy->component_names = (pr_strings){names, count, 0};
    s->renamed = copy;
    return PR_OK;
}

/* The field is NULL if only other meshes have it. */
static pr_status find_field(search *s, const char *name, const pr_field **field, pr_error *error)
{
    if (!pr_scene_field(s->scene, name))
        return refuse_unknown(s->scene, s->known, name, error);
    PR_TRY(pr_scene_read_field(s->scene, name, NULL, error));
    *field = pr_dataset_field(&s->mesh->dataset, name);
    s->lacks_field |= !*field;
    if (!*field || !s->scene->settings.quantities.components)
        return PR_OK;
    pr_quantity_name of;
    const char *list = split_components(s->scene, &of);
    if (pr_dataset_field(&s->mesh->dataset, of.field) != *field)
        return PR_OK;
    if (!s->renamed)
        PR_TRY(rename_components(s, *field, list, error));
    *field = s->renamed;
    return PR_OK;
}

/* Names that only the frame gives a meaning: r and t, and the z of a plane vector. */
static bool find_frame_direction(const pr_frame *frame, const pr_field *field, const char *name,
                                 pr_direction *direction)
{
    const pr_family axes = {.axes = frame->kind == PR_FRAME_CYLINDRICAL ? "rtz" : "xyz"};
    direction->row = pr_family_axis(&axes, name[0]);
    if (direction->row < 0)
        return false;
    direction->column = pr_family_axis(&axes, name[1]);
    if (!name[1])
        return pr_find_vector(field, &direction->family) != PR_NOT_FOUND;
    return direction->column >= 0 && !name[2] && pr_find_tensor(field, &direction->family) != PR_NOT_FOUND;
}

/* A coordinate in the world, from `origin` along `axis`. */
static int add_world_coordinate(search *s, pr_vec3 origin, pr_vec3 axis)
{
    return pr_add_linear(&s->builder, pr_gradient_of(s->transform.rows, axis),
                         pr_dot(axis, pr_sub(s->transform.translation, origin)));
}

/* Gives a quantity with no expression, or else a term, which is otherwise -1. */
static pr_status find_stored(search *s, const pr_field *field, const char *component, pr_quantity *quantity, int *term,
                             pr_error *error)
{
    static const char *const cylindrical_names[3][4] = {
        {"r", "rr", "rt", "rz"}, {"t", "tr", "tt", "tz"}, {"z", "zr", "zt", "zz"}};
    const pr_status status = pr_quantity_find(field, component, quantity, error);
    pr_direction direction;
    *term = -1;
    if (s->frame.kind <= PR_FRAME_FILE || !field->values ||
        !(status == PR_OK ? pr_find_direction(quantity, &direction)
                          : find_frame_direction(&s->frame, field, component, &direction)))
        return status;
    pr_error_clear(error);
    if (pr_is_radial(&direction.family))
        return PR_FAIL(error, PR_BAD_INPUT,
                       "the components of \"%.100s\" are along r and z, so --frame can't turn them", field->name);
    const pr_triad world = pr_world_axes(&s->transform);
    const char *name = status == PR_OK ? quantity->component_name : NULL;
    *quantity = pr_component_in(field, &direction, &world);
    quantity->component_name = name;
    if (s->frame.kind == PR_FRAME_WORLD)
        return PR_OK;
    /* On the axis itself, r is along the first of these. */
    pr_vec3 fixed[3] = {[2] = s->frame.axis};
    pr_complete_basis(fixed[2], &fixed[0], &fixed[1]);
    fixed[1] = pr_cross(fixed[2], fixed[0]);
    pr_triad triad;
    for (int i = 0; i < 3; i++)
        triad.axes[i] = pr_gradient_of(world.axes, fixed[i]);
    const int across = add_world_coordinate(s, s->frame.point, fixed[1]);
    const int angle = pr_add_term(&s->builder, PR_OP_ATAN2, across, add_world_coordinate(s, s->frame.point, fixed[0]));
    *term = pr_add_cylindrical(&s->builder, field, &direction, &triad, angle);
    quantity->component_name = cylindrical_names[direction.row][direction.column + 1];
    return PR_OK;
}

/* Defined fields. */

static pr_reference_finder find_reference;

/* Gives the quantity a stand-in for its field. */
static pr_status find_defined(search *s, int number, const char *component, pr_quantity *quantity, int *term,
                              pr_error *error)
{
    static double unused;
    const char *text = s->scene->settings.quantities.definitions.items[number];
    pr_defined_terms *defined = &s->defined[number];
    const unsigned known = s->known;
    s->known = (unsigned)number;
    if (defined->count == 0)
        PR_TRY(pr_parse_definition(text, find_reference, s, &s->builder, defined, error));
    s->known = known;
    const pr_field stand_in = {.name = keep_text(&s->room, pr_defined_name(text)),
                               .location = PR_FIELD_ELEMENT_NODE,
                               .components = (size_t)defined->count,
                               .is_read = true,
                               .values = &unused};
    pr_field *field = keep(&s->room, &stand_in, sizeof stand_in);
    if (!field)
        return PR_NO_MEMORY;
    PR_TRY(pr_quantity_find(field, component, quantity, error));
    field->values = NULL;
    if (quantity->formula != PR_MAGNITUDE) {
        *term = defined->terms[quantity->operands[0].components[0]];
        return PR_OK;
    }
    *term = pr_add_term(&s->builder, PR_OP_ABS, defined->terms[0], defined->terms[0]);
    for (int i = 1; i < defined->count; i++)
        *term = pr_add_term(&s->builder, PR_OP_HYPOT, *term, defined->terms[i]);
    return PR_OK;
}

/* As find_stored. The quantity has no field if the mesh lacks one. */
static pr_status find_any(search *s, const char *name, const char *component, pr_quantity *quantity, int *term,
                          pr_error *error)
{
    const int number = find_definition(s->scene, s->known, name);
    if (number >= 0)
        return find_defined(s, number, component, quantity, term, error);
    const pr_field *field = NULL;
    PR_TRY(find_field(s, name, &field, error));
    *quantity = (pr_quantity){0};
    *term = field ? -1 : pr_add_number(&s->builder, 0);
    return field ? find_stored(s, field, component, quantity, term, error) : PR_OK;
}

static bool find_variable(search *s, const char *name, int *term)
{
    const int axis = name[0] - 'x';
    const pr_vec3 along = {axis == 0, axis == 1, axis == 2};
    if (axis >= 0 && axis < 3 && !name[1])
        *term = s->frame.kind > PR_FRAME_FILE ? add_world_coordinate(s, pr_vec(0, 0, 0), along)
                                              : pr_add_linear(&s->builder, along, 0);
    else if (strcmp(name, "t") == 0 || strcmp(name, "pi") == 0)
        *term = pr_add_number(&s->builder, name[0] == 't' ? s->scene->time : PR_PI);
    else
        return false;
    s->uses_time |= name[0] == 't';
    return true;
}

static pr_status find_reference(void *context, const pr_reference *reference, int *term, pr_error *error)
{
    search *s = context;
    if (reference->is_plain && find_variable(s, reference->name, term))
        return PR_OK;
    pr_quantity quantity = {0};
    PR_TRY(find_any(s, reference->name, reference->component, &quantity, term, error));
    if (quantity.field && quantity.field->components > 1 && !reference->component[0])
        return PR_FAIL(error, PR_BAD_INPUT, "\"%.100s\" has %zu components; choose one, as in %.100s[0] or [magnitude]",
                       reference->name, quantity.field->components, reference->name);
    *term = *term < 0 ? pr_add_input(&s->builder, &quantity) : *term;
    return PR_OK;
}

/* Whole scenes. */

static pr_status keep_expression(search *s, int term, pr_quantity *quantity)
{
    pr_expression made = pr_finish_expression(&s->builder, term, &s->mesh->dataset.cell_set);
    const pr_field stand_in = {.name = quantity->field->name,
                               .location = PR_FIELD_ELEMENT_NODE,
                               .components = quantity->field->components,
                               .is_read = true};
    made.uses_time = s->uses_time;
    made.terms = keep(&s->room, made.terms, (size_t)made.term_count * sizeof *made.terms);
    made.inputs = keep(&s->room, made.inputs, (size_t)made.input_count * sizeof *made.inputs);
    quantity->field = keep(&s->room, &stand_in, sizeof stand_in);
    quantity->expression = keep(&s->room, &made, sizeof made);
    return s->room.is_full ? PR_NO_MEMORY : PR_OK;
}

static pr_status find_in_mesh(search *s, const pr_quantity_name *name, const pr_mesh *mesh, pr_transform transform,
                              pr_quantity *quantity, pr_error *error)
{
    s->mesh = mesh;
    s->transform = transform;
    s->renamed = NULL;
    s->lacks_field = s->uses_time = false;
    s->builder.term_count = s->builder.input_count = 0;
    memset(s->defined, 0, sizeof s->defined);
    int term;
    PR_TRY(find_any(s, name->field, name->component, quantity, &term, error));
    if (s->builder.is_full)
        return PR_FAIL(error, PR_BAD_INPUT, "\"%.100s\" has more than %d terms", name->field, PR_MAX_TERMS);
    if (s->lacks_field || !quantity->field || mesh->dataset.cell_set.cells.count == 0 ||
        (term >= 0 && pr_mesh_is_trimmed(mesh))) {
        *quantity = (pr_quantity){0};
        return PR_OK;
    }
    return term < 0 ? PR_OK : keep_expression(s, term, quantity);
}

static pr_status find_in_scene(search *s, const pr_quantity_name *name, pr_error *error)
{
    const pr_scene *scene = s->scene;
    const bool by_object = s->frame.kind > PR_FRAME_FILE;
    pr_quantity *of_meshes = keep(&s->room, NULL, scene->meshes.count * sizeof *of_meshes);
    pr_quantity *of_objects = keep(&s->room, NULL, by_object ? scene->objects.count * sizeof *of_objects : 0);
    if (!of_meshes || !of_objects)
        return PR_NO_MEMORY;
    bool found = false;
    for (size_t i = 0; i < (by_object ? scene->objects.count : scene->meshes.count); i++) {
        const size_t mesh = by_object ? scene->objects.items[i].mesh : i;
        pr_quantity *quantity = &of_meshes[mesh];
        PR_TRY(find_in_mesh(s, name, scene->meshes.items[mesh],
                            by_object ? scene->objects.items[i].transform : pr_transform_identity(), quantity, error));
        found = found || quantity->field;
        if (by_object) {
            of_objects[i] = *quantity;
            quantity->by_object = of_objects;
        }
    }
    if (found)
        return pr_scene_check_step(scene, error);
    return pr_is_defined_field(scene, name->field)
               ? PR_FAIL(error, PR_BAD_INPUT, "no object has cells with all the fields that \"%.100s\" uses",
                         name->field)
               : refuse_unknown(scene, s->known, name->field, error);
}

static pr_status find_quantities(const pr_scene *scene, pr_frame frame, const char *name, const char *component,
                                 pr_quantity **quantities, pr_error *error)
{
    pr_quantity_name split;
    pr_split_name(scene, name, component, &split);
    *quantities = NULL;
    if (split.component != component && component[0])
        return PR_FAIL(error, PR_BAD_INPUT, "\"%.100s\" names its component, so it can't have the component \"%s\" too",
                       name, component);
    search *s = pr_allocate(1, sizeof *s);
    pr_status status = PR_NO_MEMORY;
    for (size_t size = 4096 + scene->meshes.count * sizeof **quantities; s; size *= 4) {
        free(*quantities);
        s->room = (block){pr_allocate(size, 1), 0, size, false};
        *quantities = (pr_quantity *)(void *)s->room.bytes;
        s->scene = scene, s->frame = frame, s->known = scene->settings.quantities.definitions.count;
        s->builder.is_full = false;
        status = s->room.bytes ? find_in_scene(s, &split, error) : PR_NO_MEMORY;
        if (!s->room.is_full)
            break;
    }
    free(s);
    return status == PR_NO_MEMORY ? PR_FAIL_MEMORY(error) : status;
}

pr_status pr_scene_quantities(const pr_scene *scene, const char *name, const char *component, pr_quantity **quantities,
                              pr_error *error)
{
    return find_quantities(scene, scene->settings.quantities.frame, name, component, quantities, error);
}

pr_status pr_scene_file_quantities(const pr_scene *scene, const char *name, const char *component,
                                   pr_quantity **quantities, pr_error *error)
{
    return find_quantities(scene, (pr_frame){.kind = PR_FRAME_FILE}, name, component, quantities, error);
}

pr_status pr_count_components(const pr_scene *scene, const char *name, size_t *count, pr_error *error)
{
    pr_quantity_name split;
    pr_quantity *quantities;
    pr_split_name(scene, name, "", &split);
    pr_status status = pr_scene_quantities(scene, split.field, "", &quantities, error);
    *count = status == PR_OK ? pr_first_quantity(quantities)->field->components : 0;
    for (size_t i = 0; status == PR_OK && i < scene->meshes.count; i++)
        *count =
            quantities[i].field && quantities[i].field->components > *count ? quantities[i].field->components : *count;
    free(quantities);
    return status;
}

pr_status pr_check_quantity_settings(const pr_scene *scene, pr_error *error)
{
    const pr_quantity_settings *settings = &scene->settings.quantities;
    size_t count;
    for (unsigned i = 0; i < settings->definitions.count; i++) {
        const pr_span name = pr_defined_name(settings->definitions.items[i]);
        char copy[PR_COMPONENT_SIZE];
        snprintf(copy, sizeof copy, "%.*s", (int)name.length, name.text);
        PR_TRY(pr_count_components(scene, copy, &count, error));
    }
    if (!settings->components)
        return PR_OK;
    pr_quantity_name of;
    split_components(scene, &of);
    if (pr_is_defined_field(scene, of.field))
        return PR_FAIL(error, PR_BAD_INPUT,
                       "\"%.100s\" is a defined field; to name the components of one that it uses, write "
                       "--components NAME=A,B",
                       of.field);
    return pr_count_components(scene, of.field, &count, error);
}

pr_status pr_scene_columns(const pr_scene *scene, const char *name, const char *component, pr_columns *columns,
                           pr_error *error)
{
    pr_quantity_name split;
    pr_split_name(scene, name, component, &split);
    columns->count = 1;
    const pr_status status = pr_scene_quantities(scene, name, component, &columns->items[0], error);
    if (status != PR_BAD_INPUT || !pr_span_is(pr_span_of(split.component), "all") ||
        (split.component != component && component[0]))
        return status;
    pr_columns_free(columns);
    pr_error_clear(error);
    size_t count;
    PR_TRY(pr_count_components(scene, name, &count, error));
    if (count > PR_MAX_COLUMNS)
        return PR_FAIL(error, PR_UNSUPPORTED, "\"all\" is limited to %d components, and \"%.100s\" has %zu",
                       PR_MAX_COLUMNS, split.field, count);
    for (size_t i = 0; i < count; i++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", i);
        PR_TRY(pr_scene_quantities(scene, split.field, number, &columns->items[columns->count++], error));
    }
    return PR_OK;
}

void pr_columns_free(pr_columns *columns)
{
    while (columns->count > 0)
        free(columns->items[--columns->count]);
}
