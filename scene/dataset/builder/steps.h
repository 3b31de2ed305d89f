/* Time steps. A reader lists the blocks of values that its file has, and reads only those that are wanted. */
#ifndef PR_BUILDER_STEPS_H
#define PR_BUILDER_STEPS_H

#include "scene/dataset/builder/builder.h"

/* The values of one field, or a part of them, at one step. */
typedef struct {
    uint32_t field; /* its place in the dataset, or PR_NO_INDEX for a block that holds a whole step */
    double time;    /* finite */
    int64_t number; /* the file's own for the step */
    bool wanted;
} pr_step_block;

/* Gives the dataset its times and its step, gives each field its count of steps, and marks the blocks to read.
 *
 * Blocks pair by their times or, if those don't tell some field's steps apart, by their numbers. A field of one step
 * holds at all times. Any other that lacks the step asked for is spoilt; if none was asked for, it takes its last.
 *
 * A further call, for another file of the same model, keeps the dataset's times and follows its step. */
pr_status pr_builder_choose_step(pr_dataset_builder *builder, pr_step_block *blocks, size_t count);

/* Files round their times: some to floats, and some to six digits. */
static inline bool pr_same_time(double a, double b)
{
    return fabs(a - b) <= 5e-6 * fmin(fabs(a), fabs(b));
}

#endif
