/* What the preview's world is made from: the command line, and the user's choices since. */
#pragma once

#include "scene/description/scene.h"
#include "scene/description/settings/option.h"

typedef struct {
    const char *path;
    const pr_options *overrides;
    pr_commit_options commit;     /* its `threads` are for all of the preview's work */
    const pr_given_option *given; /* all of the command's options */
    size_t given_count;
} pr_preview_call;

/* What the user has chosen that takes time to build. Each part takes the place of the file's and the options'. */
typedef struct {
    uint64_t number; /* other choices have another */
    bool has_step, has_warp, has_cutaway, has_undeformed, has_flow;
    unsigned step;
    pr_warp warp; /* with no name, it leaves the file's own */
    pr_cutaway_settings cutaway;
    pr_flow_settings flow;
    unsigned width, height; /* of the picture, which arrows and streamlines are made to suit; or 0 */
    bool undeformed;
    bool swings;  /* through a cycle, of which the warp is the amplitude */
    double phase; /* in turns */
} pr_model_choices;

/* The settings of a source's scene, with the choices in them. */
pr_settings pr_chosen_settings(const pr_scene *opened, const pr_model_choices *choices);

/* The same at the cycle's phase, if the model swings. */
pr_settings pr_settings_to_build(const pr_scene *opened, const pr_model_choices *choices);
