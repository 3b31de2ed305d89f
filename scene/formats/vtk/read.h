/* The readers of VTK's formats. */
#pragma once

#include "scene/dataset/builder/builder.h"

pr_status pr_read_vtk(pr_dataset_builder *builder, pr_bytes *bytes); /* the legacy format */
pr_status pr_read_vtu(pr_dataset_builder *builder, pr_bytes *bytes); /* the XML formats, and collections */

/* An XML file of several steps, whose appended arrays stay in the file until they are wanted. */
pr_status pr_read_vtu_step(pr_dataset_builder *builder, const pr_byte_reader *input);
