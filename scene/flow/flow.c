#include "scene/flow/flow.h"

#include "lib/base/box.h"
#include "scene/dataset/caveats.h"
#include "scene/description/fields.h"
#include "scene/flow/arrows.h"

/* What is drawn if nothing else is asked for, on surfaces and in volumes. */
typedef struct {
    size_t arrows, most_streamlines;
    double line_width;   /* in diagonals of what is framed */
    double least_pixels; /* of that width */
    double head_spacing; /* in those diagonals */
} flow_style;

static const flow_style styles[2] = {{360, 300, 0.0017, 1.25, 0.33}, {500, 40, 0.0038, 2, 0.5}};

/* A speed that is less than this share of the field's greatest is a standstill. */
static const double STANDSTILL = 1e-7;

typedef struct {
    const pr_flow_request *request;
    pr_flow *flow;
    pr_flow_field arrow_field, line_field;
    pr_flow_sites sites[2]; /* for domains of two dimensions, and of three */
    pr_error *error;
} flow_builder;

#define WARN(b, ...) pr_scene_warn((b)->request->scene, &(b)->flow->warnings, (b)->error, __VA_ARGS__)

static pr_status spread(flow_builder *b, const pr_flow_domains *domains, int dimension, size_t count, bool keep_apart)
{
    pr_flow_sites *sites = &b->sites[dimension - 2];
    free(sites->list.items);
    return pr_spread_sites(domains, dimension, count, keep_apart, sites) ? PR_OK : PR_FAIL_MEMORY(b->error);
}

/* As a flow is, on walls where it doesn't slip. */
static pr_status is_zero_on_surface(flow_builder *b, bool *is_zero)
{
    pr_flow_domains domains = {0};
    pr_status status = pr_list_domains(b->request, &b->arrow_field, PR_FLOW_ON_SURFACE, &domains, b->error);
    if (status == PR_OK)
        status = spread(b, &domains, 2, 200, false);
    size_t zeros = 0;
    for (size_t i = 0; status == PR_OK && i < b->sites[0].list.count; i++)
        zeros += pr_speed_of(b->sites[0].list.items[i].vector) <= 1e-3 * b->arrow_field.greatest;
    *is_zero = b->arrow_field.greatest > 0 && 2 * zeros > b->sites[0].list.count;
    free(domains.items);
    return status;
}

static bool is_in_solid(const pr_scene *scene, const pr_flow_field *field)
{
    bool found = false;
    for (uint32_t i = 0; field->name && i < scene->meshes.count; i++)
        found |= field->lengths[i].field && pr_is_solid(scene->meshes.items[i]);
    return found;
}

static pr_status choose_place(flow_builder *b)
{
    const pr_flow_request *request = b->request;
    const bool has_planes = request->clips.count + request->slices.count + request->scene->cuts.count > 0;
    const pr_flow_place given = b->flow->place = request->settings.place;
    if (!is_in_solid(request->scene, &b->arrow_field) && !is_in_solid(request->scene, &b->line_field)) {
        b->flow->place = PR_FLOW_ON_SURFACE;
        return given == PR_FLOW_AUTO || given == PR_FLOW_ON_SURFACE
                   ? PR_OK
                   : WARN(b, "--flow-on has no effect, since the vector is on no volume cells");
    }
    if (given == PR_FLOW_ON_SECTION && !has_planes)
        return PR_FAIL(b->error, PR_BAD_INPUT, "--flow-on section needs a --slice or a --clip");
    if (given != PR_FLOW_AUTO)
        return PR_OK;
    if (request->slices.count > 0 || (has_planes && !request->has_isosurfaces)) {
        b->flow->place = PR_FLOW_ON_SECTION;
        return PR_OK;
    }
    bool is_inside = b->line_field.name || request->has_isosurfaces;
    if (!is_inside)
        PR_TRY(is_zero_on_surface(b, &is_inside));
    b->flow->place = is_inside ? PR_FLOW_IN_VOLUME : PR_FLOW_ON_SURFACE;
    return PR_OK;
}

