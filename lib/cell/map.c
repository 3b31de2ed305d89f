#include "lib/cell/map.h"

pr_cell_jet pr_map_jet(const pr_cell_map *map, pr_vec3 xi)
{
    pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
    pr_basis_weights(map->basis, xi, weights);
    if (map->rational.of_nodes)
        pr_make_rational(map->rational, map->size, weights);
    pr_cell_jet jet = {0};
    for (int i = 0; i < map->size; i++) {
        const double *coefficient = &map->coefficients[i * map->stride];
        const pr_vec3 point = {coefficient[0], coefficient[1], coefficient[2]};
        jet.offset = pr_add_scaled(jet.offset, point, weights[i].value);
        jet.tangents[0] = pr_add_scaled(jet.tangents[0], point, weights[i].slope.x);
        jet.tangents[1] = pr_add_scaled(jet.tangents[1], point, weights[i].slope.y);
        jet.tangents[2] = pr_add_scaled(jet.tangents[2], point, weights[i].slope.z);
    }
    if (pr_shape_dimension(map->basis.shape) == 2)
        jet.tangents[2] = pr_third_tangent(jet.tangents[0], jet.tangents[1]);
    return jet;
}

pr_vec3 pr_map_point(const pr_cell_map *map, pr_vec3 xi)
{
    return pr_add(map->origin, pr_map_jet(map, xi).offset);
}

bool pr_invert_tangents(const pr_vec3 tangents[3], pr_vec3 gradients[3])
{
    for (int i = 0; i < 3; i++)
        gradients[i] = pr_cross(tangents[(i + 1) % 3], tangents[(i + 2) % 3]);
    const double volume = pr_dot(tangents[0], gradients[0]);
    const double rounding = 1e-14 * pr_max_norm(tangents[0]) * pr_max_norm(tangents[1]) * pr_max_norm(tangents[2]);
    const bool regular = fabs(volume) > pr_max(rounding, 1e-305);
    for (int i = 0; i < 3; i++)
        gradients[i] = pr_scale(gradients[i], regular ? 1 / volume : 0);
    return regular;
}
