/* Light that is found one point at a time: that of local lamps, emitters and the environment. */
#pragma once

#include "renderer/light/lighting.h"
#include "scene/interior/cutaway.h"

/* Chooses among the emitters and the environment, of which there must be some. Where an emitter is trimmed away, or is
 * cut away from a solid, the point is black. */
pr_light_point pr_choose_wide_point(const pr_lighting *lighting, const pr_scene *scene, const pr_geometry *geometry,
                                    pr_uv at);

static inline bool pr_light_is_shown(const pr_cutaway *cutaway, const pr_light_point *point)
{
    const bool is_whole = cutaway->clips.count == 0 && !cutaway->replaced;
    return is_whole || point->object == PR_NO_OBJECT || pr_cutaway_keeps(cutaway, point->object, point->place);
}

/* The light that such a choice sends straight to `place`. */
pr_incident_light pr_sample_wide_sources(const pr_lighting *lighting, const pr_cutaway *cutaway, pr_vec3 place,
                                         pr_uv at);

/* The point that would have been chosen where a ray has hit an emitter, less its colour. Its density is 0 if it can't
 * be chosen. */
pr_light_point pr_emitter_point(const pr_lighting *lighting, const pr_scene *scene, const pr_intersection *hit,
                                const pr_surface_point *point);

/* The environment's radiance, and the density with which its direction is chosen. */
pr_color pr_background_radiance(const pr_lighting *lighting, pr_vec3 direction, double *density);
