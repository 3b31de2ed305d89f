/* Vectors and tensors that a file holds as separate scalars. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Adds the field `disp` where there are disp_x, disp_y and disp_z, and `stress` where there are stress_xx and its
 * fellows. The scalars stay. */
pr_status pr_join_scalars(pr_dataset *dataset, pr_error *error);

/* Gives such a field its values or its fault, once its parts have been read. */
pr_status pr_join_values(const pr_dataset *dataset, pr_allowance allowance, pr_field *joined, pr_error *error);
