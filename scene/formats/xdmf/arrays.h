/* The array of a uniform DataItem: in the XML, in HDF5 or in raw files. Errors give no place. */
#pragma once

#include "scene/formats/store/store.h"
#include "scene/formats/xdmf/document.h"

/* Zero all but the tree. */
typedef struct {
    pr_xdmf_tree *tree;
    char *path; /* of the file that is open, or NULL */
    bool is_store;
    pr_byte_reader file;
    pr_store store;
    bool was_float; /* the last array that was read had single precision */
} pr_xdmf_items;

/* Of sizes with blanks between them. It is not found if they are missing or wrong. */
pr_array_shape pr_xdmf_parse_shape(const char *text);

static inline pr_array_shape pr_xdmf_dimensions(const pr_xdmf_node *node)
{
    return pr_xdmf_parse_shape(pr_xdmf_attribute(node, "Dimensions"));
}

/* 0 if it is missing, or is no such number. */
size_t pr_xdmf_whole_attribute(const pr_xdmf_node *node, const char *name);

/* The product of a shape's sizes; 0 if it was not found. */
size_t pr_xdmf_count(const pr_array_shape *shape);

/* `part` may be NULL. */
pr_status pr_xdmf_read_array(pr_xdmf_items *items, const pr_xdmf_node *item, const pr_hyperslab *part,
                             pr_numbers *numbers);

/* Whether HDF5 holds all that an item asks of it. It fails only if memory runs out or the caller stops. */
pr_status pr_xdmf_has_array(pr_xdmf_items *items, const pr_xdmf_node *item, bool *found);

pr_status pr_xdmf_list_array_files(const pr_xdmf_node *item, pr_strings *paths, pr_error *error);

/* The store keeps its helper program for the next file. */
void pr_xdmf_close_file(pr_xdmf_items *items);
