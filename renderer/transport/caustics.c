#include "renderer/transport/caustics.h"

#include "renderer/core/sampling/distribution.h"
#include "renderer/core/sampling/sampler.h"
#include "renderer/material/bsdf.h"
#include "renderer/transport/strategy.h"

enum { MOST_WIDE_WALKS = 32, STRAIGHT_HALVINGS = 5 };

/* How a search all over the glass is made. */
typedef struct {
    unsigned walks, period; /* one sample in `period` makes it */
    unsigned halvings;
    double step_share; /* of the glass's angular radius */
} search_plan;

/* In the shadow of curved glass there may be many ways. Each pair is for a light with no size, and then for one that
 * has a size, where paths make up for any way that is missed. */
static const search_plan BEHIND_CURVED[2] = {{MOST_WIDE_WALKS, PR_SEARCH_PERIOD, 3, 0.25},
                                             {8, PR_SEARCH_PERIOD, 2, 0.35}};
static const search_plan PROMISING[2] = {{8, 16, 2, 0.5}, {6, 32, 1, 0.5}}, UNLIKELY = {4, 64, 1, 0.5};

/* Glass that lies toward the light gets this many times its share of the walks. */
static const double SHADOW_PREFERENCE = 8;

/* How the glass lies from a receiver. */
typedef struct {
    pr_vec3 toward_light;
    double sizes[PR_MAX_GLASS_BOXES]; /* roughly the angular radius of each box */
    double weights[PR_MAX_GLASS_BOXES + 1];
    double shadow_size; /* the largest of those that lie toward the light; 0 if none does */
    const search_plan *plan;
} glass_view;

static bool is_sought(const pr_renderer *renderer, const pr_light_point *light, pr_vec3 place)
{
    const pr_vec3 offset = pr_sub(light->place, place);
    const double density = light->density * (light->is_local ? pr_dot(offset, offset) : 1);
    return light->density == 0 || (density > PR_SMALL_DENSITY && renderer->strategy != PR_SAMPLE_MATERIALS);
}

/* Whether a box that doesn't shade a place may well send light there. Curved glass spreads its light, and turns little
 * of it by more than 45 degrees. */
static bool is_promising(const pr_glass_box *glass, double size, double cosine)
{
    const double least_size = 0.15, root_half = 0.7071;
    return size > least_size && (!glass->is_curved || cosine > root_half * (sqrt(1 - size * size) - size));
}

static void view_glass(const pr_media *media, pr_vec3 place, const pr_light_point *light, glass_view *view)
{
    const pr_ray ray = {place, light->is_local ? pr_sub(light->place, place) : light->place, 0,
                        light->is_local ? 1 : INFINITY};
    view->toward_light = pr_normalize(ray.direction);
    view->shadow_size = 0;
    bool curved_shades = false, has_promise = false;
    for (unsigned i = 0; i < media->box_count; i++) {
        const pr_glass_box *glass = &media->boxes[i];
        const pr_vec3 offset = pr_sub(pr_box_centre(glass->box), place);
        const double distance = pr_length(offset), size = pr_min(0.35 * pr_box_diagonal(glass->box) / distance, 1);
        const bool shades = pr_ray_meets_box(&ray, glass->box);
        view->sizes[i] = size;
        view->weights[i + 1] = (shades ? SHADOW_PREFERENCE : 1) * size * size;
        view->shadow_size = pr_max(view->shadow_size, shades ? size : 0);
        curved_shades |= shades && glass->is_curved;
        has_promise |= shades || is_promising(glass, size, pr_dot(offset, view->toward_light) / distance);
    }
    const bool has_size = light->density > 0;
    view->plan = curved_shades ? &BEHIND_CURVED[has_size] : has_promise ? &PROMISING[has_size] : &UNLIKELY;
}

static double fraction(double x)
{
    return x - floor(x);
}

/* `at` has the two coordinates across the line of sight first. */
static pr_vec3 direction_into(pr_box box, pr_vec3 place, pr_vec3 at)
{
    const pr_vec3 offset = pr_abs(pr_sub(pr_box_centre(box), place)), sides = pr_sub(box.max, box.min);
    const double most = pr_max_norm(offset);
    at = offset.z == most ? at : offset.y == most ? pr_vec(at.y, at.z, at.x) : pr_vec(at.z, at.x, at.y);
    return pr_normalize(pr_add(pr_sub(box.min, place), pr_vec(sides.x * at.x, sides.y * at.y, sides.z * at.z)));
}

