/* A helper: a program that reads a file for us with one heavy library.
 *
 * Such a library may crash on a damaged file, run on, or take whatever memory the file asks for. It has locks and
 * settings for the whole process, and needs dozens of others that would slow every start. In a helper none of this
 * reaches the caller. A helper is started when it is needed: also after it has ended for want of work, and in a forked
 * copy of the caller. Errors don't name the file. */
#pragma once

#include "lib/os/linked_file.h"
#include "scene/helper/serve.h"
#include "scene/io/byte_reader.h"

/* The program's file is looked for beside patchray's own, and then where an install puts it. A program that is linked
 * to the static library, or was copied alone, has no such file, and runs the copy that is linked in. */
typedef struct {
    const char *name, *library;
    const unsigned char *copy, *copy_end; /* empty in a build that lacks the library */
} pr_helper_program;

/* Defines pr_NAME_program, for patchray-NAME. `path` is that of the built program, or "". */
#define PR_DEFINE_HELPER_PROGRAM(name, library, path)                                                                  \
    PR_LINK_FILE(pr_##name##_copy, path);                                                                              \
    const pr_helper_program pr_##name##_program = {"patchray-" #name, library, pr_##name##_copy, pr_##name##_copy_end}

/* One user of helpers, with its file. Zeroed, it is closed. It may be moved.
 *
 * It has a running helper only for the length of an exchange, and then leaves that for whoever needs one next. So there
 * are no more processes than threads that read, however many files are open. */
typedef struct {
    const pr_helper_program *program;
    const pr_byte_reader *file;
    uint64_t id;
    struct pr_helper_slot *slot; /* during an exchange */
    bool has_sent_file;
} pr_helper;

/* The terms of one exchange. */
typedef struct {
    size_t memory;                    /* that the answer may take, and the helper beyond a small share of its own */
    bool (*may_go_on)(void *context); /* is asked while an answer is awaited; or NULL */
    void *context;
    pr_error *error;
    size_t slowness; /* how many times the usual time is allowed; 0 counts as 1 */
} pr_helper_terms;

/* Turns to `file`, which must stay open while it is read. Closing ends any helper that served this user last. */
void pr_helper_open(pr_helper *helper, const pr_helper_program *program, const pr_byte_reader *file);
void pr_helper_close(pr_helper *helper);

/* Sends a request, and replaces what `answer` holds. Its memory is used again if it is enough. */
pr_status pr_helper_ask(pr_helper *helper, const pr_helper_terms *terms, const void *request, size_t size,
                        pr_answer *answer);
