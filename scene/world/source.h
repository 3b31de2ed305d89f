/* The first layer of a world: its input, opened once. It has the cells, the groups and the boundary of each mesh, and
 * the index of their steps. Fields are read through it when they are wanted.
 *
 *     pr_source_open -> pr_state_create -> pr_view_create
 *
 * No layer ever changes, so any number of threads may use it. Each holds the one before it, and lasts while anything
 * holds it. The caller holds what it has made, and may release NULL. Errors name the input. */
#pragma once

#include "scene/io/inputs.h"
#include "scene/world/lazy.h"
#include "scene/world/timeline.h"

typedef pr_status pr_mesh_maker(void *context, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error);

/* A scene file, or a mesh as a scene of one object. With only a name, it is the file at that path. */
typedef struct {
    const char *name;
    pr_span text;        /* of a scene file that is in memory */
    bool opens_no_files; /* so that text may not name any */
    bool alone;          /* each file is read without the others of its series */
    pr_mesh_maker *make; /* a mesh that is in memory */
    void *context;
} pr_source_input;

typedef struct {
    _Atomic unsigned holders;
    pr_scene
        *scene; /* as the input describes it: with no warp and no caps, and each mesh at whichever step it opened */
    pr_timeline timeline;
    uint64_t stamp;           /* of its files, as they were once it had opened */
    pr_commit_options commit; /* for the geometry of its states */
    pr_lazy images;           /* the renderer's */
    pr_lazy inputs;
    char *folder; /* the working one, when it was opened */
} pr_source;

/* `options` may be NULL. */
pr_status pr_source_open(const pr_source_input *input, const pr_read_options *options, pr_source **source,
                         pr_error *error);

void pr_source_release(pr_source *source);

/* Whether a file has been written since, so that the index of its steps may be wrong. One that is gone has not. */
bool pr_source_is_stale(const pr_source *source);

/* Every file that the input names, at any step. They are listed by the first call, and last as long as the source. */
pr_status pr_source_inputs(pr_source *source, const pr_inputs **inputs, pr_error *error);
