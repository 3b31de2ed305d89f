/* What the names of components say: which of them make a vector or a tensor. Letter case doesn't count. */
#pragma once

#include "scene/dataset/dataset.h"

/* Names of one stem, such as DX and DZ, or SIXX, SIYY and SIXY. */
typedef struct {
    const char *axes; /* the letters that follow the stem: "xyz", "123", "012", or "rzt" in a body of revolution */
    pr_span stem;
    int members[9]; /* a vector's by axis, a tensor's by 3 row + column: places among the names, or -1 */
} pr_family;

/* Whether `names[first]` is the first entry of a tensor that has at least xx, yy, and xy or yx. With `loosely`, a shear
 * may have a stem of its own, as in SXX, SYY and TXY. */
bool pr_tensor_family(const pr_strings *names, size_t first, bool loosely, pr_family *family);

/* How many members the vector has of which `names[member]` is one; 0 if it is of none. */
int pr_vector_family(const pr_strings *names, size_t member, pr_family *family);

/* The place of a letter among a family's axes, or -1. Digits also answer to x, y and z. */
int pr_family_axis(const pr_family *family, char letter);

static inline bool pr_is_radial(const pr_family *family)
{
    return family->axes[0] == 'r';
}

bool pr_is_rotation(const pr_family *family);

/* Fields. Their components' order counts only where the names say nothing. */

typedef enum { PR_NOT_FOUND, PR_BY_NAMES, PR_BY_ORDER } pr_finding;

pr_finding pr_find_vector(const pr_field *field, pr_family *vector);
pr_finding pr_find_tensor(const pr_field *field, pr_family *tensor);

/* How many tensors the names make. Gives the first. */
int pr_find_named_tensors(const pr_field *field, pr_family *first);

/* A name that is empty or a number says nothing. */
bool pr_has_telling_names(const pr_field *field);

/* Sets the order of a field that may be a tensor, going by its values, unless its format has. */
void pr_infer_tensor_order(pr_field *field);

/* `field` may be NULL, and need not have been read. */
bool pr_field_can_warp(const pr_field *field);

/* The component that moves the nodes along each axis, or -1. */
pr_status pr_find_moves(const pr_node_array *nodes, const pr_field *field, int moves[3], pr_error *error);

bool pr_is_flat_along(const pr_node_array *nodes, int axis);
