/* What a model's own file says of how its faces look. */
#pragma once

#include "scene/dataset/dataset.h"
#include "scene/dataset/material.h"
#include "scene/dataset/wrap.h"

/* The colour of a corner that has none. */
#define PR_NO_CORNER_COLOR ((pr_color){-1, -1, -1})

typedef struct {
    pr_material material;
    uint32_t group; /* whose faces have it; or PR_NO_INDEX, if it only takes over from the one before */
} pr_file_material;

/* Zeroed, it says nothing. */
struct pr_file_appearance {
    PR_ARRAY(pr_file_material) materials;
    PR_ARRAY(pr_color) corner_colors; /* three for each cell, up to the last that has any */
    pr_wraps wraps;
    bool is_y_up;       /* by its format's rule */
    pr_strings strings; /* owns the names and the images' bytes that the materials point to */
};

/* The dataset's, which is made if it has none yet. NULL if memory ran out. */
pr_file_appearance *pr_appearance_of(pr_dataset *dataset);

/* It may be NULL. */
void pr_file_appearance_free(pr_file_appearance *appearance);

/* Gives a triangle the colours of its corners. Cells come in order. False if memory ran out. */
bool pr_color_corners(pr_dataset *dataset, size_t cell, const pr_color colors[3]);
