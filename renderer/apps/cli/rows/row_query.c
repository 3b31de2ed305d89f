#include "renderer/apps/cli/rows/row_query.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/threads.h"
#include "renderer/apps/cli/rows/npy.h"
#include "scene/io/number.h"
#include "scene/io/output.h"
#include "scene/io/path.h"

const pr_option pr_row_options[] = {{PR_ROW_OUTPUT_OPTION}, {0}};

/* Text is formatted a page on each thread, and written in order. */
enum { PAGE_LINES = 1024, PAGES = PR_ROW_BATCH / PAGE_LINES };

static size_t page_room(const pr_row_query *query)
{
    return PAGE_LINES * (query->result_width + 1) * PR_NUMBER_SIZE;
}

typedef struct {
    const pr_row_query *query;
    unsigned threads;
    pr_row_reader *reader;
    pr_output *output;
    bool as_array;
    double *rows;
    pr_row_results results;
    char *pages;
} row_stream;

/* Its last character is left to the caller. */
static size_t format_line(const pr_row_query *query, const double *result, char *line)
{
    size_t numbers = query->result_width - (query->list != NULL);
    const char *word = query->word ? query->word(result, &numbers) : NULL;
    char *at = line;
    for (size_t i = 0; i < numbers; i++) {
        at += pr_format_double(result[i], at);
        *at++ = query->heading ? ',' : ' ';
    }
    if (word)
        at = stpcpy(at, word) + 1;
    return (size_t)(at - line);
}

/* Whether the result that ends before `next` has another after it on its line. */
static bool goes_on(const row_stream *stream, size_t next)
{
    const double *results = stream->results.items;
    return stream->query->list && next < stream->results.count &&
           results[next - 1] == results[next + stream->query->result_width - 1];
}

/* Writes up to PR_ROW_BATCH results, from `first` to `end`. */
static void write_text(const row_stream *stream, size_t first, size_t end)
{
    const size_t page_count = (end - first + PAGE_LINES - 1) / PAGE_LINES, width = stream->query->result_width;
    size_t sizes[PAGES] = {0};
#pragma omp parallel for num_threads(pr_thread_count(stream->threads)) if (page_count > 1) schedule(dynamic)
    for (size_t p = 0; p < page_count; p++) {
        char *page = stream->pages + p * page_room(stream->query);
        size_t size = 0;
        for (size_t i = first + p * PAGE_LINES; i < end && i < first + (p + 1) * PAGE_LINES; i++) {
            size += format_line(stream->query, &stream->results.items[i * width], page + size);
            page[size - 1] = goes_on(stream, (i + 1) * width) ? ' ' : '\n';
        }
        sizes[p] = size;
    }
    for (size_t p = 0; p < page_count; p++)
        pr_output_write(stream->output, stream->pages + p * page_room(stream->query), sizes[p]);
    pr_output_flush(stream->output);
}

static pr_status next_rows(const row_stream *stream, uint64_t first, size_t *count, pr_error *error)
{
    if (stream->reader)
        return pr_row_reader_next(stream->reader, stream->rows, count, error);
    *count = stream->query->make_rows(stream->query->context, first, stream->rows);
    return PR_OK;
}

static pr_status answer_all(row_stream *stream, pr_error *error)
{
    const pr_row_query *query = stream->query;
    uint64_t shape[2] = {0, query->result_width}, answered = 0;
    char header[PR_NPY_WRITTEN_SIZE] = {0};
    if (stream->as_array)
        pr_output_write(stream->output, header, sizeof header);
    else if (query->heading)
        pr_output_printf(stream->output, "%s\n", query->heading);
    while (!pr_output_failed(stream->output)) {
        size_t count = 0;
        PR_TRY(next_rows(stream, answered, &count, error));
        if (count == 0)
            break;
        stream->results.count = query->list ? 0 : count * query->result_width;
        const double start = omp_get_wtime();
        if (!query->list)
            query->answer(query->context, stream->rows, count, stream->results.items);
        else if (!query->list(query->context, stream->rows, count, answered, &stream->results))
            return PR_FAIL_MEMORY(error);
        if (query->stats) {
            query->stats->trace_seconds += omp_get_wtime() - start;
            query->stats->rays += count;
        }
        const size_t total = stream->results.count / query->result_width;
        if (stream->as_array)
            pr_output_write(stream->output, stream->results.items, stream->results.count * sizeof(double));
        for (size_t first = 0; !stream->as_array && first < total; first += PR_ROW_BATCH)
            write_text(stream, first, total - first < PR_ROW_BATCH ? total : first + PR_ROW_BATCH);
        answered += count;
        shape[0] += total;
    }
    if (stream->as_array) {
        pr_npy_format_header("f8", shape, query->result_width > 1 ? 2 : 1, header);
        pr_output_write_at(stream->output, 0, header, sizeof header);
    }
    return PR_OK;
}

static pr_status open_stream(row_stream *stream, const char *input, const char *output, pr_error *error)
{
    stream->rows = pr_allocate(PR_ROW_BATCH, stream->query->input.width * sizeof(double));
    stream->pages = pr_allocate(stream->as_array ? 0 : PAGES, page_room(stream->query));
    if (!stream->rows || !PR_RESERVE(&stream->results, PR_ROW_BATCH * stream->query->result_width) || !stream->pages)
        return PR_FAIL_MEMORY(error);
    if (!stream->query->make_rows)
        PR_TRY(pr_row_reader_open(input, &stream->query->input, stream->threads, &stream->reader, error));
    return pr_output_open(output, &stream->output, error);
}

pr_status pr_row_query_run(const pr_call *call, const pr_row_query *query, pr_error *error)
{
    row_stream stream = {.query = query,
                         .threads = call->commit.threads,
                         .as_array = call->output && pr_path_has_extension(call->output, ".npy")};
    pr_status status = open_stream(&stream, call->operands[1], call->output, error);
    if (status == PR_OK)
        status = answer_all(&stream, error);
    if (status == PR_OK)
        status = pr_output_commit(stream.output, error);
    else
        pr_output_discard(stream.output);
    pr_row_reader_close(stream.reader);
    free(stream.rows);
    free(stream.results.items);
    free(stream.pages);
    return status;
}
