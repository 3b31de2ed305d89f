/* A world's nodes and cells, as the arrays that pr_world_from_cells takes. */
#include "lib/base/transform.h"
#include "renderer/api/world.h"
#include "scene/formats/vtk/types.h"

typedef PR_ARRAY(int64_t) number_array;

/* The caller's pointer is to the first member. */
typedef struct {
    pr_cell_arrays view;
    pr_field_array elements;
    pr_cell_group reduced;
    pr_node_array nodes;
    PR_ARRAY(uint8_t) types;
    number_array offsets, connectivity, reduced_cells;
    PR_ARRAY(double) numbers;
} owned_arrays;

/* A type of VTK's, with the place among a cell's own nodes of each of its nodes. */
typedef struct {
    uint8_t type; /* 0 if there is none */
    int count;
    int16_t places[PR_MAX_CELL_NODES];
} vtk_form;

static bool match_nodes(const pr_cell_type *own, const pr_cell_type *vtk, vtk_form *form)
{
    for (form->count = 0; form->count < vtk->element.node_count; form->count++) {
        int16_t place = 0;
        while (place < own->element.node_count &&
               pr_distance(own->node_positions[place], vtk->node_positions[form->count]) > 1e-9)
            place++;
        if (place == own->element.node_count)
            return false;
        form->places[form->count] = place;
    }
    return true;
}

/* The first type that has so many of the cell's nodes. False if memory ran out. */
static bool find_form(const pr_cell_type *own, int node_count, bool bezier, vtk_form *form)
{
    enum { LAST_TYPE = 80 };
    form->type = 0;
    for (uint8_t type = 1; type <= LAST_TYPE && form->type == 0; type++) {
        pr_element element;
        pr_cell_type vtk;
        if (type == PR_VTK_PIXEL || type == PR_VTK_VOXEL ||
            pr_vtk_element(type, (size_t)node_count, (size_t[3]){0}, &element, NULL) != PR_OK ||
            element.shape != own->element.shape || element.node_count != node_count || element.bezier != bezier)
            continue;
        const bool done = pr_cell_type_init(&vtk, &element);
        form->type = done && match_nodes(own, &vtk, form) ? type : 0;
        pr_cell_type_free(&vtk);
        if (!done)
            return false;
    }
    return true;
}

static bool end_cell(owned_arrays *made, uint8_t type, const pr_cell *cell)
{
    return PR_PUSH(&made->types, type) && PR_PUSH(&made->offsets, (int64_t)made->connectivity.count) &&
           PR_PUSH(&made->numbers, (double)cell->number);
}

/* `forms` are the whole one, and that of the corners. */
static bool add_cell(owned_arrays *made, const pr_cell_set *set, uint32_t cell, const vtk_form forms[2])
{
    const uint32_t *nodes = pr_nodes_of(set, cell);
    bool is_whole = forms[0].type != 0 && !set->cells.items[cell].rational;
    for (int i = 0; is_whole && i < forms[0].count; i++)
        is_whole = nodes[i] != PR_NO_INDEX;
    const vtk_form *form = &forms[!is_whole];
    bool done = is_whole || PR_PUSH(&made->reduced_cells, (int64_t)made->types.count);
    for (int i = 0; done && i < form->count; i++)
        done = PR_PUSH(&made->connectivity, (int64_t)(made->nodes.count + nodes[form->places[i]]));
    return done && end_cell(made, form->type, &set->cells.items[cell]);
}

