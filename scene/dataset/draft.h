/* A draft: the nodes and cells of a file as its reader finds them, before they become patches.
 *
 * Errors from these functions give no place; a reader adds its own with pr_cursor_locate. */
#ifndef PR_DATASET_DRAFT_H
#define PR_DATASET_DRAFT_H

#include "scene/dataset/element.h"
#include "scene/io/cursor.h"
#include "scene/mesh.h"

/* The limits on a model. docs/formats.md lists them. */
enum {
    PR_MAX_NODES = 2000000000,
    PR_MAX_CELLS = 500000000,
    PR_MAX_FIELDS = 4096,
    PR_MAX_COMPONENTS = 1024,
    /* What is unpacked from a file, or filled in where it is silent, may take this much memory in all. */
    PR_ALLOWANCE_BYTES = 96 << 20,
    PR_ALLOWANCE_PER_FILE_BYTE = 64,
};

typedef struct {
    int64_t number;
    uint32_t first;      /* where its nodes start in the connectivity */
    uint32_t row;        /* its place in cell fields */
    uint32_t groups;     /* as in pr_patch_source */
    uint16_t type;       /* an index into the draft's types */
    uint8_t inner_edges; /* of a triangle cut from a polygon, a bit for each edge that is a cut */
} pr_cell;

typedef struct {
    const char *name; /* of the file */
    const pr_mesh_options *options;
    pr_error *error;
    bool opens_files;
    size_t allowance;

    /* Groups, fields, files and warnings go straight into the mesh. Until its surface is found, a field has values for
     * each node, for each row, or for each entry of the connectivity. */
    pr_mesh *mesh;
    PR_ARRAY(pr_vec3) nodes;
    PR_ARRAY(pr_cell) cells;
    PR_ARRAY(uint32_t) connectivity; /* a node other than a corner may be PR_NO_INDEX */
    PR_ARRAY(pr_cell_type) types;
    PR_ARRAY(pr_region) texture; /* for each cell, or empty */
    PR_ARRAY(pr_vec3) normals;   /* unit or zero for each corner of each cell, if all are triangles; or empty */
    bool faces_as_given;         /* each cell is a face to draw, even if another has the same nodes */
    size_t overfull_cells;       /* first-order cells for which the file gives more nodes than corners */
    bool made_curves;            /* the reader chose the curves, so folds in them are not the file's */

    pr_index_map group_names, group_links, positions, file_identities;
} pr_draft;

/* Releases all but the mesh. */
void pr_draft_free(pr_draft *draft);

/* Refuses `count` items if they are more than is left of the allowance. */
pr_status pr_draft_afford(const pr_draft *draft, size_t count, size_t item_size);

/* Takes `count` items from the allowance, or refuses them. */
pr_status pr_draft_spend(pr_draft *draft, size_t count, size_t item_size);

/* Adds a file of `size` bytes to the mesh's list and raises the allowance, once however often it is included. `file`
 * gets its place in that list. */
pr_status pr_draft_note_file(pr_draft *draft, const char *path, size_t size, uint32_t *file);

/* Reads a file, and notes it. */
pr_status pr_draft_read_file(pr_draft *draft, const char *path, pr_bytes *bytes, uint32_t *file);

PR_PRINTF(2) pr_status pr_draft_warn(pr_draft *draft, const char *format, ...);

pr_status pr_draft_add_node(pr_draft *draft, pr_vec3 position);

/* Gives the node that this function has added at `position`, or adds one. */
pr_status pr_draft_weld_node(pr_draft *draft, pr_vec3 position, uint32_t *node);

/* Finds or adds the type of an element that is drawn. */
pr_status pr_draft_type(pr_draft *draft, const pr_element *element, uint16_t *type);

/* Adds `cell`, filling in its `first`. The caller has checked that `nodes` exist. */
pr_status pr_draft_add_cell(pr_draft *draft, pr_cell cell, const uint32_t *nodes);

/* Finds or adds a group. */
pr_status pr_draft_group(pr_draft *draft, pr_span name, uint32_t *group);

/* Puts `group` at the head of a list of groups. Equal lists share their links. */
pr_status pr_draft_join(pr_draft *draft, uint32_t *list, uint32_t group);

/* Puts every group of the list `other` at the head of `list`. */
pr_status pr_draft_join_all(pr_draft *draft, uint32_t *list, uint32_t other);

/* Refuses a field that, with `others` before it, would be past the limits. */
pr_status pr_check_field_size(pr_span name, size_t components, size_t others, pr_error *error);

/* Finds or adds a field. The pointer holds until the next call. */
pr_status pr_draft_field(pr_draft *draft, pr_span name, pr_field_location location, size_t components,
                         pr_field **field);

/* Adds a step whose values, for `rows` nodes or cells, are all NaN. */
pr_status pr_draft_add_step(pr_draft *draft, pr_field *field, double time, size_t rows);

/* A hash of a name that ignores its letter case. */
uint64_t pr_name_hash(pr_span name);

static inline const pr_cell_type *pr_draft_cell_type(const pr_draft *draft, const pr_cell *cell)
{
    return &draft->types.items[cell->type];
}

static inline const uint32_t *pr_draft_cell_nodes(const pr_draft *draft, const pr_cell *cell)
{
    return &draft->connectivity.items[cell->first];
}

#endif
