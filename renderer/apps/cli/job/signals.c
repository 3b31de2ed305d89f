#include "renderer/apps/cli/job/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stddef.h>
#include <time.h>

static atomic_int noted_signal;
static atomic_llong noted_milliseconds;

static void die_of(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

/* A wrapper such as timeout sends its signal twice in a row, which must count as once. */
static void note(int number)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    const long long now = time.tv_sec * 1000LL + time.tv_nsec / 1000000;
    long long first = 0;
    if (atomic_compare_exchange_strong(&noted_milliseconds, &first, now))
        noted_signal = number;
    else if (now - first >= 1000)
        die_of(number);
}

void pr_stop_catch(int signal)
{
    const struct sigaction action = {.sa_handler = note, .sa_flags = SA_RESTART};
    sigaction(signal, &action, NULL);
}

int pr_stop_signal(void)
{
    return noted_signal;
}

void pr_stop_obey(void)
{
    if (noted_signal != 0)
        die_of(noted_signal);
}
