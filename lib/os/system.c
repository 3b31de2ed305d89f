#include "lib/os/system.h"

#include <signal.h>
#include <time.h>
#include <unistd.h>

long pr_core_count(void)
{
    return sysconf(_SC_NPROCESSORS_ONLN);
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
