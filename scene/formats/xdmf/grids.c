/* The tree of grids, and their times. */
#include "scene/formats/xdmf/xdmf.h"
#include "scene/io/number.h"

static bool is_of_type(const pr_xdmf_node *node, const char *attribute, const char *type)
{
    return pr_xml_is(pr_xdmf_either(node, attribute, "Type"), type);
}

static pr_status read_own_time(pr_xdmf *xdmf, const pr_xdmf_node *grid, pr_xdmf_grid *found)
{
    const pr_xdmf_node *time = pr_xdmf_child(grid, "Time", 0);
    const pr_span value = pr_span_trim(pr_span_of(time ? pr_xdmf_attribute(time, "Value") : ""));
    if (value.length == 0)
        return PR_OK;
    found->has_time = true;
    if (pr_parse_double(value.text, &found->time) != value.text + value.length || !isfinite(found->time))
        return PR_XDMF_FAIL(&xdmf->tree, time, PR_BAD_INPUT, "the time '%.*s' is not a finite number", PR_QUOTE(value));
    return PR_OK;
}

/* A series may list its times, or give their start, stride and count. */
static pr_status read_series_times(pr_xdmf *xdmf, const pr_xdmf_node *series, pr_numbers *times, bool *evenly)
{
    pr_xdmf_node *time = pr_xdmf_child(series, "Time", 0);
    *evenly = time && is_of_type(time, "TimeType", "HyperSlab");
    if (!time || !time->closed || !(*evenly || is_of_type(time, "TimeType", "List")))
        return PR_OK;
    PR_TRY(pr_xdmf_read_item(&xdmf->items, time, 0, times));
    for (size_t i = 0; i < times->count; i++)
        if (!(fabs(times->items[i]) < 1e280))
            return PR_XDMF_FAIL(&xdmf->tree, time, PR_BAD_INPUT, "a time is NaN or too large");
    return PR_OK;
}

static pr_status add_grid(pr_xdmf *xdmf, pr_xdmf_grid grid)
{
    grid.topology = pr_xdmf_child(grid.node, "Topology", 0);
    grid.geometry = pr_xdmf_child(grid.node, "Geometry", 0);
    if (!grid.node->closed)
        return PR_OK;
    if (is_of_type(grid.node, "GridType", "Subset"))
        return PR_BUILDER_WARN(xdmf->builder, "the subset '%.60s' is left out", pr_xdmf_attribute(grid.node, "Name"));
    if (!grid.topology || !grid.geometry)
        return PR_XDMF_FAIL(&xdmf->tree, grid.node, PR_BAD_INPUT, "the grid has no %s",
                            grid.topology ? "Geometry" : "Topology");
    PR_TRY(pr_xdmf_expand(&xdmf->tree, grid.topology));
    PR_TRY(pr_xdmf_expand(&xdmf->tree, grid.geometry));
    return PR_PUSH(&xdmf->grids, grid) ? PR_OK
                                       : pr_xdmf_locate(&xdmf->tree, grid.node, PR_FAIL_MEMORY(xdmf->builder->error));
}

static pr_status visit(pr_xdmf *xdmf, pr_xdmf_grid *grid, int depth);

static pr_status visit_members(pr_xdmf *xdmf, const pr_xdmf_grid *collection, int depth, pr_numbers *times)
{
    const bool series = pr_xml_is(pr_xdmf_attribute(collection->node, "CollectionType"), "Temporal");
    bool evenly = false;
    double before = NAN;
    if (series)
        PR_TRY(read_series_times(xdmf, collection->node, times, &evenly));
    for (size_t i = 0, step = 0; i < collection->node->content.count; i++) {
        pr_xdmf_grid member = *collection;
        member.node = collection->node->content.items[i];
        member.spatial = !series && is_of_type(collection->node, "GridType", "Collection") ? collection->node : NULL;
        if (!pr_xdmf_is(member.node, "Grid") && !pr_xdmf_is(member.node, "Domain") && !pr_xdmf_is(member.node, "Xdmf"))
            continue;
        if (series) {
            member.has_time = true;
            member.time = evenly && times->count >= 2 ? times->items[0] + (double)step * times->items[1]
                          : step < times->count       ? times->items[step]
                                                      : (double)step;
            member.number = (int64_t)step++;
        }
        PR_TRY(visit(xdmf, &member, depth + 1));
        xdmf->repeats_times |= series && member.time == before;
        before = member.time;
    }
    return PR_OK;
}

