/* Even seeding follows Mebarki, Alliez and Devillers, "Farthest point seeding for efficient placement of streamlines",
 * 2005, but a line is cut short only where it would be drawn on top of another. */
#include "scene/flow/seeding.h"

#include "scene/flow/clearance.h"

enum { MOST_POINTS = 1 << 22 }; /* of all the lines */

/* Left to itself, the furthest place is nearly always at a wall. */
static const double WALL_WEIGHT = 0.4;

void pr_streamlines_free(pr_streamlines *lines)
{
    for (size_t i = 0; i < lines->lines.count; i++)
        free(lines->lines.items[i].points.items);
    free(lines->lines.items);
}

/* Takes the line's points. One that goes nowhere is left out. */
static bool keep_line(pr_streamline *line, const pr_streamline_limits *limits, pr_streamlines *lines)
{
    const bool is_wanted = pr_streamline_length(line) > 1e-6 * limits->size;
    if (!is_wanted || !PR_PUSH(&lines->lines, *line)) {
        free(line->points.items);
        return !is_wanted;
    }
    lines->point_count += line->points.count;
    return true;
}

static bool has_room(pr_streamlines *lines)
{
    lines->is_full = lines->point_count >= MOST_POINTS;
    return !lines->is_full;
}

typedef struct {
    double clearance; /* from the first `lines_seen` lines */
    size_t lines_seen;
    double weight;
    bool knows_walls;
} candidate;

typedef struct {
    const pr_flow_sites *sites;
    candidate *candidates;
    pr_sampled_lines tried;
} seed_search;

static void update_clearance(const seed_search *s, const pr_flow_site *site, candidate *known)
{
    for (; known->lines_seen < s->tried.lines.count; known->lines_seen++) {
        const pr_sampled_line *line = &s->tried.lines.items[known->lines_seen];
        if (line->domain == site->domain)
            known->clearance = pr_clearance_from(&s->tried, line, site->position, known->clearance);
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

static bool try_seed(seed_search *s, const pr_flow_site *seed, const pr_streamline_limits *limits, double merging_gap,
                     pr_streamlines *lines)
{
    pr_streamline line;
    bool done = pr_follow_streamline(seed->domain, &seed->location, limits, &line);
    if (done && line.points.count > 1 && merging_gap > 0)
        done = pr_end_at_other_lines(&s->tried, merging_gap, &line);
    done = done && (line.points.count == 0 || pr_add_sampled_line(&s->tried, &line));
    return keep_line(&line, limits, lines) && done;
}

bool pr_seed_evenly(const pr_flow_sites *sites, const pr_streamline_limits *limits, const pr_line_spacing *spacing,
                    pr_streamlines *lines)
{
    seed_search s = {sites, pr_allocate(sites->list.count, sizeof *s.candidates), {.step = 0.5 * sites->spacing}};
    bool done = s.candidates != NULL;
    if (done)
        start_candidates(&s, limits);
    const size_t end = lines->lines.count + spacing->count;
    for (size_t tries = 2 * spacing->count + 100; done && tries > 0 && lines->lines.count < end; tries--) {
        const size_t best = find_furthest(&s, spacing->seed_gap, spacing->wall_gap);
        if (best == SIZE_MAX || !has_room(lines))
            break;
        s.candidates[best].clearance = 0;
        done = try_seed(&s, &sites->list.items[best], limits, spacing->merging_gap, lines);
    }
    free(s.candidates);
    pr_sampled_lines_free(&s.tried);
    return done;
}

static bool add_line(const pr_flow_site *seed, const pr_streamline_limits *limits, pr_streamlines *lines)
{
    pr_streamline line;
    if (!has_room(lines))
        return true;
    const bool done = pr_follow_streamline(seed->domain, &seed->location, limits, &line);
    return keep_line(&line, limits, lines) && done;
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
