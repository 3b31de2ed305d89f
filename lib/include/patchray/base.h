/* The types that every part of patchray shares: errors, vectors and transforms. */
#ifndef PATCHRAY_BASE_H
#define PATCHRAY_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define PR_API extern "C" __attribute__((visibility("default")))
#else
#define PR_API __attribute__((visibility("default")))
#endif

typedef enum {
    PR_OK,
    PR_BAD_INPUT,   /* the data is malformed, or past a stated limit */
    PR_BAD_CALL,    /* the call is out of order, or an argument is out of range */
    PR_UNSUPPORTED, /* valid, but this build or this processor can't do it */
    PR_NO_MEMORY,
    PR_IO_ERROR,
    PR_STOPPED, /* by the caller's own callback */
} pr_status;

/* Filled in when a call fails. Every `pr_error *` argument may be NULL. */
typedef struct {
    pr_status status;
    char message[1020]; /* one line: the place, then the reason */
} pr_error;

typedef struct {
    double x, y, z;
} pr_vec3;

typedef struct {
    pr_vec3 min, max;
} pr_box;

/* The affine map p -> (rows[0] . p, rows[1] . p, rows[2] . p) + translation. */
typedef struct {
    pr_vec3 rows[3];
    pr_vec3 translation;
} pr_transform;

#endif
