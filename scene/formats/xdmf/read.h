#ifndef PR_XDMF_READ_H
#define PR_XDMF_READ_H

#include "scene/dataset/builder/builder.h"

pr_status pr_read_xdmf(pr_dataset_builder *builder, pr_bytes *bytes);

#endif