static pr_status list_domains(flow_builder *b, const pr_flow_field *field, pr_flow_domains *domains)
{
    PR_TRY(pr_list_domains(b->request, field, b->flow->place, domains, b->error));
    for (size_t i = 0; i < domains->count; i++)
        if (domains->items[i].kind == PR_DOMAIN_VOLUME)
            b->flow->has_within = b->flow->is_within[domains->items[i].object] = true;
    return PR_OK;
}

static double framed_size(const flow_builder *b)
{
    return b->flow->has_within ? b->request->whole_size : b->request->shown_size;
}

static const char *place_words(const flow_builder *b)
{
    return b->flow->place == PR_FLOW_IN_VOLUME    ? "in the volume"
           : b->flow->place == PR_FLOW_ON_SECTION ? "on the section"
                                                  : "on the surface";
}

/* Left to itself, a domain that is small in the picture gets fewer, so that they can be made out. */
static pr_status spread_arrows(flow_builder *b, int dimension)
{
    const unsigned given = b->request->settings.arrows.count;
    const size_t count = given ? given : styles[dimension - 2].arrows;
    PR_TRY(spread(b, &b->flow->arrow_domains, dimension, count, true));
    const pr_flow_sites *sites = &b->sites[dimension - 2];
    const double share = pow(sites->spacing / (framed_size(b) / 50), dimension);
    if (given || sites->list.count == 0 || share > 0.8)
        return PR_OK;
    return spread(b, &b->flow->arrow_domains, dimension, (size_t)pr_max(share * (double)count, 30), true);
}

/* A load or a reaction is a few nodes' own, and the even places pass between those. */
static pr_status warn_of_missed_peak(flow_builder *b)
{
    double longest = 0;
    for (int i = 0; i < 2; i++)
        for (size_t k = 0; k < b->sites[i].list.count; k++)
            longest = pr_max(longest, pr_speed_of(b->sites[i].list.items[k].vector));
    if (b->flow->place == PR_FLOW_ON_SECTION || longest > 0.5 * b->arrow_field.greatest)
        return PR_OK;
    return WARN(b, "\"%.100s\" reaches %g, but its arrows only %g, since they stand at even places and not at nodes",
                b->arrow_field.name, b->arrow_field.greatest, longest);
}

static pr_status add_arrows(flow_builder *b)
{
    const pr_arrow_settings *settings = &b->request->settings.arrows;
    pr_flow *flow = b->flow;
    double fitting = 0;
    for (int i = 0; i < 2; i++) {
        PR_TRY(spread_arrows(b, i + 2));
        const double own = pr_fitting_arrow_scale(&b->sites[i]);
        if (isnan(own))
            return PR_FAIL_MEMORY(b->error);
        fitting = own > 0 && (fitting == 0 || own < fitting) ? own : fitting;
    }
    const double spacing = b->sites[b->sites[0].list.count == 0].spacing;
    flow->longest_arrow = fitting > 0 ? fitting * b->arrow_field.greatest : spacing;
    const double scale = settings->scale > 0 ? settings->scale : fitting;
    const double least_length =
        pr_max(0.5 * framed_size(b) / b->request->pixels, STANDSTILL * b->arrow_field.greatest * scale);
    for (int i = 0; i < 2; i++)
        PR_TRY(pr_add_arrows(&b->sites[i], scale, least_length, &flow->glyphs, b->error));
    if (flow->glyphs.placed.count > 0)
        return warn_of_missed_peak(b);
    return WARN(b, "there are no arrows, since \"%.100s\" is zero, missing or too short to see %s", settings->name,
                place_words(b));
}

static double line_width(const flow_builder *b, int dimension)
{
    const flow_style *style = &styles[dimension - 2];
    const double given = b->request->settings.streamlines.width, size = framed_size(b);
    if (given > 0)
        return pr_max(given, 1e-5 * size);
    return size * pr_max(style->line_width, style->least_pixels / b->request->pixels);
}

