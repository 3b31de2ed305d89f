#include "lib/os/system.h"

#include <signal.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

long pr_core_count(void)
{
    return sysconf(_SC_NPROCESSORS_ONLN);
}

bool pr_variable_is_set(const char *name)
{
    const char *value = getenv(name);
    return value && *value;
}

bool pr_may_have_display(void)
{
#ifdef __APPLE__
    return true;
#else
    return pr_variable_is_set("DISPLAY") || pr_variable_is_set("WAYLAND_DISPLAY");
#endif
}

double pr_monotonic_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void pr_sleep(double seconds)
{
    usleep((useconds_t)(1e6 * seconds));
}

long pr_process_id(void)
{
    return getpid();
}

bool pr_errors_go_to_terminal(void)
{
    return isatty(STDERR_FILENO);
}

void pr_set_signal_handler(int number, void (*handler)(int))
{
    sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

void pr_survive_file_size_limit(void)
{
    signal(SIGXFSZ, SIG_IGN);
}
