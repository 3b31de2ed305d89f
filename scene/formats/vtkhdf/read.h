#pragma once

#include "scene/formats/store/store.h"

/* Takes the store. */
pr_status pr_read_vtkhdf(pr_dataset_builder *builder, pr_store *store);
