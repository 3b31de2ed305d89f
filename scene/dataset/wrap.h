/* How a texture wraps once round a shape or a spline surface that is made of many patches. */
#pragma once

#include "lib/base/array.h"
#include "lib/patch/patch.h"

enum { PR_WRAP_STEPS = 32 };

typedef enum { PR_WRAP_FLAT, PR_WRAP_LID, PR_WRAP_TURNED, PR_WRAP_SPLINE } pr_wrap_kind;

typedef struct {
    uint32_t face; /* its number */
    pr_wrap_kind kind;
    union {
        /* Also for a lid, which is a lathe's flat end. At the point p, u is 1/2 + (p - centre) . across, and v is 1/2 +
         * (p - centre) . up. */
        struct {
            pr_vec3 centre, across, up;
        } flat;
        /* A quarter turn of a lathe. The texture's u is `middle` half way through it, and its v is listed at even steps
         * of the face's own. */
        struct {
            float middle;
            float along[PR_WRAP_STEPS + 1];
        } turned;
        /* The range of the surface's parameters. */
        struct {
            pr_uv start, end;
        } spline;
    };
} pr_face_wrap;

/* In the order of their faces, some of which may have none. */
typedef PR_ARRAY(pr_face_wrap) pr_wraps;
