#include "scene/io/suggest.h"

#include "scene/io/span.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 64 };

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* How many insertions, deletions, replacements and swaps of neighbours turn `a` into `b`, letter case aside. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    uint8_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                best = cost[i - 1][j - 1] + (size_t)(pr_to_lower(a[i - 1]) != pr_to_lower(b[j - 1]));
                best = smaller(best, smaller(cost[i - 1][j], cost[i][j - 1]) + 1);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = smaller(best, (size_t)cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    return cost[a_length][b_length];
}

static void add_to_list(pr_suggestion *suggestion, const char *name)
{
    static const char more[] = "...";
    const size_t used = strlen(suggestion->list), room = sizeof suggestion->list - used;
    if (used >= strlen(more) && strcmp(suggestion->list + used - strlen(more), more) == 0)
        return;
    const bool fits = strlen(name) + 2 * strlen(", ") + sizeof more <= room;
    snprintf(suggestion->list + used, room, "%s%s", used > 0 ? ", " : "", fits ? name : more);
}

void pr_suggestion_offer(pr_suggestion *suggestion, const char *name)
{
    suggestion->count++;
    add_to_list(suggestion, name);
    const size_t word_length = strnlen(suggestion->word, LONGEST_WORD), name_length = strnlen(name, LONGEST_WORD);
    const size_t distance = edit_distance(suggestion->word, word_length, name, name_length);
    const bool part =
        smaller(word_length, name_length) >= 3 && (strstr(name, suggestion->word) || strstr(suggestion->word, name));
    if ((part || 5 * distance <= 2 * name_length) && (!suggestion->nearest || distance < suggestion->distance)) {
        suggestion->nearest = name;
        suggestion->distance = distance;
    }
}

const char *pr_suggestion_text(pr_suggestion *suggestion, const char *kinds)
{
    char *text = suggestion->text;
    const size_t size = sizeof suggestion->text;
    if (suggestion->count == 0)
        snprintf(text, size, "there are no %.40s", kinds);
    else if (suggestion->nearest)
        snprintf(text, size, "did you mean \"%.100s\"? The %.40s are: %s", suggestion->nearest, kinds,
                 suggestion->list);
    else
        snprintf(text, size, "the %.40s are: %s", kinds, suggestion->list);
    return text;
}
