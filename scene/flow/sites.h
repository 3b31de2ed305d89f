/* Sites: points that are spread evenly over some domains, as places for arrows and for the seeds of streamlines. */
#pragma once

#include "scene/flow/domain.h"

typedef struct {
    const pr_flow_domain *domain;
    pr_flow_location location;
    pr_vec3 position, vector, tangent, normal; /* as in a pr_flow_sample */
} pr_flow_site;

typedef struct {
    PR_ARRAY(pr_flow_site) list;
    double spacing; /* each has this squared of area, or cubed of volume */
} pr_flow_sites;

/* Finds about `count` in the domains of one dimension. They stand on a grid in a volume and in a plane. On a curved
 * surface they are only spread by area unless they must `keep_apart`, which takes time as the square of their number.
 * False if memory ran out. Free the list either way. */
bool pr_spread_sites(const pr_flow_domains *domains, int dimension, size_t count, bool keep_apart,
                     pr_flow_sites *sites);

/* False if the cuts have taken the place away, or it has no value. */
bool pr_site_at(const pr_flow_domain *domain, const pr_flow_location *location, pr_flow_site *site);

static inline double pr_speed_of(pr_vec3 vector)
{
    return pr_dot(pr_normalize(vector), vector);
}
