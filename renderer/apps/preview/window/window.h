/* The window: all that the preview asks of SDL. Only its wakeup may be used from another thread. */
#pragma once

#include "renderer/apps/preview/control/input.h"
#include "renderer/apps/preview/threads/wakeup.h"
#include "renderer/image/picture.h"

typedef struct pr_window pr_window;

typedef struct {
    unsigned width, height; /* in pixels */
    double density;         /* pixels to one of the window system's units: 2 on many HiDPI screens */
} pr_window_size;

/* Fails if there is no display. Nothing appears yet. Destroy the window whether or not this succeeds. */
pr_status pr_window_create(pr_window **window, pr_error *error);
void pr_window_destroy(pr_window *window);

/* The size is in the window system's units, and shrinks to fit the screen. */
pr_status pr_window_open(pr_window *window, unsigned width, unsigned height, pr_error *error);
void pr_window_hide(pr_window *window);

/* Ends a wait for input. */
pr_wakeup pr_window_wakeup(pr_window *window);

/* False if there is no input within `seconds`, which may be 0 or INFINITY. */
bool pr_window_wait(pr_window *window, double seconds, pr_input *input);

/* To call before the first drawing, and on each PR_INPUT_EXPOSE. */
pr_status pr_window_measure(pr_window *window, pr_window_size *size, pr_error *error);

/* Keeps this many pixels at the left clear of the picture. Places, of input and of drawing, are the picture's, so in
 * that strip x is negative. */
void pr_window_set_inset(pr_window *window, int inset);

void pr_window_set_title(pr_window *window, const char *title);

/* Drawing. The picture is stretched to fill the window but for the inset, over a chequerboard if it is `transparent`;
 * layers go over it; and nothing shows until pr_window_show. */
void pr_window_fill(pr_window *window, const pr_picture *picture, bool transparent);
void pr_window_blend(pr_window *window, const pr_picture *layer, int x, int y);
void pr_window_line(pr_window *window, pr_vec3 from, pr_vec3 to, int pen, pr_pixel color);
void pr_window_show(pr_window *window);
