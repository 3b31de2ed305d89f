/* The reader of Exodus II. */
#ifndef PR_EXODUS_READ_H
#define PR_EXODUS_READ_H

#include "scene/formats/store/store.h"

/* Takes the store over. That is closed if the builder's name is no file's, but the one that some pieces share. */
pr_status pr_read_exodus(pr_dataset_builder *builder, pr_store *store);

#endif
