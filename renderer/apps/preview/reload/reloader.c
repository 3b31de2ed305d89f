#include "renderer/apps/preview/reload/reloader.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/error.h"
#include "lib/os/events.h"
#include "renderer/apps/preview/reload/watch.h"
#include "renderer/apps/preview/thread.h"

struct pr_reloader {
    const pr_scene_source *source;
    pr_wakeup wakeup;
    pr_watch watch;        /* the thread's own, once it has started */
    pr_loaded_scene *last; /* held, and its own too: the last good one */
    pthread_t thread;
    bool started;
    int requests; /* an event, which wakes the thread */
    atomic_bool closing, is_asked;

    pthread_mutex_t lock; /* for the rest */
    pr_model_choices choices;
    pr_reload ready;
};

static void deliver(pr_reloader *reloader, const pr_reload *outcome)
{
    pthread_mutex_lock(&reloader->lock);
    const pr_reload before = reloader->ready;
    reloader->ready = *outcome;
    reloader->ready.loaded = outcome->loaded ? outcome->loaded : before.loaded;
    reloader->ready.is_reloaded |= before.is_reloaded;
    pthread_mutex_unlock(&reloader->lock);
    if (outcome->loaded)
        pr_loaded_scene_release(before.loaded);
    reloader->wakeup.wake(reloader->wakeup.context);
}

static void reload(pr_reloader *reloader, bool must_read)
{
    pthread_mutex_lock(&reloader->lock);
    const pr_model_choices choices = reloader->choices;
    pthread_mutex_unlock(&reloader->lock);
    if (!must_read && choices.number == reloader->last->choices.number)
        return;
    pr_reload outcome = {.failed_choices = choices.number};
    if (!must_read && pr_loaded_scene_can_recut(reloader->last, &choices))
        pr_loaded_scene_recut(reloader->last, &choices, &outcome.loaded, &outcome.failure);
    else
        pr_loaded_scene_load(reloader->source, &choices, pr_watch_restart(&reloader->watch), &outcome.loaded,
                             &outcome.failure);
    if (outcome.loaded) {
        outcome = (pr_reload){.loaded = outcome.loaded, .is_reloaded = must_read};
        pr_loaded_scene_release(reloader->last);
        reloader->last = pr_loaded_scene_hold(outcome.loaded);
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

static pr_status start(pr_reloader *reloader, pr_loaded_scene **loaded, pr_error *error)
{
    reloader->requests = pr_event_open();
    if (reloader->requests < 0)
        return PR_FAIL(error, PR_IO_ERROR, "can't watch for changes: %s", strerror(errno));
    PR_TRY(
        pr_loaded_scene_load(reloader->source, &reloader->choices, pr_watch_restart(&reloader->watch), loaded, error));
    reloader->last = pr_loaded_scene_hold(*loaded);
    PR_TRY(pr_thread_start(run, reloader, &reloader->thread, error));
    reloader->started = true;
    return PR_OK;
}

pr_status pr_reloader_create(const pr_scene_source *source, pr_wakeup wakeup, pr_reloader **reloader,
                             pr_loaded_scene **loaded, pr_error *error)
{
    *loaded = NULL;
    pr_reloader *made = *reloader = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    made->source = source;
    made->wakeup = wakeup;
    made->watch = pr_watch_create();
    pthread_mutex_init(&made->lock, NULL);
    const pr_status status = start(made, loaded, error);
    if (status != PR_OK) {
        pr_loaded_scene_release(*loaded);
        pr_reloader_destroy(made);
        *loaded = NULL;
        *reloader = NULL;
    }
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
    pr_descriptor_close(reloader->requests);
    pr_loaded_scene_release(reloader->ready.loaded);
    pr_loaded_scene_release(reloader->last);
    pr_watch_free(&reloader->watch);
    pthread_mutex_destroy(&reloader->lock);
    free(reloader);
}

void pr_reloader_ask(pr_reloader *reloader)
{
    reloader->is_asked = true;
    pr_event_raise(reloader->requests);
}

void pr_reloader_choose(pr_reloader *reloader, const pr_model_choices *choices)
{
    pthread_mutex_lock(&reloader->lock);
    reloader->choices = *choices;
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
