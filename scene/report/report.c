#include "scene/report/report.h"

#include "lib/base/transform.h"
#include "scene/dataset/expression.h"
#include "scene/description/fields.h"
#include "scene/interior/planes.h"
#include "scene/report/extremes.h"
#include "scene/report/facets.h"
#include "scene/report/integrals.h"
#include "scene/report/selection.h"

#define WARN(...) pr_scene_warn(r->scene, r->warnings, error, __VA_ARGS__)

/* An integral that may be out by more than this share of that of the absolute value gets a warning. */
static const double INTEGRAL_DOUBT = 1e-3;

typedef struct {
    const pr_scene *scene;
    const pr_settings *settings;
    pr_quantity_name name;
    pr_quantity *quantities;
    pr_quantity *axes[3]; /* of a vector, in its file's axes; NULL where it has none */
    bool has_jumps;
    pr_selection selection;
    pr_portions section;
    pr_strings *warnings;
} reporter;

static pr_field_statistics no_statistics(void)
{
    const pr_extreme none = {NAN, {NAN, NAN, NAN}, -1, 0};
    return (pr_field_statistics){none, none, 0, NAN, NAN, NAN, NAN};
}

static pr_extreme place_extreme(const pr_scene *scene, double value, uint32_t object, pr_cell_point point)
{
    return (pr_extreme){value + 0.0, pr_add(pr_cell_point_position(scene, object, point), pr_vec(0, 0, 0)),
                        pr_scene_mesh(scene, object)->shape.cells.items[point.cell].number, object};
}

/* `where` names the portions in warnings. */
static pr_status find_extremes(const reporter *r, const pr_portions *portions, const char *where,
                               pr_field_statistics *found, pr_error *error)
{
    pr_found_extreme ends[2];
    if (!pr_find_extremes(portions, r->quantities, true, ends))
        return PR_FAIL_MEMORY(error);
    for (int end = 0; end < 2 && !isnan(ends[end].value); end++) {
        *(end ? &found->max : &found->min) =
            place_extreme(r->scene, ends[end].value, ends[end].object, ends[end].point);
        if (ends[end].doubt > 0 && !r->has_jumps)
            PR_TRY(WARN("the %s value over %s is nearly reached in too many places to try them all; it may be passed "
                        "by up to %.2g",
                        end ? "greatest" : "least", where, ends[end].doubt));
    }
    return PR_OK;
}

/* Whether surface cells are there beside beams, which alone have volume. */
static bool has_shells_and_beams(const pr_portions *portions)
{
    bool has_shells = false, has_beams = false;
    for (size_t i = 0; i < portions->items.count; i++) {
        const pr_portion *portion = &portions->items.items[i];
        const pr_sweeps *sweeps = pr_scene_mesh(portions->scene, portion->object)->dataset.sweeps;
        const int dimension = pr_portion_dimension(portions, i);
        if (dimension == 3 && !(sweeps && portion->cell >= sweeps->of_file.cells))
            return false;
        has_shells |= dimension == 2;
        has_beams |= dimension == 3;
    }
    return has_shells && has_beams;
}

static pr_status find_statistics(const reporter *r, const pr_portions *portions, const char *where,
                                 pr_field_statistics *found, pr_error *error)
{
    if (portions->items.count == 0)
        return PR_OK;
    PR_TRY(find_extremes(r, portions, where, found, error));
    pr_integral integral;
    found->dimension = pr_highest_dimension(portions);
    if (found->dimension == 3 && has_shells_and_beams(portions))
        PR_TRY(WARN("the integral and the mean are over the beams, and not over the surface cells; see --thickness"));
    if (!pr_integrate(portions, r->quantities, found->dimension, -1, &integral))
        return PR_FAIL_MEMORY(error);
    found->measure = integral.measure;
    found->integral = integral.measure > 0 || integral.missing == 0 ? integral.value : NAN;
    found->mean = integral.value / integral.measure;
    if (integral.missing > 0)
        PR_TRY(WARN("the field has no value over %.3g%% of %s, which the report leaves out",
                    100 * integral.missing / (integral.missing + integral.measure), where));
    if (!r->has_jumps && integral.error > INTEGRAL_DOUBT * integral.absolute)
        return WARN("the integral over %s may be out by about %.2g, as the field is far from smooth within the cells",
                    where, integral.error);
    return PR_OK;
}

