/* Subscripts and superscripts, as people type them. */
#pragma once

#include <stddef.h>

/* Writes text for font.h, in which _{...} is lowered and ^{...} raised. The braces may be left out after a word of one
 * letter, as in T_max, and round a whole exponent, as in m^-2. Any other _ or ^ stays, as in von_mises.
 * `text` needs room for four times the markup's bytes, and its end. */
void pr_text_from_markup(const char *markup, char *text);
