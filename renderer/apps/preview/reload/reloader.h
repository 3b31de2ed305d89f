/* The reloader reads the source again, on a thread of its own, whenever one of its files is saved. It builds
 * the model for the user's latest choices too, so that the window never waits for a step, a warp or a cut. */
#ifndef PR_RELOAD_RELOADER_H
#define PR_RELOAD_RELOADER_H

#include "renderer/apps/preview/reload/loaded_scene.h"
#include "renderer/apps/preview/wakeup.h"

typedef struct pr_reloader pr_reloader;

/* Loads the scene for the first time, for the caller to hold. `wakeup` is called when there is a later one to collect,
 * or a failure. */
pr_status pr_reloader_create(const pr_scene_source *source, pr_wakeup wakeup, pr_reloader **reloader,
                             pr_loaded_scene **loaded, pr_error *error);

/* Waits for any load that has begun. `reloader` may be NULL. */
void pr_reloader_destroy(pr_reloader *reloader);

/* Asks for a load though no file has changed. */
void pr_reloader_ask(pr_reloader *reloader);

/* Asks for a scene with these choices, in place of any that is not yet begun. Their names must outlive the reloader. */
void pr_reloader_choose(pr_reloader *reloader, const pr_model_choices *choices);

/* What has come of the loads since the last call. */
typedef struct {
    pr_loaded_scene *loaded; /* the last that was good, for the caller to hold; or NULL */
    pr_error failure;        /* of the very last; its status is PR_OK if there was none */
    uint64_t failed_choices; /* the number of those that it had */
    bool is_reloaded;        /* whether a good one came of a save or of pr_reloader_ask, and not of a choice alone */
} pr_reload;

pr_reload pr_reloader_collect(pr_reloader *reloader);

#endif
