/* A builder: a dataset while its reader fills it in.
 *
 * Errors from these functions give no place; a reader adds its own with pr_cursor_locate. */
#pragma once

#include "scene/dataset/builder/reader.h"
#include "scene/io/byte_reader.h"
#include "scene/io/cursor.h"

/* The limits on a model. docs/formats.md lists them. */
enum { PR_MAX_NODES = 2000000000, PR_MAX_CELLS = 500000000, PR_MAX_FIELDS = 4096, PR_MAX_NAMESAKES = 256 };

/* How much work is done without asking whether to go on. */
enum { PR_ITEMS_BETWEEN_QUESTIONS = 4096, PR_BYTES_BETWEEN_QUESTIONS = 4096 };

/* Well short of where a product of three coordinates overflows. */
#define PR_MAX_NODE_COORDINATE 1e100

/* Zero means the default in every field. */
typedef struct {
    /* OBJ faces without normals are rounded across the edges that turn by less than this; 0 leaves them flat. */
    double smooth_degrees;
    bool flat;            /* an OBJ file's normals only shade, and bend nothing */
    double max_expansion; /* MiB, in place of PR_ALLOWANCE_BYTES */
    double beam_radius;   /* of the tubes of lines that have no section */
    bool thickness;       /* shells get theirs, where a deck gives it */
    bool has_step;        /* if not, the last is read */
    unsigned step;
    unsigned threads; /* 0 uses every core */
    bool alone;       /* the file is read without the others of its series */
    pr_file_listener listener;
    bool (*may_go_on)(void *context); /* is asked often, on the caller's thread. False ends the call with PR_STOPPED */
    void *context;
} pr_dataset_options;

/* A line element, or a point. See lines.h. */
typedef struct {
    int64_t number;
    uint32_t row;     /* in cell fields; PR_NO_INDEX gives it one after those of the cells */
    uint32_t groups;  /* a list of the dataset's */
    uint32_t names;   /* a list of the builder's `line_names`, which become groups only if it is a beam */
    uint32_t first;   /* of its nodes */
    uint32_t profile; /* 0 for a tube */
    uint8_t degree;
    bool bezier;
    bool is_structural; /* so it is a beam even along the edge of a cell */
    bool is_mark;
    pr_vec3 direction; /* see pr_beam */
} pr_line;

typedef struct {
    uint32_t node;
    double weight;
} pr_line_node;

struct pr_dataset_builder {
    const char *name; /* of the file */
    const pr_dataset_options *options;
    pr_error *error;
    bool opens_files;
    pr_dataset *dataset;

    /* These become the dataset's cell set. */
    pr_node_array nodes;
    pr_cell_array cells;
    pr_connectivity connectivity;
    pr_type_array types;
    pr_weight_array weights;
    pr_blend_array blends;
    pr_cell_list mesh_starts;

    pr_named_sets sets; /* see sets.h */
    size_t set_bytes;   /* that they have taken */

    /* These become its sweeps. */
    PR_ARRAY(pr_line) lines;
    PR_ARRAY(pr_line_node) line_nodes; /* of each line, in their order along it */
    pr_groups line_names;
    pr_sweeps sweeps;
    pr_index_map profile_places, part_types;
    size_t undrawn_lines; /* that a reader could make nothing of */

    size_t overfull_cells; /* first-order cells for which the file gives more nodes than corners */
    pr_index_map positions, face_centres;
    PR_ARRAY(uint32_t) removed;
    pr_index_map removed_rows;       /* of beams */
    pr_index_map files_used;         /* for this dataset, by their places in `files` */
    const pr_cell_set *latest_cells; /* that the reader gave; or NULL */
    const pr_sweeps *latest_sweeps;  /* of those; or NULL */
    bool borrows_cells;              /* from those */

    /* These last while the file is open. */
    const pr_format *format; /* NULL if there is no reader */
    void *reader;
    pr_bytes bytes;       /* of the file, if it is read whole */
    pr_byte_reader input; /* if it is not. A reader may keep a pointer to this, but no copy */
    pr_bytes window;      /* the part of it that was last looked at */
    size_t window_start;
    bool keeps_input_open;
    uint64_t input_identity; /* by which it is known again */
    uint64_t input_tail;     /* a hash of its last bytes, if it may only grow; or 0 */
    size_t input_size;       /* of all the files */
    pr_block_array blocks;
    double beam_radius;      /* as in the options that it was opened with */
    bool thickness;          /* likewise */
    bool keeps_step_order;   /* steps are in the order of their numbers, whatever their times */
    pr_strings files;        /* all that have been read */
    size_t opening_files;    /* the first of those, which every dataset lists */
    pr_strings unread_files; /* that the input names */
    pr_index_map file_identities;
    pr_allowance allowance; /* with which each dataset, and each reading of a field, starts */
    char *folder;           /* the current one, when the first file was read */
    pr_strings whole_paths; /* that were made from it */
};

