#include "scene/formats/obj/free_form.h"

#include "scene/dataset/builder/trimmed.h"
#include "scene/formats/obj/index.h"

#include <stdlib.h>

/* "vp u [v [w]]", where w is a weight. */
static pr_status read_curve_vertex(pr_free_forms *forms, pr_cursor *line)
{
    double values[3] = {0, 0, 1};
    for (int i = 0; i < 3 && (i == 0 || pr_cursor_more(line)); i++) {
        PR_TRY(pr_cursor_finite(line, &values[i]));
        if (fabs(values[i]) > 1e100)
            return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "the number %g is past the limit of 1e100", values[i]);
    }
    const pr_control vertex = {{values[0], values[1], 0}, values[2]};
    return PR_PUSH(&forms->curve_vertices, vertex) ? PR_OK : PR_FAIL_MEMORY(line->error);
}

static pr_status open_form(pr_free_forms *forms, const pr_cursor *line, bool is_surface, size_t vertices, pr_cell *cell)
{
    if (!forms->type.at || !forms->degrees.at)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "a free-form %s needs 'cstype' and 'deg' before it",
                              is_surface ? "surface" : "curve");
    const pr_free_form form = {forms->type,   forms->degrees,
                               *line,         .vertices_before = is_surface ? vertices : forms->curve_vertices.count,
                               .cell = *cell, .first_loop = forms->loops.count};
    if (!(is_surface ? PR_PUSH(&forms->surfaces, form) : PR_PUSH(&forms->curves, form)))
        return PR_FAIL_MEMORY(line->error);
    cell->number += is_surface;
    forms->in_surface = is_surface;
    forms->open =
        is_surface ? &forms->surfaces.items[forms->surfaces.count - 1] : &forms->curves.items[forms->curves.count - 1];
    return PR_OK;
}

static pr_status note_loop(pr_free_forms *forms, const pr_cursor *line, bool is_hole)
{
    if (!forms->open || !forms->in_surface)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "'%s' must stand between 'surf' and 'end'",
                              is_hole ? "hole" : "trim");
    forms->open->loop_count++;
    const pr_obj_loop loop = {*line, is_hole, forms->curves.count};
    return PR_PUSH(&forms->loops, loop) ? PR_OK : PR_FAIL_MEMORY(line->error);
}

pr_status pr_note_free_form(pr_free_forms *forms, pr_span keyword, pr_cursor *line, size_t vertices, pr_cell *cell)
{
    if (pr_span_is_among(keyword, "bzp bsp cdp"))
        return PR_CURSOR_FAIL(line, PR_UNSUPPORTED,
                              "the superseded free-form statement '%.*s' is not supported; 'surf' is",
                              PR_QUOTE(keyword));
    if (pr_span_is(keyword, "vp"))
        return read_curve_vertex(forms, line);
    if (pr_span_is(keyword, "surf") || pr_span_is(keyword, "curv2"))
        return open_form(forms, line, pr_span_is(keyword, "surf"), vertices, cell);
    if (pr_span_is(keyword, "trim") || pr_span_is(keyword, "hole"))
        return note_loop(forms, line, pr_span_is(keyword, "hole"));
    if (pr_span_is(keyword, "cstype")) {
        forms->type = *line;
    } else if (pr_span_is(keyword, "deg")) {
        forms->degrees = *line;
    } else if (pr_span_is(keyword, "end") || pr_span_is(keyword, "curv")) {
        forms->open = NULL;
    } else if (pr_span_is(keyword, "parm") && forms->open) {
        const bool along_u = pr_cursor_accept(line, "u");
        if (!along_u && !pr_cursor_accept(line, "v"))
            return PR_CURSOR_EXPECTED(line, "u or v");
        forms->open->parameters[!along_u] = *line;
    }
    return PR_OK;
}

void pr_free_forms_free(pr_free_forms *forms)
{
    free(forms->surfaces.items);
    free(forms->curves.items);
    free(forms->loops.items);
    free(forms->curve_vertices.items);
}

typedef struct {
    pr_free_form form;
    int dimension;
    bool rational, bezier;
    pr_spline_axis axes[2];
    pr_control_array controls;
} form_reader;

static const char *noun_of(const form_reader *r)
{
    return r->dimension == 1 ? "curve" : "surface";
}

