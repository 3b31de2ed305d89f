/* The lowest point of what a trim leaves of a face, for use before there is any geometry. */
#pragma once

#include "lib/patch/minimize.h"
#include "lib/trim/trimmed_patches.h"

/* As pr_face_minimize, for the height slope . P. The list is indexed, and the chart may be untrimmed. */
bool pr_lowest_in_trim(const pr_face *face, const pr_trim_list *list, const pr_chart *chart, pr_vec3 slope,
                       pr_minimum *best);
