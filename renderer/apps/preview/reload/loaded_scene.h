/* A loaded scene: one reading of the input, cut in one way, ready to render. It never changes, and lasts while any
 * thread holds it. */
#ifndef PR_RELOAD_LOADED_SCENE_H
#define PR_RELOAD_LOADED_SCENE_H

#include <stdatomic.h>

#include "renderer/transport/prepared_scene.h"
#include "scene/description/settings/option.h"
#include "scene/io/file.h"

/* Where a scene is loaded from. */
typedef struct {
    const char *path;
    pr_commit_options commit;     /* its `threads` are for all of the preview's work */
    const pr_given_option *given; /* all of the command's options */
    size_t given_count;
} pr_scene_source;

/* What the user has chosen that takes time to build. Each part takes the place of the file's and the options'. */
typedef struct {
    uint64_t number; /* other choices have another */
    bool has_step, has_warp, has_cutaway;
    unsigned step;
    pr_warp warp; /* with no name, it leaves the file's own */
    pr_cutaway_settings cutaway;
} pr_model_choices;

typedef struct pr_loaded_scene pr_loaded_scene;
struct pr_loaded_scene {
    atomic_uint holders;
    pr_model_choices choices;
    pr_prepared_scene *prepared;

    pr_loaded_scene *lender; /* held: the reading that the rest belongs to, if this one only cuts it anew */
    pr_scene *scene;
    pr_geometry *geometry;
    pr_strings field_names; /* one for each field of any mesh */
};

/* The caller holds the new scene. `listener` hears of each file before it is read, even if the load then fails. The
 * names in `choices` must outlive the scene. */
pr_status pr_loaded_scene_load(const pr_scene_source *source, const pr_model_choices *choices,
                               pr_file_listener listener, pr_loaded_scene **loaded, pr_error *error);

/* Whether the choices have the step and the warp of `loaded`, so that no file need be read. */
bool pr_loaded_scene_can_recut(const pr_loaded_scene *loaded, const pr_model_choices *choices);

/* As pr_loaded_scene_load for such choices. It shares all that it can with `previous`. */
pr_status pr_loaded_scene_recut(pr_loaded_scene *previous, const pr_model_choices *choices, pr_loaded_scene **loaded,
                                pr_error *error);

/* The scene's settings, with the choices in them. */
pr_settings pr_loaded_scene_settings(const pr_loaded_scene *loaded, const pr_model_choices *choices);

pr_loaded_scene *pr_loaded_scene_hold(pr_loaded_scene *loaded);

/* `loaded` may be NULL. */
void pr_loaded_scene_release(pr_loaded_scene *loaded);

/* The place of a field in `field_names`, or their count if `name` is NULL or unknown. */
size_t pr_loaded_scene_find_field(const pr_loaded_scene *loaded, const char *name);

/* The field of that name in the first mesh that has it, or NULL. */
const pr_field *pr_loaded_scene_field(const pr_loaded_scene *loaded, const char *name);

#endif
