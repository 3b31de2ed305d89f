#include "renderer/apps/preview/threads/interrupt.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "lib/os/events.h"
#include "lib/os/system.h"
#include "renderer/apps/preview/threads/thread.h"

/* A handler may run on any thread, and may raise an event but not wake a window. So a thread relays the signal. */
static struct {
    pr_event arrived;
    pthread_t thread;
    pr_wakeup wakeup;
    atomic_bool interrupted;
} relay;

static void handle(int number)
{
    (void)number;
    relay.interrupted = true;
    pr_event_raise(relay.arrived);
}

static void *run_relay(void *unused)
{
    pr_event_wait(relay.arrived);
    relay.wakeup.wake(relay.wakeup.context);
    return unused;
}

static void set_handler(void (*handler)(int))
{
    pr_set_signal_handler(SIGINT, handler);
    pr_set_signal_handler(SIGTERM, handler);
}

pr_status pr_interrupts_catch(pr_wakeup wakeup, pr_error *error)
{
    relay.wakeup = wakeup;
    if (!pr_event_open(&relay.arrived))
        return PR_FAIL(error, PR_IO_ERROR, "can't wait for signals: %s", strerror(errno));
    PR_TRY(pr_thread_start(run_relay, NULL, &relay.thread, error));
    set_handler(handle);
    return PR_OK;
}

void pr_interrupts_release(void)
{
    set_handler(SIG_DFL);
    pr_event_raise(relay.arrived);
    pthread_join(relay.thread, NULL);
    pr_event_close(relay.arrived);
}

bool pr_interrupted(void)
{
    return relay.interrupted;
}
