#include "renderer/apps/preview/reload/reloader.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/error.h"
#include "lib/os/events.h"
#include "renderer/apps/preview/reload/watch.h"
#include "renderer/apps/preview/threads/interrupt.h"
#include "renderer/apps/preview/threads/thread.h"
#include "renderer/film/setup.h"
#include "scene/description/fields.h"

struct pr_reloader {
    const pr_preview_call *call;
    pr_wakeup wakeup;
    pr_watch watch; /* the thread's own, once it has started */
    pr_view *last;  /* held, and its own too: the last good one */
    uint64_t last_choices;
    pthread_t thread;
    bool started;
    pr_event requests; /* wakes the thread */
    atomic_bool closing, is_asked;

    pthread_mutex_t lock; /* for the rest */
    pr_model_choices choices;
    const char *field;
    pr_reload ready;
};

static void deliver(pr_reloader *reloader, const pr_reload *outcome)
{
    pthread_mutex_lock(&reloader->lock);
    const pr_reload before = reloader->ready;
    reloader->ready = *outcome;
    if (!outcome->view) {
        reloader->ready.view = before.view;
        reloader->ready.choices = before.choices;
    }
    reloader->ready.is_reloaded |= before.is_reloaded;
    pthread_mutex_unlock(&reloader->lock);
    if (outcome->view)
        pr_view_release(before.view);
    reloader->wakeup.wake(reloader->wakeup.context);
}

static bool may_go_on(void *context)
{
    const pr_reloader *reloader = context;
    return !reloader->closing && !pr_interrupted();
}

/* Without the memory, some go unwatched. */
static void watch_files(pr_reloader *reloader, const pr_state *state)
{
    pr_strings paths = {0};
    pr_state_list_files(state, &paths, NULL);
    for (size_t i = 0; i < paths.count; i++)
        pr_watch_add(&reloader->watch, paths.items[i]);
    pr_strings_free(&paths);
}

static pr_status open_view(pr_reloader *reloader, const pr_model_choices *choices, pr_view **view, pr_error *error)
{
    const pr_preview_call *call = reloader->call;
    const pr_read_options options = {.implies_beams = true,
                                     .overrides = call->overrides,
                                     .step = choices->has_step ? &choices->step : NULL,
                                     .commit = call->commit,
                                     .listener = pr_watch_restart(&reloader->watch),
                                     .may_go_on = may_go_on,
                                     .context = reloader};
    pr_source *source;
    PR_TRY(pr_source_open(&(pr_source_input){.name = call->path}, &options, &source, error));
    const pr_settings settings = pr_settings_to_build(source->scene, choices);
    const pr_status status = pr_view_of_source(source, &settings, NULL, view, error);
    pr_source_release(source);
    return status;
}

/* Settings that `render` would refuse make a broken save too. A step only has to have the field. */
static pr_status try_settings(const pr_view *view, bool is_new, pr_error *error)
{
    const pr_field_settings *field = &view->settings.field;
    pr_renderer *renderer = NULL;
    pr_quantity *quantities = NULL;
    pr_status status = PR_OK;
    if (is_new)
        status = pr_renderer_create(pr_prepared_of(view), &view->settings, &renderer, error);
    else if (field->name)
        status = pr_scene_quantities(view->scene, field->name, field->component, &quantities, error);
    pr_renderer_destroy(renderer);
    free(quantities);
    return status;
}

/* The caller releases the view whether or not this succeeds. */
static pr_status make_view(pr_reloader *reloader, bool must_open, const pr_model_choices *choices, const char *field,
                           pr_view **view, pr_error *error)
{
    const pr_view *last = reloader->last;
    if (must_open) {
        PR_TRY(open_view(reloader, choices, view, error));
    } else {
        const pr_settings settings = pr_settings_to_build(last->state->source->scene, choices);
        PR_TRY(pr_view_of_source(last->state->source, &settings, last, view, error));
    }
    if (last && (*view)->state == last->state)
        return pr_view_prepare(*view, error);
    PR_TRY(pr_scene_read_field((*view)->scene, field, NULL, error));
    watch_files(reloader, (*view)->state);
    PR_TRY(pr_view_prepare(*view, error));
    return try_settings(*view, must_open, error);
}

static void reload(pr_reloader *reloader, bool must_open)
{
    pthread_mutex_lock(&reloader->lock);
    const pr_model_choices choices = reloader->choices;
    const char *field = reloader->field;
    pthread_mutex_unlock(&reloader->lock);
    if (!must_open && choices.number == reloader->last_choices)
        return;
    pr_reload outcome = {.failed_choices = choices.number};
    pr_view *view = NULL;
    if (make_view(reloader, must_open, &choices, field, &view, &outcome.failure) == PR_OK) {
        outcome = (pr_reload){.view = pr_view_hold(view), .choices = choices, .is_reloaded = must_open};
        pr_view_release(reloader->last);
        reloader->last = view;
        reloader->last_choices = choices.number;
    } else {
        pr_view_release(view);
    }
    deliver(reloader, &outcome);
}

static void *run(void *context)
{
    pr_reloader *reloader = context;
    for (;;) {
        const bool is_saved = pr_watch_wait(&reloader->watch, reloader->requests);
        if (!is_saved)
            pr_event_wait(reloader->requests);
        if (reloader->closing)
            return NULL;
        reload(reloader, atomic_exchange(&reloader->is_asked, false) || is_saved);
    }
}

pr_status pr_reloader_create(const pr_preview_call *call, pr_wakeup wakeup, pr_reloader **reloader, pr_view **view,
                             pr_error *error)
{
    pr_reloader *made = *reloader = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    made->call = call;
    made->wakeup = wakeup;
    made->watch.events = pr_notifier_open();
    pthread_mutex_init(&made->lock, NULL);
    if (!pr_event_open(&made->requests))
        return PR_FAIL(error, PR_IO_ERROR, "can't watch for changes: %s", strerror(errno));
    PR_TRY(make_view(made, true, &made->choices, NULL, &made->last, error));
    *view = pr_view_hold(made->last);
    const pr_status status = pr_thread_start(run, made, &made->thread, error);
    made->started = status == PR_OK;
    if (!made->started)
        pr_view_release(*view);
    return status;
}

void pr_reloader_destroy(pr_reloader *reloader)
{
    if (!reloader)
        return;
    if (reloader->started) {
        reloader->closing = true;
        pr_reloader_ask(reloader);
        pthread_join(reloader->thread, NULL);
    }
    pr_event_close(reloader->requests);
    pr_view_release(reloader->ready.view);
    pr_view_release(reloader->last);
    pr_watch_free(&reloader->watch);
    pthread_mutex_destroy(&reloader->lock);
    free(reloader);
}

void pr_reloader_ask(pr_reloader *reloader)
{
    reloader->is_asked = true;
    pr_event_raise(reloader->requests);
}

void pr_reloader_choose(pr_reloader *reloader, const pr_model_choices *choices, const char *field)
{
    pthread_mutex_lock(&reloader->lock);
    reloader->choices = *choices;
    reloader->field = field;
    pthread_mutex_unlock(&reloader->lock);
    pr_event_raise(reloader->requests);
}

pr_reload pr_reloader_collect(pr_reloader *reloader)
{
    pthread_mutex_lock(&reloader->lock);
    const pr_reload ready = reloader->ready;
    reloader->ready = (pr_reload){0};
    pthread_mutex_unlock(&reloader->lock);
    return ready;
}