/* They are aimed at a lattice of points in the boxes, which `bits` shifts. */
static void add_wide_walks(const pr_media *media, pr_manifold *manifold, const pr_search *search, glass_view *view,
                           uint32_t bits)
{
    const pr_receiver *receiver = &search->departure.receiver;
    const pr_distribution odds = {view->weights, media->box_count};
    if (!(pr_distribution_accumulate(odds) > 0))
        return;
    const pr_vec3 shift = pr_scale(pr_vec((bits & 1023) + 0.5, bits >> 10 & 1023, bits >> 20 & 1023), 0x1p-10);
    const search_plan *plan = view->plan;
    for (unsigned i = 0; i < plan->walks; i++) {
        double number = (i + shift.x) / plan->walks;
        const size_t box = pr_distribution_choose(odds, &number);
        const pr_vec3 at = {number, fraction(shift.y + i * 0.6180339887), fraction(shift.z + i * 0.4142135624)};
        /* Through flat faces, one step goes all the way. */
        const pr_walk_limits limits = media->boxes[box].is_curved
                                          ? (pr_walk_limits){plan->step_share * view->sizes[box], plan->halvings, true}
                                          : (pr_walk_limits){1, 0, true};
        pr_add_walk(manifold, receiver, &search->light, direction_into(media->boxes[box].box, receiver->position, at),
                    limits);
    }
}

static pr_search *new_search(const pr_renderer *renderer, pr_caustics *caustics)
{
    if (caustics->count == PR_MAX_WALKS || caustics->manifold.walk_count + 1 + MOST_WIDE_WALKS > PR_MAX_WALKS)
        pr_resolve_caustics(renderer, caustics);
    return &caustics->searches[caustics->count++];
}

static void add_walks(const pr_renderer *renderer, pr_manifold *manifold, const pr_path *path, pr_search *search,
                      glass_view *view)
{
    const pr_receiver *receiver = &search->departure.receiver;
    search->result = path->result;
    search->first_walk = (uint16_t)manifold->walk_count;
    if (search->straight_weight > 0)
        pr_add_walk(manifold, receiver, &search->light, view->toward_light,
                    (pr_walk_limits){0.5 * view->shadow_size, STRAIGHT_HALVINGS, false});
    if (search->wide_weight > 0)
        add_wide_walks(&renderer->prepared->media, manifold, search, view,
                       pr_hash(pr_search_turn(path, receiver->depth) ^ pr_hash(path->seed)));
    search->walk_count = (uint16_t)(manifold->walk_count - search->first_walk);
}

uint32_t pr_search_turn(const pr_path *path, unsigned depth)
{
    return path->sample + pr_hash(path->seed + depth * 0x9e3779b9u);
}

/* Searches are rarer for a dim path, and beyond its first vertex. A path that has been
 * diffused has only the straight walk. */
void pr_seek_caustic(const pr_renderer *renderer, pr_caustics *caustics, const pr_path *path,
                     const pr_receiver *receiver, const pr_scatterer *scatterer, const pr_light_point *light)
{
    const float dim = 0.25f;
    const uint32_t turn = pr_search_turn(path, receiver->depth);
    const uint32_t straight_period = pr_color_max(path->throughput) < dim ? 4 : 1;
    if (turn % straight_period != 0 || !(pr_color_max(light->color) > 0) ||
        !is_sought(renderer, light, receiver->position))
        return;
    glass_view view;
    view_glass(&renderer->prepared->media, receiver->position, light, &view);
    const bool is_shaded = view.shadow_size > 0;
    const uint32_t least_period = receiver->depth > 0 ? 2 * PR_SEARCH_PERIOD : PR_SEARCH_PERIOD;
    const uint32_t wide_period =
        (view.plan->period > least_period ? view.plan->period : least_period) * straight_period;
    const bool is_wide = !receiver->is_diffused && turn % wide_period == 0;
    if (!is_shaded && !is_wide)
        return;
    pr_search *search = new_search(renderer, caustics);
    *search = (pr_search){.departure = {.receiver = *receiver},
                          .scatterer = *scatterer,
                          .light = *light,
                          .gain = path->throughput,
                          .straight_weight = is_shaded ? (float)straight_period : 0,
                          .wide_weight = is_wide ? (float)wide_period : 0};
    add_walks(renderer, &caustics->manifold, path, search, &view);
}

