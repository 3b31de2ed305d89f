/* What a format's reader implements, so that a file is opened once and then only what is asked for is decoded.
 *
 * Opening a file, a reader lists its steps as blocks. If all steps have one mesh, it adds the cells, and declares the
 * fields without their values. Its state stays with the builder, which lives as long as the file is open. The
 * other calls come one at a time, from any thread. Each has its own error, options, warnings and allowance, so a reader
 * keeps no copy of `builder->error` or of `builder->dataset`. Its errors name the file and the place.
 *
 * A reader of a file with no steps may instead give the fields their values at once, and leave nothing behind. */
#pragma once

#include "scene/dataset/dataset.h"

/* The values of one field at one step, or a part of them; or a whole step. */
typedef struct {
    uint32_t field; /* its place in the dataset, or PR_NO_INDEX for a whole step */
    double time;    /* finite */
    int64_t number; /* the file's own for the step */
    pr_step_kind kind;
    int mode;     /* the number of a mode, from 1; or 0 */
    size_t place; /* whatever the reader finds it by */
    size_t step;  /* not for the reader to set: among the file's steps, from 0 */
} pr_block;

typedef PR_ARRAY(pr_block) pr_block_array;

/* Those of one field, or of no field, at one step: in the order of their places. */
typedef struct {
    const pr_block *items;
    size_t count;
} pr_blocks;

typedef struct pr_dataset_builder pr_dataset_builder;

typedef struct {
    const char *name; /* such as "Gmsh" */

    /* Opens the builder's `input`, or its `bytes`, which it may rewrite. */
    pr_status (*open)(pr_dataset_builder *builder);
    size_t size; /* of the state, which starts zeroed as the builder's `reader`; 0 if it leaves nothing behind */

    /* Goes to a step, given its whole-step blocks; there are none in a file without steps. May be NULL.
     *
     * If opening added no cells, this adds the step's cells and groups, or calls pr_builder_keep_mesh. It may declare
     * more fields, for this step alone, and may give those their values. `read_field` then follows for this step only,
     * so the reader may keep what it has found out until the next call.
     *
     * If the last step is wanted and proves to be bad input, the one before is tried. */
    pr_status (*read_step)(void *reader, pr_blocks blocks);

    /* Gives `field` its values with pr_builder_values, or spoils it. It is a copy of field `index` of the dataset.
     * `blocks` are its own or, if it has none at any step, those of the whole step. The builder has the step's cells.
     */
    pr_status (*read_field)(void *reader, uint32_t index, pr_field *field, pr_blocks blocks);

    /* Adds each file that the input names, at any step, with pr_keep_text. It skips what it can't read. May be NULL. */
    pr_status (*list_files)(void *reader, pr_strings *paths);

    void (*close)(void *reader);

    /* Gives the sets of a file of one mesh, if it takes another file to know them. May be NULL. */
    pr_status (*read_sets)(void *reader, const pr_dataset *dataset, pr_named_sets *sets);
} pr_format;
