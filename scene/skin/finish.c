#include "scene/skin/finish.h"

#include "scene/skin/surface.h"

#include <stdlib.h>

static pr_status find_surface(pr_draft *draft)
{
    if (draft->cells.count == 0)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "holds no surface or volume elements, so there is nothing to draw");
    pr_boundary boundary = {0};
    pr_status status = pr_boundary_find(draft, &boundary);
    if (status == PR_OK && boundary.count == 0)
        status = PR_FAIL(draft->error, PR_BAD_INPUT, "%s, so there is nothing to draw",
                         draft->options->hidden_count > 0 ? "every face is hidden" : "its cells have no boundary");
    if (status == PR_OK)
        status = pr_boundary_inspect(draft, &boundary);
    if (status == PR_OK)
        status = pr_surface_build(draft, &boundary);
    free(boundary.items);
    return status;
}

static bool is_quadratic(const pr_surface *surface)
{
    for (size_t i = 0; i < surface->faces.count; i++)
        if (!pr_basis_is_quadratic(surface->faces.items[i].basis))
            return false;
    return true;
}

pr_status pr_draft_finish(pr_draft *draft)
{
    pr_mesh *mesh = draft->mesh;
    if (draft->overfull_cells > 0)
        PR_TRY(pr_draft_warn(draft, "%zu cells have more nodes than their first-order type; only the corners are used",
                             draft->overfull_cells));
    PR_TRY(find_surface(draft));
    pr_surface *surface = mesh->surface;
    PR_TRY(is_quadratic(surface) ? pr_surface_join_orders(surface, draft->error) : pr_surface_fit(draft));
    mesh->patches = pr_allocate(surface->faces.count, sizeof *mesh->patches);
    if (!mesh->patches)
        return PR_FAIL_MEMORY(draft->error);
    mesh->patch_count = surface->faces.count;
    for (size_t i = 0; i < mesh->patch_count; i++)
        mesh->patches[i] = pr_face_patch(pr_surface_get(surface, i), surface->nodes.items);
    if (mesh->fields.count == 0)
        pr_surface_free(surface);
    return PR_OK;
}
