#include "scene/dataset/cell_set.h"

void pr_cell_set_free(pr_cell_set *set, const pr_cell_set *lender)
{
    const pr_cell_set lent = lender ? *lender : (pr_cell_set){0};
    if (set->nodes.items != lent.nodes.items)
        free(set->nodes.items);
    if (set->cells.items != lent.cells.items)
        free(set->cells.items);
    if (set->connectivity.items != lent.connectivity.items)
        free(set->connectivity.items);
    if (set->weights.items != lent.weights.items)
        free(set->weights.items);
    if (set->blends.items != lent.blends.items)
        free(set->blends.items);
    if (set->mesh_starts.items != lent.mesh_starts.items)
        free(set->mesh_starts.items);
    if (set->coincidence != lent.coincidence)
        pr_coincidence_free(set->coincidence);
    if (set->types.items != lent.types.items) {
        for (size_t i = 0; i < set->types.count; i++)
            pr_cell_type_free(&set->types.items[i]);
        free(set->types.items);
    }
    *set = lent;
}

static bool same_element(const pr_element *a, const pr_element *b)
{
    return a->shape == b->shape && a->degree == b->degree && a->node_count == b->node_count && a->order == b->order &&
           a->bezier == b->bezier && a->degree_v == b->degree_v && a->degree_w == b->degree_w;
}

#define SAME_ITEMS(a, b)                                                                                               \
    ((a).count == (b).count && ((a).count == 0 || memcmp((a).items, (b).items, (a).count * sizeof *(a).items) == 0))

bool pr_same_cells(const pr_cell_set *a, const pr_cell_set *b)
{
    bool same = SAME_ITEMS(a->nodes, b->nodes) && SAME_ITEMS(a->cells, b->cells) &&
                SAME_ITEMS(a->connectivity, b->connectivity) && a->types.count == b->types.count &&
                SAME_ITEMS(a->mesh_starts, b->mesh_starts);
    for (size_t i = 0; same && i < a->types.count; i++)
        same = same_element(&a->types.items[i].element, &b->types.items[i].element);
    for (uint32_t i = 0; same && a->weights.count > 0 && i < a->cells.count; i++) {
        const double *first = pr_weights_of(a, i).of_nodes, *second = pr_weights_of(b, i).of_nodes;
        const size_t size = (size_t)pr_type_of(a, i)->element.node_count * sizeof(double);
        same = !first || !second ? first == second : memcmp(first, second, size) == 0;
    }
    return same;
}

bool pr_find_cell_type(pr_type_array *types, const pr_element *element, uint16_t *type)
{
    for (*type = 0; *type < types->count; ++*type)
        if (same_element(&types->items[*type].element, element))
            return true;
    return PR_RESERVE(types, types->count + 1) && pr_cell_type_init(&types->items[types->count++], element);
}

pr_face_nodes pr_face_of(const pr_cell_set *set, uint32_t cell, int face, bool flipped, uint32_t slots[PR_MAX_SLOTS],
                         double weights[PR_MAX_SLOTS])
{
    const pr_face_map *map = &pr_type_of(set, cell)->faces[face];
    pr_face_nodes found = pr_cell_face(map, flipped, pr_nodes_of(set, cell), slots);
    const double *of_nodes = pr_weights_of(set, cell).of_nodes;
    const size_t rows = map->basis.degree_u + 1u, columns = map->basis.degree_v + 1u;
    for (size_t i = 0; of_nodes && i < rows * columns; i++)
        weights[flipped ? i % columns * rows + i / columns : i] = of_nodes[map->nodes[map->nodes[i] < 0 ? 0 : i]];
    found.weights = of_nodes ? weights : NULL;
    return found;
}

/* False unless the cell has a node at every lattice point. */
static bool load_complete_cell(const pr_cell_set *set, const pr_node_map *functions, const uint32_t *nodes,
                               double *coefficients, int stride)
{
    const pr_vec3 origin = set->nodes.items[nodes[0]];
    for (int i = 0; i < functions->size; i++, coefficients += stride) {
        if (functions->matrix || functions->nodes[i] < 0 || nodes[functions->nodes[i]] == PR_NO_INDEX)
            return false;
        const pr_vec3 offset = pr_sub(set->nodes.items[nodes[functions->nodes[i]]], origin);
        coefficients[0] = offset.x, coefficients[1] = offset.y, coefficients[2] = offset.z;
    }
    return true;
}

static void load_blended_cell(const pr_cell_set *set, const pr_node_map *functions, const uint32_t *nodes,
                              double *coefficients, int stride)
{
    const pr_vec3 origin = set->nodes.items[nodes[0]];
    double offsets[PR_MAX_CELL_NODES][3];
    uint32_t rows[PR_MAX_CELL_NODES];
    for (int i = 0; i < functions->node_count; i++) {
        const pr_vec3 offset = pr_sub(nodes[i] == PR_NO_INDEX ? origin : set->nodes.items[nodes[i]], origin);
        memcpy(offsets[i], &offset, sizeof offset);
        rows[i] = nodes[i] == PR_NO_INDEX ? PR_NO_INDEX : (uint32_t)i;
    }
    pr_node_map_apply(functions, rows, offsets[0], 3, 3, coefficients, stride);
}

pr_cell_map pr_load_cell(const pr_cell_set *set, uint32_t cell, double *coefficients, int stride)
{
    const pr_node_map *functions = &pr_type_of(set, cell)->shape_functions;
    const uint32_t *nodes = pr_nodes_of(set, cell);
    if (!load_complete_cell(set, functions, nodes, coefficients, stride))
        load_blended_cell(set, functions, nodes, coefficients, stride);
    return (pr_cell_map){functions->basis,           functions->size, stride,
                         set->nodes.items[nodes[0]], coefficients,    pr_weights_of(set, cell)};
}