/* In a body of revolution, or where some of the meshes have no vector, there is none. */
static pr_status find_axes(reporter *r, pr_error *error)
{
    pr_quantity *whole;
    pr_family vector;
    pr_status status = pr_scene_file_quantities(r->scene, r->name.field, "", &whole, NULL);
    const bool is_vector = status == PR_OK &&
                           pr_find_vector(pr_first_quantity(whole)->field, &vector) != PR_NOT_FOUND &&
                           !pr_is_radial(&vector) && pr_first_quantity(r->quantities)->meaning < PR_TENSOR_ENTRY;
    free(whole);
    if (is_vector && r->settings->quantities.frame.kind > PR_FRAME_FILE && pr_is_defined_field(r->scene, r->name.field))
        return WARN("the flux of a defined vector is left out, since it needs --frame file");
    for (int axis = 0; is_vector && axis < 3 && status != PR_NO_MEMORY; axis++) {
        status = pr_scene_file_quantities(r->scene, r->name.field, (char[]){"xyz"[axis], '\0'}, &r->axes[axis], NULL);
        if (status != PR_OK) {
            free(r->axes[axis]);
            r->axes[axis] = NULL;
        }
    }
    return status == PR_NO_MEMORY ? PR_FAIL_MEMORY(error) : PR_OK;
}

static pr_status find_flux(const reporter *r, const pr_portions *portions, pr_field_statistics *found, pr_error *error)
{
    for (int axis = 0; axis < 3 && found->dimension > 0; axis++) {
        pr_integral share;
        if (!r->axes[axis])
            continue;
        if (!pr_integrate(portions, r->axes[axis], found->dimension, axis, &share))
            return PR_FAIL_MEMORY(error);
        if (share.measure > 0)
            found->flux = (isnan(found->flux) ? 0 : found->flux) + share.value;
    }
    return PR_OK;
}

/* Nodes. */

/* With the rounding that it has lost, since reactions nearly cancel (Neumaier, 1974). */
typedef struct {
    double sum, lost;
    size_t count;
} node_sum;

static void add_to_sum(node_sum *total, double value)
{
    if (!isfinite(value))
        return;
    const double sum = total->sum + value;
    total->lost += fabs(total->sum) >= fabs(value) ? (total->sum - sum) + value : (value - sum) + total->sum;
    total->sum = sum;
    total->count++;
}

static void weigh_node(const pr_scene *scene, const pr_selected_node *at, double value, pr_field_statistics *found)
{
    for (int end = 0; end < 2 && isfinite(value); end++) {
        pr_extreme *known = end ? &found->max : &found->min;
        if (end ? value <= known->value : value >= known->value)
            continue;
        const pr_vec3 node = pr_scene_mesh(scene, at->object)->dataset.cell_set.nodes.items[at->node];
        *known = at->point.cell != PR_NO_INDEX
                     ? place_extreme(scene, value, at->object, at->point)
                     : (pr_extreme){value, pr_transform_point(&scene->objects.items[at->object].transform, node), -1,
                                    at->object};
    }
}

