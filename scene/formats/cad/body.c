#include "scene/formats/cad/body.h"

#include "scene/dataset/builder/trimmed.h"

static pr_status join_group(pr_dataset_builder *builder, const char *name, uint32_t *groups)
{
    uint32_t group;
    PR_TRY(pr_builder_group(builder, pr_span_of(name), &group));
    return pr_builder_join(builder, groups, group);
}

/* Sets the number and the groups of the face's cells. */
static pr_status begin_face(pr_dataset_builder *builder, const pr_cad_record *record, uint32_t groups, pr_cell *cell)
{
    *cell = (pr_cell){.number = record->face.number, .groups = groups};
    if (record->face.color != PR_CAD_NO_COLOR) {
        const pr_color_name name = pr_cad_color_name(record->face.color);
        PR_TRY(join_group(builder, name.text, &cell->groups));
    }
    return pr_begin_trim(&builder->dataset->trims) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

static pr_status add_curve(pr_dataset_builder *builder, const pr_cad_record *record)
{
    pr_trim_list *trims = &builder->dataset->trims;
    pr_face_curve curve = {.degree = (int)(record->size / sizeof(pr_control)) - 1};
    memcpy(curve.controls, pr_cad_data(record), (size_t)(curve.degree + 1) * sizeof(pr_control));
    const pr_uv margin = {record->curve.margins[0], record->curve.margins[1]};
    const pr_edge_role role = record->curve.is_repeated ? PR_REPEATED_EDGE : PR_EDGE;
    const bool is_added = pr_add_trim_curve(trims, &curve, margin, record->curve.is_edge ? role : PR_NO_EDGE) &&
                          (!record->curve.ends_loop || pr_end_trim_loop(trims, record->curve.is_hole));
    return is_added ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

static pr_status add_patch(pr_dataset_builder *builder, const pr_cad_record *record, pr_cell cell)
{
    const pr_control *controls = (const void *)pr_cad_data(record);
    pr_face_net net;
    pr_face_net_init(&net, PR_QUAD, record->patch.degrees[0], record->patch.degrees[1], false);
    for (int i = 0; i < pr_face_point_count(&net.face); i++) {
        pr_face_net_set(&net, i, controls[i]);
        if (controls[i].weight != controls[0].weight)
            net.face.weights = net.weights;
    }
    pr_chart chart = {.trim = (uint32_t)builder->dataset->trims.trims.count - 1};
    for (int k = 0; k < 2; k++) {
        const pr_cad_axis *axis = &record->patch.axes[k];
        chart.axes[k] = (pr_chart_axis){axis->middle, axis->start, axis->rate, axis->is_angle};
    }
    cell.row = (uint32_t)builder->cells.count;
    return pr_builder_add_trimmed_face(builder, cell, &net.face, &chart);
}

static pr_status add_body(pr_dataset_builder *builder, const pr_cad_model *model, const pr_cad_record *body)
{
    pr_trim_list *trims = &builder->dataset->trims;
    trims->tolerance = body->body.tolerance;
    trims->is_closed = body->body.is_closed;
    uint32_t groups = 0;
    for (const char *name = NULL; (name = pr_cad_next_name(body, name));)
        PR_TRY(join_group(builder, name, &groups));
    pr_cell cell = {0};
    for (const pr_cad_record *record = body; pr_cad_is_in_body(record = pr_cad_next_record(model, record));) {
        if (record->kind == PR_CAD_FACE)
            PR_TRY(begin_face(builder, record, groups, &cell));
        else
            PR_TRY(record->kind == PR_CAD_CURVE ? add_curve(builder, record) : add_patch(builder, record, cell));
    }
    return PR_OK;
}

pr_status pr_fill_cad_body(pr_dataset_builder *builder, void *context)
{
    const pr_cad_body *input = context;
    builder->dataset->format = "CAD";
    pr_builder_allow_for(builder, input->model->answer.size);
    return pr_builder_name_file(builder, add_body(builder, input->model, input->model->bodies.items[input->body]));
}