static pr_status read_basis(form_reader *r)
{
    pr_cursor *type = &r->form.type;
    r->rational = pr_cursor_accept(type, "rat");
    r->bezier = pr_cursor_accept(type, "bezier");
    if (!r->bezier && !pr_cursor_accept(type, "bspline")) {
        const pr_span name = pr_cursor_word(type);
        return PR_CURSOR_FAIL(type, PR_UNSUPPORTED, "%ss of type '%.*s' are not supported; bezier and bspline are",
                              noun_of(r), (int)(name.length < 40 ? name.length : 40), name.text);
    }
    for (int axis = 0; axis < r->dimension; axis++) {
        int64_t degree;
        PR_TRY(pr_cursor_integer(&r->form.degrees, &degree));
        if (degree < 1 || degree > PR_MAX_CELL_DEGREE)
            return PR_CURSOR_FAIL(&r->form.degrees, PR_BAD_INPUT, "a %s's degree is %lld, not from 1 to %d", noun_of(r),
                                  (long long)degree, PR_MAX_CELL_DEGREE);
        r->axes[axis].degree = (int)degree;
    }
    return PR_OK;
}

static bool repeat_knot(pr_spline_axis *axis, double knot, int times)
{
    bool done = true;
    for (int i = 0; i < times; i++)
        done = done && PR_PUSH(&axis->knots, knot);
    return done;
}

/* A Bezier form lists where its segments meet, which are knots of full multiplicity. If it doesn't, it has one. */
static pr_status read_knots(const form_reader *r, pr_cursor line, pr_spline_axis *axis)
{
    const pr_cursor *surface = &r->form.points;
    if (!line.at && !r->bezier)
        return PR_CURSOR_FAIL(surface, PR_BAD_INPUT, "the %s lacks its knots, 'parm u'%s", noun_of(r),
                              r->dimension == 2 ? " and 'parm v'" : "");
    if (!line.at)
        return repeat_knot(axis, axis->start, axis->degree + 1) && repeat_knot(axis, axis->end, axis->degree + 1)
                   ? PR_OK
                   : PR_FAIL_MEMORY(surface->error);
    for (double knot, before = -INFINITY; pr_cursor_more(&line); before = knot) {
        PR_TRY(pr_cursor_finite(&line, &knot));
        if (knot < before)
            return PR_CURSOR_FAIL(&line, PR_BAD_INPUT, "knots must not decrease, but %g follows %g", knot, before);
        if (fabs(knot) > 1e100)
            return PR_CURSOR_FAIL(&line, PR_BAD_INPUT, "the knot %g is past the limit of 1e100", knot);
        const bool is_end = axis->knots.count == 0 || !pr_cursor_more(&line);
        if (!repeat_knot(axis, knot, r->bezier ? axis->degree + is_end : 1))
            return PR_FAIL_MEMORY(line.error);
    }
    if (axis->knots.count < 2 * (size_t)axis->degree + 2)
        return PR_CURSOR_FAIL(&line, PR_BAD_INPUT, "there are too few knots for the degree %d, which needs %d",
                              axis->degree, r->bezier ? 2 : 2 * axis->degree + 2);
    return PR_OK;
}

static pr_status read_controls(form_reader *r, pr_control_reader *read, void *context)
{
    pr_cursor *line = &r->form.points;
    while (pr_cursor_more(line)) {
        pr_control control;
        PR_TRY(read(context, line, r->form.vertices_before, &control));
        control.weight = r->rational ? control.weight : 1;
        if (!(control.weight > 0 && isfinite(control.weight)))
            return PR_CURSOR_FAIL(
                line, PR_BAD_INPUT,
                "the %s's control point %zu has the weight %g, but a weight must be positive and finite", noun_of(r),
                r->controls.count + 1, control.weight);
        if (!PR_PUSH(&r->controls, control))
            return PR_FAIL_MEMORY(line->error);
    }
    return PR_OK;
}

static pr_status read_curve_control(void *context, pr_cursor *line, size_t vertices_before, pr_control *control)
{
    const pr_control_array *vertices = context;
    int64_t index;
    size_t place;
    PR_TRY(pr_cursor_integer(line, &index));
    PR_TRY(pr_resolve_obj_index(line, index, vertices_before, vertices->count, "points ('vp')", &place));
    *control = vertices->items[place];
    return PR_OK;
}

static pr_status read_curve(form_reader *r, pr_control_array vertices)
{
    r->axes[0].end = 1;
    PR_TRY(read_basis(r));
    PR_TRY(read_knots(r, r->form.parameters[0], &r->axes[0]));
    PR_TRY(read_controls(r, read_curve_control, &vertices));
    if (r->controls.count != pr_spline_control_count(&r->axes[0]))
        return PR_CURSOR_FAIL(&r->form.points, PR_BAD_INPUT,
                              "the curve has %zu control points, but its knots call for %zu", r->controls.count,
                              pr_spline_control_count(&r->axes[0]));
    return PR_OK;
}

