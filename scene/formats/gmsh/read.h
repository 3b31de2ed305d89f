/* The reader of Gmsh's files. */
#pragma once

#include "scene/dataset/builder/builder.h"

pr_status pr_read_msh(pr_dataset_builder *builder, const pr_byte_reader *input);
