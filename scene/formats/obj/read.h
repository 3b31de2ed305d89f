/* The reader of Wavefront OBJ. */
#pragma once

#include "scene/dataset/builder/builder.h"

pr_status pr_read_obj(pr_dataset_builder *builder, pr_bytes *bytes);
