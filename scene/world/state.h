/* The second layer of a world: its source at one step, and with one threshold and one warp. See source.h. */
#pragma once

#include "scene/interior/probe.h"
#include "scene/world/source.h"

typedef struct pr_state pr_state;
struct pr_state {
    _Atomic unsigned holders;
    pr_source *source;
    pr_scene scene;     /* its settings are the source's, but for the step, the threshold and the warp */
    pr_mesh **unwarped; /* for each of the source's meshes */
    pr_lazy prober, summary;
    pr_lazy with_beams; /* the same state, but for the beams that this leaves out */

    /* These depend on the patches alone. They are those of `same_patches`, which is this state or one that it holds. */
    pr_state *same_patches;
    pr_lazy geometry, shading; /* the shading is the renderer's */
};

/* Takes the step, the beams, the threshold and the warp of `settings`, and reads no other field. It shares all that it
 * can with `previous`, which is a state of the same source or NULL, and is that very state if nothing differs. */
pr_status pr_state_create(pr_source *source, const pr_settings *settings, pr_state *previous, pr_state **state,
                          pr_error *error);

/* Opens a source, and makes the state that its own settings ask for. */
pr_status pr_state_load(const pr_source_input *input, const pr_read_options *options, pr_state **state,
                        pr_error *error);

void pr_state_release(pr_state *state);

/* Adds the files that have been read for it so far: the input's own, then each mesh's with those of its fields. */
pr_status pr_state_list_files(const pr_state *state, pr_strings *paths, pr_error *error);

/* Each of these is made by the first call, and lasts as long as the state. In the geometry, meshes, objects and patches
 * have the scene's numbers. The prober has the beams, even if the state leaves them out. */
pr_status pr_state_geometry(pr_state *state, const pr_geometry **geometry, pr_error *error);
pr_status pr_state_prober(pr_state *state, const pr_prober **prober, pr_error *error);
