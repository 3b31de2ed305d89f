/* Text in DejaVu Sans, which has Latin, Greek and Cyrillic letters and the usual signs of engineering. */
#pragma once

#include "renderer/image/picture.h"

/* `size` is the height of a capital, in pixels; 7 is the least that reads well. Lines go 1.7 sizes apart. */
typedef struct {
    double size;
    pr_pixel color;
    bool upward; /* turned a quarter, to be read from bottom to top */
} pr_text_style;

/* Text is one line of UTF-8, in which these bytes lower or raise the one character that follows. A character that the
 * font lacks is drawn as a box. */
enum { PR_SUBSCRIPT = 1, PR_SUPERSCRIPT = 2 };

double pr_text_width(const char *text, double size);

/* The line's baseline starts at (x, y). What falls outside the picture is left out. */
void pr_draw_text(pr_picture *picture, double x, double y, const char *text, const pr_text_style *style);

/* How many of the first `length` bytes go on a line `room` wide: whole words if any fit, and at least one character. */
size_t pr_text_fit(const char *text, size_t length, double size, double room);

/* The code point of the first character that the font lacks, or 0. */
uint32_t pr_text_first_missing(const char *text);