/* The sum is NaN unless the quantity is given at the nodes. `extremes` may be NULL. */
static pr_status sum_nodes(const reporter *r, const pr_quantity *quantities, double *sum, pr_field_statistics *extremes,
                           pr_error *error)
{
    const pr_selected_node *chosen = r->selection.nodes.items;
    node_sum total = {0};
    bool has_sum = true;
    for (size_t object = 0, next = 0; object < r->scene->objects.count; object++) {
        const pr_quantity *quantity = pr_object_quantity(r->scene, quantities, (uint32_t)object);
        const pr_cell_set *set = &pr_scene_mesh(r->scene, (uint32_t)object)->dataset.cell_set;
        has_sum &= !quantity->field || pr_is_given_at_nodes(quantity);
        if (!quantity->field || !(has_sum || extremes))
            continue;
        double *values = pr_allocate(set->nodes.count, sizeof *values);
        if (!values || !pr_node_values(set, quantity, values, 1)) {
            free(values);
            return PR_FAIL_MEMORY(error);
        }
        for (size_t i = 0; i < set->blends.count; i++) /* which are not the file's */
            values[set->blends.items[i].node] = NAN;
        for (size_t node = 0; !r->settings->report_group && node < set->nodes.count; node++)
            add_to_sum(&total, values[node]);
        for (; next < r->selection.nodes.count && chosen[next].object == object; next++) {
            add_to_sum(&total, values[chosen[next].node]);
            if (extremes)
                weigh_node(r->scene, &chosen[next], values[chosen[next].node], extremes);
        }
        free(values);
    }
    *sum = has_sum && total.count > 0 ? total.sum + total.lost : NAN;
    return PR_OK;
}

/* In the frame's axes, unless those turn from node to node. */
static pr_status find_resultant(const reporter *r, pr_vec3 *resultant, pr_error *error)
{
    double sums[3] = {0};
    bool is_mixed = false;
    if (!(r->axes[0] || r->axes[1]) || r->scene->settings.quantities.frame.kind == PR_FRAME_CYLINDRICAL)
        return PR_OK;
    for (int axis = 0; axis < 3; axis++) {
        pr_quantity *along;
        pr_status status = pr_scene_quantities(r->scene, r->name.field, (char[]){"xyz"[axis], '\0'}, &along, NULL);
        is_mixed |= status == PR_OK && pr_mixes_axes(r->scene, along, pr_first_quantity(along));
        status = status == PR_OK ? sum_nodes(r, along, &sums[axis], NULL, NULL) : status;
        free(along);
        if (status == PR_NO_MEMORY)
            return PR_FAIL_MEMORY(error);
    }
    if (!pr_is_finite(pr_vec(sums[0], sums[1], sums[2])))
        return PR_OK;
    if (is_mixed)
        return WARN("the objects are turned differently, so there is no resultant without --frame world");
    *resultant = pr_vec(sums[0], sums[1], sums[2]);
    return PR_OK;
}

/* The whole. */

static pr_status find_section(reporter *r, pr_error *error)
{
    const pr_plane_list *planes = &r->settings->cutaway.slices;
    bool is_rough;
    if (r->selection.is_set)
        return PR_FAIL(error, PR_BAD_INPUT, "\"%.100s\" is a set of nodes or sides, which has no section",
                       r->settings->report_group);
    if (!pr_find_section(&r->selection.cells, planes, &r->section, &is_rough))
        return PR_FAIL_MEMORY(error);
    const size_t known = r->warnings->count;
    for (unsigned i = 0; i < planes->count; i++)
        PR_TRY(pr_warn_of_plane(r->scene, &r->section.planes[i].plane, true, r->warnings, error));
    if (r->section.items.count == 0 && r->warnings->count == known)
        return WARN("the slice cuts none of the cells that the report is about");
    return is_rough ? WARN("some cells are too tangled for their section to be exact") : PR_OK;
}

static bool has_comparison(const pr_expression *expression)
{
    bool found = false;
    for (int i = 0; expression && i < expression->term_count; i++)
        found |= expression->terms[i].operation == PR_OP_LESS || expression->terms[i].operation == PR_OP_AT_MOST;
    return found;
}

static pr_status warn_of_selection(const reporter *r, pr_error *error)
{
    const char *group = r->settings->report_group;
    if (r->scene->solids.count > 0)
        PR_TRY(WARN("the report is about whole objects, whatever the scene's solids and cuts take away"));
    if (r->has_jumps)
        PR_TRY(WARN("a comparison makes the field jump, so its extremes and integrals are estimates; sums at the nodes "
                    "are exact"));
    if (r->selection.hides_set)
        return WARN("\"%.100s\" is both a group and a set; this is the group, and set:%.100s is the set", group, group);
    if (group && r->selection.cells.items.count == 0 && (!r->selection.is_set || r->selection.nodes.count == 0))
        return WARN("\"%.100s\" is empty or hidden", group);
    return PR_OK;
}