static pr_streamline_limits limits_for(const flow_builder *b, int dimension)
{
    const double given = b->request->settings.streamlines.length, size = framed_size(b);
    return (pr_streamline_limits){.size = size,
                                  .length = given > 0 ? given : 3 * size,
                                  .least_speed = STANDSTILL * b->line_field.greatest,
                                  .closing_gap = 0.5 * line_width(b, dimension)};
}

/* On a surface, the lines are about a thirtieth of the root of its area apart, unless their number is given. */
static pr_status seed_evenly(flow_builder *b, int dimension)
{
    const pr_flow_sites *sites = &b->sites[dimension - 2];
    const unsigned given = b->request->settings.streamlines.count;
    const size_t count = given ? given : styles[dimension - 2].most_streamlines;
    const double side = sites->spacing * pow((double)sites->list.count, 1.0 / dimension);
    const double spacing = dimension == 3 ? side / sqrt((double)count)
                           : given        ? side / given
                                          : pr_max(side / 26, 6 * line_width(b, 2));
    const pr_streamline_limits limits = limits_for(b, dimension);
    const double merging_gap = dimension == 2 ? pr_min(2.4 * line_width(b, 2), 0.3 * spacing) : 0;
    const pr_line_spacing gaps = {count, dimension == 2 && !given ? 0.7 * spacing : 0, 0.35 * spacing, merging_gap};
    return pr_seed_evenly(sites, &limits, &gaps, &b->flow->streamlines) ? PR_OK : PR_FAIL_MEMORY(b->error);
}

static pr_status seed_as_given(flow_builder *b)
{
    const pr_seed_list *seeds = &b->request->settings.streamlines.seeds;
    pr_streamlines *lines = &b->flow->streamlines;
    size_t total = 0, barren = 0;
    for (const pr_point_row *row = seeds->items; row < seeds->items + seeds->count; row++)
        for (unsigned i = 0; i < row->count; i++, total++) {
            const size_t before = lines->lines.count;
            for (int dimension = 2; dimension <= 3; dimension++) {
                const pr_streamline_limits limits = limits_for(b, dimension);
                if (!pr_seed_at(&b->sites[dimension - 2], &limits, pr_point_in_row(row, i), lines))
                    return PR_FAIL_MEMORY(b->error);
            }
            barren += lines->lines.count == before;
        }
    if (barren == 0 || lines->is_full)
        return PR_OK;
    return WARN(b, "%zu of the %zu seeds give no streamline, since they are outside the model or at a standstill",
                barren, total);
}

static pr_status warn_of_streamlines(const flow_builder *b)
{
    const pr_streamline_settings *settings = &b->request->settings.streamlines;
    const pr_streamlines *all = &b->flow->streamlines;
    size_t unfinished = 0;
    for (const pr_streamline *line = all->lines.items; line < all->lines.items + all->lines.count; line++)
        unfinished += line->ends[0] == PR_ENDS_UNFINISHED || line->ends[1] == PR_ENDS_UNFINISHED;
    const pr_scene *scene = b->request->scene;
    if (scene->warp.name && !scene->is_lifted && scene->warp.scale != 1 && scene->warp.scale != 0)
        PR_TRY(WARN(b, "the streamlines are followed through the warped model, so they change with the warp's scale"));
    if (unfinished > 0)
        PR_TRY(WARN(b, "%zu streamlines were cut short after %d steps", unfinished, PR_MAX_STREAMLINE_STEPS));
    if (all->is_full)
        return WARN(b, "only %zu streamlines are drawn, since they are so long", all->lines.count);
    if (settings->seeds.count > 0)
        return settings->count ? WARN(b, "--streamline-count has no effect where seeds are given") : PR_OK;
    if (all->lines.count == 0)
        return WARN(b, "there are no streamlines, since \"%.100s\" is zero or missing %s%s", settings->name,
                    place_words(b), b->flow->place == PR_FLOW_IN_VOLUME ? "" : ", or runs straight through it");
    if (all->lines.count < settings->count)
        return WARN(b, "there is room for only %zu of the %u streamlines", all->lines.count, settings->count);
    return PR_OK;
}

