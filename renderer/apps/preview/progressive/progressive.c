#include "renderer/apps/preview/progressive/progressive.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/os/events.h"
#include "lib/os/system.h"
#include "renderer/apps/preview/progressive/coarse_pass.h"
#include "renderer/apps/preview/progressive/refinement.h"
#include "renderer/apps/preview/progressive/resolution.h"
#include "renderer/apps/preview/threads/thread.h"
#include "renderer/figure/annotate/annotations.h"

/* How long a request stands before it is refined: longer than the gap between the steps of a drag. */
static const double REFINEMENT_DELAY_SECONDS = 0.06;

/* Between the pictures of a refinement. Later ones differ less, so they come less often. */
static const double SHORTEST_SLICE = 0.1, LONGEST_SLICE = 0.5;

/* A coarse pass that takes this long is begun again, smaller. */
static const double COARSE_PASS_TIMEOUT = 3 * PR_COARSE_PASS_SECONDS;

enum { COARSE_THREAD, REFINING_THREAD, THREAD_COUNT };

struct pr_progressive {
    unsigned threads;
    pr_wakeup wakeup;
    pthread_t handles[THREAD_COUNT];
    int started;
    _Atomic uint64_t latest; /* the number of the request that is wanted */

    pthread_mutex_t lock; /* for the rest */
    pthread_cond_t changed;
    bool closing;
    pr_frame_request waiting[THREAD_COUNT];
    pr_preview_frame ready;
    bool has_ready;
};

/* What one of the threads holds. */
typedef struct {
    pr_progressive *progressive;
    pr_frame_request request;
    pr_renderer *renderer; /* for the request */
    pr_preview_frame frame;
    double deadline;
    pr_resolution resolution;
} frame_worker;

static void replace_request(pr_frame_request *place, pr_frame_request request)
{
    pr_view_release(place->view);
    *place = request;
}

static void exchange(pr_preview_frame *a, pr_preview_frame *b)
{
    const pr_preview_frame held = *a;
    *a = *b;
    *b = held;
}

static bool is_wanted(const frame_worker *work)
{
    return work->request.number == work->progressive->latest;
}

/* Waits for the next request of a thread. False if there will be none. */
static bool take_request(frame_worker *work, int thread)
{
    pr_progressive *progressive = work->progressive;
    pr_renderer_destroy(work->renderer);
    work->renderer = NULL;
    replace_request(&work->request, (pr_frame_request){0});
    pthread_mutex_lock(&progressive->lock);
    while (!progressive->closing && !progressive->waiting[thread].view)
        pthread_cond_wait(&progressive->changed, &progressive->lock);
    if (!progressive->closing) {
        work->request = progressive->waiting[thread];
        progressive->waiting[thread] = (pr_frame_request){0};
    }
    pthread_mutex_unlock(&progressive->lock);
    return work->request.view != NULL;
}

/* Makes the frame a blank one of the request, keeping its memory if that fits. */
static pr_status reset_frame(frame_worker *work, pr_error *error)
{
    const pr_image_settings *image = &work->request.settings.image;
    pr_picture *picture = &work->frame.picture;
    work->frame = (pr_preview_frame){.picture = *picture,
                                     .request = work->request.number,
                                     .transparent = image->transparent,
                                     .all_samples = pr_sample_count(image)};
    if (picture->pixels && picture->width == image->width && picture->height == image->height)
        return PR_OK;
    pr_picture_free(picture);
    return pr_picture_create(image->width, image->height, picture, error);
}

/* A coarse pass is shown even if a newer request is waiting, or a drag would show nothing. A refinement is not: it
 * might come after that request's coarse pass. */
static void deliver(frame_worker *work, int thread)
{
    pr_progressive *progressive = work->progressive;
    pthread_mutex_lock(&progressive->lock);
    const bool shown = thread == COARSE_THREAD || is_wanted(work);
    if (shown) {
        exchange(&work->frame, &progressive->ready);
        progressive->has_ready = true;
    }
    pthread_mutex_unlock(&progressive->lock);
    if (shown)
        progressive->wakeup.wake(progressive->wakeup.context);
}

static void deliver_failure(frame_worker *work, int thread, const pr_error *error)
{
    pr_picture_free(&work->frame.picture);
    work->frame = (pr_preview_frame){.request = work->request.number, .failure = *error};
    deliver(work, thread);
}

static bool has_time(void *context, double fraction_done)
{
    const frame_worker *work = context;
    return fraction_done > 0.6 || omp_get_wtime() < work->deadline;
}

static pr_status coarse_pass(frame_worker *work, pr_error *error)
{
    const pr_settings *settings = &work->request.settings;
    const pr_render_job job = {.threads = work->progressive->threads, .watcher = has_time, .context = work};
    PR_TRY(reset_frame(work, error));
    pr_coarse_pass_report report = {0};
    for (int attempt = 0; !report.whole; attempt++) {
        const unsigned rows = pr_resolution_rows(&work->resolution, settings->image.width, settings->image.height);
        work->deadline = attempt == 0 && rows > PR_FEWEST_ROWS ? omp_get_wtime() + COARSE_PASS_TIMEOUT : INFINITY;
        PR_TRY(pr_render_coarse_pass(&work->request, rows, &job, &work->frame.picture, &report, error));
        pr_resolution_record(&work->resolution, report.pixels_per_second);
    }
    work->frame.rays_per_second = report.rays_per_second;
    if (pr_has_annotations(work->request.view->scene, settings)) {
        PR_TRY(pr_renderer_create(pr_prepared_of(work->request.view), settings, &work->renderer, error));
        pr_draw_annotations(work->renderer, &work->frame.picture);
    }
    deliver(work, COARSE_THREAD);
    return PR_OK;
}

