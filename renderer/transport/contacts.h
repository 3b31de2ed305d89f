/* The other surfaces that touch glass where a ray has hit it. Rounding decides which of them a ray hits first, so all
 * are found, by a second ray over just that stretch. */
#pragma once

#include "renderer/transport/prepared_scene.h"

enum { PR_MAX_TOUCHING = 4, PR_CONTACT_WINDOW = 128 };

/* The first is the ray's own hit. */
typedef struct {
    unsigned count;
    pr_intersection hits[PR_MAX_TOUCHING];
} pr_contact;

/* Finds the contacts of a list of rays, a batch at a time, as they are asked for. */
typedef struct {
    const pr_prepared_scene *prepared;
    const pr_ray *rays; /* of unit direction */
    const pr_intersection *hits;
    size_t count;
    size_t first, end; /* of the rays whose contacts have been found */
    pr_contact window[PR_CONTACT_WINDOW];
} pr_contact_finder;

void pr_start_contacts(pr_contact_finder *finder, const pr_prepared_scene *prepared, const pr_ray *rays,
                       const pr_intersection *hits, size_t count);

/* For a ray that has hit glass. The indices must rise from call to call. */
const pr_contact *pr_contact_at(pr_contact_finder *finder, size_t index);

static inline bool pr_may_touch_glass(const pr_media *media, pr_vec3 point)
{
    return pr_box_holds(media->contact_box, (pr_box){point, point});
}
