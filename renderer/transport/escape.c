/* Rays that leave the scene, and the ground that they may cross on the way.
 *
 * The ground has no colour of its own. It dims what lies beyond it by the share of its light that the model takes
 * away, so that far from the model it can't be seen at all. */
#include "renderer/light/incident_light.h"
#include "renderer/transport/shading.h"

/* What the deepest shadow leaves, in place of the light that the model would bounce into it. */
static const float DEEPEST_SHADOW = 0.1f;

/* A point of the ground, whose light is being gathered. */
typedef struct {
    pr_wavefront *wave;
    const pr_path *path;
    pr_vec3 point;
    pr_result unshadowed; /* what the result gains if all of the light arrives */
    float total;          /* the irradiance of all of it */
    float doubtful;       /* and of the part that the model may block */
} ground_point;

static float irradiance(const pr_incident_light *light)
{
    return pr_color_mean(light->weight) * (float)pr_max(light->direction.z, 0);
}

static void grant(const ground_point *ground, float share)
{
    pr_wave_add(ground->wave, ground->path, pr_color_scale(ground->unshadowed.color, share));
    ground->wave->results[ground->path->result].alpha += ground->unshadowed.alpha * share;
}

/* Most of the ground's shadow rays pass wide of the model, and this is cheaper than to trace them. */
static bool may_be_blocked(const ground_point *ground, pr_vec3 direction)
{
    const pr_box *box = &ground->wave->renderer->shadow_box;
    const pr_vec3 low = pr_sub(box->min, ground->point), high = pr_sub(box->max, ground->point);
    /* Over the heights of the box, x z' runs from x' z0 to x' z1, for a direction (x', y', z'); and so does y. */
    const double z0 = pr_max(low.z, 0), z1 = high.z, rise = direction.z;
    const double x0 = direction.x * z0, x1 = direction.x * z1, y0 = direction.y * z0, y1 = direction.y * z1;
    return pr_max(pr_max(pr_min(x0, x1) - high.x * rise, low.x * rise - pr_max(x0, x1)),
                  pr_max(pr_min(y0, y1) - high.y * rise, low.y * rise - pr_max(y0, y1))) <= 0;
}

/* A light is counted, then all that is sure to arrive is granted, and then a shadow ray decides the rest. */
static void count(ground_point *ground, const pr_incident_light *light)
{
    ground->total += irradiance(light);
    ground->doubtful += may_be_blocked(ground, light->direction) ? irradiance(light) : 0;
}

static void grant_what_is_sure(const ground_point *ground)
{
    grant(ground, ground->doubtful > 0 ? 1 - (1 - DEEPEST_SHADOW) * ground->doubtful / ground->total : 1);
}

static void test_shadow(const ground_point *ground, const pr_incident_light *light)
{
    if (!(ground->doubtful > 0 && irradiance(light) > 0 && may_be_blocked(ground, light->direction)))
        return;
    const float share = (1 - DEEPEST_SHADOW) * irradiance(light) / ground->total;
    pr_wave_add_if_unoccluded(
        ground->wave, ground->path, pr_shadow_ray((pr_ray){ground->point, light->direction, 0, INFINITY}, light),
        (pr_result){pr_color_scale(ground->unshadowed.color, share), ground->unshadowed.alpha * share});
}

static pr_color ambient_irradiance(const pr_renderer *renderer)
{
    return pr_color_scale(pr_ambient_radiance(renderer, pr_vec(0, 0, 2.0 / 3)), (float)PR_PI);
}

static pr_incident_light sample_sources(const ground_point *ground, double share)
{
    if (share == 0)
        return (pr_incident_light){0};
    return pr_sample_light(ground->wave->renderer, ground->point, share, ground->path->light_sample);
}

static void gather_soft(ground_point *ground)
{
    const pr_renderer *renderer = ground->wave->renderer;
    const pr_incident_light source = sample_sources(ground, renderer->prepared->lighting.major_share);
    pr_incident_light sky = {.direction = pr_sample_cosine(ground->path->light_sample)};
    sky.weight = pr_color_scale(ambient_irradiance(renderer), (float)(1 / sky.direction.z));
    count(ground, &source);
    count(ground, &sky);
    grant_what_is_sure(ground);
    test_shadow(ground, &source);
    test_shadow(ground, &sky);
}

