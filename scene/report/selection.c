#include "scene/report/selection.h"

#include "scene/dataset/expression.h"
#include "scene/dataset/match.h"
#include "scene/dataset/reading/reading.h"
#include "scene/io/suggest.h"

bool pr_face_shown(const pr_mesh *mesh, const pr_quantity *quantity, size_t patch, uint32_t *cell, int *face)
{
    const pr_patch_origin *source = &mesh->origins[patch];
    if (patch > 0 && source->cell == source[-1].cell && source->face == source[-1].face)
        return false;
    pr_cell_point shown = {.cell = source->cell};
    if (source->surface_cell != PR_NO_INDEX)
        pr_mesh_value(mesh, quantity, patch, (pr_uv){0.3, 0.3}, &shown);
    *cell = shown.cell;
    *face = shown.cell == source->cell ? source->face : -1;
    return true;
}

/* What is chosen of one object. */
typedef struct {
    uint32_t object;
    const pr_mesh *mesh;
    const pr_quantity *quantity;
    bool *lists;   /* whether each list of groups is chosen; NULL if all are */
    bool *nodes;   /* a set's, all of which a face of the skin must have; or NULL */
    bool *skipped; /* for each cell; or NULL */
} chooser;

static chooser start_object(const pr_scene *scene, const pr_quantity *quantities, uint32_t object)
{
    return (chooser){object, pr_scene_mesh(scene, object), .quantity = pr_object_quantity(scene, quantities, object)};
}

static bool has_all_nodes(const chooser *c, const pr_patch_origin *source)
{
    uint32_t nodes[PR_MAX_SLOTS + 1];
    const pr_set_side side = {source->cell, PR_FRONT_FACE, source->face};
    bool all = true;
    for (int i = pr_side_nodes(&c->mesh->dataset.cell_set, side, nodes); i-- > 0;)
        all = all && c->nodes[nodes[i]];
    return all;
}

/* Whether a surface cell that lies on a face of the skin runs round it the other way. */
static bool faces_inward(const pr_mesh *mesh, const pr_patch_origin *source)
{
    const int corners = pr_shape_corner_count(pr_type_of(&mesh->shape, source->surface_cell)->element.shape);
    return ((source->surface_corners & 3) + 1) % corners != (source->surface_corners >> 2 & 3);
}

/* The surface cells that lie on it are then skipped. */
static bool add_skin(const chooser *c, pr_portions *portions)
{
    const pr_mesh *mesh = c->mesh;
    for (size_t patch = 0; patch < mesh->patch_count; patch++) {
        const pr_patch_origin *source = &mesh->origins[patch];
        uint32_t cell;
        int face;
        if (source->cell == PR_NO_INDEX || (c->lists && !c->lists[source->groups]) ||
            !pr_face_shown(mesh, c->quantity, patch, &cell, &face) || (c->nodes && !has_all_nodes(c, source)))
            continue;
        const pr_portion portion = {c->object, cell, (uint32_t)face,
                                    pr_is_volume_cell(&mesh->shape, cell) ? PR_ONE_FACE : PR_WHOLE_CELL,
                                    face < 0 && faces_inward(mesh, source)};
        if (!PR_PUSH(&portions->items, portion))
            return false;
        if (c->skipped)
            c->skipped[source->surface_cell != PR_NO_INDEX ? source->surface_cell : cell] = true;
    }
    return true;
}

static bool add_cells(const chooser *c, pr_portions *portions)
{
    const pr_cell_array *cells = &c->mesh->dataset.cell_set.cells;
    bool done = c->lists || PR_RESERVE(&portions->items, portions->items.count + cells->count);
    for (uint32_t cell = 0; done && cell < cells->count; cell++)
        if (pr_cell_is_shown(c->mesh, cell) && !(c->skipped && c->skipped[cell]) &&
            (!c->lists || c->lists[cells->items[cell].groups]))
            done = PR_PUSH(&portions->items, (pr_portion){c->object, cell, .kind = PR_WHOLE_CELL});
    return done;
}

