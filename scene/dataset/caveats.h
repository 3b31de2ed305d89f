/* Warnings of what had to be assumed about a field's components, or was left out. None is added twice. */
#pragma once

#include "scene/dataset/quantity.h"

/* `by_default` says that no component was asked for. */
pr_status pr_warn_of_quantity(const pr_quantity *quantity, bool by_default, pr_strings *warnings, pr_error *error);

/* For a warp. */
pr_status pr_warn_of_moves(const pr_node_array *nodes, const pr_field *field, pr_strings *warnings, pr_error *error);
