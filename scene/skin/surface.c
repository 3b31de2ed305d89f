#include "scene/skin/surface.h"

#include <stdlib.h>
#include <string.h>

/* The rows of a draft's field that give one row on the surface: the second where the first has no value. */
typedef struct {
    uint32_t first, second;
} row_choice;

typedef PR_ARRAY(row_choice) row_choices;

typedef struct {
    pr_draft *draft;
    pr_surface *surface;
    uint32_t *new_nodes;                         /* for each node of the draft */
    row_choices rows[PR_FIELD_ELEMENT_NODE + 1]; /* by location */
    bool wanted[PR_FIELD_ELEMENT_NODE + 1];      /* whether any field has that location */
} surface_builder;

static bool choose_row(surface_builder *b, pr_field_location location, uint32_t first, uint32_t second)
{
    return !b->wanted[location] || PR_PUSH(&b->rows[location], (row_choice){first, second});
}

/* Where the connectivity has `node` among the nodes of `cell`, which may be NULL. */
static uint32_t find_use(const pr_draft *draft, const pr_cell *cell, uint32_t node)
{
    for (int i = 0; cell && i < pr_draft_cell_type(draft, cell)->element.node_count; i++)
        if (pr_draft_cell_nodes(draft, cell)[i] == node)
            return cell->first + (uint32_t)i;
    return PR_NO_INDEX;
}

/* Adds a slot that holds a cell's node at `position`, or none if that is negative. */
static bool add_slot(surface_builder *b, const pr_cell *cell, const pr_cell *skin, int position)
{
    const uint32_t node = position < 0 ? PR_NO_INDEX : pr_draft_cell_nodes(b->draft, cell)[position];
    if (node == PR_NO_INDEX)
        return PR_PUSH(&b->surface->slots, node) && choose_row(b, PR_FIELD_ELEMENT_NODE, PR_NO_INDEX, PR_NO_INDEX);
    if (b->new_nodes[node] == PR_NO_INDEX) {
        b->new_nodes[node] = (uint32_t)b->surface->nodes.count;
        if (!PR_PUSH(&b->surface->nodes, b->draft->nodes.items[node]) ||
            !choose_row(b, PR_FIELD_POINT, node, PR_NO_INDEX))
            return false;
    }
    return PR_PUSH(&b->surface->slots, b->new_nodes[node]) &&
           choose_row(b, PR_FIELD_ELEMENT_NODE, cell->first + (uint32_t)position, find_use(b->draft, skin, node));
}

static pr_status add_face(surface_builder *b, const pr_boundary_face *face)
{
    pr_draft *draft = b->draft;
    const pr_cell *cell = &draft->cells.items[face->cell];
    const pr_cell *skin = face->skin == PR_NO_INDEX ? NULL : &draft->cells.items[face->skin];
    const pr_face_map *map = &pr_draft_cell_type(draft, cell)->faces[face->face];
    const size_t index = b->surface->faces.count, first = b->surface->slots.count, row = map->basis.degree_v + 1u;
    if (first > PR_NO_INDEX - PR_MAX_SLOTS)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "the surface has more than the limit of 2^32 uses of nodes");
    bool ok = PR_PUSH(&b->surface->faces, (pr_surface_face){map->basis, (uint32_t)first, 0}) &&
              choose_row(b, PR_FIELD_CELL, cell->row, skin ? skin->row : PR_NO_INDEX);
    /* Swapping u and v turns a face over. */
    for (size_t i = 0; ok && i < pr_slot_count(map->basis); i++)
        ok = add_slot(b, cell, skin, map->nodes[face->flipped ? i % row * row + i / row : i]);
    if (!ok)
        return PR_FAIL_MEMORY(draft->error);

    const unsigned all_edges = (1u << pr_edge_count(map->basis.kind)) - 1;
    pr_patch_source *source = &draft->mesh->sources[index];
    *source = (pr_patch_source){cell->number, cell->groups, (uint8_t)(all_edges & ~(unsigned)cell->inner_edges)};
    if (draft->mesh->texture)
        draft->mesh->texture[index] = draft->texture.items[face->cell];
    if (draft->mesh->normals)
        memcpy(&draft->mesh->normals[3 * index], &draft->normals.items[3 * (size_t)face->cell], 3 * sizeof(pr_vec3));
    return skin ? pr_draft_join_all(draft, &source->groups, skin->groups) : PR_OK;
}

static bool gather_step(pr_field_step *step, size_t components, const row_choices *rows)
{
    double *gathered = pr_allocate(rows->count, components * sizeof *gathered);
    if (!gathered)
        return false;
    for (size_t i = 0; i < rows->count; i++)
        for (size_t k = 0; k < components; k++) {
            const row_choice row = rows->items[i];
            double value = row.first == PR_NO_INDEX ? NAN : step->values[row.first * components + k];
            if (isnan(value) && row.second != PR_NO_INDEX)
                value = step->values[row.second * components + k];
            gathered[i * components + k] = value;
        }
    free(step->values);
    step->values = gathered;
    return true;
}

