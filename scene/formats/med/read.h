/* The reader of MED. */
#ifndef PR_MED_READ_H
#define PR_MED_READ_H

#include "scene/formats/store/store.h"

/* Takes the store over. */
pr_status pr_read_med(pr_dataset_builder *builder, pr_store *store);

#endif
