/* The reader of Exodus II. */
#ifndef PR_EXODUS_READ_H
#define PR_EXODUS_READ_H

#include "scene/formats/store/store.h"

/* Takes the store over. */
pr_status pr_read_exodus(pr_dataset_builder *builder, pr_store *store);

#endif