static pr_status add_streamlines(flow_builder *b)
{
    const pr_streamline_settings *settings = &b->request->settings.streamlines;
    pr_flow *flow = b->flow;
    for (int dimension = 2; dimension <= 3; dimension++) {
        const double count = pr_max(20.0 * settings->count, dimension == 2 ? 5000 : 2000);
        PR_TRY(spread(b, &flow->line_domains, dimension, (size_t)count, false));
        if (settings->seeds.count == 0)
            PR_TRY(seed_evenly(b, dimension));
    }
    if (settings->seeds.count > 0)
        PR_TRY(seed_as_given(b));
    for (size_t i = 0; i < flow->streamlines.lines.count; i++) {
        const pr_streamline *line = &flow->streamlines.lines.items[i];
        const int dimension = pr_domain_dimension(line->domain);
        PR_TRY(pr_glyphs_add_streamline(&flow->glyphs, line, line_width(b, dimension),
                                        styles[dimension - 2].head_spacing * framed_size(b), b->error));
    }
    return warn_of_streamlines(b);
}

static pr_status find_field(flow_builder *b, const char *name, pr_flow_field *field)
{
    if (!name)
        return PR_OK;
    const pr_scene *scene = b->request->scene;
    PR_TRY(pr_flow_field_find(scene, name, field, b->error));
    const pr_quantity axis = {.field = pr_first_quantity(field->lengths)->field, .meaning = PR_VECTOR_AXIS};
    if (!pr_is_defined_field(scene, name))
        PR_TRY(pr_warn_of_quantity(&axis, false, &b->flow->warnings, b->error));
    return pr_scene_take_field(scene, name, &b->flow->warnings, b->error);
}

static pr_status find_domains(flow_builder *b)
{
    const pr_flow_settings *settings = &b->request->settings;
    PR_TRY(find_field(b, settings->arrows.name, &b->arrow_field));
    PR_TRY(find_field(b, settings->streamlines.name, &b->line_field));
    PR_TRY(choose_place(b));
    if (settings->arrows.name)
        PR_TRY(list_domains(b, &b->arrow_field, &b->flow->arrow_domains));
    return settings->streamlines.name ? list_domains(b, &b->line_field, &b->flow->line_domains) : PR_OK;
}

static pr_status build(flow_builder *b)
{
    const pr_flow_request *request = b->request;
    b->flow->is_within = pr_allocate_zeroed(request->scene->objects.count, sizeof *b->flow->is_within);
    if (!b->flow->is_within)
        return PR_FAIL_MEMORY(b->error);
    PR_TRY(find_domains(b));
    PR_TRY(pr_glyphs_start(&b->flow->glyphs, b->error));
    if (b->arrow_field.name)
        PR_TRY(add_arrows(b));
    if (b->line_field.name)
        PR_TRY(add_streamlines(b));
    const pr_commit_options options = {sizeof options, pr_geometry_isa(request->geometry),
                                       .threads = request->scene->threads};
    return pr_glyphs_commit(&b->flow->glyphs, &options, b->error);
}

pr_status pr_flow_create(const pr_flow_request *request, pr_flow **flow, pr_error *error)
{
    *flow = pr_allocate_zeroed(1, sizeof **flow);
    if (!*flow)
        return PR_FAIL_MEMORY(error);
    (*flow)->holders = 1;
    flow_builder b = {.request = request, .flow = *flow, .error = error};
    const pr_status status = build(&b);
    pr_flow_field_free(&b.arrow_field);
    pr_flow_field_free(&b.line_field);
    free(b.sites[0].list.items);
    free(b.sites[1].list.items);
    return status;
}

void pr_flow_release(pr_flow *flow)
{
    if (!flow || --flow->holders > 0)
        return;
    pr_glyphs_free(&flow->glyphs);
    pr_streamlines_free(&flow->streamlines);
    free(flow->arrow_domains.items);
    free(flow->line_domains.items);
    free(flow->is_within);
    pr_strings_free(&flow->warnings);
    free(flow);
}
