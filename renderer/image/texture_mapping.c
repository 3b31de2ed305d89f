#include "renderer/image/texture_mapping.h"

#include "lib/base/box.h"
#include "scene/dataset/file_appearance.h"
#include "scene/skin/trims.h"

static pr_vec3 position_of(pr_mesh_point at)
{
    return at.patch == PR_NO_INDEX ? at.position : pr_mesh_position(at.mesh, at.patch, at.u, at.v);
}

static pr_uv own_coordinates(pr_mesh_point at)
{
    if (at.patch == PR_NO_INDEX)
        return (pr_uv){at.u, at.v};
    if (pr_patch_is_trimmed(at.mesh, at.patch))
        return pr_trimmed_texture(at.mesh, at.patch, (pr_uv){at.u, at.v});
    return pr_mesh_texture(at.mesh, at.patch, at.u, at.v);
}

static int compare_faces(const void *face, const void *wrap)
{
    const uint32_t a = *(const uint32_t *)face, b = ((const pr_face_wrap *)wrap)->face;
    return (a > b) - (a < b);
}

static const pr_face_wrap *find_wrap(pr_mesh_point at)
{
    const pr_file_appearance *appearance = at.mesh->dataset.appearance;
    if (!appearance || appearance->wraps.count == 0 || at.patch == PR_NO_INDEX ||
        pr_patch_is_trimmed(at.mesh, at.patch))
        return NULL;
    return bsearch(&at.mesh->origins[at.patch].face_number, appearance->wraps.items, appearance->wraps.count,
                   sizeof(pr_face_wrap), compare_faces);
}

/* A rational quarter circle is at the angle 2 atan(tan(pi / 8) (2 u - 1)) from its middle. */
static pr_uv turned_coordinates(const pr_face_wrap *wrap, pr_uv at)
{
    const double tangent = 0.41421356237309505, place = pr_clamp(at.v, 0, 1) * PR_WRAP_STEPS;
    const int step = (int)pr_min(place, PR_WRAP_STEPS - 1);
    const float *along = &wrap->turned.along[step];
    return (pr_uv){wrap->turned.middle + atan(tangent * (2 * at.u - 1)) / PR_PI,
                   along[0] + (place - step) * (along[1] - along[0])};
}

static pr_uv wrapped_coordinates(const pr_texture *texture, pr_mesh_point at)
{
    const pr_face_wrap *wrap = find_wrap(at);
    if (!wrap)
        return own_coordinates(at);
    if (wrap->kind == PR_WRAP_LID && texture->tilings[0] == PR_TILE_CLEAR) /* an image that shows once is on the side */
        return (pr_uv){(2 - texture->offset.x) / texture->scale.x, 0};
    if (wrap->kind == PR_WRAP_FLAT || wrap->kind == PR_WRAP_LID) {
        const pr_vec3 offset = pr_sub(position_of(at), wrap->flat.centre);
        return (pr_uv){0.5 + pr_dot(offset, wrap->flat.across), 0.5 + pr_dot(offset, wrap->flat.up)};
    }
    if (wrap->kind == PR_WRAP_TURNED)
        return turned_coordinates(wrap, pr_mesh_face_uv(at.mesh, at.patch, (pr_uv){at.u, at.v}));
    const pr_chart chart = pr_mesh_chart(at.mesh, at.patch);
    const pr_uv own = pr_chart_parameters(&chart, (pr_uv){at.u, at.v}), start = wrap->spline.start;
    return (pr_uv){(own.u - start.u) / (wrap->spline.end.u - start.u),
                   (own.v - start.v) / (wrap->spline.end.v - start.v)};
}

/* From 0 to 1 across a box of that size along `direction`, for an offset from its centre. */
static double share_along(pr_vec3 direction, pr_vec3 offset, pr_vec3 size)
{
    const double width = fabs(direction.x) * size.x + fabs(direction.y) * size.y + fabs(direction.z) * size.z;
    return width > 0 ? 0.5 + pr_dot(direction, offset) / width : 0.5;
}

/* Seen from the tip of the axis, z is upward or, if that is the axis, y. The middle of an image that goes round the
 * axis faces downward in that view. */
static pr_uv projected_coordinates(const pr_texture *texture, pr_mesh_point at)
{
    const pr_box box = at.mesh->hull;
    const pr_vec3 axis = texture->axis, level = pr_vec(-axis.y, axis.x, 0);
    const pr_vec3 across = pr_max_norm(level) > 1e-9 ? pr_normalize(level) : pr_vec(axis.z, 0, 0);
    const pr_vec3 up = pr_cross(axis, across);
    const pr_vec3 offset = pr_sub(position_of(at), pr_box_centre(box)), size = pr_sub(box.max, box.min);
    if (texture->mapping == PR_MAP_PLANAR)
        return (pr_uv){share_along(across, offset, size), share_along(up, offset, size)};
    const double x = pr_dot(offset, across), y = pr_dot(offset, up), u = 0.5 + atan2(x, -y) / (2 * PR_PI);
    if (texture->mapping == PR_MAP_CYLINDRICAL)
        return (pr_uv){u, share_along(axis, offset, size)};
    return (pr_uv){u, 0.5 + atan2(pr_dot(offset, axis), hypot(x, y)) / PR_PI};
}

static pr_vec3 unscaled_coordinates(const pr_texture *texture, pr_mesh_point at)
{
    if (texture->mapping == PR_MAP_SPACE)
        return position_of(at);
    const pr_uv uv = texture->mapping == PR_MAP_UV     ? own_coordinates(at)
                     : texture->mapping == PR_MAP_WRAP ? wrapped_coordinates(texture, at)
                                                       : projected_coordinates(texture, at);
    return pr_vec(uv.u, uv.v, 0);
}

static pr_vec3 scaled(const pr_texture *texture, pr_vec3 place)
{
    return pr_vec(place.x * texture->scale.x, place.y * texture->scale.y, place.z * texture->scale.z);
}

pr_vec3 pr_texture_coordinates(const pr_texture *texture, pr_mesh_point at)
{
    return pr_add(scaled(texture, unscaled_coordinates(texture, at)), texture->offset);
}

/* A step may cross the seam, where an angle jumps by a whole turn. */
static pr_vec3 slope_toward(const pr_texture *texture, pr_vec3 here, pr_mesh_point there, double step)
{
    pr_vec3 change = pr_sub(unscaled_coordinates(texture, there), here);
    if (texture->mapping == PR_MAP_CYLINDRICAL || texture->mapping == PR_MAP_SPHERICAL)
        change.x -= round(change.x);
    return pr_scale(scaled(texture, change), 1 / step);
}

pr_jet pr_texture_jet(const pr_texture *texture, pr_mesh_point at)
{
    const double step_u = copysign(1e-4, 0.3 - at.u), step_v = copysign(1e-4, 0.3 - at.v);
    const pr_vec3 here = unscaled_coordinates(texture, at);
    pr_mesh_point along_u = at, along_v = at;
    along_u.u += step_u;
    along_v.v += step_v;
    return (pr_jet){pr_add(scaled(texture, here), texture->offset), slope_toward(texture, here, along_u, step_u),
                    slope_toward(texture, here, along_v, step_v)};
}
