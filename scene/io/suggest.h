/* Helping with a name that isn't known. */
#pragma once

#include <stddef.h>

/* Start with {.word = WORD}, and offer it each name that is known. */
typedef struct {
    const char *word;
    const char *nearest; /* NULL until a name is near enough to have been meant */
    size_t distance;
    size_t count;
    char list[400]; /* the names, as far as they fit */
    char text[600];
} pr_suggestion;

/* `name` must outlive `suggestion`. */
void pr_suggestion_offer(pr_suggestion *suggestion, const char *name);

/* Such as `did you mean "b"? The KINDS are: a, b, c`, or `there are no KINDS`. */
const char *pr_suggestion_text(pr_suggestion *suggestion, const char *kinds);
