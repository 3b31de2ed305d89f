/* What the XML of a VTK file declares, before any array is read. */
#ifndef PR_VTK_VTU_H
#define PR_VTK_VTU_H

#include "scene/formats/vtk/piece.h"
#include "scene/formats/vtk/vtu_data.h"
#include "scene/io/xml.h"

typedef enum { PR_VTU_POINTS, PR_VTU_CONNECTIVITY, PR_VTU_OFFSETS, PR_VTU_TYPES, PR_VTU_ATTRIBUTE } pr_vtu_use;
typedef enum { PR_VTU_ASCII, PR_VTU_BASE64, PR_VTU_APPENDED } pr_vtu_format;

/* A <DataArray>. */
typedef struct {
    size_t piece;
    pr_vtu_use use;
    size_t index; /* of its list of cells, or of its attribute */
    pr_vtk_type type;
    pr_vtu_format format;
    size_t tag;        /* where it starts in the file */
    size_t start, end; /* of its text in the file, or its offset in the appended data */
    bool wanted;       /* at the step that is read */
} pr_vtu_entry;

/* One of the steps that an entry's TimeStep lists. */
typedef struct {
    size_t entry, step;
} pr_vtu_step_use;

typedef struct {
    pr_vtu_layout layout;
    char compressor_name[64];
    PR_ARRAY(pr_vtk_piece) pieces; /* with their counts and attributes, but no numbers */
    PR_ARRAY(pr_vtu_entry) entries;
    pr_vtu_stream appended; /* zeroed if there is none */

    PR_ARRAY(double) times; /* or none */
    PR_ARRAY(pr_vtu_step_use) step_uses;
    bool has_unwritten_steps;
} pr_vtu_outline;

/* The size of the file without its appended data. */
size_t pr_vtu_text_size(const pr_bytes *bytes);

/* Parses the XML, and blanks out whatever interrupts the text of an array. Free the outline either way. */
pr_status pr_vtu_read_outline(pr_dataset_builder *builder, pr_bytes *bytes, pr_vtu_outline *outline);

void pr_vtu_outline_free(pr_vtu_outline *outline);

/* Marks the entries that are wanted, of those that have a TimeStep. */
pr_status pr_vtu_choose_step(pr_dataset_builder *builder, pr_vtu_outline *outline);

#endif