bool pr_list_distinct_objects(const pr_scene *scene, const pr_quantity *quantities, pr_cell_list *objects)
{
    const pr_quantity **latest = pr_allocate_zeroed(scene->meshes.count, sizeof(const pr_quantity *));
    bool done = latest != NULL;
    for (uint32_t i = 0; done && i < scene->objects.count; i++) {
        const pr_quantity *own = pr_object_quantity(scene, quantities, i),
                          **known = &latest[scene->objects.items[i].mesh];
        if (own->field && !(*known && pr_same_values(*known, own)))
            done = PR_PUSH(objects, i);
        *known = own;
    }
    free(latest);
    return done;
}

bool pr_select_shown(const pr_quantity *quantities, bool inside, pr_portions *portions)
{
    pr_cell_list objects = {0};
    bool done = pr_list_distinct_objects(portions->scene, quantities, &objects);
    for (size_t i = 0; done && i < objects.count; i++) {
        const chooser c = start_object(portions->scene, quantities, objects.items[i]);
        done = inside ? add_cells(&c, portions) : add_skin(&c, portions);
    }
    free(objects.items);
    return done;
}

static void offer_cells(void *context, pr_matcher *matcher)
{
    pr_offer_cells(&((const chooser *)context)->mesh->shape, matcher);
}

/* The pieces of a parallel run may overlap by a layer of cells, which count once. */
static bool skip_copies(void *context, const pr_match_entry *run, size_t count)
{
    const chooser *c = context;
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        c->skipped[run[i].item] = found;
        found |= pr_cell_is_shown(c->mesh, run[i].item);
    }
    return true;
}

static bool add_nodes_of(const chooser *c, uint32_t cell, bool *listed, pr_selection *selection)
{
    const pr_cell_set *set = &c->mesh->dataset.cell_set;
    const pr_cell_type *type = pr_type_of(set, cell);
    for (int i = 0; i < type->element.node_count; i++) {
        const uint32_t node = pr_nodes_of(set, cell)[i];
        if (node == PR_NO_INDEX || listed[node] || (c->nodes && !c->nodes[node]))
            continue;
        listed[node] = true;
        if (!PR_PUSH(&selection->nodes, (pr_selected_node){c->object, node, {cell, type->node_positions[i]}}))
            return false;
    }
    return true;
}

static bool add_nodes(const chooser *c, pr_selection *selection)
{
    const pr_cell_set *set = &c->mesh->dataset.cell_set;
    bool *listed = pr_allocate_zeroed(set->nodes.count, sizeof *listed), done = listed != NULL;
    for (uint32_t cell = 0; done && cell < set->cells.count; cell++)
        if (c->nodes || c->lists[set->cells.items[cell].groups])
            done = add_nodes_of(c, cell, listed, selection);
    for (uint32_t node = 0; done && c->nodes && node < set->nodes.count; node++)
        if (c->nodes[node] && !listed[node])
            done = PR_PUSH(&selection->nodes, (pr_selected_node){c->object, node, {.cell = PR_NO_INDEX}});
    free(listed);
    return done;
}

static bool add_set(chooser *c, const pr_named_set *set, pr_selection *selection)
{
    c->nodes = pr_allocate_zeroed(c->mesh->dataset.cell_set.nodes.count, sizeof *c->nodes);
    if (!c->nodes)
        return false;
    for (size_t i = 0; i < set->nodes.count; i++)
        c->nodes[set->nodes.items[i]] = true;
    bool done = add_nodes(c, selection) && (set->sides.count > 0 || add_skin(c, &selection->surface));
    for (size_t i = 0; done && i < set->sides.count; i++) {
        const pr_set_side side = set->sides.items[i];
        pr_portion portion = {c->object, side.cell, side.index, PR_ONE_EDGE, side.kind == PR_BACK_FACE};
        if (side.kind != PR_CELL_EDGE)
            portion.kind = pr_is_volume_cell(&c->mesh->shape, side.cell) ? PR_ONE_FACE : PR_WHOLE_CELL;
        if (!(c->mesh->cell_states[side.cell] & PR_CELL_HIDDEN))
            done = PR_PUSH(&selection->cells.items, portion) && PR_PUSH(&selection->surface.items, portion);
    }
    return done;
}

