/* What the parts of the reader of MED share. Their errors don't name the file. */
#ifndef PR_MED_MED_H
#define PR_MED_MED_H

#include "scene/formats/store/stored_mesh.h"

/* A mesh's nodes, or its cells of one type. */
typedef struct {
    const char *mesh;
    const char *type; /* such as "T10"; "" for nodes */
    size_t first_row, count;
    size_t first_cell; /* in the draft */
    size_t node_count; /* of a cell; 0 unless each is one of the draft's */
    bool drawn;
} pr_med_entities;

typedef struct {
    pr_draft *draft;
    pr_store *store;
    pr_stored_mesh mesh;
    pr_strings mesh_names;
    PR_ARRAY(pr_med_entities) entities;
    pr_numbers numbers;
} pr_med;

/* Maps the number of each family of a mesh's cells to its groups, which are put at the head of `groups`. */
pr_status pr_med_read_families(pr_med *med, const char *path, uint32_t groups, pr_index_map *families);

/* The key of a family in such a map. */
static inline uint64_t pr_med_family_key(double number)
{
    return fabs(number) < 0x1p53 ? (uint64_t)(int64_t)-number : UINT64_MAX; /* those of cells are negative */
}

pr_status pr_med_read_fields(pr_med *med);

#endif
