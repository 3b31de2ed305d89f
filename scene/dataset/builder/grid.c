#include "scene/dataset/builder/grid.h"

#include "scene/dataset/builder/lines.h"
#include "scene/dataset/builder/polygon.h"

pr_status pr_grid_counts(const size_t sizes[3], size_t *nodes, size_t *cells, pr_error *error)
{
    *nodes = *cells = 1;
    for (int axis = 0; axis < 3; axis++) {
        if (__builtin_mul_overflow(*nodes, sizes[axis], nodes) || *nodes > PR_MAX_CELLS)
            return PR_FAIL(error, PR_BAD_INPUT, "a grid of %zu by %zu by %zu nodes is past the limit of %d", sizes[0],
                           sizes[1], sizes[2], PR_MAX_CELLS);
        *cells *= sizes[axis] - (sizes[axis] > 1);
    }
    return PR_OK;
}

pr_status pr_builder_add_grid_nodes(pr_dataset_builder *builder, const size_t sizes[3], const pr_grid_frame *frame)
{
    size_t nodes, cells;
    PR_TRY(pr_grid_counts(sizes, &nodes, &cells, builder->error));
    PR_TRY(pr_builder_afford(builder, nodes, sizeof(pr_vec3) + sizeof(pr_cell) + 4 * sizeof(uint32_t)));
    PR_TRY(pr_builder_spend(builder, nodes, sizeof(pr_vec3)));
    if (!PR_RESERVE(&builder->nodes, builder->nodes.count + nodes))
        return PR_FAIL_MEMORY(builder->error);
    for (size_t node = 0; node < nodes; node++) {
        pr_vec3 position = frame->origin;
        for (size_t axis = 0, rest = node; axis < 3; rest /= sizes[axis++]) {
            const size_t i = rest % sizes[axis];
            position =
                pr_add_scaled(position, frame->axes[axis], frame->ticks[axis] ? frame->ticks[axis][i] : (double)i);
        }
        PR_TRY(pr_builder_add_node(builder, position));
    }
    return PR_OK;
}

/* Each axis that the grid has doubles the corners. */
int pr_grid_corners(const size_t sizes[3], size_t first_node, size_t index, uint32_t corners[8])
{
    int count = 1;
    corners[0] = (uint32_t)first_node;
    for (size_t axis = 0, stride = 1; axis < 3; stride *= sizes[axis++]) {
        if (sizes[axis] < 2)
            continue;
        for (int i = 0; i < count; i++) {
            corners[i] += (uint32_t)(index % (sizes[axis] - 1) * stride);
            corners[count == 2 ? 3 - i : count + i] = corners[i] + (uint32_t)stride;
        }
        index /= sizes[axis] - 1;
        count *= 2;
    }
    return count;
}

pr_status pr_builder_add_grid_cell(pr_dataset_builder *builder, const size_t sizes[3], size_t first_node, size_t index,
                                   pr_cell cell)
{
    uint32_t corners[8];
    const int count = pr_grid_corners(sizes, first_node, index, corners);
    if (count < 4)
        return pr_builder_add_polyline(builder, pr_line_like(cell), corners, (size_t)count);
    return pr_builder_add_first_order_cell(builder, count == 4 ? PR_SHAPE_QUAD : PR_SHAPE_HEXAHEDRON, cell, corners);
}
