/* The reader of Wavefront OBJ. */
#ifndef PR_OBJ_READ_H
#define PR_OBJ_READ_H

#include "scene/dataset/builder/builder.h"

pr_status pr_read_obj(pr_dataset_builder *builder, pr_bytes *bytes);

#endif
