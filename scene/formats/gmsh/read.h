/* The reader of Gmsh's files. */
#ifndef PR_GMSH_READ_H
#define PR_GMSH_READ_H

#include "scene/dataset/builder/builder.h"

pr_status pr_read_msh(pr_dataset_builder *builder, const pr_byte_reader *input);

#endif