/* Fills a builder, and names the place in any error. */
typedef pr_status pr_builder_filler(pr_dataset_builder *builder, void *context);

/* Clears the builder, and starts on a dataset. */
void pr_builder_start(pr_dataset_builder *builder, pr_dataset *dataset);

/* Gives the dataset the cells, and the warnings about them. */
pr_status pr_builder_finish_cells(pr_dataset_builder *builder);

/* Releases what belongs to one dataset; the file's bytes; those and the reader; or everything. */
void pr_builder_clear(pr_dataset_builder *builder);
void pr_builder_close_input(pr_dataset_builder *builder);
void pr_builder_close_reader(pr_dataset_builder *builder);
void pr_builder_free(pr_dataset_builder *builder);

/* Fails with PR_STOPPED if the caller wants to stop. Adding nodes, cells, blocks, files or values asks this too. */
pr_status pr_builder_go_on(const pr_dataset_builder *builder);

/* Readers: see reader.h. */

pr_status pr_builder_read_as(pr_dataset_builder *builder, const pr_format *format);
pr_status pr_builder_add_block(pr_dataset_builder *builder, pr_block block);

/* Gives the builder the cells of the reader's previous step, to which nothing may be added. False if they are gone. */
bool pr_builder_keep_mesh(pr_dataset_builder *builder);