/* A line element has its nodes along one edge of its first part. VTK lists the ends first. */
static bool add_line(owned_arrays *made, const pr_cell_set *set, uint32_t part)
{
    enum { LINE = 3, QUADRATIC_EDGE = 21, LAGRANGE_CURVE = 68 };
    const pr_cell_type *type = pr_type_of(set, part);
    int64_t along[PR_MAX_CELL_DEGREE + 1] = {0};
    int degree = 1;
    for (int node = 0; node < type->element.node_count; node++) {
        const int place = pr_part_lattice_point(type, node).at[2];
        along[place] = (int64_t)(made->nodes.count + pr_nodes_of(set, part)[node]);
        degree = place > degree ? place : degree;
    }
    return PR_PUSH(&made->connectivity, along[0]) && PR_PUSH(&made->connectivity, along[degree]) &&
           PR_APPEND(&made->connectivity, along + 1, (size_t)degree - 1) &&
           end_cell(made,
                    degree == 1   ? LINE
                    : degree == 2 ? QUADRATIC_EDGE
                                  : LAGRANGE_CURVE,
                    &set->cells.items[part]);
}

static bool add_object(owned_arrays *made, const pr_dataset *dataset, const pr_transform *transform)
{
    const pr_cell_set file_cells = pr_file_cells(dataset), *set = &file_cells;
    vtk_form *forms = pr_allocate(set->types.count, 2 * sizeof *forms);
    bool done = forms != NULL;
    for (size_t i = 0; done && i < set->types.count; i++) {
        const pr_cell_type *type = &set->types.items[i];
        done = find_form(type, type->element.node_count, type->element.bezier, &forms[2 * i]) &&
               find_form(type, pr_shape_corner_count(type->element.shape), false, &forms[2 * i + 1]);
    }
    for (uint32_t cell = 0; done && cell < set->cells.count; cell++)
        done = add_cell(made, set, cell, &forms[2 * set->cells.items[cell].type]);
    for (size_t i = 0; done && dataset->sweeps && i < dataset->sweeps->beams.count; i++)
        if (dataset->sweeps->beams.items[i].host == PR_NO_INDEX)
            done = add_line(made, set, dataset->sweeps->beams.items[i].first_part);
    for (size_t node = 0; done && node < set->nodes.count; node++)
        done = PR_PUSH(&made->nodes, pr_transform_point(transform, set->nodes.items[node]));
    free(forms);
    return done;
}

pr_status pr_world_cells(const pr_world *world, pr_cell_arrays **cells, pr_error *error)
{
    if (!world || !cells)
        return PR_FAIL(error, PR_BAD_CALL, "cells need a world, and a place for them");
    const pr_scene *scene = world->view->scene;
    owned_arrays *made = pr_allocate_zeroed(1, sizeof *made);
    bool done = made && PR_PUSH(&made->offsets, 0);
    for (uint32_t i = 0; done && i < scene->objects.count; i++)
        done = add_object(made, &pr_scene_mesh(scene, i)->dataset, &scene->objects.items[i].transform);
    *cells = done ? &made->view : NULL;
    if (!done) {
        pr_cell_arrays_destroy(made ? &made->view : NULL);
        return PR_FAIL_MEMORY(error);
    }
    made->elements = (pr_field_array){"element", made->numbers.items, made->numbers.count, 1, NULL};
    made->reduced = (pr_cell_group){"reduced", made->reduced_cells.items, made->reduced_cells.count};
    made->view = (pr_cell_arrays){.size = sizeof made->view,
                                  .nodes = made->nodes.items,
                                  .node_count = made->nodes.count,
                                  .types = made->types.items,
                                  .offsets = made->offsets.items,
                                  .cell_count = made->types.count,
                                  .connectivity = made->connectivity.items,
                                  .connectivity_count = made->connectivity.count,
                                  .cell_fields = &made->elements,
                                  .cell_field_count = 1,
                                  .groups = &made->reduced,
                                  .group_count = made->reduced.cell_count > 0};
    return PR_OK;
}

void pr_cell_arrays_destroy(pr_cell_arrays *cells)
{
    owned_arrays *made = (owned_arrays *)cells;
    if (!made)
        return;
    free(made->nodes.items);
    free(made->types.items);
    free(made->offsets.items);
    free(made->connectivity.items);
    free(made->reduced_cells.items);
    free(made->numbers.items);
    free(made);
}
