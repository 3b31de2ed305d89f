/* The loop behind every command that answers a stream of rays or points: read a batch, answer it, write it. */
#pragma once

#include "renderer/apps/cli/model.h"
#include "renderer/apps/cli/rows/row_reader.h"

#define PR_POINT_ROWS ((pr_row_format){.width = 3, .columns = "x y z"})

static inline pr_vec3 pr_row_point(const double *rows, size_t index)
{
    return pr_vec(rows[3 * index], rows[3 * index + 1], rows[3 * index + 2]);
}

#define PR_ROW_OUTPUT_OPTION PR_OUTPUT_OPTION("OUT", "write to OUT, as a float64 array if it ends in .npy")

/* The table of a command that has no other option of its own. */
extern const pr_option pr_row_options[];

typedef PR_ARRAY(double) pr_row_results;

typedef struct {
    pr_row_format input;
    size_t result_width; /* numbers in an answer: the columns of a NumPy output */

    /* Answers up to PR_ROW_BATCH rows. */
    void (*answer)(void *context, const double *rows, size_t count, double *results);
    void *context;
    pr_model_stats *stats; /* unless NULL, they get the count of the rows and the time that answering took */

    /* In place of `answer`, for answers that are lists: appends one or more results for each row. Each ends with the
     * number of its row, counted on from `first`. In text that is left out, and a row's results share a line.
     * False if memory ran out. */
    bool (*list)(void *context, const double *rows, size_t count, uint64_t first, pr_row_results *results);

    /* An answer's line is its numbers, then perhaps a word. This returns the word or NULL, and may lower the count of
     * numbers to print. The function may be NULL. */
    const char *(*word)(const double *result, size_t *numbers);

    /* Unless NULL, it makes the rows that are otherwise read: it stores up to PR_ROW_BATCH from `first` on, and returns
     * their number. */
    size_t (*make_rows)(void *context, uint64_t first, double *rows);

    const char *heading; /* unless NULL, text is CSV, and starts with this line */
} pr_row_query;

/* Answers points from the model alone, which is the context of `answer`. */
#define PR_POINT_QUERY(model) .input = PR_POINT_ROWS, .context = (model), .stats = &(model)->stats

/* Answers the rows of the call's second operand, or else of standard input. */
pr_status pr_row_query_run(const pr_call *call, const pr_row_query *query, pr_error *error);
