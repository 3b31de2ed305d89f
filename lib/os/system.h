/* The machine, and this process on it. */
#pragma once

#include <stdbool.h>

/* The cores of the whole machine, whether or not this process may use them. */
long pr_core_count(void);

/* Whether the environment has this variable, and it is not empty. */
bool pr_variable_is_set(const char *name);

/* False if there is plainly no display to open a window on. */
bool pr_may_have_display(void);

/* A clock that never goes back, and that a signal's handler may read. */
double pr_monotonic_seconds(void);
void pr_sleep(double seconds);

long pr_process_id(void);
bool pr_errors_go_to_terminal(void);

/* As signal(), but the handler is sure to stay, and the calls that it interrupts go on. */
void pr_set_signal_handler(int number, void (*handler)(int));

/* From now on a write past the limit on a file's size fails like any other, and doesn't end the process. */
void pr_survive_file_size_limit(void);
