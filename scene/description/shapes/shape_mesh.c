/* This stands apart so that the geometry library's tests can link the shapes alone. */
#include "scene/dataset/file_appearance.h"
#include "scene/description/shapes/shapes.h"

pr_status pr_mesh_from_shape(const pr_shape_faces *faces, const pr_mesh_options *options, pr_mesh **mesh,
                             pr_error *error)
{
    PR_TRY(pr_mesh_from_faces(&faces->list, options, mesh, error));
    pr_file_appearance *appearance = pr_appearance_of(&(*mesh)->dataset);
    if (appearance && PR_APPEND(&appearance->wraps, faces->wraps.items, faces->wraps.count))
        return PR_OK;
    pr_mesh_free(*mesh);
    *mesh = NULL;
    return PR_FAIL_MEMORY(error);
}
