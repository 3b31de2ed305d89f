/* The reader of CalculiX's results. */
#pragma once

#include "scene/dataset/builder/builder.h"

pr_status pr_read_frd(pr_dataset_builder *builder, const pr_byte_reader *input);