static pr_status read_surface(form_reader *r, pr_control_reader *read, void *context)
{
    pr_cursor *line = &r->form.points;
    PR_TRY(read_basis(r));
    for (int axis = 0; axis < 2; axis++) {
        PR_TRY(pr_cursor_finite(line, &r->axes[axis].start));
        PR_TRY(pr_cursor_finite(line, &r->axes[axis].end));
        PR_TRY(read_knots(r, r->form.parameters[axis], &r->axes[axis]));
        const double *knots = r->axes[axis].knots.items;
        r->axes[axis].start = pr_max(r->axes[axis].start, knots[r->axes[axis].degree]);
        r->axes[axis].end = pr_min(r->axes[axis].end, knots[pr_spline_control_count(&r->axes[axis])]);
    }
    PR_TRY(read_controls(r, read, context));
    const size_t along_u = pr_spline_control_count(&r->axes[0]), along_v = pr_spline_control_count(&r->axes[1]);
    if (r->controls.count % along_u != 0 || r->controls.count / along_u != along_v)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT,
                              "the surface has %zu control points, but its knots call for %zu by %zu",
                              r->controls.count, along_u, along_v);
    return PR_OK;
}

/* If any surface of the file is trimmed, each of the others has its border for a loop. */
static pr_status add_surface(pr_dataset_builder *builder, const form_reader *r, const pr_free_forms *forms,
                             const pr_obj_curve *curves)
{
    const pr_free_form *form = &r->form;
    const uint32_t trim = forms->loops.count > 0 ? (uint32_t)builder->dataset->trims.trims.count : PR_UNTRIMMED;
    PR_TRY(pr_cursor_locate(&form->points, pr_add_spline(builder, r->axes, r->controls.items, form->cell, trim)));
    if (trim == PR_UNTRIMMED)
        return PR_OK;
    return pr_add_obj_trim(builder, r->axes, r->controls.items, &forms->loops.items[form->first_loop], form->loop_count,
                           curves, forms->curves.count);
}

/* Polygons have normals and texture coordinates for each cell, so the spans need them too. */
static pr_status match_polygons(pr_dataset_builder *builder)
{
    pr_dataset *dataset = builder->dataset;
    bool done = true;
    while (done && dataset->normals.count > 0 && dataset->normals.count < 3 * builder->cells.count)
        done = PR_PUSH(&dataset->normals, pr_vec(0, 0, 0));
    while (done && dataset->texture.count > 0 && dataset->texture.count < builder->cells.count)
        done = PR_PUSH(&dataset->texture, PR_WHOLE_REGION);
    return done ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_add_free_forms(pr_dataset_builder *builder, const pr_free_forms *forms, pr_control_reader *read,
                            void *context)
{
    const size_t curve_count = forms->loops.count > 0 ? forms->curves.count : 0; /* only loops use them */
    pr_obj_curve *curves = pr_allocate_zeroed(curve_count, sizeof *curves);
    if (!curves)
        return PR_FAIL_MEMORY(builder->error);
    const bool has_polygons = builder->cells.count > 0;
    pr_status status = PR_OK;
    for (size_t i = 0; status == PR_OK && i < curve_count; i++) {
        form_reader r = {.form = forms->curves.items[i], .dimension = 1};
        status = read_curve(&r, forms->curve_vertices);
        curves[i] = (pr_obj_curve){r.axes[0], r.controls};
    }
    for (size_t i = 0; status == PR_OK && i < forms->surfaces.count; i++) {
        form_reader r = {.form = forms->surfaces.items[i], .dimension = 2};
        status = read_surface(&r, read, context);
        status = status == PR_OK ? add_surface(builder, &r, forms, curves) : status;
        free(r.axes[0].knots.items);
        free(r.axes[1].knots.items);
        free(r.controls.items);
    }
    for (size_t i = 0; i < curve_count; i++) {
        free(curves[i].axis.knots.items);
        free(curves[i].controls.items);
    }
    free(curves);
    if (status == PR_OK && forms->loops.count > 0 && !has_polygons)
        status = pr_builder_name_file(builder, pr_builder_join_trims(builder));
    return status == PR_OK ? pr_builder_name_file(builder, match_polygons(builder)) : status;
}
