#include "scene/skin/surface.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/box.h"

typedef struct {
    pr_mesh *mesh;
    pr_surface *surface;
    uint32_t *new_nodes; /* for each node of the shape */
    pr_error *error;
} surface_builder;

static bool add_slots(surface_builder *b, pr_face_nodes face)
{
    bool done = true;
    for (size_t i = 0; done && i < pr_slot_count(face.basis); i++) {
        const uint32_t old = face.slots[i];
        if (old != PR_NO_INDEX && b->new_nodes[old] == PR_NO_INDEX) {
            b->new_nodes[old] = (uint32_t)b->surface->nodes.count;
            done = PR_PUSH(&b->surface->nodes, b->mesh->shape.nodes.items[old]);
        }
        done = done && PR_PUSH(&b->surface->slots, old == PR_NO_INDEX ? old : b->new_nodes[old]);
        if (b->mesh->shape.weights.count > 0)
            done = done && PR_PUSH(&b->surface->weights, face.weights ? face.weights[i] : 1);
    }
    return done;
}

/* See pr_patch_origin. A triangle's last corner counts twice. */
static uint8_t match_corners(const pr_cell_set *shape, pr_face_nodes face, uint32_t surface_cell)
{
    const int count = pr_shape_corner_count(pr_type_of(shape, surface_cell)->element.shape);
    unsigned corners = 0;
    for (int k = 0; k < 4; k++) {
        const uint32_t node = pr_face_corner(face, k < pr_edge_count(face.basis.kind) ? k : 2);
        int found = 0;
        while (found + 1 < count && pr_nodes_of(shape, surface_cell)[found] != node)
            found++;
        corners |= (unsigned)found << 2 * k;
    }
    return (uint8_t)corners;
}

/* Where each cell is a face as it is given, it has that face's number. Other faces are counted as they are drawn, with
 * the triangles of a polygon as one. */
static uint32_t number_face(const pr_mesh *mesh, const pr_cell *cell, size_t index)
{
    if (mesh->dataset.faces_as_given || index == 0)
        return mesh->dataset.faces_as_given ? (uint32_t)cell->number : 0;
    const pr_patch_origin *before = &mesh->origins[index - 1];
    const bool is_part = cell->inner_edges != 0 && !pr_is_volume_cell(&mesh->shape, before->cell);
    return before->face_number + !(is_part && before->element == cell->number);
}

static pr_status add_face(surface_builder *b, const pr_boundary_face *source)
{
    pr_mesh *mesh = b->mesh;
    pr_dataset *dataset = &mesh->dataset;
    const size_t index = b->surface->faces.count, first = b->surface->slots.count;
    if (first > PR_NO_INDEX - PR_MAX_SLOTS)
        return PR_FAIL(b->error, PR_BAD_INPUT, "the surface has more than the limit of 2^32 uses of nodes");
    uint32_t slots[PR_MAX_SLOTS];
    double weights[PR_MAX_SLOTS];
    const pr_face_nodes face = pr_face_of(&mesh->shape, source->cell, source->face, source->flipped, slots, weights);
    if (!PR_PUSH(&b->surface->faces, (pr_surface_face){face.basis, (uint32_t)first}) || !add_slots(b, face))
        return PR_FAIL_MEMORY(b->error);

    const pr_cell *cell = &dataset->cell_set.cells.items[source->cell];
    const unsigned all_edges = (1u << pr_edge_count(face.basis.kind)) - 1;
    pr_patch_origin *made = &mesh->origins[index];
    *made = (pr_patch_origin){cell->number,
                              number_face(mesh, cell, index),
                              cell->groups,
                              source->cell,
                              source->surface_cell,
                              0,
                              source->face,
                              source->flipped,
                              (uint8_t)(all_edges & ~(unsigned)(cell->inner_edges | source->inner_edges))};
    if (mesh->texture)
        mesh->texture[index] =
            source->cell < dataset->texture.count ? dataset->texture.items[source->cell] : PR_WHOLE_REGION;
    if (mesh->normals && 3 * (size_t)source->cell < dataset->normals.count)
        memcpy(&mesh->normals[3 * index], &dataset->normals.items[3 * (size_t)source->cell], 3 * sizeof(pr_vec3));
    if (source->surface_cell == PR_NO_INDEX)
        return PR_OK;
    made->surface_corners = match_corners(&mesh->shape, face, source->surface_cell);
    return pr_groups_join_all(&dataset->groups, &made->groups, source->groups, &dataset->allowance, b->error);
}

