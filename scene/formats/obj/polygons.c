#include "scene/formats/obj/polygons.h"

#include "scene/formats/obj/curve.h"

pr_status pr_polygon_add_corner(pr_polygons *polygons, uint32_t node, const pr_corner *corner)
{
    polygons->textured |= corner->textured;
    return PR_PUSH(&polygons->nodes, node) && PR_PUSH(&polygons->corners, *corner)
               ? PR_OK
               : PR_FAIL_MEMORY(polygons->builder->error);
}

static pr_region texture_map(const pr_corner *a, const pr_corner *b, const pr_corner *c)
{
    if (!a->textured || !b->textured || !c->textured)
        return PR_WHOLE_REGION;
    const pr_uv origin = a->texture;
    return (pr_region){
        origin, {b->texture.u - origin.u, b->texture.v - origin.v}, {c->texture.u - origin.u, c->texture.v - origin.v}};
}

static pr_status add_triangle(pr_polygons *polygons, pr_cell cell, const pr_polygon_part *part)
{
    pr_dataset_builder *builder = polygons->builder;
    uint32_t nodes[6] = {0, 0, 0, PR_NO_INDEX, PR_NO_INDEX, PR_NO_INDEX};
    const pr_corner *corners[3];
    pr_color colors[3];
    bool colored = true;
    for (int i = 0; i < 3; i++) {
        nodes[i] = polygons->nodes.items[part->corners[i]];
        corners[i] = &polygons->corners.items[part->corners[i]];
        colors[i] = corners[i]->color;
        colored &= corners[i]->colored;
        if (!PR_PUSH(&builder->dataset->normals, corners[i]->normal))
            return PR_FAIL_MEMORY(builder->error);
    }
    if (!PR_PUSH(&builder->dataset->texture, texture_map(corners[0], corners[1], corners[2])) ||
        (colored && !pr_color_corners(builder->dataset, builder->cells.count, colors)))
        return PR_FAIL_MEMORY(builder->error);
    cell.inner_edges = part->inner_edges;
    return pr_builder_add_cell(builder, cell, nodes);
}

pr_status pr_polygon_end(pr_polygons *polygons, pr_cell cell)
{
    static const pr_element triangle = {.shape = PR_SHAPE_TRIANGLE, .degree = 2, .node_count = 6};
    PR_TRY(pr_builder_type(polygons->builder, &triangle, &cell.type));
    PR_TRY(pr_polygon_split(polygons->builder, polygons->nodes.items, polygons->nodes.count, &polygons->parts));
    for (size_t i = 0; i < polygons->parts.count; i++)
        PR_TRY(add_triangle(polygons, cell, &polygons->parts.items[i]));
    return PR_OK;
}

pr_status pr_polygons_finish(pr_polygons *polygons, bool bends)
{
    pr_dataset_builder *builder = polygons->builder;
    builder->dataset->faces_as_given = true;
    if (!polygons->textured)
        builder->dataset->texture.count = 0;
    return builder->cells.count > 0 ? pr_curve_triangles(builder, bends) : PR_OK;
}

void pr_polygons_free(pr_polygons *polygons)
{
    free(polygons->nodes.items);
    free(polygons->corners.items);
    free(polygons->parts.items);
}
