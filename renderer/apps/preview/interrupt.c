#include "renderer/apps/preview/interrupt.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>

#include "renderer/apps/preview/thread.h"

/* A handler may run on any thread, and may post a semaphore but not wake a window. So a thread relays the signal. */
static struct {
    sem_t arrived;
    pthread_t thread;
    pr_wakeup wakeup;
    atomic_bool interrupted;
} relay;

static void handle(int number)
{
    (void)number;
    relay.interrupted = true;
    sem_post(&relay.arrived);
}

static void *run_relay(void *unused)
{
    while (sem_wait(&relay.arrived) != 0)
        continue;
    relay.wakeup.wake(relay.wakeup.context);
    return unused;
}

static void set_handler(void (*handler)(int))
{
    const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

pr_status pr_interrupts_catch(pr_wakeup wakeup, pr_error *error)
{
    relay.wakeup = wakeup;
    sem_init(&relay.arrived, 0, 0);
    PR_TRY(pr_thread_start(run_relay, NULL, &relay.thread, error));
    set_handler(handle);
    return PR_OK;
}

void pr_interrupts_release(void)
{
    set_handler(SIG_DFL);
    sem_post(&relay.arrived);
    pthread_join(relay.thread, NULL);
}

bool pr_interrupted(void)
{
    return relay.interrupted;
}
