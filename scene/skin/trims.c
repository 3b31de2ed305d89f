#include "scene/skin/trims.h"

#include "lib/kernel/geometry/geometry.h"

static void narrow_axis(pr_chart_axis *axis, double origin, double scale)
{
    axis->start += axis->rate * origin;
    axis->rate *= scale;
}

pr_chart pr_mesh_chart(const pr_mesh *mesh, size_t patch)
{
    pr_chart chart = pr_cell_chart(mesh, patch);
    if (mesh->true_faces.stand_ins) {
        const pr_stand_in *part = &mesh->true_faces.stand_ins[patch];
        narrow_axis(&chart.axes[0], part->origin.u, part->scale.u);
        narrow_axis(&chart.axes[1], part->origin.v, part->scale.v);
    }
    return chart;
}

bool pr_trims_keep(const pr_mesh *mesh, size_t patch, pr_uv at)
{
    if (!pr_patch_is_trimmed(mesh, patch))
        return true;
    const pr_chart chart = pr_mesh_chart(mesh, patch);
    return pr_side_of_trim(&mesh->dataset.trims, chart.trim, pr_chart_parameters(&chart, at)) != PR_OUTSIDE_TRIM;
}

pr_uv pr_trimmed_texture(const pr_mesh *mesh, size_t patch, pr_uv at)
{
    const pr_chart chart = pr_mesh_chart(mesh, patch);
    const pr_box box = mesh->dataset.trims.trims.items[chart.trim].tree.nodes->box;
    const pr_uv own = pr_chart_parameters(&chart, at);
    return (pr_uv){(own.u - box.min.x) / (box.max.x - box.min.x), (own.v - box.min.y) / (box.max.y - box.min.y)};
}

size_t pr_mesh_face_count(const pr_mesh *mesh)
{
    size_t count = 0;
    for (size_t i = 0; i < mesh->patch_count; i++)
        count += i == 0 || mesh->origins[i].face_number != mesh->origins[i - 1].face_number;
    return count;
}

pr_status pr_geometry_add_skin(pr_geometry *geometry, const pr_mesh *mesh, pr_error *error)
{
    PR_TRY(pr_geometry_add_stand_ins(geometry, mesh->patches, mesh->weights, &mesh->true_faces, mesh->patch_count, NULL,
                                     error));
    if (!pr_mesh_is_trimmed(mesh))
        return PR_OK;
    pr_chart *charts = pr_allocate(mesh->patch_count, sizeof *charts);
    if (!charts)
        return PR_FAIL_MEMORY(error);
    for (size_t i = 0; i < mesh->patch_count; i++)
        charts[i] = pr_mesh_chart(mesh, i);
    pr_trim_list trims = mesh->dataset.trims;
    trims.is_closed &= mesh->faces.count == mesh->dataset.cell_set.cells.count; /* none is hidden */
    const pr_status status = pr_geometry_trim_mesh(geometry, &trims, charts, mesh->threads, error);
    free(charts);
    return status;
}
