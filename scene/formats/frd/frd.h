/* What the parts of the reader of CalculiX's results share. Their errors give no place. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* How a block's rows are written. */
typedef enum { PR_FRD_SHORT_TEXT, PR_FRD_TEXT, PR_FRD_FLOATS, PR_FRD_DOUBLES } pr_frd_form;

/* The opening line of a block of nodes, elements or results. */
typedef struct {
    size_t count;
    pr_frd_form form;
} pr_frd_heading;

/* One field at one step. */
typedef struct {
    pr_frd_heading heading;
    size_t offset;   /* of its first row */
    pr_block listed; /* its number is its step, from 1 in the file's order */
} pr_frd_block;

typedef struct {
    pr_dataset_builder *builder;
    size_t offset; /* in the file, of what comes next */
    size_t place;  /* of the last line or record, for messages */
    bool binary;   /* places are byte offsets, not lines */
    bool ended;    /* the last failure was that the file ended */

    pr_strings material_names;
    pr_index_map nodes, materials, material_groups; /* from their numbers: to places, and to lists of groups */
    PR_ARRAY(pr_frd_block) blocks;
    pr_index_map fullest_blocks; /* from a field to its block of the most nodes */
    size_t step_label;           /* the file's own number for the last block's step */
    bool has_expanded_beams;
    int mode; /* that a record has given for the next block, or 0 */
} pr_frd;

static inline bool pr_frd_is_binary(pr_frd_form form)
{
    return form >= PR_FRD_FLOATS;
}

/* The columns of a node's or an element's number. */
static inline size_t pr_frd_number_width(pr_frd_form form)
{
    return form == PR_FRD_SHORT_TEXT ? 5 : 10;
}

/* The bytes of a binary row. */
static inline size_t pr_frd_row_size(pr_frd_form form, size_t values)
{
    return sizeof(int32_t) + values * (form == PR_FRD_FLOATS ? sizeof(float) : sizeof(double));
}

/* The next `size` bytes, or all that are left, without taking them. A span holds until the file is next read. */
pr_status pr_frd_peek(pr_frd *frd, size_t size, pr_span *bytes);

pr_status pr_frd_take(pr_frd *frd, size_t size, const char **bytes);

/* The next line that isn't blank, without its end or trailing blanks. */
pr_status pr_frd_line(pr_frd *frd, pr_span *line);

/* Reports that the file ends too soon. */
pr_status pr_frd_fail_ended(pr_frd *frd);

/* Puts the place of the last line or record in front of the error, if `status` says that there is one. */
pr_status pr_frd_locate(pr_frd *frd, pr_status status);

/* What a line has in `width` columns from `start` on, without blanks round it. */
pr_span pr_frd_columns(pr_span line, size_t start, size_t width);

/* A whole number that isn't negative. */
pr_status pr_frd_integer(pr_span line, size_t start, size_t width, size_t *value, pr_error *error);

/* `count` numbers of 12 columns each. */
pr_status pr_frd_reals(pr_span line, size_t start, size_t count, double *values, pr_error *error);

/* Takes the next line of a block of text, which must have the key given or else end the block. */
pr_status pr_frd_block_line(pr_frd *frd, const char *key, pr_span *line, bool *found);

/* Reads a node's number and its `count` values, unless the block ends before row `row`. */
pr_status pr_frd_read_row(pr_frd *frd, pr_frd_heading heading, size_t row, size_t count, size_t *node, double *values,
                          bool *found);

pr_status pr_frd_name_material(pr_frd *frd, pr_span line);
pr_status pr_frd_read_nodes(pr_frd *frd, pr_frd_heading heading);
pr_status pr_frd_read_elements(pr_frd *frd, pr_frd_heading heading);

/* Whether a hexahedron's nodes are numbered as those that CalculiX makes for a beam of three nodes. */
bool pr_frd_is_expanded_beam(const size_t numbers[20]);

bool pr_frd_may_have_deck(const pr_frd *frd);

/* Where that would be, for the caller to free. NULL if memory ran out. */
char *pr_frd_deck_path(const pr_frd *frd);

/* The node sets of the deck, if it lies beside the file. */
pr_status pr_frd_read_sets(void *reader, const pr_dataset *dataset, pr_named_sets *sets);

/* Gives the builder's lines, bars and shells their sections, if the deck lies beside the file. */
pr_status pr_frd_take_sections(pr_frd *frd);

/* Lists the block of results that `line` opens, and skips its rows. */
pr_status pr_frd_list_block(pr_frd *frd, pr_span line, pr_frd_heading heading);

/* For a file that lacks its end: forgets the last step, if it seems to lack some fields, and warns. */
pr_status pr_frd_drop_unfinished_step(pr_frd *frd);

/* Hands the blocks to the builder. A whole step's place is that of its block of the most nodes. */
pr_status pr_frd_list_steps(pr_frd *frd);

pr_status pr_frd_read_block(pr_frd *frd, const pr_frd_block *block, pr_field *field);

pr_status pr_frd_find_removed(pr_frd *frd, const pr_frd_block *here);
