/* The reader of Abaqus's and CalculiX's decks. */
#pragma once

#include "scene/dataset/builder/builder.h"

pr_status pr_read_abaqus(pr_dataset_builder *builder, pr_bytes *bytes);
