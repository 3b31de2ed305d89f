/* What the commands that locate points share. */
#ifndef PR_ROWS_POINT_QUERY_H
#define PR_ROWS_POINT_QUERY_H

#include <patchray/locate.h>

#include "renderer/apps/cli/model.h"

/* Counts as building. An open surface is an error if `inside_only`, and otherwise a warning. */
pr_status pr_model_locator(const pr_call *call, pr_model *model, bool inside_only, pr_locator **locator,
                           pr_error *error);

typedef struct {
    const char *output;
} pr_point_settings;

extern const pr_option pr_point_options[];

typedef struct pr_point_query {
    bool inside_only;

    /* `answers` has room for `count` of `answer_size` bytes. The rest is as in pr_row_query. */
    void (*answer)(const struct pr_point_query *query, const pr_vec3 *points, size_t count, void *answers,
                   double *results);
    size_t answer_size, result_width;
    const char *(*word)(const double *result, size_t *numbers);

    /* Set by pr_point_query_run. */
    pr_locator *locator;
    unsigned threads;
} pr_point_query;

/* For a command whose settings are a pr_point_settings. */
pr_status pr_point_query_run(const pr_call *call, pr_model *model, pr_point_query *query, pr_error *error);

#endif
