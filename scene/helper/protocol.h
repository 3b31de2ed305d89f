/* What passes between a helper and its caller. Each header is followed by `size` bytes. */
#ifndef PR_HELPER_PROTOCOL_H
#define PR_HELPER_PROTOCOL_H

#include <patchray/base.h>

enum { PR_LARGEST_REQUEST = 2048 };

/* A descriptor comes with it if the helper is to turn to a new file. */
typedef struct {
    size_t size;
    size_t memory; /* that the helper may take, in bytes */
    size_t seconds;
} pr_request_header;

/* The bytes of a failure are its message. A helper that has long been idle says PR_STOPPED unasked, and ends. */
typedef struct {
    size_t size;
    size_t status; /* a pr_status, as wide as leaves no padding */
} pr_answer_header;

#endif
