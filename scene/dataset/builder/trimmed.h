/* Trimmed faces in a builder. A reader adds a face's loops to the dataset's `trims`, and then the quads that cover
 * them. The face's number is the `number` of each of those cells. Errors give no place. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Adds a Bezier cell like `cell`, with nodes of its own. It is drawn as it is given. */
pr_status pr_builder_add_trimmed_face(pr_dataset_builder *builder, pr_cell cell, const pr_face *quad,
                                      const pr_chart *chart);

/* Says where the latest cell, which is a Bezier quad, lies in its surface. */
pr_status pr_builder_chart_cell(pr_dataset_builder *builder, const pr_chart *chart);

/* As pr_join_trims, where all the cells are trimmed Bezier quads. */
pr_status pr_builder_join_trims(pr_dataset_builder *builder);
