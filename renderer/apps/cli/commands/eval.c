#include "lib/base/threads.h"
#include "renderer/apps/cli/chosen_patch.h"
#include "renderer/apps/cli/rows/row_query.h"

enum { BY_POLYNOMIAL, BY_DETERMINANT };

typedef struct {
    pr_patch_choice choice;
    unsigned method;
    bool in_world;
} eval_settings;

typedef struct {
    const pr_call *call;
    pr_implicit *implicit;
} evaluation;

/* Where F overflows, its terms can cancel to NaN. It then takes its sign from further in on the same line. */
static double evaluate(const evaluation *e, pr_vec3 point)
{
    enum { MOST_STEPS = 64 };
    const eval_settings *settings = e->call->settings;
    const pr_coordinates coordinates = settings->in_world ? PR_IN_WORLD : PR_IN_PATCH_FRAME;
    for (int step = 0; step < MOST_STEPS; step++) {
        const double value = settings->method == BY_DETERMINANT
                                 ? pr_implicit_determinant(e->implicit, coordinates, point)
                                 : pr_implicit_polynomial(e->implicit, coordinates, point);
        if (isfinite(value))
            return step == 0 ? value : copysign(INFINITY, value);
        const pr_vec3 origin = pr_implicit_frame(e->implicit).origin;
        point = pr_add_scaled(origin, pr_sub(point, origin), 0x1p-32);
    }
    return NAN;
}

/* An answer is F, then its sign, or 0 for a point on the surface. */
static void evaluate_rows(void *context, const double *rows, size_t count, double *results)
{
    const evaluation *e = context;
#pragma omp parallel for num_threads(pr_thread_count(e->call->commit.threads)) if (count > 1024)
    for (size_t i = 0; i < count; i++) {
        const pr_vec3 point = pr_row_point(rows, i);
        const double value = evaluate(e, point);
        const bool is_on = isfinite(value) && fabs(value) <= pr_implicit_tolerance(e->implicit, point);
        results[2 * i] = value;
        results[2 * i + 1] = is_on ? 0 : copysign(1, value);
    }
}

static const char *side_word(const double *result, size_t *numbers)
{
    static const char *const words[] = {"back", "on", "front"};
    *numbers = 1;
    return words[(int)result[1] + 1];
}

static pr_status run(const pr_call *call, pr_model *model, pr_error *error)
{
    const eval_settings *settings = call->settings;
    evaluation e = {call, NULL};
    PR_TRY(pr_chosen_implicit(call, model, settings->choice, &e.implicit, error));
    const pr_row_query query = {
        .input = PR_POINT_ROWS, .result_width = 2, .answer = evaluate_rows, .context = &e, .word = side_word};
    const pr_status status = pr_row_query_run(call, &query, error);
    pr_implicit_destroy(e.implicit);
    return status;
}

static const pr_option options[] = {
    PR_PATCH_OPTIONS(eval_settings),
    {PR_OPTION("--method", "polynomial|determinant", "sum the terms (the default), or eliminate the Cayley matrix",
               pr_option_choice, eval_settings, method)},
    {PR_OPTION("--no-transform", NULL, "work in world coordinates, which loses digits far from the origin",
               pr_option_flag, eval_settings, in_world)},
    {PR_ROW_OUTPUT_OPTION},
    {0}};

const pr_command pr_command_eval = {
    .name = "eval",
    .operands = "INPUT [POINTS]",
    .summary = "Evaluate a patch's implicit equation at points",
    .description = "For each 'x y z' of POINTS (text or .npy; by default standard input), prints F, then 'front',\n"
                   "'back' or 'on'. F grows like the distance along the normal at the patch's centre. F = 0 runs on\n"
                   "past the patch, so use 'contains' for an inside test.\n",
    .options = options,
    .shared_options = PR_LOAD_OPTIONS | PR_SHAPE_OPTIONS | PR_THREAD_OPTIONS,
    .settings_size = sizeof(eval_settings),
    .fit_use = PR_FIT_TO_WRITE,
    .run = run,
};