/* Notes that the solver has taken a cell out at this step. */
static inline pr_status pr_builder_remove_cell(pr_dataset_builder *builder, uint32_t cell)
{
    return PR_PUSH(&builder->removed, cell) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

static inline bool pr_builder_has_elements(const pr_dataset_builder *builder)
{
    return builder->cells.count + builder->lines.count > 0;
}

/* Puts the file's name in front of the error, if `status` says that there is one. */
static inline pr_status pr_builder_name_file(const pr_dataset_builder *builder, pr_status status)
{
    return pr_name_place(status, builder->name, builder->error);
}

/* As PR_TRY, and puts a place in front of the error. */
#define PR_TRY_AT(builder, call, ...)                                                                                  \
    do {                                                                                                               \
        const pr_status status_at = (call);                                                                            \
        if (status_at != PR_OK)                                                                                        \
            return pr_error_prefix((builder)->error, __VA_ARGS__), status_at;                                          \
    } while (0)

#define PR_BUILDER_WARN(builder, ...) pr_dataset_warn((builder)->dataset, (builder)->error, __VA_ARGS__)

/* Raises the allowance for `size` bytes of input. */
static inline void pr_builder_allow_for(pr_dataset_builder *builder, size_t size)
{
    builder->input_size += size;
    builder->allowance.bytes += PR_ALLOWANCE_PER_FILE_BYTE * size;
    builder->dataset->allowance.bytes += PR_ALLOWANCE_PER_FILE_BYTE * size;
}

static inline pr_status pr_builder_afford(const pr_dataset_builder *builder, size_t count, size_t item_size)
{
    return pr_afford(builder->dataset->allowance, count, item_size, builder->error);
}

static inline pr_status pr_builder_spend(pr_dataset_builder *builder, size_t count, size_t item_size)
{
    if (count * item_size >= PR_BYTES_BETWEEN_QUESTIONS)
        PR_TRY(pr_builder_go_on(builder));
    return pr_spend(&builder->dataset->allowance, count, item_size, builder->error);
}

/* Files. */

/* Adds a file of `size` bytes to the dataset's list and raises the allowance, once however often it is included. `file`
 * gets a number that tells it from the others. */
pr_status pr_builder_note_file(pr_dataset_builder *builder, const char *path, size_t size, uint32_t *file);

/* Notes a file that the input names and that is never read, so that no output replaces it. Frees `path`, which is NULL
 * if memory ran out. */
pr_status pr_builder_note_unread_file(pr_dataset_builder *builder, char *path);

/* Reads a file, and notes it. */
pr_status pr_builder_read_file(pr_dataset_builder *builder, const char *path, pr_bytes *bytes, uint32_t *file);

/* Opens a regular file to read parts of it, and notes it. Close it even on failure. */
pr_status pr_builder_open_file(pr_dataset_builder *builder, const char *path, pr_byte_reader *input);

/* Says that a solver writes `input` by adding to it. Leaves out the zeros that a crash leaves at the end of such a
 * file. */
pr_status pr_builder_input_grows(pr_dataset_builder *builder);

/* Gives at least `size` bytes of the input from `offset` on, or all that are left, until the next call. A NUL follows
 * them. `size` is a few KiB at most. */
pr_status pr_builder_look(pr_dataset_builder *builder, size_t offset, size_t size, pr_bytes *seen);

/* Between calls. Only a few inputs stay open, so that a process may hold more models than descriptors. Resuming refuses
 * a file that has changed other than by growing. */
void pr_builder_pause_input(pr_dataset_builder *builder);
pr_status pr_builder_resume_input(pr_dataset_builder *builder);

/* Nodes and cells. */

pr_status pr_builder_add_node(pr_dataset_builder *builder, pr_vec3 position);

/* The relative error of a number that was rounded to a float, or to some significant digits. */
#define PR_FLOAT_PRECISION 0x1p-24

static inline double pr_digits_precision(int digits)
{
    return digits < 16 ? 5 * pow(10, -digits) : 0;
}

static inline void pr_builder_note_precision(pr_dataset_builder *builder, double precision)
{
    builder->dataset->precision = fmax(builder->dataset->precision, precision);
}

/* For a reader that has noted none. */
double pr_infer_precision(const pr_node_array *nodes);

uint64_t pr_position_hash(pr_vec3 position);

/* Gives the node that this function has added at `position`, or adds one. */
pr_status pr_builder_weld_node(pr_dataset_builder *builder, pr_vec3 position, uint32_t *node);

/* The cells that follow are of another mesh, which may fill the same space as an earlier one: see coincidence.h. The
 * partitions or the element blocks of one mesh need no such call. */
pr_status pr_builder_begin_mesh(pr_dataset_builder *builder);

/* Finds or adds the type of an element that is drawn. */
pr_status pr_builder_type(pr_dataset_builder *builder, const pr_element *element, uint16_t *type);

/* Adds `cell`, filling in its `first`. The caller has checked that `nodes` exist. */
pr_status pr_builder_add_cell(pr_dataset_builder *builder, pr_cell cell, const uint32_t *nodes);

/* Gives the nodes of the latest cell, which is a Bezier cell, these weights. */
pr_status pr_builder_weigh_cell(pr_dataset_builder *builder, const double *weights);

static inline const pr_cell_type *pr_builder_cell_type(const pr_dataset_builder *builder, const pr_cell *cell)
{
    return &builder->types.items[cell->type];
}

static inline const uint32_t *pr_builder_cell_nodes(const pr_dataset_builder *builder, const pr_cell *cell)
{
    return &builder->connectivity.items[cell->first];
}

/* Groups: see groups.h. */

static inline pr_status pr_builder_group(pr_dataset_builder *builder, pr_span name, uint32_t *group)
{
    return pr_groups_add(&builder->dataset->groups, name, group, builder->error);
}

static inline pr_status pr_builder_join(pr_dataset_builder *builder, uint32_t *list, uint32_t group)
{
    return pr_groups_join(&builder->dataset->groups, list, group, &builder->dataset->allowance, builder->error);
}

/* Puts the group of that name at the head of a list. */
pr_status pr_builder_join_named(pr_dataset_builder *builder, uint32_t *list, pr_span name);

/* Fields. */

/* Refuses a field that, with `others` before it, would be past the limits. */
pr_status pr_check_field_size(pr_span name, size_t components, size_t others, pr_error *error);

/* Finds or adds a field. The pointer holds until the next call. If a field of another kind has the name already, this
 * one is called "NAME (2)", and so on; but a point field and a cell field may share a name. */
pr_status pr_builder_field(pr_dataset_builder *builder, pr_span name, pr_field_location location, size_t components,
                           pr_field **field);

/* The same for a file that has several fields of one name and kind. `copy` counts them from 1. */
pr_status pr_builder_field_copy(pr_dataset_builder *builder, pr_span name, unsigned copy, pr_field_location location,
                                size_t components, pr_field **field);

/* Gives the field `rows` rows, of which the new ones are NaN. In a cell where only the corners then get
 * values, the field is linear. */
pr_status pr_builder_values(pr_dataset_builder *builder, pr_field *field, size_t rows);
