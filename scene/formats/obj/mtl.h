/* The libraries of materials that an OBJ file names. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Zeroed at the start of a file. */
typedef struct {
    PR_ARRAY(pr_cursor) statements; /* each "mtllib", from after its keyword */
    pr_index_map used;              /* for the group of each "usemtl", whether it has been found */
} pr_mtl_libraries;

/* Notes that the group of that name is a material's. */
pr_status pr_note_material_use(pr_dataset_builder *builder, pr_mtl_libraries *libraries, pr_span name);

/* Reads the materials that are used. The model is whole without them, so a fault in a library is only a warning. */
pr_status pr_read_mtl_libraries(pr_dataset_builder *builder, pr_mtl_libraries *libraries);

void pr_mtl_libraries_free(pr_mtl_libraries *libraries);
