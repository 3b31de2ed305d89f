/* One body of a CAD model, as a dataset. */
#pragma once

#include "scene/formats/cad/model.h"

typedef struct {
    const pr_cad_model *model;
    uint32_t body;
} pr_cad_body;

/* A pr_builder_filler, whose context is a pr_cad_body. */
pr_status pr_fill_cad_body(pr_dataset_builder *builder, void *context);
