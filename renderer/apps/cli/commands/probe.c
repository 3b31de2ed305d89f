#include "scene/interior/probe.h"

#include "lib/base/threads.h"
#include "renderer/apps/cli/rows/row_query.h"
#include "scene/description/settings/types.h"
#include "scene/io/json_values.h"

enum { LINE_COLUMNS = 4, MOST_LINE_POINTS = 1000000000 };

/* An end that has two coordinates lacks its last. */
typedef struct {
    double ends[2][3];
    bool is_flat;
    uint64_t count; /* 0 if there is no line */
} probe_line;

typedef struct {
    probe_line line;
} probe_settings;

static pr_status parse_line(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    double n[7];
    const bool is_flat = pr_parse_numbers(text, ",:,:", PR_MAX_COORDINATE, n);
    if (!is_flat && !pr_parse_numbers(text, ",,:,,:", PR_MAX_COORDINATE, n))
        return PR_FAIL(error, PR_BAD_CALL, "expected two points and a count, such as 0,0,0:1,0,0:50, not '%s'", text);
    const double count = n[is_flat ? 4 : 6];
    if (count < 2 || count > MOST_LINE_POINTS || count != floor(count))
        return PR_FAIL(error, PR_BAD_CALL, "a line has a whole number of points, from 2 to %d", MOST_LINE_POINTS);
    const double *end = n + (is_flat ? 2 : 3);
    *(probe_line *)member = (probe_line){{{n[0], n[1], n[2]}, {end[0], end[1], end[2]}}, is_flat, (uint64_t)count};
    return PR_OK;
}

typedef struct {
    const pr_model *model;
    pr_vec3 from, to;
    uint64_t count;
    double *values; /* room for a batch of the line's */
} prober;

static const char *outside_word(const double *result, size_t *numbers)
{
    if (!(isnan(*result) && signbit(*result)))
        return NULL;
    *numbers = 0;
    return "outside";
}

static void probe_rows(void *context, const double *rows, size_t count, double *results)
{
    const pr_model *model = ((const prober *)context)->model;
    pr_probe_columns(model->prober, (const pr_quantity *const *)model->columns.items, model->columns.count,
                     &(pr_probe_batch){(const pr_vec3 *)rows, count, results, NULL}, model->scene->threads);
}

/* Both ends are exact, and so is a coordinate that does not change. */
static size_t make_line_rows(void *context, uint64_t first, double *rows)
{
    const prober *p = context;
    const size_t count = p->count - first < PR_ROW_BATCH ? p->count - first : PR_ROW_BATCH;
    const double last = (double)(p->count - 1);
    for (size_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++) {
            const double from = pr_component(p->from, axis), to = pr_component(p->to, axis), at = (double)(first + i);
            rows[3 * i + (size_t)axis] = at == last ? to : from + (to - from) * at / last;
        }
    return count;
}

static void probe_line_rows(void *context, const double *rows, size_t count, double *results)
{
    const prober *p = context;
    const size_t width = p->model->columns.count;
    probe_rows(context, rows, count, p->values);
    for (size_t i = 0; i < count; i++, results += LINE_COLUMNS + width) {
        results[0] = pr_distance(p->from, pr_row_point(rows, i));
        memcpy(results + 1, &rows[3 * i], 3 * sizeof *rows);
        for (size_t k = 0; k < width; k++)
            results[LINE_COLUMNS + k] = isnan(p->values[i * width + k]) ? NAN : p->values[i * width + k];
    }
}

/* In quotes if it must be. A spreadsheet would run a cell that starts with a sign, so an apostrophe comes first. */
static void write_cell(FILE *stream, const char *name, const char *component)
{
    const bool quoted = name[strcspn(name, ",\"\r\n")] || component[strcspn(component, ",\"\r\n")];
    fprintf(stream, ",%s%s", quoted ? "\"" : "", name[0] && strchr("=+-@\t\r", name[0]) ? "'" : "");
    const char *const parts[] = {name, component[0] ? ":" : "", component};
    for (size_t i = 0; i < PR_COUNT_OF(parts); i++)
        for (const char *at = parts[i]; *at; at++)
            fprintf(stream, "%s%c", *at == '"' ? "\"" : "", (unsigned char)*at < ' ' ? ' ' : *at);
    fputs(quoted ? "\"" : "", stream);
}

