/* VTK's XML format. Its outline is what the XML declares, before any array is decoded. */
#pragma once

#include "scene/formats/vtk/piece.h"
#include "scene/formats/vtk/vtu_data.h"
#include "scene/io/xml.h"

typedef enum { PR_VTU_ASCII, PR_VTU_BASE64, PR_VTU_APPENDED } pr_vtu_format;

/* A <DataArray>, at one of the steps that its TimeStep lists. */
typedef struct {
    size_t piece, slot, step;
    bool has_step;
    double time;
    pr_vtk_type type;
    pr_vtu_format format;
    size_t tag;        /* where it starts in the file */
    size_t start, end; /* of its text or its appended data, in the file */
} pr_vtu_entry;

/* Set the first four members, and zero the rest. */
typedef struct {
    pr_dataset_builder *builder;
    const char *name;
    pr_bytes *bytes;
    const pr_byte_reader *input; /* if `bytes` lack the appended data; or NULL */

    pr_vtu_layout layout;
    char compressor_name[64];
    PR_ARRAY(pr_vtk_piece) pieces;  /* with their counts and attributes, but no numbers */
    PR_ARRAY(pr_vtu_entry) entries; /* in the order of their pieces, slots and steps */
    size_t appended;                /* where that data starts; or 0 */
    bool appends_base64, is_cut_short;

    pr_block_array steps; /* or none */
    size_t step;          /* the number of the one whose arrays are decoded */
    bool is_member;       /* of a collection */
} pr_vtu_file;

extern const pr_vtk_storage pr_vtu_storage;

/* The size of the file without its appended data. */
size_t pr_vtu_text_size(const pr_bytes *bytes);

/* Gives `bytes` the size of the file, but loads only its XML and its end. Free them even on failure. */
pr_status pr_vtu_load_text(const pr_dataset_builder *builder, const pr_byte_reader *input, pr_bytes *bytes);

/* Parses the XML, and blanks out whatever interrupts the text of an array. Free the file either way. */
pr_status pr_vtu_read_outline(pr_vtu_file *file);

/* Drops the last steps, if their arrays end with the file. */
pr_status pr_vtu_drop_cut_steps(pr_vtu_file *file);

/* Declares the fields whose arrays have a TimeStep, and adds their blocks. */
pr_status pr_vtu_add_field_steps(const pr_vtu_file *file);

void pr_vtu_free(pr_vtu_file *file);

/* For qsort: by piece, then slot, then step. */
int pr_vtu_compare_entries(const void *left, const void *right);
