#ifndef PR_VTKHDF_READ_H
#define PR_VTKHDF_READ_H

#include "scene/formats/store/store.h"

/* Takes the store. */
pr_status pr_read_vtkhdf(pr_dataset_builder *builder, pr_store *store);

#endif
