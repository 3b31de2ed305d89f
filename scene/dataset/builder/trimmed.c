#include "scene/dataset/builder/trimmed.h"

#include "lib/trim/joints.h"

pr_status pr_builder_chart_cell(pr_dataset_builder *builder, const pr_chart *chart)
{
    pr_dataset *dataset = builder->dataset;
    if (!PR_RESERVE(&dataset->charts, builder->cells.count))
        return PR_FAIL_MEMORY(builder->error);
    while (dataset->charts.count < builder->cells.count)
        dataset->charts.items[dataset->charts.count++] = PR_PLAIN_CHART;
    dataset->charts.items[builder->cells.count - 1] = *chart;
    return PR_OK;
}

pr_status pr_builder_add_trimmed_face(pr_dataset_builder *builder, pr_cell cell, const pr_face *quad,
                                      const pr_chart *chart)
{
    PR_TRY(pr_check_face(quad, builder->error));
    const pr_element element = {.shape = PR_SHAPE_QUAD,
                                .degree = quad->degree_u,
                                .degree_v = quad->degree_v,
                                .node_count = pr_face_point_count(quad),
                                .order = PR_ORDER_GRID,
                                .bezier = true};
    uint32_t nodes[PR_MAX_FACE_POINTS];
    for (int i = 0; i < element.node_count; i++) {
        nodes[i] = (uint32_t)builder->nodes.count;
        PR_TRY(pr_builder_add_node(builder, quad->points[i]));
    }
    builder->dataset->faces_as_given = builder->dataset->made_curves = true;
    PR_TRY(pr_builder_type(builder, &element, &cell.type));
    PR_TRY(pr_builder_add_cell(builder, cell, nodes));
    if (quad->weights)
        PR_TRY(pr_builder_weigh_cell(builder, quad->weights));
    return pr_builder_chart_cell(builder, chart);
}

static void load_quad(const void *context, size_t quad, pr_face_net *net)
{
    const pr_dataset_builder *builder = context;
    const pr_cell *cell = &builder->cells.items[quad];
    const pr_element *element = &pr_builder_cell_type(builder, cell)->element;
    pr_face_net_init(net, PR_QUAD, element->degree, element->degree_v, cell->rational);
    for (int i = 0; i < element->node_count; i++) {
        const size_t place = cell->first + (size_t)i;
        pr_face_net_set(net, i,
                        (pr_control){builder->nodes.items[builder->connectivity.items[place]],
                                     cell->rational ? builder->weights.items[place] : 1});
    }
}

pr_status pr_builder_join_trims(pr_dataset_builder *builder)
{
    const pr_trimmed_quads quads = {builder->cells.count, builder->dataset->charts.items, load_quad, builder};
    return pr_join_trims(&builder->dataset->trims, &quads) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}
