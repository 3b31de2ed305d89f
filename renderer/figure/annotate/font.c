/* stb_truetype draws the glyphs. It trusts its font, which is therefore the build's and never a user's. */
#include "renderer/figure/annotate/font.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/utf8.h"
#include "lib/base/vec3.h"

#include "lib/os/linked_file.h"

/* The analyser is given only stb's declarations: its code is not ours to answer for. */
#ifndef __clang_analyzer__
#define STB_TRUETYPE_IMPLEMENTATION
#define STBTT_STATIC
#define STBTT_assert(condition) ((void)0) /* it asserts that memory never runs out, and then copes if it does */
#endif
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_truetype.h>

/* The system's font file is linked in, so that no run has to find it, and none lacks it. */
PR_LINK_FILE(pr_font_file, PATCHRAY_FONT);

/* In heights of a capital. */
static const double SCRIPT_SIZE = 0.72, SUBSCRIPT_DROP = 0.25, SUPERSCRIPT_RISE = 0.52;

/* Goes along a line of text, a glyph at a time. */
typedef struct {
    stbtt_fontinfo font;
    double size, capital; /* the height of a capital in pixels, and in the font's units */
    const char *next;
    uint32_t code;
    int glyph;
    double scale, rise; /* the glyph's pixels for each unit, and its height over the baseline */
    double start, end;  /* along the line */
} glyph_cursor;

static glyph_cursor start_line(const char *text, double size)
{
    glyph_cursor cursor = {.size = size, .next = text};
    int top = 1;
    stbtt_InitFont(&cursor.font, pr_font_file, 0);
    stbtt_GetCodepointBox(&cursor.font, 'H', NULL, NULL, NULL, &top);
    cursor.capital = top;
    return cursor;
}

static bool next_glyph(glyph_cursor *cursor)
{
    const int script = *cursor->next == PR_SUBSCRIPT || *cursor->next == PR_SUPERSCRIPT ? *cursor->next++ : 0;
    if (!*cursor->next)
        return false;
    const int before = cursor->glyph;
    const uint32_t code = pr_utf8_take(&cursor->next);
    cursor->code = code < ' ' ? ' ' : code;
    cursor->glyph = stbtt_FindGlyphIndex(&cursor->font, (int)cursor->code);
    cursor->scale = (script ? SCRIPT_SIZE : 1) * cursor->size / cursor->capital;
    cursor->rise = script ? round(cursor->size * (script == PR_SUBSCRIPT ? -SUBSCRIPT_DROP : SUPERSCRIPT_RISE)) : 0;
    int advance;
    stbtt_GetGlyphHMetrics(&cursor->font, cursor->glyph, &advance, NULL);
    const int kerning = before && !script ? stbtt_GetGlyphKernAdvance(&cursor->font, before, cursor->glyph) : 0;
    cursor->start = cursor->end + cursor->scale * kerning;
    cursor->end = cursor->start + cursor->scale * advance;
    return true;
}

double pr_text_width(const char *text, double size)
{
    glyph_cursor cursor = start_line(text, size);
    while (next_glyph(&cursor))
        continue;
    return cursor.end;
}

size_t pr_text_fit(const char *text, size_t length, double size, double room)
{
    glyph_cursor cursor = start_line(text, size);
    size_t end = 0, word_end = 0;
    while (end < length && next_glyph(&cursor)) {
        if (end > 0 && cursor.end > room && cursor.code != ' ')
            return word_end > 0 ? word_end : end;
        end = (size_t)(cursor.next - text);
        word_end = cursor.code == ' ' ? end : word_end;
    }
    return length;
}

uint32_t pr_text_first_missing(const char *text)
{
    glyph_cursor cursor = start_line(text, 1);
    while (next_glyph(&cursor))
        if (cursor.glyph == 0)
            return cursor.code;
    return 0;
}

/* Glyphs are drawn in strips. Up to this width stb keeps a row on the stack; past it, in memory that it never checks.
 */
enum { STRIP_WIDTH = 64 };

typedef struct {
    pr_picture *picture;
    int x, y;
    const pr_text_style *style;
} text_place;

/* `left` and `top` are measured along the line and down from it. */
static void blend_strip(const text_place *place, const stbtt__bitmap *strip, int left, int top)
{
    for (int row = 0; row < strip->h; row++)
        for (int column = 0; column < strip->w; column++) {
            const int along = left + column, down = top + row;
            const double cover = strip->pixels[row * strip->stride + column] / 255.0;
            if (place->style->upward)
                pr_picture_blend(place->picture, place->x + down, place->y - 1 - along, place->style->color, cover);
            else
                pr_picture_blend(place->picture, place->x + along, place->y + down, place->style->color, cover);
        }
}

static void draw_glyph(const text_place *place, const glyph_cursor *cursor)
{
    const float scale = (float)cursor->scale, shift = (float)(cursor->start - floor(cursor->start));
    int left, top, right, bottom;
    stbtt_GetGlyphBitmapBoxSubpixel(&cursor->font, cursor->glyph, scale, scale, shift, 0, &left, &top, &right, &bottom);
    stbtt_vertex *outline = NULL;
    const int count = stbtt_GetGlyphShape(&cursor->font, cursor->glyph, &outline);
    unsigned char *covers = count > 0 ? pr_allocate_zeroed((size_t)(bottom - top), STRIP_WIDTH) : NULL;
    for (int x = left; x < right && covers; x += STRIP_WIDTH) {
        stbtt__bitmap strip = {(int)pr_min(right - x, STRIP_WIDTH), bottom - top, STRIP_WIDTH, covers};
        stbtt_Rasterize(&strip, 0.1f, outline, count, scale, scale, shift, 0, x, top, 1, NULL);
        blend_strip(place, &strip, (int)floor(cursor->start) + x, top - (int)cursor->rise);
    }
    free(covers);
    stbtt_FreeShape(&cursor->font, outline);
}

void pr_draw_text(pr_picture *picture, double x, double y, const char *text, const pr_text_style *style)
{
    const text_place place = {picture, (int)round(x), (int)round(y), style};
    glyph_cursor cursor = start_line(text, style->size);
    while (next_glyph(&cursor))
        draw_glyph(&place, &cursor);
}
