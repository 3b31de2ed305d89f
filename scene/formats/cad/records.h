/* What passes between the CAD reader and its helper program. Both C and C++ include this. */
#pragma once

#include <patchray/patch.h>

typedef enum { PR_NOT_CAD, PR_CAD_STEP, PR_CAD_IGES, PR_CAD_BREP } pr_cad_format;

enum { PR_CAD_NO_COLOR = -1, PR_CAD_MAX_PLACEMENTS = 1000000 };

typedef struct {
    pr_cad_format format;
    char path[2000]; /* whole, so that parts are found beside it; or "" for a file that is in memory */
} pr_cad_request;

/* The answer is a series of records. A body is followed by its faces, and a face by its curves and then its patches. */
typedef enum {
    PR_CAD_FILE,      /* its data is the path of a file of parts, which may be missing */
    PR_CAD_WARNING,   /* the text */
    PR_CAD_BODY,      /* the names of the body and its part, each followed by a NUL */
    PR_CAD_FACE,      /* none */
    PR_CAD_CURVE,     /* control points, as pr_control */
    PR_CAD_PATCH,     /* likewise, in the order of a pr_face */
    PR_CAD_PLACEMENT, /* the names of the body, its part and the assemblies round that, each followed by a NUL */
} pr_cad_record_kind;

/* As pr_chart_axis. */
typedef struct {
    double middle, start, rate;
    uint8_t is_angle;
} pr_cad_axis;

/* Colours are 0xrrggbb in sRGB, or PR_CAD_NO_COLOR. Flags are bytes, so that any value is one. */
typedef struct {
    pr_cad_record_kind kind;
    size_t size; /* of the data that follows, which is then padded with zeros to a multiple of 8 bytes */
    union {
        struct {
            double tolerance;
            uint8_t is_closed;
        } body;
        struct {
            int32_t number, color;
        } face;
        struct {
            double margins[2];
            uint8_t is_edge, ends_loop, is_hole, is_repeated;
        } curve;
        struct {
            int degrees[2];
            pr_cad_axis axes[2];
        } patch;
        struct {
            uint32_t body; /* counted from 0, among those before it */
            int32_t color;
            pr_transform transform;
        } placement;
    };
} pr_cad_record;

static inline size_t pr_cad_padded(size_t size)
{
    return (size + 7) / 8 * 8;
}
