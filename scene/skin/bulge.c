/* Faces that a bubble node lifts off the surface through their other nodes. */
#include "scene/skin/skin.h"

#include "scene/skin/face_shape.h"

/* Each corner's weight at a node of a cell of order 3 or 4 is a whole number of these parts. */
enum { WEIGHT_PARTS = 12 * 12 * 12 };

static bool face_bulges(const pr_cell_set *shape, uint32_t cell, int face, double precision)
{
    const pr_face_map *map = &pr_type_of(shape, cell)->faces[face];
    if (map->bubble < 0)
        return false;
    const pr_bezier plain = pr_cell_face_patch(shape, cell, face);
    const double middle = plain.kind == PR_TRIANGLE ? 1.0 / 3 : 0.5;
    const pr_vec3 bubble = shape->nodes.items[pr_nodes_of(shape, cell)[map->bubble]];
    const double rounding = 8 * fmax(precision, 1e-14) * (pr_max_norm(bubble) + pr_max_norm(plain.points[0]));
    return pr_max_norm(pr_sub(bubble, pr_bezier_point(&plain, middle, middle))) > rounding;
}

/* The order that holds every cell, or 0 if no face bulges. */
static int order_needed(const pr_mesh *mesh)
{
    const pr_cell_set *shape = &mesh->shape;
    bool has_bubbles = false, bulges = false;
    int order = 3;
    for (const pr_cell_type *type = shape->types.items; type < shape->types.items + shape->types.count; type++) {
        const int own = type->shape_functions.basis.degrees[0];
        order = own > order ? own : order;
        for (int face = 0; face < type->face_count; face++)
            has_bubbles |= type->faces[face].bubble >= 0;
    }
    for (uint32_t cell = 0; has_bubbles && !bulges && cell < shape->cells.count; cell++)
        for (int face = 0; face < pr_type_of(shape, cell)->face_count; face++)
            bulges |= face_bulges(shape, cell, face, mesh->dataset.precision);
    return bulges && order <= 4 && shape->weights.count == 0 ? order : 0;
}

typedef struct {
    const pr_cell_set *given;
    pr_cell_set raised, linear; /* the second for its types alone */
    pr_index_map nodes;         /* by key_of */
    int order;
} raising;

/* Neighbours agree on how much of each corner a point of their border has. */
static uint64_t key_of(const pr_node_map *linear, const uint32_t *corners, pr_vec3 xi)
{
    pr_scalar_jet weights[8];
    uint64_t key = 0;
    for (int i = 0, count = pr_basis_weights(linear->basis, xi, weights); i < count; i++)
        key += pr_mix_bits(corners[linear->nodes[i]] + 1) * (uint64_t)llround(WEIGHT_PARTS * weights[i].value);
    return key;
}

static bool raise_cell(raising *r, uint32_t index)
{
    pr_cell_set *raised = &r->raised;
    pr_cell cell = r->given->cells.items[index];
    pr_cell_shape shape;
    pr_cell_shape_load(&shape, r->given, index);
    const pr_element element = pr_complete_element(shape.type->element.shape, r->order),
                     corners = pr_complete_element(element.shape, 1);
    uint16_t linear;
    cell.first = (uint32_t)raised->connectivity.count;
    bool done = pr_find_cell_type(&raised->types, &element, &cell.type) &&
                pr_find_cell_type(&r->linear.types, &corners, &linear) && PR_PUSH(&raised->cells, cell);
    for (int i = 0; i < element.node_count && done; i++) {
        const pr_vec3 xi = raised->types.items[cell.type].node_positions[i];
        const uint64_t key = key_of(&r->linear.types.items[linear].shape_functions, pr_nodes_of(r->given, index), xi);
        uint32_t node = pr_index_map_get(&r->nodes, key);
        if (node == PR_NO_INDEX) {
            node = (uint32_t)raised->nodes.count;
            done = PR_PUSH(&raised->nodes, pr_map_point(&shape.map, xi)) && pr_index_map_put(&r->nodes, key, node);
        }
        done = done && raised->connectivity.count < PR_NO_INDEX && PR_PUSH(&raised->connectivity, node);
    }
    return done;
}

bool pr_raise_bulging_shape(pr_mesh *mesh)
{
    raising r = {.given = &mesh->shape, .order = order_needed(mesh)};
    if (r.order == 0)
        return true;
    bool done = true;
    for (uint32_t cell = 0; cell < mesh->shape.cells.count && done; cell++)
        done = raise_cell(&r, cell);
    pr_index_map_free(&r.nodes);
    pr_cell_set_free(&r.linear, NULL);
    pr_cell_set_free(&mesh->shape, &mesh->dataset.cell_set);
    mesh->shape = r.raised;
    return done;
}
