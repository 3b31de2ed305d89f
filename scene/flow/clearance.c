/* If a point of a line is d too far from something, so is the next d of that line. So most points are skipped. */
#include "scene/flow/clearance.h"

enum { MOST_STEPS = 4096 };

void pr_sampled_lines_free(pr_sampled_lines *all)
{
    free(all->lines.items);
    free(all->points.items);
}

bool pr_add_sampled_line(pr_sampled_lines *all, const pr_streamline *line)
{
    const double length = pr_streamline_length(line), start = line->points.items[0].distance;
    const size_t steps = (size_t)pr_clamp(length / all->step, 1, MOST_STEPS), first = all->points.count;
    const double step = length > 0 ? length / (double)steps : all->step;
    if (!PR_RESERVE(&all->points, first + steps + 1))
        return false;
    for (size_t i = 0; i <= steps; i++)
        all->points.items[all->points.count++] = pr_streamline_at(line, start + (double)i * step).position;
    return PR_PUSH(&all->lines, (pr_sampled_line){line->domain, first, steps + 1, step});
}

static double distance_to_chord(pr_vec3 point, pr_vec3 from, pr_vec3 to)
{
    const pr_vec3 chord = pr_sub(to, from), offset = pr_sub(point, from);
    const double share = pr_dot(offset, chord) / pr_max(pr_dot(chord, chord), 1e-300);
    return pr_length(pr_add_scaled(offset, chord, -pr_clamp(share, 0, 1)));
}

double pr_clearance_from(const pr_sampled_lines *all, const pr_sampled_line *line, pr_vec3 point, double bound)
{
    const pr_vec3 *points = all->points.items + line->first;
    for (size_t i = 0; i + 1 < line->count;) {
        const double spare = (pr_distance(points[i], point) - bound) / line->step;
        if (spare < 1)
            bound = pr_min(distance_to_chord(point, points[i], points[i + 1]), bound);
        i += (size_t)pr_clamp(spare, 1, MOST_STEPS);
    }
    return bound;
}

/* Going from sample `seed` of the line `own` toward `end`, the first that is near `other`, or else `end`. */
static long first_near(const pr_sampled_lines *all, const pr_sampled_line *own, const pr_sampled_line *other, long seed,
                       long end, double gap)
{
    const long sense = end > seed ? 1 : -1;
    for (long i = seed; sense * (end - i) > 0;) {
        const double clearance = pr_clearance_from(all, other, all->points.items[own->first + (size_t)i], 64 * gap);
        if (clearance < gap)
            return i;
        i += sense * (long)pr_clamp((clearance - gap) / own->step, 1, MOST_STEPS);
    }
    return end;
}

/* The same for the line's own samples from `start` on, but for those just behind. */
static long first_near_itself(const pr_sampled_lines *all, const pr_sampled_line *own, long start, long seed, long end,
                              double gap)
{
    const long sense = end > seed ? 1 : -1, behind = 2 + (long)pr_min(4 * gap / own->step, MOST_STEPS);
    for (long i = seed; i != end; i += sense) {
        const long count = sense * (i - start) - behind;
        const pr_sampled_line earlier = {own->domain, own->first + (size_t)(sense > 0 ? start : start + 1 - count),
                                         (size_t)count, own->step};
        if (count > 1 && pr_clearance_from(all, &earlier, all->points.items[own->first + (size_t)i], gap) < gap)
            return i;
    }
    return end;
}

/* The samples that are kept, from the first to the last. */
static void find_kept(const pr_sampled_lines *all, long seed, bool is_closed, double gap, long kept[2])
{
    const pr_sampled_line *own = &all->lines.items[all->lines.count - 1];
    for (const pr_sampled_line *other = all->lines.items; other < own; other++)
        for (int end = 0; end < 2 && other->domain == own->domain; end++)
            kept[end] = first_near(all, own, other, seed, kept[end], gap);
    if (is_closed)
        return;
    kept[1] = first_near_itself(all, own, seed, seed, kept[1], gap);
    kept[0] = first_near_itself(all, own, kept[1], seed, kept[0], gap);
}

bool pr_end_at_other_lines(pr_sampled_lines *all, double gap, pr_streamline *line)
{
    if (!pr_add_sampled_line(all, line))
        return false;
    const pr_sampled_line own = all->lines.items[all->lines.count - 1];
    const double start = line->points.items[0].distance;
    const long last = (long)own.count - 1;
    long kept[2] = {0, last};
    find_kept(all, (long)pr_min(round(-start / own.step), (double)last), line->ends[1] == PR_ENDS_CLOSED, gap, kept);
    if (kept[1] < last)
        pr_cut_streamline(line, 1, start + (double)kept[1] * own.step);
    if (kept[0] > 0)
        pr_cut_streamline(line, 0, start + (double)kept[0] * own.step);
    all->lines.count--;
    all->points.count = own.first;
    return true;
}