static pr_status build(surface_builder *b, const pr_boundary *boundary)
{
    const pr_mesh *mesh = b->draft->mesh;
    memset(b->new_nodes, 0xff, b->draft->nodes.count * sizeof *b->new_nodes);
    for (size_t i = 0; i < mesh->fields.count; i++)
        b->wanted[mesh->fields.items[i].location] = true;
    const size_t slots = 9 * boundary->count, nodes = slots < b->draft->nodes.count ? slots : b->draft->nodes.count;
    if (!PR_RESERVE(&b->surface->faces, boundary->count) || !PR_RESERVE(&b->surface->slots, slots) ||
        !PR_RESERVE(&b->surface->nodes, nodes))
        return PR_FAIL_MEMORY(b->draft->error);
    for (size_t i = 0; i < boundary->count; i++)
        PR_TRY(add_face(b, &boundary->items[i]));
    for (size_t i = 0; i < mesh->fields.count; i++) {
        const pr_field *field = &mesh->fields.items[i];
        for (size_t step = 0; step < field->steps.count; step++)
            if (!gather_step(&field->steps.items[step], field->components, &b->rows[field->location]))
                return PR_FAIL_MEMORY(b->draft->error);
    }
    return PR_OK;
}

pr_status pr_surface_build(pr_draft *draft, const pr_boundary *boundary)
{
    pr_mesh *mesh = draft->mesh;
    const bool textured = draft->texture.count > 0, shaded = draft->normals.count > 0;
    mesh->surface = pr_allocate_zeroed(1, sizeof *mesh->surface);
    mesh->sources = pr_allocate(boundary->count, sizeof *mesh->sources);
    mesh->texture = textured ? pr_allocate(boundary->count, sizeof *mesh->texture) : NULL;
    mesh->normals = shaded ? pr_allocate(boundary->count, 3 * sizeof *mesh->normals) : NULL;
    surface_builder b = {.draft = draft, .surface = mesh->surface};
    b.new_nodes = pr_allocate(draft->nodes.count, sizeof *b.new_nodes);
    pr_status status;
    if (mesh->surface && mesh->sources && (mesh->texture || !textured) && (mesh->normals || !shaded) && b.new_nodes)
        status = build(&b, boundary);
    else
        status = PR_FAIL_MEMORY(draft->error);
    free(b.new_nodes);
    for (size_t i = 0; i < PR_COUNT_OF(b.rows); i++)
        free(b.rows[i].items);
    return status;
}

void pr_surface_offer_edges(const pr_surface *surface, bool bezier_too, pr_matcher *matcher)
{
    for (uint32_t i = 0; i < surface->faces.count; i++) {
        const pr_face face = pr_surface_get(surface, i);
        for (int edge = 0; edge < pr_edge_count(face.basis.kind) && (bezier_too || !face.basis.bezier); edge++)
            pr_match_offer(matcher, pr_edge_key(pr_face_corner(face, edge), pr_face_corner(face, edge + 1)),
                           4 * i + (uint32_t)edge);
    }
}

/* Bezier faces are left out: between two corners they may have many curves. */
static void offer_edges(void *context, pr_matcher *matcher)
{
    pr_surface_offer_edges(context, false, matcher);
}

static uint32_t *middle_node(const pr_surface *surface, uint32_t item)
{
    const pr_surface_face *face = &surface->faces.items[item / 4];
    return &surface->slots.items[face->first + pr_middle_slot(face->basis, (int)(item % 4))];
}

static bool lend_middle(void *context, const pr_match_entry *run, size_t count)
{
    const pr_surface *surface = context;
    uint32_t middle = PR_NO_INDEX;
    for (size_t i = 0; i < count && middle == PR_NO_INDEX; i++)
        middle = *middle_node(surface, run[i].item);
    for (size_t i = 0; i < count && middle != PR_NO_INDEX; i++) {
        pr_surface_face *face = &surface->faces.items[run[i].item / 4];
        if (*middle_node(surface, run[i].item) == PR_NO_INDEX) {
            *middle_node(surface, run[i].item) = middle;
            face->borrowed |= (uint16_t)(1 << pr_middle_slot(face->basis, (int)(run[i].item % 4)));
        }
    }
    return true;
}

pr_status pr_surface_join_orders(pr_surface *surface, pr_error *error)
{
    bool straight = false, curved = false;
    for (uint32_t i = 0; i < surface->faces.count; i++)
        for (int edge = 0; edge < pr_edge_count(surface->faces.items[i].basis.kind); edge++)
            *(*middle_node(surface, 4 * i + (uint32_t)edge) == PR_NO_INDEX ? &straight : &curved) = true;
    return straight && curved ? pr_match(surface->nodes.count, offer_edges, lend_middle, surface, error) : PR_OK;
}

void pr_surface_free(pr_surface *surface)
{
    free(surface->nodes.items);
    free(surface->faces.items);
    free(surface->slots.items);
    *surface = (pr_surface){0};
}