/* As fast mode lights a surface. */
static void gather_sharp(ground_point *ground)
{
    const pr_renderer *renderer = ground->wave->renderer;
    const pr_lighting *lighting = &renderer->prepared->lighting;
    const pr_incident_light wide = sample_sources(ground, lighting->wide_share);
    ground->total = pr_color_mean(ambient_irradiance(renderer));
    if (lighting->wide_share > 0)
        count(ground, &wide);
    size_t major_count = 0;
    for (; major_count < lighting->lamps.count && !lighting->lamps.items[major_count].minor; major_count++) {
        const pr_incident_light light = pr_lamp_incidence(renderer, &lighting->lamps.items[major_count], ground->point);
        count(ground, &light);
    }
    grant_what_is_sure(ground);
    test_shadow(ground, &wide);
    for (size_t i = 0; i < major_count && ground->doubtful > 0; i++) {
        const pr_incident_light light = pr_lamp_incidence(renderer, &lighting->lamps.items[i], ground->point);
        test_shadow(ground, &light);
    }
}

static pr_color lamp_radiance(const pr_renderer *renderer, const pr_path *path, pr_vec3 direction)
{
    pr_color sum = {0, 0, 0};
    for (size_t i = 0; i < renderer->prepared->lighting.lamps.count; i++) {
        const double density = pr_lamp_density(renderer, i, direction);
        if (density > 0)
            sum = pr_color_add_scaled(sum, renderer->prepared->lighting.lamps.items[i].radiance,
                                      pr_material_weight(renderer, path->density, density));
    }
    return sum;
}

/* What the result gains from beyond the ground. The camera itself doesn't see lamps. It sees the backdrop through
 * glass, and in a mirror as the colour of the ground. */
static pr_result look_beyond(pr_wavefront *wave, pr_path *path, pr_vec3 direction, bool meets_ground, bool *is_source)
{
    const pr_vec3 normal = pr_vec(0, 0, meets_ground);
    const pr_renderer *renderer = wave->renderer;
    const pr_lighting *lighting = &renderer->prepared->lighting;
    if (wave->depth == 0 && renderer->settings.image.transparent) {
        pr_wave_guide(wave, path, pr_grey(1), normal);
        return (pr_result){.alpha = -1};
    }
    const bool in_sight = path->sight == PR_SIGHT_DIRECT || (path->sight == PR_SIGHT_MIRRORED && meets_ground);
    double density = 0;
    const pr_color radiance =
        in_sight && lighting->has_backdrop ? lighting->backdrop : pr_background_radiance(renderer, direction, &density);
    pr_wave_guide(wave, path, radiance, normal);
    if (wave->depth == 0)
        return (pr_result){radiance, 0};
    pr_wave_add(wave, path, pr_path_carry(wave, path, lamp_radiance(renderer, path, direction), wave->depth));
    *is_source = density > 0 && path->density > 0;
    const float weight = pr_material_weight(renderer, path->density, density);
    return (pr_result){pr_path_carry(wave, path, pr_color_scale(radiance, weight), wave->depth), 0};
}

void pr_shade_escape(pr_wavefront *wave, pr_path *path, const pr_ray *ray, double ground_distance)
{
    const bool meets_ground = ground_distance < INFINITY;
    bool is_source = false;
    ground_point ground = {.wave = wave, .path = path};
    ground.unshadowed = look_beyond(wave, path, ray->direction, meets_ground, &is_source);
    /* Sampling a source pays the ground no heed, so its other half mustn't either. */
    if (!meets_ground || is_source) {
        grant(&ground, 1);
        return;
    }
    ground.point = pr_add_scaled(ray->origin, ray->direction, ground_distance);
    if (wave->renderer->settings.image.mode == PR_MODE_PATH)
        gather_soft(&ground);
    else
        gather_sharp(&ground);
}
