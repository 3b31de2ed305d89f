/* What the parts of the reader of MED share. Their errors don't name the file. */
#pragma once

#include "scene/formats/store/stored_mesh.h"

/* A mesh's nodes, or its cells of one type. */
typedef struct {
    const char *mesh;
    const char *type; /* such as "T10"; "" for nodes */
    size_t first_row, count;
    size_t first_cell; /* in the builder; among its lines, if they are lines */
    size_t node_count; /* of a cell; 0 unless each is one of the builder's */
    bool are_lines;    /* or points */
} pr_med_entities;

/* The values of a field on one support at one step. */
typedef struct {
    const char *path;
    const pr_med_entities *entities;
} pr_med_values;

typedef struct {
    pr_dataset_builder *builder;
    pr_store store;
    pr_stored_mesh mesh;
    pr_strings mesh_names;
    bool is_from_aster;
    int64_t unfinished_step; /* its number, or -1 */
    PR_ARRAY(pr_med_entities) entities;
    PR_ARRAY(pr_med_values) values;
    pr_strings paths; /* of those */

    /* Each of these holds what was last read. */
    pr_strings step_names, members;
    pr_numbers numbers, profile, weights;
} pr_med;

/* The families of a mesh's cells. Set the first two members, and zero the rest. */
typedef struct {
    pr_store_path path;
    uint32_t common_groups; /* of all the cells */
    uint32_t common_names;  /* likewise, of the lines */
    pr_strings names;
    pr_index_map places;    /* by number: among the names */
    pr_index_map groups[2]; /* by number: the list of a cell and of a line, once that is needed */
} pr_med_families;

pr_status pr_med_list_families(pr_med *med, pr_med_families *families);

/* The groups of a cell, or the names of a line, in the family of that number. Only those that are asked for are added
 * to the builder. */
pr_status pr_med_find_groups(pr_med *med, pr_med_families *families, double number, bool of_line, uint32_t *groups);

void pr_med_families_free(pr_med_families *families);

/* Declares the fields, and lists their steps. */
pr_status pr_med_list_fields(pr_med *med);

pr_status pr_med_read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks);

/* For a point field of Code_Aster's that has been read: replaces the zeros that stand for no value. */
pr_status pr_med_mend_aster_field(pr_dataset_builder *builder, pr_field *field);
