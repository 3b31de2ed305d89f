/* Named sets of nodes and of sides of cells: where a solver's supports and loads act. Unlike groups, they are never
 * drawn or hidden. */
#pragma once

#include "scene/dataset/cell_set.h"
#include "scene/dataset/groups.h"

typedef enum {
    PR_FRONT_FACE, /* a face of a volume cell, or a surface cell seen from where its normal points */
    PR_BACK_FACE,  /* a surface cell seen from behind */
    PR_CELL_EDGE,  /* of a surface cell */
} pr_side_kind;

typedef struct {
    uint32_t cell;
    uint16_t kind;  /* a pr_side_kind */
    uint16_t index; /* the face of the cell's type; or the corner from which the edge runs to the next */
} pr_set_side;

/* Once it is finished, its members are in rising order, and each comes once. */
typedef struct {
    PR_ARRAY(uint32_t) nodes; /* those that the file lists under this name, or else those of the sides */
    PR_ARRAY(pr_set_side) sides;
    char *fault; /* why it can't be used; or NULL. The rest of the file can, so this is no warning */
} pr_named_set;

/* Zeroed, it is empty. */
typedef struct {
    pr_groups names; /* with no links */
    PR_ARRAY(pr_named_set) items;
} pr_named_sets;

void pr_named_sets_free(pr_named_sets *sets);

/* Finds or adds a set. The pointer holds until the next call. */
pr_status pr_named_sets_add(pr_named_sets *sets, pr_span name, pr_named_set **set, pr_error *error);

/* False if memory ran out. */
bool pr_named_sets_finish(pr_named_sets *sets, const pr_cell_set *cells);

/* Names match as those of groups do. NULL if there is none. */
const pr_named_set *pr_find_named_set(const pr_named_sets *sets, const char *name);

/* Stores the nodes of a side, and returns their number. */
int pr_side_nodes(const pr_cell_set *cells, pr_set_side side, uint32_t nodes[PR_MAX_SLOTS + 1]);