bool pr_weigh_caustic(const pr_renderer *renderer, pr_caustics *caustics, const pr_path *path,
                      const pr_light_point *light, pr_color gain)
{
    const pr_departure *departure = &caustics->departures[path->result];
    if (!(light->density > 0) || !is_sought(renderer, light, departure->receiver.position))
        return false;
    glass_view view;
    view_glass(&renderer->prepared->media, departure->receiver.position, light, &view);
    pr_search *search = new_search(renderer, caustics);
    *search = (pr_search){.departure = *departure,
                          .light = *light,
                          .gain = gain,
                          .straight_weight = view.shadow_size > 0 ? 1 : 0,
                          .wide_weight = departure->receiver.is_diffused ? 0 : 1};
    add_walks(renderer, &caustics->manifold, path, search, &view);
    return true;
}

/* The margin is for directions that have been rounded to floats. */
static bool leads_along(const pr_walk *walk, pr_vec3 direction, double doubt)
{
    return walk->has_arrived && pr_distance(walk->direction, direction) < pr_length(walk->step) + doubt + 2e-5;
}

static pr_incident_light light_of(const pr_walk *walk)
{
    return pr_light_along(walk->light, walk->ray.direction, walk->spread);
}

static pr_color weighed_gain(const pr_renderer *renderer, const pr_search *search, const pr_walk *walks)
{
    for (unsigned i = 0; i < search->walk_count; i++)
        if (leads_along(&walks[i], search->departure.direction, 0)) {
            const vfloat weight = material_weight(renderer, vsplat(search->departure.density),
                                                  vsplat((float)light_of(&walks[i]).density));
            return pr_color_scale(search->gain, weight[0]);
        }
    return search->gain;
}

static vresponse response_to(const pr_scatterer *scatterer, pr_vec3 direction)
{
    const pr_axes *frame = &scatterer->frame;
    const vmaterial material = {v3_of_color(scatterer->color), vsplat(scatterer->roughness), vsplat(scatterer->eta),
                                vsplat(scatterer->draws)};
    vbsdf bsdf;
    bsdf_make(&bsdf, scatterer->finish, scatterer->facets, &material, v3_of_vector(scatterer->out));
    return bsdf_evaluate(&bsdf, v3_of_vector(pr_vec(pr_dot(direction, frame->x), pr_dot(direction, frame->y),
                                                    pr_dot(direction, frame->z))));
}

static pr_color light_by(const pr_renderer *renderer, const pr_search *search, const pr_walk *walk)
{
    const pr_incident_light light = light_of(walk);
    const vresponse response = response_to(&search->scatterer, walk->direction);
    const float share = walk->light->lamp ? pr_lamp_share_within(renderer->prepared, walk->inside) : 1;
    const float taken =
        light.density > 0 ? material_weight(renderer, response.density, vsplat((float)light.density))[0] : 0;
    const pr_color arriving = pr_color_multiply(light.weight, walk->transmittance);
    const pr_color reflected = pr_color_multiply(arriving, v3_color(&response.value, 0));
    const pr_color gain = pr_color_scale(pr_color_multiply(reflected, search->gain), (1 - taken) * share);
    return walk->receiver->depth > 0 ? pr_color_limit(gain, (float)renderer->settings.image.clamp) : gain;
}

static pr_color found_light(const pr_renderer *renderer, const pr_search *search, const pr_walk *walks)
{
    pr_color sum = pr_grey(0);
    for (unsigned i = 0; i < search->walk_count; i++) {
        bool is_new = walks[i].has_arrived;
        for (unsigned k = 0; k < i && is_new; k++)
            is_new = !leads_along(&walks[k], walks[i].direction, pr_length(walks[i].step));
        const float weight = i == 0 && search->straight_weight > 0 ? search->straight_weight : search->wide_weight;
        if (is_new)
            sum = pr_color_add(sum, pr_color_scale(light_by(renderer, search, &walks[i]), weight));
    }
    return sum;
}

void pr_resolve_caustics(const pr_renderer *renderer, pr_caustics *caustics)
{
    pr_run_walks(renderer, &caustics->manifold);
    for (const pr_search *search = caustics->searches; search < caustics->searches + caustics->count; search++) {
        const pr_walk *walks = &caustics->manifold.walks[search->first_walk];
        const pr_color gain = search->departure.density > 0 ? weighed_gain(renderer, search, walks)
                                                            : found_light(renderer, search, walks);
        caustics->sums[search->result] = pr_color_add(caustics->sums[search->result], gain);
    }
    caustics->count = caustics->manifold.walk_count = 0;
}
