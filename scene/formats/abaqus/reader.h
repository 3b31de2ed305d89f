/* The state of a deck as its lines are read. A keyword's line says how the data lines after it are read, even those in
 * an included file. */
#pragma once

#include "scene/formats/abaqus/abaqus.h"

typedef struct pr_inp_reader pr_inp_reader;
typedef pr_status pr_inp_line_reader(pr_inp_reader *reader, pr_cursor *line);

/* A file that is being read. */
typedef struct pr_inp_open_file {
    const struct pr_inp_open_file *includer; /* or NULL */
    int depth;
    uint32_t file; /* among the mesh's */
    uint32_t line;
} pr_inp_open_file;

typedef enum { PR_INP_RECTANGULAR, PR_INP_CYLINDRICAL, PR_INP_SPHERICAL } pr_inp_coordinates;

/* What the current keyword says of its data lines. */
typedef struct {
    pr_inp_line_reader *read; /* NULL if they are ignored */

    /* For lines that the mesh can do without: takes the fault of one, in place of an error. Or NULL. */
    pr_status (*spoil)(pr_inp_reader *reader, const char *fault);
    pr_inp_coordinates coordinates;
    pr_inp_set_kind set_kind;
    uint32_t set;      /* that nodes or elements join, or PR_NO_INDEX */
    uint32_t instance; /* whose elements a set lists, or PR_NO_INDEX */
    uint16_t type;
    bool may_be_solid, is_shell;
    bool may_be_mark; /* Gmsh writes the lines of a boundary as trusses, and meshio as hybrid beams */
    int node_count, least_nodes;
    int missing_nodes;       /* of the last element, which the next line must give */
    size_t overfull_entries; /* of the last line, if it had spare nodes and ended with a comma; or 0 */
    double numbers[10];
    size_t number_count;
} pr_inp_block;

struct pr_inp_reader {
    pr_inp_deck deck;
    const pr_inp_open_file *open_file;
    int includes;
    bool has_decimal_points; /* some node's line has had one */
    uint32_t part;           /* that nodes, elements and sets belong to */
    pr_transform system;     /* from the coordinates of nodes to those of their part */
    pr_inp_block block;
};

static inline pr_inp_part *pr_inp_current_part(const pr_inp_reader *reader)
{
    return &reader->deck.parts.items[reader->part];
}

/* Takes the text up to the next comma that is not in quotes, without the blanks round it. False if none is left. */
bool pr_inp_field(pr_cursor *line, pr_span *field);

/* Solvers ignore blanks, so "0.3E 01" is one number. Moves them to the ends of their fields, in the cursor's text, if
 * commas part the fields and each then is a number. */
void pr_inp_close_up_numbers(pr_cursor *line);

/* A keyword or a parameter's name may have any letter case and blanks, and may be shortened. `word` has in capitals
 * the part that tells it from the others. */
bool pr_inp_spells(pr_span text, const char *word);

/* Finds NAME or NAME=VALUE among a keyword's parameters. The value keeps any quotes. */
bool pr_inp_find_parameter(pr_cursor parameters, const char *name, pr_span *value);

/* Adds to `count` numbers, up to `most`. An empty field is 0. */
pr_status pr_inp_read_reals(pr_cursor *line, double *values, size_t most, size_t *count);

/* A whole number that is not negative. */
pr_status pr_inp_read_number(pr_cursor *line, int64_t *number);

/* These act on the block's set. */
pr_status pr_inp_add_members(pr_inp_reader *reader, const pr_cursor *line, pr_inp_range range);
pr_status pr_inp_spoil_set(pr_inp_reader *reader, const char *fault);

/* Reads a line of a block that has a `spoil`. */
pr_inp_line_reader pr_inp_read_optional;

/* The data lines of *NODE, *ELEMENT (drawn or not), a set, a set with GENERATE, *SURFACE, *INSTANCE and *SYSTEM. */
pr_inp_line_reader pr_inp_read_node, pr_inp_read_element, pr_inp_read_line;
pr_inp_line_reader pr_inp_read_members, pr_inp_read_range, pr_inp_read_surface, pr_inp_read_placement,
    pr_inp_read_system;

/* The keywords of sections and of *NORMAL, their data lines, and what takes the faults of those. */
typedef pr_status pr_inp_keyword_reader(pr_inp_reader *reader, const pr_cursor *parameters);
pr_inp_keyword_reader pr_inp_start_beam_section, pr_inp_start_section_offset, pr_inp_start_solid_section;
pr_inp_keyword_reader pr_inp_start_shell_section, pr_inp_start_normals;
pr_inp_line_reader pr_inp_read_beam_section, pr_inp_read_first_size, pr_inp_read_normal;
pr_status pr_inp_spoil_section(pr_inp_reader *reader, const char *fault);
pr_status pr_inp_spoil_normals(pr_inp_reader *reader, const char *fault);

/* Ends a block's data lines, at `place`. */
pr_status pr_inp_end_block(pr_inp_reader *reader, const pr_cursor *place);
