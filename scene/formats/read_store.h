#pragma once

#include "scene/dataset/builder/builder.h"

/* Reads VTKHDF, MED or Exodus II. */
pr_status pr_read_store(pr_dataset_builder *builder, const pr_byte_reader *input);
