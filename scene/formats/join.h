/* Vectors and tensors that a file holds as separate scalars. */
#ifndef PR_SCENE_FORMATS_JOIN_H
#define PR_SCENE_FORMATS_JOIN_H

#include "scene/dataset/builder/builder.h"

/* Adds the field `disp` where there are disp_x, disp_y and disp_z, and `stress` where there are stress_xx and its
 * fellows. The scalars stay. Errors name the file. */
pr_status pr_join_scalars(pr_dataset_builder *builder);

#endif
