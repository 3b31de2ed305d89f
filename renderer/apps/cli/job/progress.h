/* A progress bar on standard error, drawn only on a terminal and only for work that takes a while. */
#pragma once

#include <stdbool.h>

typedef struct {
    const char *label;
    double started, last_drawn;
    bool on_terminal, visible;
} pr_progress_bar;

pr_progress_bar pr_progress_start(const char *label);

/* Call it from one thread at a time. */
void pr_progress_update(pr_progress_bar *bar, double fraction_done);

/* Erases the bar. */
void pr_progress_finish(pr_progress_bar *bar);