static pr_status fill(reporter *r, pr_field_report *report, pr_error *error)
{
    const pr_field_settings *field = &r->settings->field;
    const pr_selection *selection = &r->selection;
    const bool has_section = r->settings->cutaway.slices.count > 0;
    PR_TRY(pr_scene_quantities(r->scene, field->name, field->component, &r->quantities, error));
    PR_TRY(pr_select(r->scene, r->quantities, r->settings->report_group, &r->selection, error));
    r->has_jumps = has_comparison(pr_first_quantity(r->quantities)->expression);
    PR_TRY(warn_of_selection(r, error));
    if (has_section)
        PR_TRY(find_section(r, error));
    PR_TRY(find_axes(r, error));
    const pr_portions *surface = has_section ? &r->section : &selection->surface;
    PR_TRY(find_statistics(r, &selection->cells, selection->is_set ? "the sides" : "the cells", &report->cells, error));
    if (!has_section && report->cells.dimension < 3 && selection->cells.items.count == surface->items.count)
        report->surface = report->cells;
    else
        PR_TRY(find_statistics(r, surface, has_section ? "the section" : "the surface", &report->surface, error));
    /* The two searches may differ by their tolerance, and the surface is part of the cells. */
    if (report->surface.min.value < report->cells.min.value)
        report->cells.min = report->surface.min;
    if (report->surface.max.value > report->cells.max.value)
        report->cells.max = report->surface.max;
    PR_TRY(find_flux(r, surface, &report->surface, error));
    const bool is_node_set = selection->is_set && selection->cells.items.count == 0;
    PR_TRY(sum_nodes(r, r->quantities, &report->node_sum, is_node_set ? &report->cells : NULL, error));
    return find_resultant(r, &report->resultant, error);
}

pr_status pr_report_field(const pr_scene *scene, const pr_settings *settings, pr_field_report *report,
                          pr_strings *warnings, pr_error *error)
{
    reporter r = {scene, settings, .section.scene = scene, .warnings = warnings};
    pr_split_name(scene, settings->field.name, settings->field.component, &r.name);
    *report = (pr_field_report){sizeof *report, no_statistics(), no_statistics(), NAN, {NAN, NAN, NAN}};
    const pr_status status = fill(&r, report, error);
    pr_portions_free(&r.section);
    pr_selection_free(&r.selection);
    for (int axis = 0; axis < 3; axis++)
        free(r.axes[axis]);
    free(r.quantities);
    return pr_name_place(status, scene->name, error);
}

static json_t *number_json(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *vector_json(pr_vec3 vector)
{
    return pr_is_finite(vector) ? json_pack("[fff]", vector.x, vector.y, vector.z) : json_null();
}

static json_t *extreme_json(const pr_extreme *extreme)
{
    if (isnan(extreme->value))
        return json_null();
    return json_pack("{so so so sI}", "value", number_json(extreme->value), "point", vector_json(extreme->point),
                     "element", extreme->element == -1 ? json_null() : json_integer(extreme->element), "object",
                     (json_int_t)extreme->object);
}

static json_t *statistics_json(const pr_field_statistics *found)
{
    return json_pack("{so so si so so so}", "min", extreme_json(&found->min), "max", extreme_json(&found->max),
                     "dimension", found->dimension, "measure", number_json(found->measure), "integral",
                     number_json(found->integral), "mean", number_json(found->mean));
}

json_t *pr_report_json(const pr_field_report *report)
{
    json_t *root = statistics_json(&report->cells), *surface = statistics_json(&report->surface);
    bool complete = json_object_set_new(surface, "flux", number_json(report->surface.flux)) == 0;
    complete &= json_object_set_new(root, "surface", surface) == 0;
    complete &= json_object_set_new(root, "node_sum", number_json(report->node_sum)) == 0;
    complete &= json_object_set_new(root, "resultant", vector_json(report->resultant)) == 0;
    if (!complete)
        json_decref(root);
    return complete ? root : NULL;
}
