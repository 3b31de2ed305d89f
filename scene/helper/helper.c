#include "scene/helper/helper.h"

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/os/child.h"
#include "lib/os/file.h"
#include "lib/os/system.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>

/* A helper has SPARE_SECONDS for each request, and one more for each MiB of the file. docs/formats.md says so. */
enum { SPARE_BYTES = 64 << 20, SPARE_SECONDS = 10, WAITS_PER_SECOND = 10, LOADER_FAILED = 127, MOST_HELPERS = 64 };

/* Room for a running helper. No lock guards it, since a fork could leave that held. */
typedef struct pr_helper_slot {
    atomic_bool is_taken;
    _Atomic(const pr_helper_program *) program; /* NULL if none runs */
    _Atomic uint64_t user;                      /* the last */
    pr_child child;
} helper_slot;

static helper_slot slots[MOST_HELPERS];

static int stop(helper_slot *slot)
{
    slot->program = NULL;
    slot->user = 0;
    return pr_child_stop(&slot->child);
}

/* In order of liking: the user's last, one that runs its program, an empty one, and any. */
static helper_slot *take_slot(const pr_helper *helper)
{
    for (int liking = 0;; liking++) {
        for (helper_slot *slot = slots; slot < slots + MOST_HELPERS; slot++) {
            const bool suits =
                liking == 0 ? slot->user == helper->id : slot->program == (liking == 1 ? helper->program : NULL);
            if ((suits || liking > 2) && !atomic_exchange(&slot->is_taken, true))
                return slot;
        }
        if (liking > 2)
            pr_sleep(1.0 / WAITS_PER_SECOND);
    }
}

void pr_helper_open(pr_helper *helper, const pr_helper_program *program, const pr_byte_reader *file)
{
    static _Atomic uint64_t last_id;
    *helper = (pr_helper){program, file, .id = helper->id > 0 ? helper->id : ++last_id};
}

void pr_helper_close(pr_helper *helper)
{
    for (helper_slot *slot = slots; helper->id > 0 && slot < slots + MOST_HELPERS; slot++)
        if (slot->user == helper->id && !atomic_exchange(&slot->is_taken, true)) {
            stop(slot);
            slot->is_taken = false;
        }
    *helper = (pr_helper){0};
}

static bool find_program(const char *name, char path[PATH_MAX])
{
    static const char *const folders[] = {".", PR_HELPERS_FROM_PROGRAM, PR_HELPERS_FROM_LIBRARY};
    for (size_t i = 0; i < PR_COUNT_OF(folders); i++) {
        char relative[PATH_MAX];
        snprintf(relative, sizeof relative, "%s/%s", folders[i], name);
        if (pr_find_own_file(relative, path))
            return true;
    }
    return false;
}

static pr_status start(pr_helper *helper, pr_error *error)
{
    const pr_helper_program *program = helper->program;
    const size_t size = (uintptr_t)program->copy_end - (uintptr_t)program->copy;
    if (size == 0)
        return PR_FAIL(error, PR_UNSUPPORTED, "the file needs %s, and patchray was built without it", program->library);
    char path[PATH_MAX];
    const bool found = find_program(program->name, path);
    pr_child *child = &helper->slot->child;
    pr_status status = PR_OK;
    if (found ? !pr_child_start(path, program->name, child)
              : !pr_child_start_copy(program->copy, size, program->name, child))
        status = PR_FAIL(error, PR_IO_ERROR, "can't start the helper program %s: %s", found ? path : program->name,
                         strerror(errno));
    helper->slot->program = status == PR_OK ? program : NULL;
    return status;
}

static pr_status report_crash(pr_helper *helper, pr_error *error)
{
    const pr_helper_program *program = helper->program;
    const int end = stop(helper->slot);
    if (end == LOADER_FAILED)
        return PR_FAIL(error, PR_UNSUPPORTED, "the file needs %s, which the helper program %s can't load",
                       program->library, program->name);
    return PR_FAIL(error, PR_BAD_INPUT, "the helper program %s crashed (%s %d); most likely the file is damaged",
                   program->name, end < 0 ? "signal" : "status", abs(end));
}

static size_t seconds_allowed(const pr_helper *helper, const pr_helper_terms *terms)
{
    return (terms->slowness > 0 ? terms->slowness : 1) * (SPARE_SECONDS + (helper->file->size >> 20));
}

