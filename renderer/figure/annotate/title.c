#include "renderer/figure/annotate/title.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/utf8.h"
#include "renderer/figure/annotate/font.h"
#include "renderer/figure/annotate/markup.h"

enum { MOST_LINES = 3 };

/* The first is over the size of the other text, and the rest are in heights of the title's capitals. */
static const double ENLARGEMENT = 1.25, MARGIN = 0.9, LINE_STEP = 1.7, DESCENT = 0.6;

/* With the space or the line feed that ends it. */
static size_t line_length(const pr_title *title, const char *line)
{
    const size_t whole = strcspn(line, "\n");
    const size_t length = whole > 0 ? pr_text_fit(line, whole, title->size, title->room - 2 * MARGIN * title->size) : 0;
    return length + (line[length] == '\n');
}

static unsigned count_lines(const pr_title *title)
{
    unsigned count = 0;
    for (const char *line = title->text; *line; line += line_length(title, line))
        count++;
    return count;
}

/* A long title is wrapped, and then shrinks. */
void pr_title_plan(pr_title *title, const char *markup, double size, double start, double room)
{
    *title = (pr_title){.size = round(ENLARGEMENT * size), .start = start, .room = room};
    if (!markup || !*markup)
        return;
    char kept[PR_MOST_TITLE_BYTES + 1];
    snprintf(kept, sizeof kept, "%.*s", PR_UTF8_START(markup, PR_MOST_TITLE_BYTES));
    title->is_cut = strlen(kept) < strlen(markup);
    pr_text_from_markup(kept, title->text);
    while (count_lines(title) > MOST_LINES && title->size > size)
        title->size--;
    title->depth = ceil((MARGIN + 1 + (count_lines(title) - 1) * LINE_STEP + DESCENT) * title->size);
}

void pr_title_draw(const pr_title *title, pr_pixel ink, pr_picture *picture)
{
    double baseline = (MARGIN + 1) * title->size;
    for (const char *rest = title->text; *rest; baseline += LINE_STEP * title->size) {
        char line[sizeof title->text];
        const size_t length = line_length(title, rest);
        snprintf(line, sizeof line, "%.*s", (int)length - (rest[length - 1] == ' ' || rest[length - 1] == '\n'), rest);
        rest += length;
        pr_draw_text(picture, title->start + 0.5 * (title->room - pr_text_width(line, title->size)), round(baseline),
                     line, &(pr_text_style){.size = title->size, .color = ink});
    }
}
