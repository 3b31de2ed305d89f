/* XDMF's DataItems: whole arrays, parts of them, and functions of others. Errors name the file and the line. */
#pragma once

#include "scene/formats/xdmf/arrays.h"

/* Reads the `index`th DataItem within `owner`. */
pr_status pr_xdmf_read_item(pr_xdmf_items *items, pr_xdmf_node *owner, size_t index, pr_numbers *numbers);

/* Whether the arrays of HDF5 that `owner` names, at any depth, are there. */
pr_status pr_xdmf_is_written(pr_xdmf_items *items, pr_xdmf_node *owner, bool *written);

/* Adds every file that the tree names, and that those name in turn. */
pr_status pr_xdmf_list_files(pr_xdmf_tree *tree, pr_strings *paths);
