/* The pieces of one step, from any of VTK's formats, as one mesh with its fields. */
#pragma once

#include "scene/formats/vtk/piece.h"

typedef struct {
    pr_vtk_piece piece; /* a view of the reader's */
    const char *name;   /* of its file */
    uint32_t groups;
    size_t key_start, key_end;
} pr_vtk_model_piece;

/* The rows of a field that one attribute holds. */
typedef struct {
    uint32_t field, piece, attribute;
} pr_vtk_field_part;

/* Zero all but the builder. */
typedef struct {
    pr_dataset_builder *builder;
    PR_ARRAY(pr_vtk_model_piece) pieces;
    PR_ARRAY(pr_vtk_field_part) parts;

    /* DOLFINx writes the mesh again for each field. If this is set, a piece that repeats the nodes, cells and groups of
     * an earlier one only adds its fields to that. */
    bool shares_meshes;
    bool begins_mesh; /* with the next piece */

    /* Of the mesh that was last built. */
    pr_vtk_key key;              /* all that it depends on */
    PR_ARRAY(size_t) first_rows; /* for each piece and location */
    size_t cell_rows;
} pr_vtk_model;

/* The pieces must last until the next step. Add all of a step's, and then finish it. */
void pr_vtk_start_step(pr_vtk_model *model);
pr_status pr_vtk_add_piece(pr_vtk_model *model, const pr_vtk_piece *piece, const char *name, uint32_t groups);

/* Builds the mesh, or keeps it if it is stored as the last step's was; and declares the fields. Errors name the file.
 */
pr_status pr_vtk_finish_step(pr_vtk_model *model);

/* A reader's `read_field`, if its state starts with the model. */
pr_status pr_vtk_read_field(void *state, uint32_t index, pr_field *field, pr_blocks blocks);

void pr_vtk_model_free(pr_vtk_model *model);

/* Adds the nodes, cells and values of pieces that have no steps. */
pr_status pr_vtk_add_pieces(pr_dataset_builder *builder, const pr_vtk_piece *pieces, size_t count);

/* Of the steps of one part of the model, gives the number of the latest that is not after the dataset's. */
pr_status pr_vtk_follow_step(pr_dataset_builder *builder, const char *name, const pr_block_array *steps,
                             size_t *number);
