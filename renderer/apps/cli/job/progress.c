#include "renderer/apps/cli/job/progress.h"

#include <omp.h>
#include <stdio.h>

#include "lib/base/vec3.h"
#include "lib/os/system.h"

enum { BAR_WIDTH = 30 };
static const double seconds_between_draws = 0.1;

pr_progress_bar pr_progress_start(const char *label)
{
    const double now = omp_get_wtime();
    return (pr_progress_bar){
        .label = label, .started = now, .last_drawn = now, .on_terminal = pr_errors_go_to_terminal()};
}

void pr_progress_update(pr_progress_bar *bar, double fraction_done)
{
    const double now = omp_get_wtime(), done = pr_clamp(fraction_done, 0, 1);
    if (!bar->on_terminal || done == 0 || now - bar->last_drawn < seconds_between_draws)
        return;
    char cells[BAR_WIDTH + 1] = {0};
    for (int i = 0; i < BAR_WIDTH; i++)
        cells[i] = i + 1 <= done * BAR_WIDTH ? '#' : '-';
    const double left = ceil((now - bar->started) * (1 - done) / done);
    fprintf(stderr, "\r%s [%s] %3.0f%%  %.0f:%02.0f left\033[K", bar->label, cells, floor(100 * done), floor(left / 60),
            fmod(left, 60));
    bar->last_drawn = now;
    bar->visible = true;
}

void pr_progress_finish(pr_progress_bar *bar)
{
    if (bar->visible)
        fputs("\r\033[K", stderr);
    bar->visible = false;
}
