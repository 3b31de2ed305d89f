/* The ground has no colour of its own. It dims what lies beyond it by the share of its light that the model takes
 * away, so that far from the model it can't be seen at all.
 *
 * The light is counted, all that is sure to arrive is granted, and shadow rays decide the rest. */
#pragma once

#include "renderer/transport/shading/direct_light.h"
#include "renderer/transport/shading/shadow_box.h"

/* What the deepest shadow leaves, in place of the light that the model would bounce into it. */
static const float DEEPEST_SHADOW = 0.1f;

/* Samples of the sky are spread over at least this share of it, so that few are traced where the model looks small. */
static const float LEAST_SKY_SHARE = 0.1f;

/* Where paths cross the ground. */
typedef struct {
    vfloat3 places;
    pr_vec3 points[VLANES];
    shadow_box box;
} ground_batch;

/* Where the ray meets the ground from above; INFINITY if it doesn't. */
static inline double ground_distance(const pr_renderer *renderer, const pr_ray *ray)
{
    const double height = ray->origin.z - renderer->ground_height;
    return renderer->has_ground && height > 0 && ray->direction.z < 0 ? height / -ray->direction.z : INFINITY;
}

static inline vint may_be_blocked(const ground_batch *ground, vfloat3 direction)
{
    return may_meet(&ground->box, &ground->places, direction);
}

static inline vfloat irradiance_of(const vlight *light)
{
    return v3_mean(light->weight) * vmax(light->direction.z, vsplat(0));
}

/* Samples by the cosine just the part of the sky that the box may hide: up to the height of its nearest edge, and as
 * wide as the circle round it. Returns that part's share of the sky's irradiance. */
static inline vfloat sample_hidden_sky(const ground_batch *ground, const vsample *sample, vlight *sky)
{
    const vfloat3 place = ground->places;
    const vfloat top = vmax(ground->box.half_z - place.z, vsplat(1e-6f));
    const vfloat gap_x = vmax(vabs(place.x) - ground->box.half_x, vsplat(0));
    const vfloat gap_y = vmax(vabs(place.y) - ground->box.half_y, vsplat(0));
    const vfloat band = top * top / (top * top + gap_x * gap_x + gap_y * gap_y);
    /* asin s is less than both (pi / 2) s and s / sqrt(1 - s^2). */
    const vfloat distance = vsqrt(place.x * place.x + place.y * place.y);
    const vfloat sine =
        sqrtf(ground->box.half_x * ground->box.half_x + ground->box.half_y * ground->box.half_y) / distance;
    const vfloat needed = vselect(sine < 1, sine * vmin(vsplat(0.5f), (1 / PI_F) / vsqrt(1 - sine * sine)), vsplat(1));
    const vfloat turn = vmin(vmax(needed, LEAST_SKY_SHARE / band), vsplat(1));
    const vfloat height = band * unit_of(sample->u);
    const vfloat3 ahead = on_circle(0.5f + turn * (unit_of(sample->v) - 0.5f), vsqrt(1 - height), vsqrt(height));
    const vfloat x = vselect(distance > 0, -place.x / distance, vsplat(1)),
                 y = vonly(distance > 0, -place.y / distance);
    sky->direction = (vfloat3){ahead.x * x - ahead.y * y, ahead.x * y + ahead.y * x, ahead.z};
    return vonly(band > 0, band * turn);
}

/* What each result gains from beyond the ground, if all of the ground's light arrives. */
typedef struct {
    vfloat3 color;
    vfloat alpha;
} vresult;

static inline void add_share_if_unoccluded(pr_wavefront *wave, const path_batch *batch, const ground_batch *ground,
                                           const vlight *light, const vresult *beyond, vfloat share)
{
    const vresult gain = {v3_scale(beyond->color, share), beyond->alpha * share};
    FOR_LANES (lane, share > 0) {
        *pr_wave_queue_shadow(wave, batch->paths[lane]->result,
                              (pr_result){v3_color(&gain.color, lane), gain.alpha[lane]}) =
            shadow_ray(ground->points[lane], light, lane);
        pr_wave_let_through_glass(wave, (pr_media_list){0});
    }
}

/* Adds `beyond` to the results, shadowed in the lanes that cross the ground. Fast mode tests every source and not the
 * sky. A path tests one source, and the sky too, as one more of them where the camera doesn't see the point. */
static inline void add_through_ground(pr_wavefront *wave, const path_batch *batch, const ground_batch *ground,
                                      vint crosses, vint is_seen, const vresult *beyond)
{
    const light_query query = query_for(wave, batch, ground->points, crosses);
    const size_t count = major_source_count(&query);
    const vfloat ambient =
        PI_F * v3_mean(ambient_radiance(query.lighting, query.studio, v3_of_vector(pr_vec(0, 0, 2.0 / 3))));
    vfloat total = ambient, doubtful_sky = {0};
    vlight light, sky = {0};
    reservoir doubtful;
    reservoir_start(&doubtful, query.sample.w);
    for (size_t source = 0; source < count; source++) {
        sample_source(&query, source, &light);
        total += irradiance_of(&light);
        reservoir_offer(&doubtful, &light, vonly(may_be_blocked(ground, light.direction), irradiance_of(&light)));
    }
    if (!query.sharp) {
        const vsample sample = draw_sample(batch->sampler, pr_wave_use(wave, PR_USE_MATERIAL));
        const vfloat hidden = ambient * sample_hidden_sky(ground, &sample, &sky);
        const vint is_doubtful = may_be_blocked(ground, sky.direction);
        doubtful_sky = vonly(is_doubtful & is_seen, hidden);
        if (vbits(crosses & ~is_seen))
            reservoir_offer(&doubtful, &sky, vonly(is_doubtful & ~is_seen, hidden));
    }
    const vfloat scale = vonly(crosses & (total > 0), (1 - DEEPEST_SHADOW) / total);
    const vfloat sure = 1 - vonly(crosses, scale * (doubtful.total + doubtful_sky));
    batch_add(wave, batch, v3_scale(beyond->color, sure), beyond->alpha * sure);
    if (!query.sharp) {
        add_share_if_unoccluded(wave, batch, ground, &doubtful.chosen, beyond, scale * doubtful.total);
        add_share_if_unoccluded(wave, batch, ground, &sky, beyond, scale * doubtful_sky);
    }
    for (size_t source = 0; query.sharp && source < count; source++) {
        sample_source(&query, source, &light);
        add_share_if_unoccluded(wave, batch, ground, &light, beyond,
                                vonly(may_be_blocked(ground, light.direction), scale * irradiance_of(&light)));
    }
}