/* It counts its waits, and so not the time for which this process is suspended. */
static pr_status receive(pr_helper *helper, const pr_helper_terms *terms, void *answer, size_t size)
{
    for (size_t done = 0, waits = 0; done < size;) {
        const ptrdiff_t got = pr_channel_receive(helper->slot->child.channel, (char *)answer + done, size - done,
                                                 1000 / WAITS_PER_SECOND, NULL);
        if (got < 0)
            return report_crash(helper, terms->error);
        done += (size_t)got;
        pr_status status = PR_OK;
        if (got == 0 && terms->may_go_on && !terms->may_go_on(terms->context))
            status = PR_FAIL(terms->error, PR_STOPPED, "reading was stopped");
        if (got == 0 && ++waits >= WAITS_PER_SECOND * seconds_allowed(helper, terms))
            status =
                PR_FAIL(terms->error, PR_BAD_INPUT,
                        "the helper program %s stalled, and was ended after %zu s; the file is damaged, or its disk "
                        "doesn't answer",
                        helper->program->name, seconds_allowed(helper, terms));
        if (status != PR_OK) {
            stop(helper->slot);
            return status;
        }
    }
    return PR_OK;
}

/* If the helper is gone, what it left in the channel tells why. */
static pr_status send_request(pr_helper *helper, const pr_helper_terms *terms, const void *request, size_t size)
{
    const pr_byte_reader *file = helper->file;
    const bool in_memory = !helper->has_sent_file && !file->path;
    const int copy = in_memory ? pr_memory_file("model", file->data, file->size) : -1;
    if (in_memory && copy < 0)
        return PR_FAIL(terms->error, PR_IO_ERROR, "can't pass the file to a helper program: %s", strerror(errno));
    const size_t memory = terms->memory < SIZE_MAX - SPARE_BYTES ? terms->memory + SPARE_BYTES : SIZE_MAX;
    const pr_request_header header = {size, memory, seconds_allowed(helper, terms)};
    char message[sizeof header + PR_LARGEST_REQUEST];
    memcpy(message, &header, sizeof header);
    memcpy(message + sizeof header, request, size);
    pr_channel_send(helper->slot->child.channel, message, sizeof header + size,
                    helper->has_sent_file || in_memory ? copy : file->descriptor);
    pr_descriptor_close(copy);
    return PR_OK;
}

static pr_status ask(pr_helper *helper, const pr_helper_terms *terms, const void *request, size_t size,
                     pr_answer *answer)
{
    helper_slot *slot = helper->slot;
    pr_answer_header header = {.status = PR_STOPPED};
    for (int attempt = 0; attempt < 3 && header.status == PR_STOPPED; attempt++) {
        if (attempt > 0 || slot->program != helper->program || slot->child.parent != pr_process_id()) {
            stop(slot);
            PR_TRY(start(helper, terms->error));
        }
        if (atomic_exchange(&slot->user, helper->id) != helper->id)
            helper->has_sent_file = false;
        PR_TRY(send_request(helper, terms, request, size));
        PR_TRY(receive(helper, terms, &header, sizeof header));
    }
    if (header.status == PR_STOPPED || header.size > SIZE_MAX / 2)
        return report_crash(helper, terms->error);
    if (header.size > answer->capacity) {
        free(answer->items);
        answer->items = pr_allocate(header.size, 1);
        answer->capacity = answer->items ? header.size : 0;
    }
    if (header.size > answer->capacity) {
        stop(slot);
        return PR_FAIL_MEMORY(terms->error);
    }
    PR_TRY(receive(helper, terms, answer->items, header.size));
    if (header.status != PR_OK)
        return PR_FAIL(terms->error, (pr_status)header.status, "%.*s", (int)header.size, answer->items);
    helper->has_sent_file = true;
    answer->count = header.size;
    return PR_OK;
}

pr_status pr_helper_ask(pr_helper *helper, const pr_helper_terms *terms, const void *request, size_t size,
                        pr_answer *answer)
{
    answer->count = 0;
    helper->slot = take_slot(helper);
    const pr_status status = ask(helper, terms, request, size, answer);
    helper->slot->is_taken = false;
    return status;
}
