/* The numbers along a colour bar. */
#pragma once

#include "renderer/material/value_scale.h"

enum { PR_MAX_LABELS = 13, PR_MAX_TICKS = 96, PR_LABEL_SIZE = 64 };

typedef struct {
    double value;              /* in the bar's units */
    char label[PR_LABEL_SIZE]; /* text for font.h; empty for a minor tick */
} pr_tick;

typedef struct {
    size_t count;
    pr_tick items[PR_MAX_TICKS]; /* rising */
    char power[PR_LABEL_SIZE];   /* of ten, that every label is to be multiplied by; empty if there is none */
} pr_ticks;

/* What the labels have room for. */
typedef struct {
    size_t most;      /* 2 to PR_MAX_LABELS */
    double least_gap; /* as a share of the bar's length */
} pr_label_room;

/* The labels are all in one format. They are at the chosen levels of contours; or where the bar is cut
 * into `divisions` equal parts, if that is not 0 or too many; or else at round numbers. The ends are labelled too,
 * unless the labels are powers of ten. A scale with no values has one tick, which says so. */
void pr_choose_ticks(const pr_value_scale *scale, unsigned divisions, pr_label_room room, pr_ticks *ticks);

/* A number by itself, to at most `digits` significant digits, as text for font.h. */
void pr_write_number(double value, int digits, char text[PR_LABEL_SIZE]);
