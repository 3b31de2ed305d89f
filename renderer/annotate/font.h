/* A small font of strokes, which draws at any size. It has ASCII and the usual signs of engineering. */
#ifndef PR_ANNOTATE_FONT_H
#define PR_ANNOTATE_FONT_H

#include "renderer/image/picture.h"

/* `size` is the height of a capital, in pixels; 7 is the least that reads well. Lines go 1.7 sizes apart. */
typedef struct {
    double size;
    pr_pixel color;
    pr_pixel halo; /* round the strokes, to set them off from what is behind; none if its alpha is 0 */
} pr_text_style;

/* Text is one line of UTF-8. A character that the font lacks is drawn as a box. */
double pr_text_width(const char *text, double size);

/* The line starts at `x` and stands on `baseline`. What falls outside the picture is left out. */
void pr_draw_text(pr_picture *picture, double x, double baseline, const char *text, const pr_text_style *style);

#endif
