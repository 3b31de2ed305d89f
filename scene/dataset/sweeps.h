/* Sweeps: the solids that beams make with their profiles, and shells with their thickness.
 *
 * Each is a few volume cells, its parts, which follow the file's cells in the same arrays. A dataset's counts leave
 * them out, and a mesh that shows them raises its own. A part has the nodes of its element, many times over, so all
 * fields have their values in it; z runs along a beam, and through a shell. Only a mesh's shape gives it its bulk. */
#pragma once

#include "scene/dataset/cell_set.h"
#include "scene/dataset/profile.h"
#include "scene/io/string_list.h"

/* It has a Bezier hexahedron for each part of its profile. */
typedef struct {
    uint32_t profile;
    uint32_t first_part; /* among the cells */
    uint32_t host;       /* the solid bar that CalculiX has written for it; PR_NO_INDEX for a line element */
    pr_vec3 direction;   /* roughly that of the profile's u; zero if any will do */
} pr_beam;

/* It has one part. */
typedef struct {
    uint32_t cell;
    double thickness;
    double offset; /* of the cell from the middle of the part, along its normal, as a share of the thickness */
} pr_thick_shell;

typedef struct {
    size_t cells, connectivity, types, weights;
} pr_cell_counts;

/* Zeroed, it is empty. */
typedef struct {
    PR_ARRAY(pr_profile) profiles; /* the first is the tube of a line that has none */
    PR_ARRAY(pr_thick_shell) shells;
    PR_ARRAY(pr_beam) beams;
    pr_cell_counts of_file, with_parts; /* the parts of the shells come first */
    pr_cell_list beam_of_line;          /* in the order that the reader gave them; PR_NO_INDEX for one that is none */
    size_t line_beams;
    size_t first_group;   /* those from here on have only beams */
    size_t first_row;     /* likewise, of cell fields */
    bool is_always_shown; /* and not only where beams are asked for */
    pr_strings warnings;  /* for a mesh that shows them; without the file's name */
} pr_sweeps;

void pr_sweeps_free(pr_sweeps *sweeps);

static inline pr_cell_set pr_with_counts(pr_cell_set set, pr_cell_counts counts)
{
    set.cells.count = counts.cells;
    set.connectivity.count = counts.connectivity;
    set.types.count = counts.types;
    set.weights.count = counts.weights;
    return set;
}

static inline int pr_beam_part_count(const pr_sweeps *sweeps, const pr_beam *beam)
{
    const pr_profile *profile = &sweeps->profiles.items[beam->profile];
    return beam->host == PR_NO_INDEX ? profile->part_count : profile->drawn_parts;
}

/* The beam that has a part, or NULL. */
const pr_beam *pr_beam_of_part(const pr_sweeps *sweeps, uint32_t cell);

/* The point of its lattice at which a node of a part lies. */
pr_lattice_point pr_part_lattice_point(const pr_cell_type *type, int node);

/* Row i has the weights, on a polynomial's values at 0, 1/degree, ... 1, of its control value i. */
typedef double pr_control_matrix[PR_MAX_CELL_DEGREE + 1][PR_MAX_CELL_DEGREE + 1];

/* False if memory ran out. */
bool pr_find_control_matrix(int degree, pr_control_matrix matrix);
