/* The grooves of brushed metal. They run round an axis, as a lathe leaves them, so they don't depend on how the
 * surface is divided into patches. */
#pragma once

#include "lib/base/transform.h"
#include "lib/kernel/geometry/geometry.h"
#include "renderer/transport/vertex.h"

/* At unit length, and at right angles to the shading normal. A face that looks along the axis has circles round the
 * middle of the object. */
static inline pr_vec3 pr_groove_direction(const pr_prepared_scene *prepared, uint32_t object, const pr_vertex *vertex)
{
    const double least_sine = 1e-4;
    const pr_transform *transform = &prepared->scene->objects.items[object].transform;
    const pr_vec3 axis = pr_transform_normal(transform, prepared->scene->materials.items[vertex->material].brush_axis);
    pr_vec3 along = pr_cross(axis, vertex->finish->has_bumps ? vertex->facing : vertex->normal);
    if (pr_dot(along, along) < least_sine * least_sine) {
        const pr_vec3 middle =
            pr_transform_point(transform, pr_box_centre(pr_object_patches(prepared->geometry, object)->hull));
        along = pr_cross(axis, pr_sub(vertex->point.position, middle));
    }
    along = pr_normalize(pr_add_scaled(along, vertex->normal, -pr_dot(along, vertex->normal)));
    return pr_dot(along, along) > 0.5 ? along : pr_axes_about(vertex->normal).x;
}
