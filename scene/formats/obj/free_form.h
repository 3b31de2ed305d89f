/* OBJ's statements for free-form surfaces. */
#pragma once

#include "scene/formats/obj/trim.h"

/* The statements that describe one surface or curve, each from after its keyword. One that is absent has no text. */
typedef struct {
    pr_cursor type, degrees, points, parameters[2];
    size_t vertices_before;
    pr_cell cell;
    size_t first_loop, loop_count;
} pr_free_form;

/* Zeroed at the start of a file. */
typedef struct {
    PR_ARRAY(pr_free_form) surfaces; /* which wait for the end of the file, as their vertices may come later */
    PR_ARRAY(pr_free_form) curves;   /* in a surface's parameters */
    PR_ARRAY(pr_obj_loop) loops;
    pr_control_array curve_vertices;
    pr_cursor type, degrees; /* the latest of each */
    pr_free_form *open;      /* the one whose "end" is yet to come, or NULL */
    bool in_surface;
} pr_free_forms;

void pr_free_forms_free(pr_free_forms *forms);

/* Notes a statement if it concerns a surface. A new one is like `cell`, and takes its number. */
pr_status pr_note_free_form(pr_free_forms *forms, pr_span keyword, pr_cursor *line, size_t vertices, pr_cell *cell);

/* Reads the next vertex that a "surf" lists, with its weight. */
typedef pr_status pr_control_reader(void *context, pr_cursor *line, size_t vertices_before, pr_control *control);

/* Adds the cells of all the surfaces, after those of the polygons. */
pr_status pr_add_free_forms(pr_dataset_builder *builder, const pr_free_forms *forms, pr_control_reader *read,
                            void *context);
