/* The reader of BPT, a list of Bezier patches. */
#pragma once

#include "scene/dataset/builder/builder.h"

pr_status pr_read_bpt(pr_dataset_builder *builder, pr_bytes *bytes);
