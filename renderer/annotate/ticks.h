/* The numbers along a colour bar. */
#ifndef PR_ANNOTATE_TICKS_H
#define PR_ANNOTATE_TICKS_H

#include <stddef.h>

enum { PR_MAX_TICKS = 16, PR_LABEL_SIZE = 32 };

typedef struct {
    double value;
    char label[PR_LABEL_SIZE];
} pr_tick;

/* Both ends of the range, and round numbers between them: at most `most` in all, which is 2 to PR_MAX_TICKS.
 * A range of NaN has one, which says that there is no value. */
size_t pr_choose_ticks(double low, double high, size_t most, pr_tick *ticks);

#endif
