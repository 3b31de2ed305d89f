#include "renderer/light/lamp.h"

static void set_disc_in_sky(const pr_light *light, pr_lamp *lamp)
{
    lamp->axes = pr_axes_about(pr_normalize(pr_scale(light->direction, -1)));
    const double half_sine = sin(light->degrees * PR_PI / 720), drop = 2 * half_sine * half_sine;
    if (drop > 1e-8) {
        /* A disc of radiance L and angular radius a gives a surface that faces it the irradiance pi L sin^2 a. */
        lamp->drop = drop;
        lamp->radiance = pr_color_scale(light->strength, (float)(1 / (PR_PI * drop * (2 - drop))));
    }
}

/* The width is level, and along the world's x if the lamp shines straight up or down. */
static void aim(const pr_light *light, pr_lamp *lamp)
{
    const pr_vec3 z = light->direction;
    const pr_vec3 x = z.x == 0 && z.y == 0 ? pr_vec(1, 0, 0) : pr_normalize(pr_vec(-z.y, z.x, 0));
    lamp->axes = (pr_axes){x, pr_cross(z, x), z};
    lamp->is_hidden = light->is_hidden;
    lamp->half_sizes[0] = light->size[0] / 2;
    lamp->half_sizes[1] = light->size[1] / 2;
    lamp->area = (light->kind == PR_LIGHT_SPOT ? PR_PI : 4) * lamp->half_sizes[0] * lamp->half_sizes[1];
    lamp->outer_cosine = cos(light->degrees * PR_PI / 360);
    lamp->inner_cosine = cos((1 - light->blend) * light->degrees * PR_PI / 360);
}

pr_lamp pr_lamp_of(const pr_light *light)
{
    pr_lamp lamp = {.kind = light->kind, .strength = light->strength, .position = light->position};
    if (light->kind == PR_LIGHT_DISTANT)
        set_disc_in_sky(light, &lamp);
    else if (light->kind != PR_LIGHT_POINT)
        aim(light, &lamp);
    return lamp;
}

pr_vec3 pr_lamp_place(const pr_lamp *lamp, pr_uv at)
{
    double x = 2 * at.u - 1, y = 2 * at.v - 1;
    if (lamp->kind == PR_LIGHT_SPOT) {
        x = sqrt(at.u) * cos(2 * PR_PI * at.v);
        y = sqrt(at.u) * sin(2 * PR_PI * at.v);
    }
    return pr_add(lamp->position,
                  pr_to_world(&lamp->axes, pr_vec(x * lamp->half_sizes[0], y * lamp->half_sizes[1], 0)));
}

double pr_lamp_distance(const pr_lamp *lamp, const pr_ray *ray)
{
    const pr_vec3 start = pr_sub(ray->origin, lamp->position);
    const double height = pr_dot(start, lamp->axes.z), descent = -pr_dot(ray->direction, lamp->axes.z);
    if (!(height > 0 && descent > 0))
        return INFINITY;
    const double distance = height / descent;
    const pr_vec3 offset = pr_add_scaled(start, ray->direction, distance);
    const double x = pr_dot(offset, lamp->axes.x) / lamp->half_sizes[0],
                 y = pr_dot(offset, lamp->axes.y) / lamp->half_sizes[1];
    const bool is_within = lamp->kind == PR_LIGHT_SPOT ? x * x + y * y <= 1 : fabs(x) <= 1 && fabs(y) <= 1;
    return is_within ? distance : INFINITY;
}
