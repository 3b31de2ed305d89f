#include "renderer/apps/cli/model.h"
#include "scene/dataset/evaluate.h"
#include "scene/dataset/file_appearance.h"
#include "scene/io/path.h"
#include "scene/skin/trims.h"
#include "scene/world/export/export.h"

static pr_status write_scene(const pr_scene *scene, pr_exporter *exporter, const char *path, pr_error *error)
{
    if (scene->solids.count > 0)
        return PR_FAIL(error, PR_UNSUPPORTED, "%s: solids and clipping planes trim patches, so they can't be converted",
                       scene->name);
    for (size_t i = 0; i < scene->meshes.count; i++)
        if (pr_mesh_is_trimmed(scene->meshes.items[i]))
            return PR_FAIL(error, PR_UNSUPPORTED, "%s: its faces are trimmed, and neither output can hold trims",
                           scene->meshes.items[i]->dataset.name);
    pr_output *output;
    PR_TRY(pr_output_open(path, &output, error));
    const pr_status status = exporter(scene, output, error);
    if (status == PR_OK)
        return pr_output_commit(output, error);
    pr_output_discard(output);
    return status;
}

static bool is_past_quadratic(const pr_mesh *mesh, const pr_field *field)
{
    const bool varies = field->values && field->location != PR_FIELD_CELL;
    for (size_t patch = 0; varies && patch < mesh->patch_count; patch++) {
        const pr_basis basis = pr_field_basis(&mesh->dataset.cell_set, field, mesh->origins[patch].cell);
        if (basis.degrees[0] > 2 || basis.degrees[1] > 2 || basis.degrees[2] > 2)
            return true;
    }
    return false;
}

static void warn_of_resampling(const pr_scene *scene)
{
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_mesh *mesh = scene->meshes.items[i];
        for (size_t k = 0; k < mesh->dataset.fields.count; k++)
            if (is_past_quadratic(mesh, &mesh->dataset.fields.items[k]))
                pr_warn("%s: the field \"%s\" is of an order above 2, and is resampled as a quadratic on each patch",
                        scene->name, mesh->dataset.fields.items[k].name);
    }
}

static pr_status run(const pr_call *call, pr_model *model, pr_error *error)
{
    const char *path = call->output;
    const bool json = pr_path_is_standard(path) || pr_path_has_extension(path, ".json");
    if (!json && !pr_path_has_extension(path, ".vtu"))
        return PR_FAIL(error, PR_BAD_CALL, "the output '%s' must end in .json or .vtu", path);
    PR_TRY(pr_output_check(path, error));
    PR_TRY(pr_model_read(call, call->operands[0], model, error));
    for (size_t i = 0; i < model->scene->meshes.count; i++) {
        const pr_file_appearance *appearance = model->scene->meshes.items[i]->dataset.appearance;
        if (appearance && appearance->materials.count + appearance->corner_colors.count > 0) {
            pr_warn("%s: the colours and materials of its files are not written", model->scene->name);
            break;
        }
    }
    if (json)
        return write_scene(model->scene, pr_export_json, path, error);
    PR_TRY(pr_model_read_fields(model, model->scene, true, error));
    PR_TRY(write_scene(model->scene, pr_export_vtu, path, error));
    warn_of_resampling(model->scene);
    return PR_OK;
}

static const pr_option options[] = {
    {PR_OUTPUT_OPTION("OUT", "write to OUT.json or OUT.vtu; by default, JSON to standard output")}, {0}};

const pr_command pr_command_convert = {
    .name = "convert",
    .operands = "INPUT",
    .summary = "Write the patches as a scene file or for VTK",
    .description =
        "Writes every patch exactly, in world coordinates. A .json file is a scene of bare patches. A .vtu file\n"
        "holds Bezier cells and the fields, for VTK 9 and ParaView. Faces past degree 2 are written as patches\n"
        "that are fitted to --tolerance.\n",
    .options = options,
    .shared_options = PR_LOAD_OPTIONS | PR_SHAPE_OPTIONS | PR_THREAD_OPTIONS,
    .fit_use = PR_FIT_TO_WRITE,
    .run = run,
};
