/* Carrying a field over to the meshes of a coincidence that lack it. */
#pragma once

#include "scene/dataset/quantity.h"

/* Gives those meshes values, and the field its `origins`. */
pr_status pr_transfer_field(const pr_dataset *dataset, pr_field *field, pr_error *error);

/* A quantity in a cell where its field is resampled, from the mesh that has it. */
pr_scalar_jet pr_original_quantity_at(const pr_cell_set *set, const pr_quantity *quantity, pr_cell_point point);
