/* A store's helper program. */
#include "scene/formats/store/driver/driver.h"

#include <stdio.h>

pr_status pr_extend_answer(pr_store_job *job, size_t count, size_t item_size, void **items)
{
    pr_answer *answer = job->answer;
    PR_TRY(pr_afford(job->request->allowance, count, item_size, job->error));
    if (!PR_RESERVE(answer, answer->count + count * item_size + 1))
        return PR_FAIL_MEMORY(job->error);
    *items = answer->items + answer->count;
    answer->count += count * item_size;
    return PR_OK;
}

pr_status pr_add_to_answer(pr_store_job *job, const void *data, size_t size)
{
    void *bytes;
    PR_TRY(pr_extend_answer(job, size, 1, &bytes));
    memcpy(bytes, data, size);
    return PR_OK;
}

/* Gives `part` the array's rank, and counts its items. */
static pr_status complete_part(const pr_array_shape *shape, pr_hyperslab *part, size_t *count, pr_error *error)
{
    if (!shape->found)
        return PR_FAIL(error, PR_BAD_INPUT, "the array is missing, or has not been written yet");
    if (part->rank > shape->rank)
        return PR_FAIL(error, PR_BAD_INPUT, "the array has %d dimensions, not %d", shape->rank, part->rank);
    *count = 1;
    for (int i = 0; i < shape->rank; i++) {
        const size_t size = shape->sizes[i];
        if (i >= part->rank) {
            part->starts[i] = 0;
            part->strides[i] = 1;
            part->counts[i] = size;
        }
        const size_t start = part->starts[i], wanted = part->counts[i];
        if (wanted > 0 && (start >= size || pr_size_product(wanted - 1, part->strides[i]) >= size - start))
            return PR_FAIL(error, PR_BAD_INPUT, "%zu entries are called for, but there are %zu%s",
                           start + pr_size_product(wanted - 1, part->strides[i]) + 1, size,
                           shape->missing_rows > 0 ? ": the file is cut short" : "");
        *count = pr_size_product(*count, wanted);
    }
    if (part->rank == 0 && shape->missing_rows > 0)
        return PR_FAIL(error, PR_BAD_INPUT, "the file is cut short, or is still being written");
    part->rank = shape->rank;
    return PR_OK;
}

static pr_status find_or_read(pr_store_job *job)
{
    const pr_store_request *request = job->request;
    pr_array_shape shape = {0};
    pr_hyperslab part = request->part;
    size_t count;
    void *items;
    PR_TRY(pr_driver_find(job, &shape));
    if (request->action == PR_STORE_FIND)
        return pr_add_to_answer(job, &shape, sizeof shape);
    if (!shape.found && request->is_optional)
        return PR_OK;
    PR_TRY(complete_part(&shape, &part, &count, job->error));
    PR_TRY(pr_extend_answer(job, count, request->as_text ? shape.item_size : sizeof(double), &items));
    return count > 0 ? pr_driver_read(job, &part, items) : PR_OK;
}

static pr_status act(pr_store_job *job)
{
    switch (job->request->action) {
    case PR_STORE_OPEN:
        return PR_OK;
    case PR_STORE_LIST:
        return pr_driver_list(job);
    case PR_STORE_ATTRIBUTE:
        return pr_driver_attribute(job);
    default:
        return find_or_read(job);
    }
}

static pr_status act_on_member(pr_store_job *job, const char *name)
{
    pr_store_request request = *job->request;
    const size_t start = job->answer->count;
    if (snprintf(request.path.text, sizeof request.path, "%s/%s", job->request->path.text, name) >=
        (int)sizeof request.path)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "the name of a member is too long");
    PR_TRY(act(&(pr_store_job){&request, job->answer, job->error}));
    if (request.action == PR_STORE_LIST)
        return pr_add_to_answer(job, "", 1);
    PR_TRY(pr_add_to_answer(job, &(double){0}, sizeof(double)));
    job->answer->count = start + sizeof(double);
    return PR_OK;
}

static pr_status serve(const char *new_file, const void *request, pr_answer *answer, pr_error *error)
{
    pr_store_job job = {request, answer, error};
    if (new_file)
        PR_TRY(pr_driver_open(&job, new_file));
    if (!job.request->of_members)
        return act(&job);
    pr_answer names = {0};
    pr_status status = pr_driver_list(&(pr_store_job){request, &names, error});
    for (size_t at = 0; at < names.count && status == PR_OK; at += strlen(names.items + at) + 1)
        status = act_on_member(&job, names.items + at);
    free(names.items);
    return status;
}

int main(void)
{
    pr_helper_serve(serve);
    _Exit(0); /* a library's tidying up could only go wrong */
}
