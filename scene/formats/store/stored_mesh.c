#include "scene/formats/store/stored_mesh.h"

#include "scene/dataset/bubbles.h"
#include "scene/dataset/builder/lines.h"
#include "scene/dataset/builder/polyhedron.h"

/* The cells that have no bubbles. */
static const struct {
    const char *name;
    uint8_t node_counts[4];
} shapes[] = {
    [PR_SHAPE_TRIANGLE] = {"triangle", {3, 6}},        [PR_SHAPE_QUAD] = {"quad", {4, 8, 9}},
    [PR_SHAPE_TETRAHEDRON] = {"tetrahedron", {4, 10}}, [PR_SHAPE_HEXAHEDRON] = {"hexahedron", {8, 20, 24, 27}},
    [PR_SHAPE_WEDGE] = {"wedge", {6, 12, 15, 18}},     [PR_SHAPE_PYRAMID] = {"pyramid", {5, 13, 14}},
};

pr_status pr_add_stored_nodes(pr_stored_mesh *mesh, const double *const axes[3], size_t stride, size_t count)
{
    pr_dataset_builder *builder = mesh->builder;
    mesh->first_node = builder->nodes.count;
    mesh->node_count = count;
    PR_TRY(pr_builder_spend(builder, count, sizeof(pr_vec3)));
    if (!PR_RESERVE(&builder->nodes, builder->nodes.count + count))
        return PR_FAIL_MEMORY(builder->error);
    for (size_t i = 0; i < count; i++) {
        double at[3];
        for (int k = 0; k < 3; k++)
            at[k] = axes[k] ? axes[k][i * stride] : 0;
        PR_TRY_AT(builder, pr_builder_add_node(builder, pr_vec(at[0], at[1], at[2])), "node %.0f",
                  (double)i + mesh->first_number);
    }
    return PR_OK;
}

static pr_status gather_nodes(pr_stored_mesh *mesh, const pr_stored_cell *cell, bool by_faces)
{
    PR_TRY(pr_builder_spend(mesh->builder, 1, sizeof(pr_cell) + cell->node_count * sizeof(uint32_t)));
    if (!PR_RESERVE(&mesh->nodes, cell->node_count))
        return PR_FAIL_MEMORY(mesh->builder->error);
    for (size_t i = 0, next_face = by_faces ? 0 : SIZE_MAX; i < cell->node_count; i++) {
        const double number = cell->nodes[i * cell->stride];
        size_t node;
        if (i == next_face) {
            if (!pr_as_index(number, cell->node_count - i, &node))
                return PR_FAIL(mesh->builder->error, PR_BAD_INPUT, "its faces use more nodes than it lists");
            mesh->nodes.items[i] = (uint32_t)node;
            next_face += 1 + node;
            continue;
        }
        if (!pr_as_index(number - mesh->first_number, mesh->node_count, &node))
            return PR_FAIL(mesh->builder->error, PR_BAD_INPUT, "it uses node %.15g, but there are %zu, from %.0f on",
                           number, mesh->node_count, mesh->first_number);
        mesh->nodes.items[i] = (uint32_t)(mesh->first_node + node);
    }
    return PR_OK;
}

static pr_status find_type(pr_stored_mesh *mesh, pr_shape shape, size_t count, uint16_t *type)
{
    const bool linear_upward = shape == PR_SHAPE_WEDGE && count == 12; /* it has no nodes on its upright edges */
    pr_element element = {.shape = shape,
                          .degree = count > (size_t)pr_shape_corner_count(shape) ? 2 : 1,
                          .node_count = (int)count,
                          .order = linear_upward ? PR_ORDER_VTK : mesh->order};
    const bool is_plain = count > 0 && count <= UINT8_MAX && (count != 24 || mesh->order == PR_ORDER_VTK) &&
                          memchr(shapes[shape].node_counts, (int)count, sizeof shapes[shape].node_counts);
    if (is_plain || pr_find_bubble_element(shape, count, mesh->order, &element))
        return pr_builder_type(mesh->builder, &element, type);
    return PR_FAIL(mesh->builder->error, PR_UNSUPPORTED, "a %s with %zu nodes is not supported", shapes[shape].name,
                   count);
}

static pr_status settle_bubbles(pr_stored_mesh *mesh, const pr_cell_type *type)
{
    const pr_element border = pr_border_element(&type->element);
    uint16_t index;
    if (!pr_find_cell_type(&mesh->borders.types, &border, &index))
        return PR_FAIL_MEMORY(mesh->builder->error);
    pr_settle_bubbles(type, &mesh->borders.types.items[index], mesh->builder->nodes.items, mesh->nodes.items);
    return PR_OK;
}

static pr_status add_line(const pr_stored_mesh *mesh, const pr_stored_cell *stored, pr_cell cell)
{
    pr_line line = pr_line_like(cell);
    line.row = stored->has_late_row ? PR_NO_INDEX : line.row;
    line.names = stored->names;
    line.is_structural = stored->is_structural;
    if (stored->irregular || stored->is_chain)
        return pr_builder_add_polyline(mesh->builder, line, mesh->nodes.items, stored->node_count);
    line.degree = (uint8_t)(stored->node_count - 1);
    if (stored->node_count <= PR_MAX_CELL_DEGREE + 1)
        return pr_builder_add_line(mesh->builder, line, mesh->nodes.items);
    mesh->builder->undrawn_lines++;
    return PR_OK;
}

static pr_status add_cell(pr_stored_mesh *mesh, const pr_stored_cell *stored)
{
    const bool is_polyhedron = stored->irregular && stored->shape == PR_SHAPE_TETRAHEDRON;
    if (mesh->rows >= PR_MAX_CELLS)
        return PR_FAIL(mesh->builder->error, PR_BAD_INPUT, "more than the limit of %d cells", PR_MAX_CELLS);
    pr_cell cell = {.number = stored->number, .row = (uint32_t)mesh->rows++, .groups = stored->groups};
    PR_TRY(gather_nodes(mesh, stored, is_polyhedron));
    if (is_polyhedron)
        return pr_builder_add_polyhedron(mesh->builder, cell, mesh->nodes.items, stored->node_count);
    if (stored->irregular ? stored->node_count < 3 : stored->shape == PR_SHAPE_UNDRAWN)
        return add_line(mesh, stored, cell);
    if (stored->irregular)
        return pr_builder_add_polygon(mesh->builder, cell, mesh->nodes.items, stored->node_count);
    PR_TRY(find_type(mesh, stored->shape, stored->node_count, &cell.type));
    const pr_cell_type *type = pr_builder_cell_type(mesh->builder, &cell);
    if (type->shape_functions.matrix && pr_has_bubbles(&type->element))
        PR_TRY(settle_bubbles(mesh, type));
    return pr_builder_add_cell(mesh->builder, cell, mesh->nodes.items);
}

pr_status pr_add_stored_cell(pr_stored_mesh *mesh, const pr_stored_cell *cell)
{
    PR_TRY_AT(mesh->builder, add_cell(mesh, cell), "element %lld", (long long)cell->number);
    return PR_OK;
}

pr_status pr_stored_mesh_finish(pr_stored_mesh *mesh, pr_status status)
{
    free(mesh->nodes.items);
    pr_cell_set_free(&mesh->borders, NULL);
    return status;
}
