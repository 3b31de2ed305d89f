#include "lib/base/transform.h"

/* The sum of the rows, weighted by the components of `v`: the transpose applied to `v`. */
static pr_vec3 combine_rows(const pr_vec3 rows[3], pr_vec3 v)
{
    return pr_add_scaled(pr_add_scaled(pr_scale(rows[0], v.x), rows[1], v.y), rows[2], v.z);
}

/* The cofactor matrix C, for which (M a) x (M b) = C (a x b) and M^-1 = C^T / det M. */
static pr_transform cofactors(const pr_transform *map)
{
    const pr_vec3 *r = map->rows;
    return (pr_transform){{pr_cross(r[1], r[2]), pr_cross(r[2], r[0]), pr_cross(r[0], r[1])}, {0, 0, 0}};
}

pr_vec3 pr_transform_normal(const pr_transform *map, pr_vec3 normal)
{
    const pr_transform cofactor = cofactors(map);
    return pr_normalize(pr_transform_vector(&cofactor, normal));
}

pr_box pr_transform_box(const pr_transform *map, pr_box box)
{
    pr_box image = pr_box_empty();
    if (pr_box_is_empty(box))
        return image;
    for (int corner = 0; corner < 8; corner++) {
        const pr_vec3 p = pr_vec(corner & 1 ? box.max.x : box.min.x, corner & 2 ? box.max.y : box.min.y,
                                 corner & 4 ? box.max.z : box.min.z);
        image = pr_box_include(image, pr_transform_point(map, p));
    }
    return image;
}

pr_transform pr_transform_then(const pr_transform *first, const pr_transform *second)
{
    pr_transform both = {.translation = pr_transform_point(second, first->translation)};
    for (int i = 0; i < 3; i++)
        both.rows[i] = combine_rows(first->rows, second->rows[i]);
    return both;
}

/* Rodrigues: R = c I + s [a]x + (1 - c) a a^T. */
pr_transform pr_transform_rotation(pr_vec3 axis, double degrees)
{
    const pr_vec3 a = pr_normalize(axis);
    const double radians = fmod(degrees, 360) * (PR_PI / 180);
    const bool quarter_turn = fmod(degrees, 90) == 0;
    const double s = quarter_turn ? round(sin(radians)) : sin(radians);
    const double c = quarter_turn ? round(cos(radians)) : cos(radians);
    return (pr_transform){{pr_add_scaled(pr_vec(c, -s * a.z, s * a.y), a, (1 - c) * a.x),
                           pr_add_scaled(pr_vec(s * a.z, c, -s * a.x), a, (1 - c) * a.y),
                           pr_add_scaled(pr_vec(-s * a.y, s * a.x, c), a, (1 - c) * a.z)},
                          {0, 0, 0}};
}

bool pr_transform_invert(const pr_transform *map, pr_transform *inverse)
{
    const double determinant = pr_transform_determinant(map);
    if (!isnormal(determinant))
        return false;
    const pr_transform cofactor = cofactors(map), identity = pr_transform_identity();
    pr_transform result;
    for (int i = 0; i < 3; i++) {
        const pr_vec3 column = pr_transform_vector(&cofactor, identity.rows[i]);
        result.rows[i] = pr_vec(column.x / determinant, column.y / determinant, column.z / determinant);
    }
    result.translation = pr_scale(pr_transform_vector(&result, map->translation), -1);
    *inverse = result;
    /* Every entry of the inverse has entered its translation. */
    return pr_is_finite(result.translation);
}
