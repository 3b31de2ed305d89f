/* Choosing the portions and the nodes that a question about a field is asked of. */
#pragma once

#include "scene/report/portion.h"

/* The cell whose values a patch shows, and its face or -1 for all of it. False if that is the patch before's too. */
bool pr_face_shown(const pr_mesh *mesh, const pr_quantity *quantity, size_t patch, uint32_t *cell, int *face);

/* Lists the objects that have the quantity, but for copies that have the same values as an earlier one. The caller
 * frees the list. False if memory ran out. */
bool pr_list_distinct_objects(const pr_scene *scene, const pr_quantity *quantities, pr_cell_list *objects);

/* Adds the skin of each of those or, if `inside`, all the cells that it shows. False if memory ran out. */
bool pr_select_shown(const pr_quantity *quantities, bool inside, pr_portions *portions);

/* A node of an object's dataset, and a place where a chosen cell has it. The cell is PR_NO_INDEX if none does. */
typedef struct {
    uint32_t object, node;
    pr_cell_point point;
} pr_selected_node;

/* Zeroed, it can be freed. */
typedef struct {
    pr_portions cells;                /* or the sides of a set */
    pr_portions surface;              /* what of the skin belongs to them */
    PR_ARRAY(pr_selected_node) nodes; /* only for a group or a set */
    bool is_set, hides_set;           /* the second says that a set has the name of the group */
} pr_selection;

/* Of all the objects that have the quantity. `name` is a group, or else a set, which "set:NAME" always is; or NULL.
 * Free the selection whether or not this succeeds. */
pr_status pr_select(const pr_scene *scene, const pr_quantity *quantities, const char *name, pr_selection *selection,
                    pr_error *error);

void pr_selection_free(pr_selection *selection);
