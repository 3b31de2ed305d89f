/* Even seeding follows Mebarki, Alliez and Devillers, "Farthest point seeding for efficient placement of streamlines",
 * 2005, but a line is not cut short where it nears another. */
#include "scene/flow/seeding.h"

#include "lib/base/box.h"

enum { MOST_POINTS = 1 << 22 }; /* of all the lines */

/* Left to itself, the furthest place is nearly always at a wall. */
static const double WALL_WEIGHT = 0.4;

void pr_streamlines_free(pr_streamlines *lines)
{
    for (size_t i = 0; i < lines->lines.count; i++)
        free(lines->lines.items[i].points.items);
    free(lines->lines.items);
}

/* A line that goes nowhere is left out. */
static bool add_line(const pr_flow_site *seed, const pr_streamline_limits *limits, pr_streamlines *lines)
{
    lines->is_full = lines->point_count >= MOST_POINTS;
    if (lines->is_full)
        return true;
    pr_streamline line;
    const bool followed = pr_follow_streamline(seed->domain, &seed->location, limits, &line);
    const bool is_wanted = followed && pr_streamline_length(&line) > 1e-6 * limits->size;
    if (is_wanted && PR_PUSH(&lines->lines, line)) {
        lines->point_count += line.points.count;
        return true;
    }
    free(line.points.items);
    return followed && !is_wanted;
}

/* Points at even steps along a line that has been tried. */
typedef struct {
    const pr_flow_domain *domain;
    size_t first, end;
    double step;
} line_samples;

typedef struct {
    double clearance; /* from the first `lines_seen` lines */
    size_t lines_seen;
    double weight;
    bool knows_walls;
} candidate;

typedef struct {
    const pr_flow_sites *sites;
    candidate *candidates;
    PR_ARRAY(line_samples) tried;
    PR_ARRAY(pr_vec3) points;
} seed_search;

/* `line` is NULL if the seed gave none. */
static bool add_samples(seed_search *s, const pr_flow_site *seed, const pr_streamline *line)
{
    const double length = line ? pr_streamline_length(line) : 0;
    const size_t steps = (size_t)pr_clamp(2 * length / s->sites->spacing, 1, 4096), first = s->points.count;
    const double step = line ? length / (double)steps : 1;
    if (!PR_RESERVE(&s->points, first + steps + 1))
        return false;
    for (size_t i = 0; i <= steps; i++)
        s->points.items[s->points.count++] =
            line ? pr_streamline_at(line, line->points.items[0].distance + (double)i * step).position : seed->position;
    return PR_PUSH(&s->tried, (line_samples){seed->domain, first, s->points.count, step});
}

/* From a point that is d too far away, none of the next d along the line can be nearer. */
static void update_clearance(const seed_search *s, const pr_flow_site *site, candidate *known)
{
    for (; known->lines_seen < s->tried.count; known->lines_seen++) {
        const line_samples *line = &s->tried.items[known->lines_seen];
        for (size_t i = line->first; i < line->end && line->domain == site->domain; i++) {
            const double distance = pr_distance(s->points.items[i], site->position);
            known->clearance = pr_min(distance, known->clearance);
            i += (size_t)pr_min((distance - known->clearance) / line->step, 4096);
        }
    }
}

/* Looks to each side of the flow. */
static bool is_near_wall(const pr_flow_site *site, double gap)
{
    const pr_vec3 heading = pr_normalize(site->tangent);
    const int dimension = pr_domain_dimension(site->domain);
    pr_vec3 across[2] = {pr_cross(site->normal, heading)};
    if (dimension == 3)
        pr_complete_basis(heading, &across[0], &across[1]);
    for (int i = 0; i < 2 * (dimension - 1); i++) {
        const pr_vec3 point = pr_add_scaled(site->position, across[i / 2], i % 2 ? gap : -gap);
        pr_flow_location unused;
        if (!pr_domain_keeps(site->domain, point) || !pr_flow_locate(site->domain, point, site->normal, gap, &unused))
            return true;
    }
    return false;
}

/* The site with the most room, if that is over `gap`; or SIZE_MAX. Room only shrinks, so most need no new look. */
static size_t find_furthest(const seed_search *s, double gap, double wall_gap)
{
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < s->sites->list.count; i++) {
        const pr_flow_site *site = &s->sites->list.items[i];
        candidate *known = &s->candidates[i];
        if (known->weight * known->clearance > gap)
            update_clearance(s, site, known);
        if (known->weight * known->clearance > gap && !known->knows_walls) {
            known->weight = is_near_wall(site, wall_gap) ? WALL_WEIGHT : 1;
            known->knows_walls = true;
        }
        if (known->weight * known->clearance > gap) {
            gap = known->weight * known->clearance;
            best = i;
        }
    }
    return best;
}

/* The first line of a domain starts where the flow is fastest, since there is most room there. */
static void start_candidates(const seed_search *s, const pr_streamline_limits *limits)
{
    double fastest = 0;
    for (size_t i = 0; i < s->sites->list.count; i++)
        fastest = pr_max(fastest, pr_speed_of(s->sites->list.items[i].tangent));
    for (size_t i = 0; i < s->sites->list.count; i++) {
        const pr_vec3 tangent = s->sites->list.items[i].tangent;
        const bool moves = pr_max_norm(tangent) > limits->least_speed;
        s->candidates[i] =
            (candidate){.clearance = moves ? limits->size * (1 + pr_speed_of(tangent) / fastest) : 0, .weight = 1};
    }
}

bool pr_seed_evenly(const pr_flow_sites *sites, const pr_streamline_limits *limits, size_t count, double gap,
                    double wall_gap, pr_streamlines *lines)
{
    seed_search s = {.sites = sites, .candidates = pr_allocate(sites->list.count, sizeof *s.candidates)};
    bool done = s.candidates != NULL;
    if (done)
        start_candidates(&s, limits);
    const size_t end = lines->lines.count + count;
    while (done && lines->lines.count < end && s.tried.count < 2 * count + 100 && !lines->is_full) {
        const size_t best = find_furthest(&s, gap, wall_gap), before = lines->lines.count;
        if (best == SIZE_MAX)
            break;
        const pr_flow_site *seed = &sites->list.items[best];
        s.candidates[best].clearance = 0;
        done = add_line(seed, limits, lines) &&
               add_samples(&s, seed, lines->lines.count > before ? &lines->lines.items[before] : NULL);
    }
    free(s.candidates);
    free(s.tried.items);
    free(s.points.items);
    return done;
}

/* The sites of a domain are together in the list. The nearest says which way a surface faces. */
bool pr_seed_at(const pr_flow_sites *sites, const pr_streamline_limits *limits, pr_vec3 point, pr_streamlines *lines)
{
    for (size_t next = 0; next < sites->list.count;) {
        const pr_flow_site *list = sites->list.items, *nearest = &list[next];
        for (; next < sites->list.count && list[next].domain == nearest->domain; next++)
            if (pr_distance(list[next].position, point) < pr_distance(nearest->position, point))
                nearest = &list[next];
        const double radius = pr_distance(nearest->position, point) + sites->spacing;
        pr_flow_location location;
        pr_flow_site seed;
        if (pr_flow_locate(nearest->domain, point, nearest->normal, radius, &location) &&
            pr_site_at(nearest->domain, &location, &seed) && !add_line(&seed, limits, lines))
            return false;
    }
    return true;
}