/* `grid` has the time of whatever holds it, until it is given its own. */
static pr_status visit(pr_xdmf *xdmf, pr_xdmf_grid *grid, int depth)
{
    pr_xdmf_node *node = grid->node;
    if (depth == PR_XML_DEEPEST)
        return PR_XDMF_FAIL(&xdmf->tree, node, PR_BAD_INPUT, "the grid includes itself");
    PR_TRY(pr_xdmf_expand(&xdmf->tree, node));
    PR_TRY(
        pr_xdmf_locate(&xdmf->tree, node, pr_builder_spend(xdmf->builder, 1 + node->content.count, 2 * sizeof *grid)));
    PR_TRY(read_own_time(xdmf, node, grid));
    if (pr_xdmf_is(node, "Grid") && !is_of_type(node, "GridType", "Collection") &&
        !is_of_type(node, "GridType", "Tree") && !pr_xdmf_child(node, "Grid", 0))
        return add_grid(xdmf, *grid);
    pr_numbers times = {0};
    const size_t first = xdmf->grids.count;
    const pr_status status = visit_members(xdmf, grid, depth, &times);
    free(times.items);
    if (!node->closed && grid->has_time) /* some parts of this step may be missing */
        xdmf->grids.count = first;
    return status;
}

/* The latest time before `limit`, or -infinity. */
static double time_before(const pr_xdmf *xdmf, double limit)
{
    double latest = -INFINITY;
    for (size_t i = 0; i < xdmf->grids.count; i++)
        if (xdmf->grids.items[i].has_time && xdmf->grids.items[i].time < limit)
            latest = fmax(latest, xdmf->grids.items[i].time);
    return latest;
}

static pr_status check_step(pr_xdmf *xdmf, double time, bool *written)
{
    *written = true;
    PR_TRY(pr_builder_name_file(xdmf->builder, pr_builder_spend(xdmf->builder, xdmf->grids.count, 1)));
    for (size_t i = 0; i < xdmf->grids.count && *written; i++)
        if (xdmf->grids.items[i].has_time && xdmf->grids.items[i].time == time)
            PR_TRY(pr_xdmf_is_written(&xdmf->items, xdmf->grids.items[i].node, written));
    return PR_OK;
}

/* The XML may be ahead of the HDF5. If not even the first step is there, reading it will say why. */
static pr_status drop_unwritten_steps(pr_xdmf *xdmf)
{
    const double last = time_before(xdmf, INFINITY);
    double time = last, first = last;
    bool written;
    PR_TRY(check_step(xdmf, last, &written));
    if (written)
        return PR_OK;
    for (size_t i = 0; i < xdmf->grids.count; i++)
        first = xdmf->grids.items[i].has_time ? fmin(first, xdmf->grids.items[i].time) : first;
    PR_TRY(check_step(xdmf, first, &written));
    if (!written)
        return PR_OK;
    do
        PR_TRY(check_step(xdmf, time = time_before(xdmf, time), &written));
    while (!written);
    size_t kept = 0;
    for (size_t i = 0; i < xdmf->grids.count; i++)
        if (!xdmf->grids.items[i].has_time || xdmf->grids.items[i].time <= time)
            xdmf->grids.items[kept++] = xdmf->grids.items[i];
    xdmf->grids.count = kept;
    return pr_builder_name_file(
        xdmf->builder,
        PR_BUILDER_WARN(xdmf->builder,
                        "the steps after time %g are left out: their arrays are missing, or are still being written",
                        time));
}

pr_status pr_xdmf_list_grids(pr_xdmf *xdmf, pr_xdmf_node *document)
{
    pr_dataset_builder *builder = xdmf->builder;
    PR_TRY(visit(xdmf, &(pr_xdmf_grid){.node = document}, 0));
    const char *cut = xdmf->tree.cut_file == document->file ? "the file" : xdmf->tree.cut_file;
    if (cut && xdmf->grids.count == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: %s is cut short, or is still being written", builder->name,
                       cut);
    if (cut)
        PR_TRY(pr_builder_name_file(
            builder, PR_BUILDER_WARN(
                         builder, "%s is cut short, or is still being written; only its whole grids are read", cut)));
    return drop_unwritten_steps(xdmf);
}
