/* A scene for a test, which is that of a world's first state. */
#pragma once

#include "scene/world/state.h"

static inline pr_status load_scene(pr_source_input input, const pr_read_options *options, pr_scene **scene,
                                   pr_error *error)
{
    pr_state *state;
    const pr_status status = pr_state_load(&input, options, &state, error);
    *scene = state ? &state->scene : NULL;
    return status;
}

static inline void release_scene(pr_scene *scene)
{
    if (scene)
        pr_state_release((pr_state *)(void *)((char *)scene - offsetof(pr_state, scene)));
}
