/* The reloader opens the input again, on a thread of its own, whenever one of its files is saved. It builds
 * the model for the user's latest choices too, so that the window never waits for a step, a warp or a cut. */
#pragma once

#include "renderer/apps/preview/reload/choices.h"
#include "renderer/apps/preview/threads/wakeup.h"
#include "renderer/transport/prepared_scene.h"

typedef struct pr_reloader pr_reloader;

/* Makes the first view, for the caller to hold. Each that it gives has been prepared. `wakeup` is called when there is
 * a later one to collect, or a failure. Destroy the reloader whether or not this succeeds. */
pr_status pr_reloader_create(const pr_preview_call *call, pr_wakeup wakeup, pr_reloader **reloader, pr_view **view,
                             pr_error *error);

/* Stops any load that has begun. `reloader` may be NULL. */
void pr_reloader_destroy(pr_reloader *reloader);

/* Asks for a load though no file has changed. */
void pr_reloader_ask(pr_reloader *reloader);

/* Asks for a view with these choices, in place of any that is not yet begun, and with the values of `field` read. That
 * may be NULL. All the names must outlive the reloader. */
void pr_reloader_choose(pr_reloader *reloader, const pr_model_choices *choices, const char *field);

/* What has come of the loads since the last call. */
typedef struct {
    pr_view *view;            /* the last that was good, for the caller to hold; or NULL */
    pr_model_choices choices; /* that it was made with */
    pr_error failure;         /* of the very last; its status is PR_OK if there was none */
    uint64_t failed_choices;  /* the number of those that it had */
    bool is_reloaded;         /* whether a good one came of a save or of pr_reloader_ask, and not of a choice alone */
} pr_reload;

pr_reload pr_reloader_collect(pr_reloader *reloader);
