#include "scene/dataset/sweeps.h"

#include "lib/cell/net.h"

void pr_sweeps_free(pr_sweeps *sweeps)
{
    free(sweeps->profiles.items);
    free(sweeps->shells.items);
    free(sweeps->beams.items);
    free(sweeps->beam_of_line.items);
    pr_strings_free(&sweeps->warnings);
    *sweeps = (pr_sweeps){0};
}

const pr_beam *pr_beam_of_part(const pr_sweeps *sweeps, uint32_t cell)
{
    size_t after = 0;
    for (size_t end = sweeps->beams.count; after < end;) {
        const size_t middle = (after + end) / 2;
        if (sweeps->beams.items[middle].first_part <= cell)
            after = middle + 1;
        else
            end = middle;
    }
    return after > 0 ? &sweeps->beams.items[after - 1] : NULL;
}

pr_lattice_point pr_part_lattice_point(const pr_cell_type *type, int node)
{
    pr_lattice_point point;
    for (int axis = 0; axis < 3; axis++)
        point.at[axis] =
            (int)(pr_component(type->node_positions[node], axis) * type->shape_functions.basis.degrees[axis] + 0.5);
    return point;
}

bool pr_find_control_matrix(int degree, pr_control_matrix matrix)
{
    pr_net_layout layout;
    const bool done = pr_net_layout_init(&layout, (pr_basis){PR_SHAPE_QUAD, {(uint8_t)degree, 1, 0}, false});
    for (int j = 0; j <= degree && done; j++) {
        double values[PR_MAX_CELL_DEGREE + 1][2] = {{0}};
        values[j][0] = 1;
        pr_convert_to_controls(&layout, values[0], 1);
        for (int i = 0; i <= degree; i++)
            matrix[i][j] = i == 0 || i == degree ? i == j : values[i][0];
    }
    pr_net_layout_free(&layout);
    return done;
}