static pr_status add_faces(surface_builder *b, const pr_boundary *boundary)
{
    const size_t node_count = b->mesh->shape.nodes.count, slots = 9 * boundary->count;
    memset(b->new_nodes, 0xff, node_count * sizeof *b->new_nodes);
    if (!PR_RESERVE(&b->surface->faces, boundary->count) || !PR_RESERVE(&b->surface->slots, slots) ||
        !PR_RESERVE(&b->surface->nodes, slots < node_count ? slots : node_count))
        return PR_FAIL_MEMORY(b->error);
    for (size_t i = 0; i < boundary->count; i++)
        PR_TRY(add_face(b, &boundary->items[i]));
    return PR_OK;
}

/* Also gives the mesh a source for each face. */
static pr_status build_surface(pr_mesh *mesh, const pr_boundary *boundary, pr_surface *surface, pr_error *error)
{
    const bool textured = mesh->dataset.texture.count > 0, shaded = mesh->dataset.normals.count > 0;
    mesh->origins = pr_allocate(boundary->count, sizeof *mesh->origins);
    mesh->texture = textured ? pr_allocate(boundary->count, sizeof *mesh->texture) : NULL;
    mesh->normals = shaded ? pr_allocate_zeroed(boundary->count, 3 * sizeof *mesh->normals) : NULL;
    surface_builder b = {mesh, surface, pr_allocate(mesh->shape.nodes.count, sizeof *b.new_nodes), error};
    const bool allocated = mesh->origins && (mesh->texture || !textured) && (mesh->normals || !shaded) && b.new_nodes;
    const pr_status status = allocated ? add_faces(&b, boundary) : PR_FAIL_MEMORY(error);
    free(b.new_nodes);
    return status;
}

void pr_surface_offer_edges(const pr_surface *surface, bool all, pr_matcher *matcher)
{
    for (uint32_t i = 0; i < surface->faces.count; i++) {
        const pr_face_nodes face = pr_surface_get(surface, i);
        const bool offered = all || (pr_face_is_quadratic(face.basis) && !face.basis.bezier);
        for (int edge = 0; edge < pr_edge_count(face.basis.kind) && offered; edge++)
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
    for (size_t i = 0; i < count; i++)
        if (*middle_node(surface, run[i].item) == PR_NO_INDEX)
            *middle_node(surface, run[i].item) = middle;
    return true;
}

/* Where a straight edge meets a curved one between the same corners, gives it the curved one's middle node. */
static pr_status join_orders(pr_surface *surface, pr_error *error)
{
    bool straight = false, curved = false;
    for (uint32_t i = 0; i < surface->faces.count; i++)
        for (int edge = 0; edge < pr_edge_count(surface->faces.items[i].basis.kind); edge++)
            if (pr_face_is_quadratic(surface->faces.items[i].basis))
                *(*middle_node(surface, 4 * i + (uint32_t)edge) == PR_NO_INDEX ? &straight : &curved) = true;
    return straight && curved ? pr_match(surface->nodes.count, offer_edges, lend_middle, surface, error) : PR_OK;
}

static pr_status convert_surface(pr_surface *surface, pr_mesh *mesh, pr_error *error)
{
    PR_TRY(join_orders(surface, error));
    mesh->patches = pr_allocate(surface->faces.count, sizeof *mesh->patches);
    if (!mesh->patches)
        return PR_FAIL_MEMORY(error);
    mesh->patch_count = surface->faces.count;
    bool all_quadratic = true;
    for (size_t i = 0; i < mesh->patch_count; i++) {
        const pr_face_nodes face = pr_surface_get(surface, i);
        all_quadratic &= pr_face_is_quadratic(face.basis);
        if (!pr_face_is_quadratic(face.basis))
            continue;
        const pr_bezier patch = pr_face_patch(face, surface->nodes.items);
        if (!pr_mesh_set_patch(mesh, i, &patch))
            return PR_FAIL_MEMORY(error);
    }
    if (all_quadratic)
        return PR_OK;
    const pr_box box = pr_box_round(surface->nodes.items, (int)surface->nodes.count);
    PR_TRY(pr_surface_find_faces(surface, pr_box_diagonal(box), mesh, error));
    return pr_mesh_fit(mesh, box, error);
}

pr_status pr_make_patches(pr_mesh *mesh, const pr_boundary *boundary, pr_error *error)
{
    pr_surface surface = {0};
    pr_status status = build_surface(mesh, boundary, &surface, error);
    if (status == PR_OK)
        status = convert_surface(&surface, mesh, error);
    free(surface.nodes.items);
    free(surface.faces.items);
    free(surface.slots.items);
    free(surface.weights.items);
    return status;
}
