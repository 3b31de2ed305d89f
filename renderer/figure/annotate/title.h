/* The title over a picture. */
#pragma once

#include "renderer/image/picture.h"

enum { PR_MOST_TITLE_BYTES = 400 };

/* Lengths are in pixels. */
typedef struct {
    char text[4 * PR_MOST_TITLE_BYTES + 1];
    double size;        /* of a capital */
    double start, room; /* the part of the picture's width that it is centred in */
    double depth;       /* of its strip, from the top of the picture; 0 for no title */
    bool is_cut;        /* its end is left out */
} pr_title;

/* `markup` may be NULL. `size` is that of the picture's other text. */
void pr_title_plan(pr_title *title, const char *markup, double size, double start, double room);

void pr_title_draw(const pr_title *title, pr_pixel ink, pr_picture *picture);
