/* The reader of MED. */
#pragma once

#include "scene/formats/store/store.h"

/* Takes the store over. */
pr_status pr_read_med(pr_dataset_builder *builder, pr_store *store);
