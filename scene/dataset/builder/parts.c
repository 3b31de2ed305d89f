/* The cells of sweeps. A beam's parts have the basis that their shape will have, which is a Bezier one since it may be
 * rational. So their types get a matrix, which turns the element's nodal values into control values. */
#include "lib/cell/net.h"
#include "scene/dataset/builder/lines.h"

enum { HOST_NODES = 20, HOSTED_SIZE = 27 };

/* Gives the type that has a key. If it is new, it is like `element`, and the caller completes it. */
static pr_status find_type(pr_dataset_builder *builder, uint64_t key, pr_element element, uint16_t *type,
                           pr_cell_type **added)
{
    pr_type_array *types = &builder->types;
    const uint32_t known = pr_index_map_get(&builder->part_types, key);
    *type = (uint16_t)(known == PR_NO_INDEX ? types->count : known);
    *added = NULL;
    if (known != PR_NO_INDEX)
        return PR_OK;
    if (types->count == UINT16_MAX)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "its beams have too many different sections");
    element.order = PR_ORDER_VTK;
    element.node_count = pr_basis_size(pr_element_basis(&element));
    if (!PR_RESERVE(types, types->count + 1) || !pr_cell_type_init(*added = &types->items[types->count++], &element) ||
        !pr_index_map_put(&builder->part_types, key, *type))
        return PR_FAIL_MEMORY(builder->error);
    return PR_OK;
}

static uint64_t key_of(const pr_element *element)
{
    return (uint64_t)((int)element->shape << 13 | element->bezier << 12 | element->degree << 8 |
                      element->degree_v << 4 | element->degree_w);
}

static bool start_matrix(pr_node_map *map)
{
    return (map->matrix = pr_allocate_zeroed((size_t)map->size, (size_t)map->node_count * sizeof *map->matrix)) != NULL;
}

static pr_status add_shell(pr_dataset_builder *builder, const pr_thick_shell *shell)
{
    const pr_cell given = builder->cells.items[shell->cell];
    const pr_element own = pr_builder_cell_type(builder, &given)->element;
    const pr_element element = {own.shape == PR_SHAPE_QUAD ? PR_SHAPE_HEXAHEDRON : PR_SHAPE_WEDGE, own.degree,
                                .degree_v = own.degree, .degree_w = 1};
    pr_cell cell = given;
    pr_cell_type *added;
    PR_TRY(find_type(builder, key_of(&element), element, &cell.type, &added));
    const pr_cell_type *type = pr_builder_cell_type(builder, &cell);
    const pr_node_map *surface = &pr_builder_cell_type(builder, &given)->shape_functions;
    uint32_t nodes[PR_MAX_CELL_NODES];
    for (int i = 0; i < type->element.node_count; i++) {
        pr_lattice_point point = pr_part_lattice_point(type, i);
        point.at[2] = 0;
        const int node = surface->nodes[pr_lattice_index(surface->basis, point)];
        nodes[i] = node < 0 ? PR_NO_INDEX : pr_builder_cell_nodes(builder, &given)[node];
    }
    return pr_builder_add_cell(builder, cell, nodes);
}

static bool map_along_line(pr_cell_type *type)
{
    pr_node_map *map = &type->shape_functions;
    const int count = type->element.degree_w + 1;
    pr_control_matrix along;
    if (!pr_find_control_matrix(count - 1, along) || !start_matrix(map))
        return false;
    for (int i = 0; i < map->size; i++)
        for (int k = 0; k < count; k++)
            map->matrix[i * map->node_count + map->nodes[i - i % count + k]] = along[i % count][k];
    return true;
}

static pr_status add_line_part(pr_dataset_builder *builder, const pr_line *line, const pr_profile_part *part)
{
    const pr_element element = {PR_SHAPE_HEXAHEDRON, part->degrees[0], .bezier = true, .degree_v = part->degrees[1],
                                .degree_w = line->degree};
    const bool is_lagrange = !line->bezier && line->degree > 1;
    pr_cell cell = {.number = line->number, .row = line->row, .groups = line->groups};
    pr_cell_type *added;
    PR_TRY(find_type(builder, key_of(&element) | (uint64_t)is_lagrange << 16, element, &cell.type, &added));
    if (added && is_lagrange && !map_along_line(added))
        return PR_FAIL_MEMORY(builder->error);
    const pr_cell_type *type = pr_builder_cell_type(builder, &cell);
    uint32_t nodes[PR_MAX_CELL_NODES];
    double weights[PR_MAX_CELL_NODES];
    for (int i = 0; i < type->element.node_count; i++) {
        const pr_line_node *given = &pr_builder_line_nodes(builder, line)[pr_part_lattice_point(type, i).at[2]];
        nodes[i] = given->node;
        weights[i] = given->weight;
    }
    PR_TRY(pr_builder_add_cell(builder, cell, nodes));
    return line->bezier ? pr_builder_weigh_cell(builder, weights) : PR_OK;
}

/* The part takes the host's values at the points of its lattice, which is exact for any that are linear across the
 * beam. In CalculiX's bar, x runs along the beam, y against the profile's v, and z along its u. The nodes of an
 * ellipse's bar lie on it, at the points of the part's lattice. */
