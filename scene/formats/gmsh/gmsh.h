/* What the parts of the Gmsh reader share. */
#pragma once

#include "scene/dataset/builder/builder.h"
#include "scene/io/binary.h"

typedef enum { PR_MSH_2, PR_MSH_40, PR_MSH_41 } pr_msh_version;

/* In the maps below: a ghost or a partition's seam, neither of which is drawn. */
#define PR_MSH_UNDRAWN (PR_NO_INDEX - 1)

/* In the map of elements, this is added to the place of a line or a point. */
#define PR_MSH_LINE (1u << 31)

enum { PR_MSH_LONGEST_HEADING = 4096 };

/* The sections that are not read in the file's order. The first three are the places of fields. */
typedef enum {
    PR_MSH_NODE_DATA = PR_FIELD_POINT,
    PR_MSH_ELEMENT_DATA = PR_FIELD_CELL,
    PR_MSH_ELEMENT_NODE_DATA = PR_FIELD_ELEMENT_NODE,
    PR_MSH_SCHEME,
    PR_MSH_NAMES,
    PR_MSH_COMMENTS,
    PR_MSH_OTHERS,
} pr_msh_part_kind;

/* The body of such a section, or all the other sections between two of them. */
typedef struct {
    pr_msh_part_kind kind;
    size_t start, end; /* in the file */
    bool unfinished;   /* the file ends in it */
    bool binary, big_endian;
} pr_msh_part;

typedef PR_ARRAY(pr_msh_part) pr_msh_parts;

typedef struct {
    pr_dataset_builder *builder;
    pr_cursor cursor;
    pr_msh_version version;
    bool big_endian;
    size_t count_size; /* the bytes in a binary count */
    size_t tag_size;   /* and in the tag of a node or an element */

    pr_index_map nodes;    /* from a tag to a node */
    pr_index_map elements; /* from a tag to a cell; drawn cells are added only if a field needs them */
    bool has_all_elements;
    pr_index_map entities; /* from a dimension and a tag to a list of groups, or below 2 of the lines' names */
    pr_index_map groups;   /* from a dimension and a physical tag to a group */

    pr_msh_parts parts;
    pr_bytes loaded; /* the latest of those, which the cursor is on */
} pr_msh;

static inline pr_status pr_msh_take(pr_msh *msh, size_t size, const char **bytes)
{
    *bytes = msh->cursor.at;
    if ((size_t)(msh->cursor.end - msh->cursor.at) < size)
        return PR_CURSOR_FAIL(&msh->cursor, PR_BAD_INPUT, "the file ends in the middle of its binary data");
    msh->cursor.at += size;
    return PR_OK;
}

/* These read text or binary, as the file is. `size` is that of the binary form. */
static inline pr_status pr_msh_integer(pr_msh *msh, size_t size, int64_t *value)
{
    if (!msh->cursor.binary)
        return pr_cursor_integer(&msh->cursor, value);
    const char *bytes;
    PR_TRY(pr_msh_take(msh, size, &bytes));
    *value = pr_load_signed(bytes, size, msh->big_endian);
    return PR_OK;
}

static inline pr_status pr_msh_int(pr_msh *msh, int64_t *value)
{
    return pr_msh_integer(msh, 4, value);
}

static inline pr_status pr_msh_double(pr_msh *msh, double *value)
{
    if (!msh->cursor.binary)
        return pr_cursor_double(&msh->cursor, value);
    const char *bytes;
    PR_TRY(pr_msh_take(msh, 8, &bytes));
    *value = pr_load_real(bytes, 8, msh->big_endian);
    return PR_OK;
}

/* Reads the number of `things` that follow, and refuses more than the rest of the file could hold. */
pr_status pr_msh_count(pr_msh *msh, const char *things, size_t *count);

/* The same for a count that is a line of text even in a binary file. */
pr_status pr_msh_text_count(pr_msh *msh, const char *things, size_t *count);

pr_status pr_msh_skip_integers(pr_msh *msh, size_t size, size_t count);
pr_status pr_msh_doubles(pr_msh *msh, double *values, size_t count); /* skips them if `values` is NULL */

/* Takes the rest of a line, without the quotes round it. */
pr_span pr_msh_quoted(pr_cursor *cursor);

/* The sections. Each starts after its heading's line and stops before its $End line. */
pr_status pr_msh_read_names(pr_msh *msh);
pr_status pr_msh_read_entities(pr_msh *msh, bool partitioned);
pr_status pr_msh_read_nodes(pr_msh *msh, bool parametric);
pr_status pr_msh_read_elements(pr_msh *msh);

/* Lists the file's parts. Errors give no place. */
pr_status pr_msh_outline(pr_msh *msh);

const char *pr_msh_part_name(pr_msh_part_kind kind);

/* Puts the cursor on up to `most` bytes of a part. */
pr_status pr_msh_load(pr_msh *msh, const pr_msh_part *part, size_t most);

void pr_msh_unload(pr_msh *msh);

/* Refuses whatever is left of a part. */
pr_status pr_msh_end_part(pr_msh *msh);

/* The size that a binary body has by its heading, if each entry is one row; or 0, if that is more than `most`. */
size_t pr_msh_binary_size(pr_cursor body, size_t most);

/* Declares the fields, and lists a block for each data section. Its place is that of its part. */
pr_status pr_msh_list_fields(pr_msh *msh);

pr_status pr_msh_read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks);

/* Gives the field the shape functions of that name, if the file has them. It moves the cursor. */
pr_status pr_msh_apply_scheme(pr_msh *msh, const char *name, const pr_msh_part *user, pr_field *field);

/* Adds a physical group to a list, which below dimension 2 is one of the builder's `line_names`. */
pr_status pr_msh_join_physical(pr_msh *msh, int64_t dimension, int64_t tag, uint32_t *list);

/* The list of groups that an entity's elements are in, or PR_MSH_UNDRAWN. */
uint32_t pr_msh_entity_groups(const pr_msh *msh, int64_t dimension, int64_t tag);
