#include "scene/dataset/reading/shared_cells.h"

#include "scene/dataset/coincidence.h"
#include "scene/dataset/match.h"

static void destroy(pr_counted *counted)
{
    pr_dataset_free(&((pr_shared_cells *)counted)->owner);
    free(counted);
}

void pr_release_cells(pr_shared_cells **cells)
{
    pr_counted_release((pr_counted *)*cells);
    *cells = NULL;
}

/* All that goes with the cells, but for the groups. */
static void assign_cells(pr_dataset *to, const pr_dataset *from)
{
    to->cell_set = from->cell_set;
    to->sweeps = from->sweeps;
    to->sets = from->sets;
    to->repeats = from->repeats;
    to->texture = from->texture;
    to->normals = from->normals;
    to->charts = from->charts;
    to->trims = from->trims;
    to->appearance = from->appearance;
    to->faces_as_given = from->faces_as_given;
    to->made_curves = from->made_curves;
    to->precision = from->precision;
}

static void offer_cells(void *dataset, pr_matcher *matcher)
{
    pr_offer_cells(&((const pr_dataset *)dataset)->cell_set, matcher);
}

static bool list_repeats(void *dataset, const pr_match_entry *run, size_t count)
{
    for (size_t i = 1; i < count; i++)
        if (!PR_PUSH(&((pr_dataset *)dataset)->repeats, (pr_repeated_cell){run[0].item, run[i].item}))
            return false;
    return true;
}

/* Gmsh 2.2 writes an element once for each of its physical groups, and its values under any one of its numbers. */
static pr_status merge_repeats(pr_dataset *dataset, pr_error *error)
{
    pr_cell *cells = dataset->cell_set.cells.items;
    if (!dataset->faces_as_given)
        PR_TRY(pr_match(dataset->cell_set.nodes.count, offer_cells, list_repeats, dataset, error));
    for (size_t i = 0; i < dataset->repeats.count; i++) {
        const pr_repeated_cell pair = dataset->repeats.items[i];
        PR_TRY(pr_groups_join_all(&dataset->groups, &cells[pair.kept].groups, cells[pair.repeat].groups,
                                  &dataset->allowance, error));
    }
    return PR_OK;
}

static pr_status take_cells(pr_dataset_builder *builder, pr_dataset *owner)
{
    pr_dataset *dataset = builder->dataset;
    if (!(owner->name = strdup(dataset->name)))
        return PR_FAIL_MEMORY(builder->error);
    assign_cells(owner, dataset);
    assign_cells(dataset, &(pr_dataset){0});
    owner->groups = dataset->groups;
    dataset->groups = (pr_groups){0};
    owner->allowance = dataset->allowance;
    if (owner->precision == 0)
        owner->precision = pr_infer_precision(&builder->nodes);
    builder->dataset = owner;
    const pr_status status = pr_builder_finish_cells(builder);
    builder->dataset = dataset;
    return status == PR_OK ? merge_repeats(owner, builder->error) : status;
}

static bool is_same_mesh(const pr_dataset *a, const pr_dataset *b)
{
    const pr_cell_set first = pr_all_cells(a), second = pr_all_cells(b);
    return pr_same_cells(&first, &second) && pr_same_groups(&a->groups, &b->groups);
}

/* The parts of sweeps are compared with no mesh, and count as one more. */
static pr_status find_coincidence(pr_dataset *dataset, pr_error *error)
{
    PR_TRY(pr_find_coincidence(dataset, error));
    pr_coincidence *coincidence = dataset->cell_set.coincidence;
    if (!coincidence || !dataset->sweeps)
        return PR_OK;
    uint32_t *meshes = realloc(coincidence->mesh_of, dataset->sweeps->with_parts.cells * sizeof *meshes);
    if (!meshes)
        return PR_FAIL_MEMORY(error);
    for (size_t cell = dataset->sweeps->of_file.cells; cell < dataset->sweeps->with_parts.cells; cell++)
        meshes[cell] = (uint32_t)coincidence->meshes.count;
    coincidence->mesh_of = meshes;
    return PR_OK;
}

pr_status pr_share_cells(pr_dataset_builder *builder, pr_shared_cells **latest)
{
    pr_shared_cells *made = pr_allocate_zeroed(1, sizeof *made), *spare = made;
    if (!made)
        return PR_FAIL_MEMORY(builder->error);
    made->counted = (pr_counted){1, destroy};
    pr_status status = take_cells(builder, &made->owner);
    if (status == PR_OK && !(*latest && is_same_mesh(&(*latest)->owner, &made->owner))) {
        status = find_coincidence(&made->owner, builder->error);
        spare = status == PR_OK ? *latest : made;
        *latest = status == PR_OK ? made : *latest;
    }
    pr_release_cells(&spare);
    return status;
}

pr_status pr_lend_cells(pr_shared_cells *cells, pr_dataset *dataset, pr_error *error)
{
    dataset->shared_cells = pr_counted_retain(&cells->counted);
    assign_cells(dataset, &cells->owner);
    PR_TRY(pr_strings_append(&dataset->warnings, &cells->owner.warnings, error));
    return pr_groups_copy(&cells->owner.groups, &dataset->groups, error);
}
