#include "scene/helper/serve.h"

#include "lib/os/child.h"
#include "lib/os/file.h"

enum { IDLE_MILLISECONDS = 5000 };

static bool receive(int channel, void *data, size_t size, int *file)
{
    for (size_t done = 0; done < size;) {
        const ptrdiff_t got = pr_channel_receive(channel, (char *)data + done, size - done, IDLE_MILLISECONDS, file);
        if (got <= 0)
            return false;
        done += (size_t)got;
    }
    return true;
}

static void reply(int channel, pr_status status, const void *data, size_t size)
{
    if (pr_channel_send(channel, &(pr_answer_header){size, status}, sizeof(pr_answer_header), -1))
        pr_channel_send(channel, data, size, -1);
}

void pr_helper_serve(pr_helper_service *service)
{
    const int channel = pr_child_begin();
    size_t memory = 0; /* it never falls, since a library keeps what it has cached */
    pr_request_header header;
    _Alignas(max_align_t) char request[PR_LARGEST_REQUEST];
    for (int file = -1; receive(channel, &header, sizeof header, &file) && header.size <= sizeof request &&
                        receive(channel, request, header.size, NULL);
         file = -1) {
        char path[PATH_MAX];
        pr_answer answer = {0};
        pr_error error = {0};
        memory = header.memory > memory ? header.memory : memory;
        pr_child_limit(memory, 2 * (double)header.seconds); /* in case the caller is no longer there to end it */
        pr_descriptor_path(file, path);
        const pr_status status = service(file >= 0 ? path : NULL, request, &answer, &error);
        pr_descriptor_close(file);
        if (status == PR_OK)
            reply(channel, status, answer.items, answer.count);
        else
            reply(channel, status, error.message, strlen(error.message));
        free(answer.items);
    }
    reply(channel, PR_STOPPED, NULL, 0);
}
