/* Cutting the inside of a closed surface into convex parts, whatever its shape. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Its corners turn anticlockwise from outside. */
typedef struct {
    pr_vec3 corners[3];
} pr_triangle;

/* Takes a convex part of the inside: the triangles that bound it. */
typedef pr_status pr_part_sink(void *context, const pr_triangle *triangles, size_t count);

/* `size` is about the diameter of the surface. The work is charged to the builder's allowance. */
pr_status pr_partition(pr_dataset_builder *builder, const pr_triangle *triangles, size_t count, double size,
                       pr_part_sink *sink, void *context);
