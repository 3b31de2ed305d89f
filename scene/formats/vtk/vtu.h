/* What the XML of a VTK file declares, before any array is read. */
#ifndef PR_VTK_VTU_H
#define PR_VTK_VTU_H

#include "scene/formats/vtk/piece.h"
#include "scene/formats/vtk/vtu_data.h"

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
} pr_vtu_entry;

typedef struct {
    pr_vtu_layout layout;
    char unknown_compressor[64];   /* no fault unless an array is binary */
    PR_ARRAY(pr_vtk_piece) pieces; /* with their counts and attributes, but no numbers */
    PR_ARRAY(pr_vtu_entry) entries;
    pr_vtu_stream appended; /* zeroed if there is none */
} pr_vtu_outline;

/* Parses the XML, and blanks out whatever interrupts the text of an array. The caller frees the outline's arrays. */
pr_status pr_vtu_read_outline(pr_draft *draft, pr_bytes *bytes, pr_vtu_outline *outline);

#endif
