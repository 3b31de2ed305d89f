#include "scene/dataset/flatness.h"

/* From the first node to the one that is furthest from it, once the part along the unit vector `ignored` is left out.
 */
static pr_vec3 longest_offset(const pr_cell_set *set, pr_vec3 first, pr_vec3 ignored)
{
    pr_vec3 longest = {0};
    for (size_t i = 0; i < set->connectivity.count; i++) {
        if (set->connectivity.items[i] == PR_NO_INDEX)
            continue;
        const pr_vec3 offset = pr_sub(set->nodes.items[set->connectivity.items[i]], first);
        const pr_vec3 rest = pr_add_scaled(offset, ignored, -pr_dot(offset, ignored));
        longest = pr_dot(rest, rest) > pr_dot(longest, longest) ? rest : longest;
    }
    return longest;
}

bool pr_find_common_plane(const pr_cell_set *set, double precision, pr_vec3 *normal)
{
    if (set->cells.count == 0 || pr_has_volume_cells(set))
        return false;
    const pr_vec3 first = set->nodes.items[pr_nodes_of(set, 0)[0]], along = longest_offset(set, first, pr_vec(0, 0, 0));
    const pr_vec3 across = longest_offset(set, first, pr_normalize(along));
    const pr_vec3 found = pr_normalize(pr_cross(pr_normalize(along), pr_normalize(across)));
    const double most = pr_max_norm(found), size = pr_length(along);
    *normal = pr_scale(found, found.z == most || found.y == most || found.x == most ? 1 : -1);
    const double tolerance = 1e-10 * size + 16 * pr_max(precision, 1e-16) * (size + pr_max_norm(first));
    for (size_t i = 0; i < set->connectivity.count; i++) {
        const uint32_t node = set->connectivity.items[i];
        if (node != PR_NO_INDEX && fabs(pr_dot(found, pr_sub(set->nodes.items[node], first))) > tolerance)
            return false;
    }
    return most > 0;
}
