#include "scene/formats/obj/free_form.h"

#include <stdlib.h>

pr_status pr_note_free_form(pr_free_forms *forms, pr_span keyword, pr_cursor *line, size_t vertices, pr_cell *cell)
{
    if (pr_span_is_among(keyword, "bzp bsp cdp"))
        return PR_CURSOR_FAIL(line, PR_UNSUPPORTED,
                              "the superseded free-form statement '%.*s' is not supported; 'surf' is",
                              PR_QUOTE(keyword));
    if (pr_span_is(keyword, "trim") || pr_span_is(keyword, "hole"))
        return PR_CURSOR_FAIL(line, PR_UNSUPPORTED,
                              "trimmed surfaces ('%s') are not supported; mesh the part at second order, as with "
                              "gmsh part.step -2 -order 2 -o part.msh",
                              pr_span_is(keyword, "trim") ? "trim" : "hole");
    if (pr_span_is(keyword, "cstype")) {
        forms->type = *line;
    } else if (pr_span_is(keyword, "deg")) {
        forms->degrees = *line;
    } else if (pr_span_is(keyword, "end") || pr_span_is(keyword, "curv") || pr_span_is(keyword, "curv2")) {
        forms->in_surface = false;
    } else if (pr_span_is(keyword, "parm") && forms->in_surface) {
        const bool along_u = pr_cursor_accept(line, "u");
        if (!along_u && !pr_cursor_accept(line, "v"))
            return PR_CURSOR_EXPECTED(line, "u or v");
        forms->surfaces.items[forms->surfaces.count - 1].parameters[!along_u] = *line;
    } else if (pr_span_is(keyword, "surf")) {
        if (!forms->type.at || !forms->degrees.at)
            return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "a free-form surface needs 'cstype' and 'deg' before it");
        const pr_free_form form = {forms->type, forms->degrees, *line, .vertices_before = vertices, .cell = *cell};
        cell->number++;
        forms->in_surface = true;
        return PR_PUSH(&forms->surfaces, form) ? PR_OK : PR_FAIL_MEMORY(line->error);
    }
    return PR_OK;
}

typedef struct {
    pr_free_form form;
    bool rational, bezier;
    pr_spline_axis axes[2];
    PR_ARRAY(pr_control) controls;
} surface_reader;

static pr_status read_basis(surface_reader *r)
{
    pr_cursor *type = &r->form.type;
    r->rational = pr_cursor_accept(type, "rat");
    r->bezier = pr_cursor_accept(type, "bezier");
    if (!r->bezier && !pr_cursor_accept(type, "bspline")) {
        const pr_span name = pr_cursor_word(type);
        return PR_CURSOR_FAIL(type, PR_UNSUPPORTED, "surfaces of type '%.*s' are not supported; bezier and bspline are",
                              (int)(name.length < 40 ? name.length : 40), name.text);
    }
    for (int axis = 0; axis < 2; axis++) {
        int64_t degree;
        PR_TRY(pr_cursor_integer(&r->form.degrees, &degree));
        if (degree < 1 || degree > PR_MAX_CELL_DEGREE)
            return PR_CURSOR_FAIL(&r->form.degrees, PR_BAD_INPUT, "a surface's degree is %lld, not from 1 to %d",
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

/* A Bezier surface lists where its segments meet, which are knots of full multiplicity. If it doesn't, it has one. */
static pr_status read_knots(const surface_reader *r, pr_cursor line, pr_spline_axis *axis)
{
    const pr_cursor *surface = &r->form.surface;
    if (!line.at && !r->bezier)
        return PR_CURSOR_FAIL(surface, PR_BAD_INPUT, "the surface lacks its knots, 'parm u' and 'parm v'");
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

static pr_status read_surface(surface_reader *r, pr_dataset_builder *builder, pr_control_reader *read, void *context)
{
    pr_cursor *line = &r->form.surface;
    PR_TRY(read_basis(r));
    for (int axis = 0; axis < 2; axis++) {
        PR_TRY(pr_cursor_finite(line, &r->axes[axis].start));
        PR_TRY(pr_cursor_finite(line, &r->axes[axis].end));
        PR_TRY(read_knots(r, r->form.parameters[axis], &r->axes[axis]));
    }
    while (pr_cursor_more(line)) {
        pr_control control;
        PR_TRY(read(context, line, r->form.vertices_before, &control));
        control.weight = r->rational ? control.weight : 1;
        if (!(control.weight > 0 && isfinite(control.weight)))
            return PR_CURSOR_FAIL(
                line, PR_BAD_INPUT,
                "the surface's control point %zu has the weight %g, but a weight must be positive and finite",
                r->controls.count + 1, control.weight);
        if (!PR_PUSH(&r->controls, control))
            return PR_FAIL_MEMORY(line->error);
    }
    const size_t along_u = pr_spline_control_count(&r->axes[0]), along_v = pr_spline_control_count(&r->axes[1]);
    if (r->controls.count % along_u != 0 || r->controls.count / along_u != along_v)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT,
                              "the surface has %zu control points, but its knots call for %zu by %zu",
                              r->controls.count, along_u, along_v);
    return pr_cursor_locate(line, pr_add_spline(builder, r->axes, r->controls.items, r->form.cell));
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
    for (size_t i = 0; i < forms->surfaces.count; i++) {
        surface_reader r = {.form = forms->surfaces.items[i]};
        const pr_status status = read_surface(&r, builder, read, context);
        free(r.axes[0].knots.items);
        free(r.axes[1].knots.items);
        free(r.controls.items);
        PR_TRY(status);
    }
    return pr_builder_name_file(builder, match_polygons(builder));
}
