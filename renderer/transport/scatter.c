/* Carrying a path through a surface or back from it.
 *
 * A path keeps a list of the glasses that it is in: it leaves one that is on the list, and enters any other. So the
 * way that patches are wound doesn't matter, and one glass may lie within another. */
#include "renderer/transport/shading.h"

static double innermost_ior(const pr_prepared_scene *prepared, const pr_path *path)
{
    return path->glass_count > 0 ? prepared->finishes[path->glasses[path->glass_count - 1]].ior : 1;
}

static void cross_glass(pr_path *path, uint32_t material)
{
    uint8_t kept = 0;
    for (uint8_t i = 0; i < path->glass_count; i++)
        if (path->glasses[i] != material)
            path->glasses[kept++] = path->glasses[i];
    if (kept == path->glass_count && kept < PR_MAX_NESTING)
        path->glasses[kept++] = material;
    path->glass_count = kept;
}

pr_bsdf pr_path_bsdf(const pr_wavefront *wave, const pr_path *path, const pr_vertex *vertex, const pr_ray *ray)
{
    double eta = 1;
    if (vertex->finish->kind == PR_GLASS) {
        pr_path beyond = *path;
        cross_glass(&beyond, vertex->material);
        eta = innermost_ior(wave->renderer->prepared, &beyond) / innermost_ior(wave->renderer->prepared, path);
    }
    return pr_bsdf_make(vertex->finish, vertex->color, pr_to_local(&vertex->frame, pr_scale(ray->direction, -1)), eta);
}

/* A shading normal may send a ray to the wrong side of the true surface. In glass that would leak, so the direction is
 * mirrored back across it. */
static pr_ray leave_glass(const pr_vertex *vertex, pr_vec3 direction, bool crosses)
{
    const double rise = pr_dot(direction, vertex->facing);
    if ((rise < 0) != crosses)
        direction = pr_add_scaled(direction, vertex->facing, -2 * rise);
    return pr_spawn_ray(&vertex->point, vertex->facing, direction);
}

bool pr_path_scatter(pr_path *path, const pr_vertex *vertex, const pr_bsdf *bsdf, pr_ray *ray)
{
    const pr_scattering scattering = pr_bsdf_sample(bsdf, path->material_sample);
    path->throughput = pr_color_multiply(path->throughput, scattering.weight);
    path->density = (float)scattering.density;
    if (!(pr_color_max(path->throughput) > 0))
        return false;
    const bool crosses = scattering.in.z < 0;
    if (scattering.density > 0)
        path->sight = PR_SIGHT_SCATTERED;
    else if (path->sight != PR_SIGHT_SCATTERED)
        path->sight = crosses ? PR_SIGHT_DIRECT : PR_SIGHT_MIRRORED;
    const pr_vec3 direction = pr_to_world(&vertex->frame, scattering.in);
    if (vertex->finish->kind != PR_GLASS) {
        *ray = pr_vertex_reflect(vertex, direction);
        return true;
    }
    if (crosses)
        cross_glass(path, vertex->material);
    *ray = leave_glass(vertex, direction, crosses);
    return true;
}
