#include "scene/world/threshold.h"

#include "scene/dataset/expression.h"
#include "scene/description/fields.h"

/* Of the cells that were shown, in all the meshes. */
typedef struct {
    size_t kept, hidden, without_value;
    double least, greatest;
} cell_tally;

/* The parts of a polygon, a polyhedron or a beam follow each other, and stay or go together. */
static uint32_t end_of_parts(const pr_dataset *dataset, uint32_t first)
{
    const pr_cell_set *set = &dataset->cell_set;
    const pr_beam *beam = dataset->sweeps ? pr_beam_of_part(dataset->sweeps, first) : NULL;
    if (beam)
        return beam->first_part + (uint32_t)pr_beam_part_count(dataset->sweeps, beam);
    const pr_cell *cells = set->cells.items;
    uint32_t end = first + 1;
    while (end < set->cells.count && cells[end].inner_edges && cells[end].row == cells[first].row &&
           cells[end].number == cells[first].number)
        end++;
    return end;
}

static double centre_value(const pr_cell_set *set, const pr_quantity *quantity, uint32_t first, uint32_t end)
{
    double mean = 0;
    for (uint32_t cell = first; cell < end; cell++) {
        const pr_shape shape = pr_type_of(set, cell)->element.shape;
        const pr_vec3 centre = shape == PR_SHAPE_PYRAMID ? pr_vec(0.5, 0.5, 0.25) : pr_shape_centre(shape);
        mean += (pr_quantity_at(set, quantity, (pr_cell_point){cell, centre}).value - mean) / (cell - first + 1);
    }
    return mean;
}

/* A surface cell on the face of a volume cell goes with that, so only one that is drawn by itself is judged. */
static void mark_judged(const pr_mesh *mesh, bool *marks)
{
    const pr_cell_set *set = &mesh->dataset.cell_set;
    for (uint32_t cell = 0; cell < set->cells.count; cell++)
        marks[cell] = pr_is_volume_cell(set, cell) || !pr_has_volume_cells(set);
    for (size_t i = 0; i < mesh->patch_count; i++)
        marks[mesh->origins[i].cell] = true;
}

/* Leaves a mark on only those cells that are to be hidden. A value that is constant may be a rounding off an end. */
static void judge_cells(const pr_mesh *mesh, const pr_quantity *quantity, const pr_threshold *threshold, bool *marks,
                        cell_tally *tally)
{
    const pr_cell_set *set = &mesh->dataset.cell_set;
    for (uint32_t first = 0, end; first < set->cells.count; first = end) {
        end = end_of_parts(&mesh->dataset, first);
        if (!marks[first])
            continue;
        const double value = centre_value(set, quantity, first, end), slack = 1e-14 * fabs(value);
        const bool hides = isinf(value) ? value != threshold->low && value != threshold->high
                                        : value + slack < threshold->low || value - slack > threshold->high;
        for (uint32_t cell = first; cell < end; cell++)
            marks[cell] = hides;
        if (!pr_cell_is_shown(mesh, first))
            continue;
        ++*(isnan(value) ? &tally->without_value : hides ? &tally->hidden : &tally->kept);
        tally->least = fmin(tally->least, value);
        tally->greatest = fmax(tally->greatest, value);
    }
}

static pr_status hide_cells(pr_scene *scene, size_t index, const pr_quantity *quantity, cell_tally *tally,
                            pr_error *error)
{
    pr_mesh *whole = scene->meshes.items[index], *rest = NULL;
    bool *marks = pr_allocate(whole->dataset.cell_set.cells.count, sizeof *marks);
    if (!marks)
        return PR_FAIL_MEMORY(error);
    const size_t before = tally->hidden;
    mark_judged(whole, marks);
    judge_cells(whole, quantity, &scene->settings.threshold, marks, tally);
    const pr_status status = tally->hidden > before ? pr_mesh_hide(whole, marks, &rest, error) : PR_OK;
    free(marks);
    if (rest) {
        scene->meshes.items[index] = rest;
        pr_mesh_free(whole);
    }
    return status;
}

pr_status pr_check_copies_agree(const pr_scene *scene, const pr_quantity *quantities, const char *use, pr_error *error)
{
    for (uint32_t i = 0; i < scene->objects.count; i++) {
        const pr_quantity *own = pr_object_quantity(scene, quantities, i);
        if (own->field && !pr_same_values(own, &quantities[scene->objects.items[i].mesh]))
            return PR_FAIL(error, PR_UNSUPPORTED,
                           "the copies of a file share their cells, so %s can't be in a frame that tells the "
                           "copies apart",
                           use);
    }
    return PR_OK;
}

static pr_status warn_of_tally(pr_scene *scene, const cell_tally *tally, pr_error *error)
{
    const char *name = scene->settings.threshold.name;
    if (tally->without_value > 0)
        PR_TRY(pr_scene_warn(scene, &scene->warnings, error, "\"%.100s\" has no value in %zu cells, which are kept",
                             name, tally->without_value));
    if ((tally->kept > 0) == (tally->hidden > 0))
        return PR_OK;
    return pr_scene_warn(scene, &scene->warnings, error,
                         "the threshold hides %s; at the cells' centres, \"%.100s\" runs from %g to %g",
                         tally->kept > 0 ? "nothing" : "every cell", name, tally->least, tally->greatest);
}

pr_status pr_scene_threshold(pr_scene *scene, const pr_threshold *threshold, pr_error *error)
{
    scene->settings.threshold = *threshold;
    if (!threshold->name)
        return PR_OK;
    const char *name = scene->settings.threshold.name = pr_keep_text(&scene->strings, threshold->name);
    if (!name)
        return PR_FAIL_MEMORY(error);
    pr_quantity *quantities = NULL;
    cell_tally tally = {.least = INFINITY, .greatest = -INFINITY};
    pr_status status = pr_scene_quantities(scene, name, "", &quantities, error);
    if (status == PR_OK)
        status = pr_check_copies_agree(scene, quantities, "a threshold", error);
    for (size_t i = 0; i < scene->meshes.count && status == PR_OK; i++)
        if (quantities[i].field)
            status = hide_cells(scene, i, &quantities[i], &tally, error);
    free(quantities);
    PR_TRY(pr_name_place(status, scene->name, error));
    PR_TRY(pr_scene_take_quantity(scene, name, "", &scene->warnings, error));
    return warn_of_tally(scene, &tally, error);
}
