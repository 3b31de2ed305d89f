/* The reader of Exodus II. */
#pragma once

#include "scene/formats/store/store.h"

/* Takes the store over. That is closed if the builder's name is no file's, but the one that some pieces share. */
pr_status pr_read_exodus(pr_dataset_builder *builder, pr_store *store);