static bool map_into_host(pr_cell_type *type, const pr_node_map *host, const pr_profile *profile,
                          const pr_profile_part *part)
{
    double identity[HOST_NODES][HOST_NODES] = {{0}}, functions[HOSTED_SIZE][HOST_NODES];
    for (int i = 0; i < HOST_NODES; i++)
        identity[i][i] = 1;
    pr_node_map_apply(host, NULL, identity[0], HOST_NODES, HOST_NODES, functions[0], HOST_NODES);
    pr_node_map *map = &type->shape_functions;
    pr_net_layout layout;
    const bool done = pr_net_layout_init(&layout, pr_uniform_basis(PR_SHAPE_HEXAHEDRON, 2)) && start_matrix(map);
    pr_lattice_point point = {{0}};
    for (int i = 0; i < HOSTED_SIZE && done; i++, pr_lattice_next(map->basis, &point)) {
        const pr_vec3 xi = pr_lattice_position(map->basis, point);
        double weight;
        const pr_uv at = pr_point_of_part(part, (pr_uv){xi.x, xi.y}, &weight);
        const pr_uv across = profile->kind == PR_ELLIPSE_PROFILE
                                 ? (pr_uv){xi.x, xi.y}
                                 : (pr_uv){0.5 + (at.u - profile->centre.u) / profile->size.u,
                                           0.5 + (at.v - profile->centre.v) / profile->size.v};
        pr_scalar_jet weights[HOSTED_SIZE];
        pr_basis_weights(host->basis, pr_vec(xi.z, 1 - across.v, across.u), weights);
        for (int k = 0; k < HOST_NODES; k++)
            map->matrix[i * HOSTED_SIZE + k] =
                weight * pr_weighted_sum(weights, HOSTED_SIZE, &functions[0][k], HOST_NODES).value;
    }
    if (done)
        pr_convert_to_controls(&layout, map->matrix, HOSTED_SIZE);
    for (int i = 0; i < HOSTED_SIZE * HOSTED_SIZE && done; i++)
        map->matrix[i] /= part->weights[i / HOSTED_SIZE / 9][i / HOSTED_SIZE / 3 % 3];
    pr_net_layout_free(&layout);
    return done;
}

static pr_status add_hosted_part(pr_dataset_builder *builder, const pr_beam *beam, int index)
{
    const pr_profile *profile = &builder->sweeps.profiles.items[beam->profile];
    const pr_profile_part *part = &profile->parts[index];
    const pr_cell host = builder->cells.items[beam->host];
    const pr_element element = {PR_SHAPE_HEXAHEDRON, 2, .bezier = true, .degree_v = 2, .degree_w = 2};
    pr_cell cell = host;
    pr_cell_type *added;
    PR_TRY(find_type(builder, (uint64_t)beam->profile << 32 | (unsigned)index, element, &cell.type, &added));
    if (added && !map_into_host(added, &pr_builder_cell_type(builder, &host)->shape_functions, profile, part))
        return PR_FAIL_MEMORY(builder->error);
    uint32_t nodes[HOSTED_SIZE];
    double weights[HOSTED_SIZE];
    for (int i = 0; i < HOSTED_SIZE; i++) {
        const pr_lattice_point point = pr_part_lattice_point(pr_builder_cell_type(builder, &cell), i);
        nodes[i] = pr_builder_cell_nodes(builder, &host)[i % HOST_NODES];
        weights[i] = part->weights[point.at[0]][point.at[1]];
    }
    PR_TRY(pr_builder_add_cell(builder, cell, nodes));
    return pr_builder_weigh_cell(builder, weights);
}

static pr_status add_parts(pr_dataset_builder *builder, const uint32_t *lines)
{
    pr_sweeps *sweeps = &builder->sweeps;
    for (size_t i = 0; i < sweeps->shells.count; i++)
        PR_TRY(add_shell(builder, &sweeps->shells.items[i]));
    for (size_t i = 0; i < sweeps->beams.count; i++) {
        pr_beam *beam = &sweeps->beams.items[i];
        const pr_line *line = beam->host == PR_NO_INDEX ? &builder->lines.items[*lines++] : NULL;
        beam->first_part = (uint32_t)builder->cells.count;
        for (int k = 0; k < pr_beam_part_count(sweeps, beam); k++)
            PR_TRY(line ? add_line_part(builder, line, &sweeps->profiles.items[beam->profile].parts[k])
                        : add_hosted_part(builder, beam, k));
    }
    return PR_OK;
}

static pr_cell_counts count_cells(const pr_dataset_builder *builder)
{
    return (pr_cell_counts){builder->cells.count, builder->connectivity.count, builder->types.count,
                            builder->weights.count};
}

pr_status pr_builder_add_parts(pr_dataset_builder *builder, const uint32_t *lines)
{
    builder->sweeps.of_file = count_cells(builder);
    const pr_status status = add_parts(builder, lines);
    builder->sweeps.with_parts = count_cells(builder);
    pr_index_map_free(&builder->part_types);
    return status;
}
