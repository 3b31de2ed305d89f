#include "renderer/apps/cli/ranks/signals.h"

#include <signal.h>
#include <stdatomic.h>

#include "lib/os/system.h"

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
    const long long now = (long long)(1000 * pr_monotonic_seconds());
    long long first = 0;
    if (atomic_compare_exchange_strong(&noted_milliseconds, &first, now))
        noted_signal = number;
    else if (now - first >= 1000)
        die_of(number);
}

void pr_stop_catch(int signal)
{
    pr_set_signal_handler(signal, note);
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