/* A group of surface cells is its own surface, even where it lies within the model. */
static pr_status add_group(chooser *c, const char *name, pr_selection *selection, pr_error *error)
{
    const pr_mesh *mesh = c->mesh;
    if (name)
        PR_TRY(pr_groups_select(&mesh->dataset.groups, &name, 1, false, &c->lists, error));
    c->skipped = pr_allocate_zeroed(mesh->shape.cells.count, sizeof *c->skipped);
    if (!c->skipped)
        return PR_FAIL_MEMORY(error);
    if (mesh->shape.connectivity.items != mesh->dataset.cell_set.connectivity.items)
        PR_TRY(pr_match(mesh->shape.nodes.count, offer_cells, skip_copies, c, error));
    const size_t first = selection->cells.items.count;
    bool done = add_cells(c, &selection->cells) && add_skin(c, &selection->surface), has_volume = false;
    for (size_t i = first; name && i < selection->cells.items.count; i++)
        has_volume |= pr_portion_dimension(&selection->cells, i) == 3;
    done = done && (!name || (add_nodes(c, selection) && (has_volume || add_cells(c, &selection->surface))));
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}

static bool has_group(const pr_dataset *dataset, const char *name)
{
    uint32_t group;
    return pr_groups_find(&dataset->groups, name, &group, NULL) == PR_OK;
}

static const pr_named_set *find_set(const pr_named_sets *sets, const char *name)
{
    static const char prefix[] = "set:";
    const pr_named_set *set = pr_find_named_set(sets, name);
    return set || !pr_span_starts(pr_span_of(name), prefix) ? set : pr_find_named_set(sets, name + strlen(prefix));
}

static pr_status classify(const pr_scene *scene, const pr_quantity *quantities, const char *name,
                          pr_selection *selection, pr_error *error)
{
    pr_suggestion suggestion = {.word = name};
    bool is_group = false, is_set = false;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        const pr_named_sets *sets = &dataset->sets;
        if (!quantities[i].field)
            continue;
        PR_TRY(has_group(dataset, name) ? PR_OK : pr_dataset_read_sets(dataset, &scene->reading, &sets, error));
        const pr_strings *lists[] = {&dataset->groups.names, &sets->names.names};
        is_group |= has_group(dataset, name);
        is_set |= find_set(sets, name) != NULL;
        for (size_t k = 0; k < PR_COUNT_OF(lists); k++)
            for (size_t j = 0; j < lists[k]->count; j++)
                pr_suggestion_offer(&suggestion, lists[k]->items[j]);
    }
    selection->is_set = !is_group;
    selection->hides_set = is_group && is_set;
    if (is_group || is_set)
        return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT, "no mesh with this field has a group or a set \"%.100s\"; %s", name,
                   pr_suggestion_text(&suggestion, "groups and sets"));
}

static pr_status add_object(chooser *c, const char *name, pr_selection *selection, pr_error *error)
{
    if (!selection->is_set)
        return add_group(c, name, selection, error);
    const pr_named_sets *sets;
    PR_TRY(pr_dataset_read_sets(&c->mesh->dataset, &selection->cells.scene->reading, &sets, error));
    const pr_named_set *set = find_set(sets, name);
    if (set && set->fault)
        return PR_FAIL(error, PR_BAD_INPUT, "the set \"%.100s\" can't be used: %s", name, set->fault);
    return !set || add_set(c, set, selection) ? PR_OK : PR_FAIL_MEMORY(error);
}

pr_status pr_select(const pr_scene *scene, const pr_quantity *quantities, const char *name, pr_selection *selection,
                    pr_error *error)
{
    *selection = (pr_selection){.cells.scene = scene, .surface.scene = scene};
    pr_status status = name ? classify(scene, quantities, name, selection, error) : PR_OK;
    for (uint32_t object = 0; status == PR_OK && object < scene->objects.count; object++) {
        chooser c = start_object(scene, quantities, object);
        status = c.quantity->field ? add_object(&c, name, selection, error) : PR_OK;
        free(c.lists);
        free(c.nodes);
        free(c.skipped);
    }
    return status;
}

void pr_selection_free(pr_selection *selection)
{
    pr_portions_free(&selection->cells);
    pr_portions_free(&selection->surface);
    free(selection->nodes.items);
}