/* Hands the request to the refining thread, unless another comes first. */
static void refine_after_delay(frame_worker *work)
{
    const double end = pr_monotonic_seconds() + REFINEMENT_DELAY_SECONDS;
    pr_progressive *progressive = work->progressive;
    pthread_mutex_lock(&progressive->lock);
    while (is_wanted(work) && pr_condition_wait_until(&progressive->changed, &progressive->lock, end))
        continue;
    if (is_wanted(work)) {
        replace_request(&progressive->waiting[REFINING_THREAD], work->request);
        work->request = (pr_frame_request){0};
        pthread_cond_broadcast(&progressive->changed);
    }
    pthread_mutex_unlock(&progressive->lock);
}

static void *run_coarse_thread(void *progressive)
{
    frame_worker work = {.progressive = progressive};
    while (take_request(&work, COARSE_THREAD)) {
        pr_error error;
        if (coarse_pass(&work, &error) == PR_OK)
            refine_after_delay(&work);
        else
            deliver_failure(&work, COARSE_THREAD, &error);
    }
    pr_picture_free(&work.frame.picture);
    return NULL;
}

static bool may_go_on(void *context, double fraction_done)
{
    const frame_worker *work = context;
    (void)fraction_done;
    return is_wanted(work) && omp_get_wtime() < work->deadline;
}

static bool is_still_wanted(void *context, double fraction_done)
{
    (void)fraction_done;
    return is_wanted(context);
}

static pr_status refine(frame_worker *work, pr_refinement *refinement, pr_error *error)
{
    const pr_render_job whole = {.threads = work->progressive->threads, .watcher = is_still_wanted, .context = work};
    const pr_render_job slice = {.threads = whole.threads, .watcher = may_go_on, .context = work};
    PR_TRY(pr_renderer_create(pr_prepared_of(work->request.view), &work->request.settings, &work->renderer, error));
    PR_TRY(pr_refinement_start(&work->request, work->renderer, &whole, refinement, error));
    while (is_wanted(work)) {
        PR_TRY(reset_frame(work, error));
        PR_TRY(pr_refinement_show(refinement, &whole, &work->frame, error));
        const bool finished = work->frame.finished;
        deliver(work, REFINING_THREAD);
        if (finished)
            break;
        work->deadline = omp_get_wtime() + pr_clamp(refinement->seconds / 4, SHORTEST_SLICE, LONGEST_SLICE);
        do
            PR_TRY(pr_refinement_advance(refinement, slice, error));
        while (may_go_on(work, 0) && pr_film_least_samples(&refinement->film) < work->renderer->settings.image.samples);
    }
    return PR_OK;
}

static void *run_refining_thread(void *progressive)
{
    frame_worker work = {.progressive = progressive};
    while (take_request(&work, REFINING_THREAD)) {
        pr_error error;
        pr_refinement refinement = {0};
        if (refine(&work, &refinement, &error) != PR_OK)
            deliver_failure(&work, REFINING_THREAD, &error);
        pr_refinement_free(&refinement);
    }
    pr_picture_free(&work.frame.picture);
    return NULL;
}

pr_status pr_progressive_create(unsigned threads, pr_wakeup wakeup, pr_progressive **progressive, pr_error *error)
{
    pr_progressive *made = *progressive = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    made->threads = threads;
    made->wakeup = wakeup;
    pthread_mutex_init(&made->lock, NULL);
    pthread_cond_init(&made->changed, NULL);
    for (; made->started < THREAD_COUNT; made->started++)
        PR_TRY(pr_thread_start(made->started == COARSE_THREAD ? run_coarse_thread : run_refining_thread, made,
                               &made->handles[made->started], error));
    return PR_OK;
}

void pr_progressive_destroy(pr_progressive *progressive)
{
    if (!progressive)
        return;
    pthread_mutex_lock(&progressive->lock);
    progressive->closing = true;
    progressive->latest++;
    pthread_cond_broadcast(&progressive->changed);
    pthread_mutex_unlock(&progressive->lock);
    for (int thread = 0; thread < progressive->started; thread++)
        pthread_join(progressive->handles[thread], NULL);
    for (int thread = 0; thread < THREAD_COUNT; thread++)
        pr_view_release(progressive->waiting[thread].view);
    pr_picture_free(&progressive->ready.picture);
    pthread_cond_destroy(&progressive->changed);
    pthread_mutex_destroy(&progressive->lock);
    free(progressive);
}

uint64_t pr_progressive_ask(pr_progressive *progressive, pr_view *view, const pr_settings *settings)
{
    pthread_mutex_lock(&progressive->lock);
    const uint64_t number = ++progressive->latest;
    replace_request(&progressive->waiting[COARSE_THREAD], (pr_frame_request){pr_view_hold(view), *settings, number});
    pthread_cond_broadcast(&progressive->changed);
    pthread_mutex_unlock(&progressive->lock);
    return number;
}

bool pr_progressive_collect(pr_progressive *progressive, pr_preview_frame *frame)
{
    pthread_mutex_lock(&progressive->lock);
    const bool is_new = progressive->has_ready;
    if (is_new)
        exchange(frame, &progressive->ready);
    progressive->has_ready = false;
    pthread_mutex_unlock(&progressive->lock);
    return is_new;
}
