/* The words for a pick, and for the window's title. */
#pragma once

#include "renderer/transport/pick.h"

enum { PR_CAPTION_SIZE = 1024 };

/* Lines of a label, a tab and a value, for a pick that hit. Names from the user's files have no control characters. */
void pr_caption_pick(const pr_renderer *renderer, const pr_pick *pick, char text[PR_CAPTION_SIZE]);

/* Appends one such line for the field's value, in the colour bar's units, for a pick that has one. */
void pr_caption_value(const pr_renderer *renderer, const pr_pick *pick, int digits, char text[PR_CAPTION_SIZE]);

/* `samples` are those that the picture has so far. */
void pr_caption_title(const pr_renderer *renderer, unsigned samples, double rays_per_second,
                      char text[PR_CAPTION_SIZE]);
