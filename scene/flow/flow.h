/* A flow: the arrows and the streamlines that a view shows of its vector fields. It is counted, and never changes. */
#pragma once

#include "scene/flow/glyphs.h"
#include "scene/flow/request.h"

typedef struct {
    _Atomic unsigned holders;
    pr_flow_domains arrow_domains, line_domains; /* their filters and components serve only while it is made */
    pr_streamlines streamlines;
    pr_glyphs glyphs;
    bool *is_within; /* for each object, whether glyphs fill its volume, so that its surface would hide them */
    bool has_within; /* some object is so */
    pr_flow_place place;
    double longest_arrow; /* the length that suits the field's greatest vector */
    pr_strings warnings;
} pr_flow;

/* Errors give no place. Release the flow whether or not this succeeds. */
pr_status pr_flow_create(const pr_flow_request *request, pr_flow **flow, pr_error *error);

/* `flow` may be NULL. */
void pr_flow_release(pr_flow *flow);
