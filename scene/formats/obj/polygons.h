/* Polygons whose corners have normals, texture coordinates and colours. */
#pragma once

#include "scene/dataset/builder/polygon.h"
#include "scene/dataset/file_appearance.h"

/* What a polygon says of one of its corners, besides the node. */
typedef struct {
    pr_vec3 normal; /* of unit length, or zero */
    pr_uv texture;
    bool textured, colored;
    pr_color color;
} pr_corner;

/* Zeroed but for its builder, it is ready. The builder has no other cells until it has finished. */
typedef struct {
    pr_dataset_builder *builder;
    PR_ARRAY(uint32_t) nodes; /* of the next polygon */
    PR_ARRAY(pr_corner) corners;
    pr_polygon_parts parts;
    bool textured;
} pr_polygons;

static inline void pr_polygon_start(pr_polygons *polygons)
{
    polygons->nodes.count = polygons->corners.count = 0;
}

pr_status pr_polygon_add_corner(pr_polygons *polygons, uint32_t node, const pr_corner *corner);

/* Adds the polygon as triangles, to which `cell` gives the number and the groups. */
pr_status pr_polygon_end(pr_polygons *polygons, pr_cell cell);

/* After the last polygon. Unless it `bends`, the normals only shade. */
pr_status pr_polygons_finish(pr_polygons *polygons, bool bends);

void pr_polygons_free(pr_polygons *polygons);