/* To free. NULL if memory ran out. */
static char *line_heading(const pr_model *model)
{
    const pr_field_settings *field = &model->scene->settings.field;
    pr_quantity_name name;
    pr_split_name(model->scene, field->name, field->component, &name);
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    fputs("distance,x,y,z", stream);
    for (size_t i = 0; i < model->columns.count; i++) {
        const pr_quantity *quantity = pr_first_quantity(model->columns.items[i]);
        char place[24];
        snprintf(place, sizeof place, "%zu", i);
        const char *asked = model->columns.count > 1 ? place : name.component[0] ? name.component : "magnitude";
        const char *component = quantity->component_name ? quantity->component_name : asked;
        write_cell(stream, quantity->field->name, quantity->field->components == 1 ? "" : component);
    }
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}

static pr_status probe_along(const pr_call *call, const probe_line *line, pr_row_query *query, pr_error *error)
{
    prober *p = query->context;
    probe_line whole = *line;
    if (line->is_flat && !query->input.has_optional)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: the model is not flat, so the ends of --line need three coordinates",
                       p->model->scene->name);
    for (int end = 0; line->is_flat && end < 2; end++)
        pr_row_insert_optional(&query->input, whole.ends[end]);
    p->from = pr_row_point(whole.ends[0], 0), p->to = pr_row_point(whole.ends[1], 0), p->count = line->count;
    p->values = pr_allocate(PR_ROW_BATCH, query->result_width * sizeof *p->values);
    char *heading = line_heading(p->model);
    *query = (pr_row_query){.input = query->input,
                            .result_width = LINE_COLUMNS + query->result_width,
                            .answer = probe_line_rows,
                            .context = p,
                            .stats = query->stats,
                            .make_rows = make_line_rows,
                            .heading = heading};
    const pr_status status = p->values && heading ? pr_row_query_run(call, query, error) : PR_FAIL_MEMORY(error);
    free(heading);
    free(p->values);
    return status;
}

static pr_status probe_model(const pr_call *call, pr_model *model, pr_error *error)
{
    const probe_line *line = &((const probe_settings *)call->settings)->line;
    if (line->count > 0 && call->operands[1])
        return PR_FAIL(error, PR_BAD_CALL, "--line makes the points, so they can't come from a file too");
    PR_TRY(pr_model_read(call, call->operands[0], model, error));
    if (!model->scene->settings.field.name)
        return PR_FAIL(error, PR_BAD_CALL, "probe needs a --field; 'patchray info' lists them");
    const double start = omp_get_wtime();
    PR_TRY(pr_model_find_quantities(model, error));
    PR_TRY(pr_model_find_prober(model, error));
    model->stats.build_seconds = omp_get_wtime() - start;
    prober context = {.model = model};
    pr_row_query query = {.input = PR_POINT_ROWS,
                          .result_width = model->columns.count,
                          .answer = probe_rows,
                          .context = &context,
                          .stats = &model->stats,
                          .word = outside_word};
    const int axis = pr_flat_axis(model->scene, model->columns.items[0], &query.input.usual);
    query.input.has_optional = axis >= 0;
    query.input.optional = axis >= 0 ? (size_t)axis : 0;
    return line->count > 0 ? probe_along(call, line, &query, error) : pr_row_query_run(call, &query, error);
}

static const pr_option options[] = {
    {PR_OPTION("--line", "X,Y,Z:X,Y,Z:N", "probe N points from one place to the other, and write CSV", parse_line,
               probe_settings, line)},
    {PR_ROW_OUTPUT_OPTION},
    {0}};

const pr_command pr_command_probe = {
    .name = "probe",
    .operands = "INPUT [POINTS]",
    .summary = "Give a field's value at points inside the cells",
    .description =
        "For each 'x y z' of POINTS (text or .npy; by default standard input), prints the value of --field, or\n"
        "'outside'. In an array that is NaN. On a flat model, two coordinates are enough.\n",
    .options = options,
    .shared_options = PR_LOAD_OPTIONS | PR_SHAPE_OPTIONS | PR_FIELD_OPTIONS | PR_THREAD_OPTIONS | PR_STATS_OPTIONS,
    .settings_size = sizeof(probe_settings),
    .implies_beams = true,
    .run = probe_model,
};
