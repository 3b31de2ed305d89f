/* The shapes of the font's characters. */
#ifndef PR_ANNOTATE_GLYPHS_H
#define PR_ANNOTATE_GLYPHS_H

enum { PR_GLYPH_BASELINE = 3, PR_GLYPH_CAPITAL = 10 };

/* The strokes of the character at `*text`, which it moves past that character.
 *
 * A point is two hexadecimal digits, x and then y, with the baseline at y = 3, the top of a small letter at a and of a
 * capital at d. A stroke is a run of points, and a space lifts the pen. A point after ~ is the control point of a
 * quadratic Bezier curve between its neighbours. */
const char *pr_next_glyph(const char **text);

#endif
