/* XDMF's arrays, or DataItems: in the XML, in HDF5 or in a raw file; whole, in part, or several side by side.
 * Errors name the file and the line. */
#ifndef PR_XDMF_ITEMS_H
#define PR_XDMF_ITEMS_H

#include "scene/formats/store/store.h"
#include "scene/formats/xdmf/document.h"

/* Zero all but the tree. */
typedef struct {
    pr_xdmf_tree *tree;
    char *path; /* of the file that is open, or NULL */
    bool is_store;
    pr_byte_reader file;
    pr_store store;
} pr_xdmf_items;

/* What an element's Dimensions say. It is not found if they are missing or wrong. */
pr_array_shape pr_xdmf_dimensions(const pr_xdmf_node *node);

/* The product of a shape's sizes; 0 if it was not found. */
size_t pr_xdmf_count(const pr_array_shape *shape);

/* Reads the `index`th DataItem within `owner`. */
pr_status pr_xdmf_read_item(pr_xdmf_items *items, pr_xdmf_node *owner, size_t index, pr_numbers *numbers);

/* Whether the arrays of HDF5 that `owner` names, at any depth, are there. */
pr_status pr_xdmf_is_written(pr_xdmf_items *items, pr_xdmf_node *owner, bool *written);

/* After the first, the store keeps its helper program for the next file. */
void pr_xdmf_close_file(pr_xdmf_items *items);
void pr_xdmf_items_close(pr_xdmf_items *items);

#endif
