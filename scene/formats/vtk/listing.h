/* What a VTK file that only names others lists: a .pvd, .pvtu, .pvtp, .vtm or .series. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* A part of the model that has a name, or a number to be called by. */
typedef struct {
    const char *name;
    uint32_t parent; /* the block that it is in, or PR_NO_INDEX */
} pr_vtk_block;

typedef struct {
    const char *path; /* as the file gives it */
    size_t place;     /* the byte where it does; in a .series, the entry */
    double time;      /* -INFINITY if it is there at all times */
    uint32_t block;   /* or PR_NO_INDEX */
} pr_vtk_member;

/* Zeroed, it is empty. */
typedef struct {
    bool is_listing;                 /* or else the file holds a data set of its own, and nothing has been read */
    bool is_series;                  /* each member is a step, even if another has its time */
    bool lists_pieces;               /* of one mesh */
    bool cut_short;                  /* the file is still being written, and these are the members so far */
    PR_ARRAY(pr_vtk_member) members; /* in order of time */
    PR_ARRAY(pr_vtk_block) blocks;
    pr_strings texts;     /* of their paths and names */
    pr_block_array steps; /* numbered from 0; each has the place of its first member */
} pr_vtk_listing;

pr_status pr_vtk_read_listing(pr_dataset_builder *builder, const char *name, pr_bytes *bytes, pr_vtk_listing *listing);

void pr_vtk_listing_free(pr_vtk_listing *listing);
