/* What a world was made from. It is kept, since some settings, such as `smooth`, mean opening it again. */
#pragma once

#include "renderer/api/cells.h"
#include "scene/world/source.h"

/* As the caller gives it. */
typedef struct {
    enum { PR_FROM_PATH, PR_FROM_JSON, PR_FROM_CELLS, PR_FROM_PATCHES, PR_FROM_FACES } kind;
    const void *data;
    size_t patch_count; /* or that of the faces */
} pr_given_input;

typedef struct pr_world_input pr_world_input;

/* Makes a copy. Destroy it whether or not this succeeds. */
pr_status pr_world_input_create(const pr_given_input *given, pr_world_input **input, pr_error *error);

/* `input` may be NULL. */
void pr_world_input_destroy(pr_world_input *input);

/* Files are found from the folder that was the working one when the input was made. */
pr_status pr_world_input_open(const pr_world_input *input, const pr_read_options *options, pr_source **source,
                              pr_error *error);

bool pr_world_input_is_standard(const pr_world_input *input);
