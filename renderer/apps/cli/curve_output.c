#include "renderer/apps/cli/curve_output.h"

#include "scene/io/output.h"
#include "scene/io/path.h"

enum { CONTACTS_LISTED = 4 };

const pr_option pr_curve_command_options[] = {
    {PR_OUTPUT_OPTION("OUT", "write to OUT.obj")},
    {PR_OPTION("--turn", "DEGREES", "how far a curve may turn along one segment (default 2)", pr_option_double,
               pr_curve_options, turn_degrees),
     .min = 0.01, .max = 90},
    {0}};

pr_status pr_curve_options_of(const pr_call *call, pr_curve_options *options, pr_error *error)
{
    const pr_curve_options *settings = call->settings;
    *options = (pr_curve_options){sizeof *options, settings->turn_degrees, call->commit.threads, NULL, NULL};
    if (pr_path_is_standard(call->output))
        return PR_OK;
    if (*pr_path_extension(call->output) && !pr_path_has_extension(call->output, ".obj"))
        return PR_FAIL(error, PR_BAD_CALL, "%s: curves are written as .obj", call->output);
    return pr_output_check(call->output, error);
}

static void warn_of_contacts(const char *const names[2], const pr_curves *curves, pr_contact_kind kind)
{
    const char *word = kind == PR_TANGENT ? "tangent" : "coincident";
    size_t count = 0;
    for (size_t i = 0; i < curves->contact_count; i++) {
        const pr_contact *c = &curves->contacts[i];
        if (c->kind == kind && count++ < CONTACTS_LISTED)
            pr_warn("%s object %u patch %u and %s object %u patch %u are %s near (%.9g, %.9g, %.9g); no curve is "
                    "drawn there",
                    names[0], c->objects[0], c->patches[0], names[1], c->objects[1], c->patches[1], word, c->point.x,
                    c->point.y, c->point.z);
    }
    if (count > CONTACTS_LISTED)
        pr_warn("%zu more pairs of patches are %s", count - CONTACTS_LISTED, word);
}

/* OBJ counts vertices from 1. A closed line ends with its first vertex again. */
static void write_obj(const pr_curves *curves, pr_output *output)
{
    pr_output_printf(output, "# polylines: %zu\n", curves->polyline_count);
    size_t first = 1;
    for (size_t n = 0; n < curves->polyline_count && !pr_output_failed(output); n++) {
        const pr_polyline *line = &curves->polylines[n];
        for (size_t i = 0; i < 3 * line->count; i++) {
            pr_output_text(output, i % 3 == 0 ? "v " : " ");
            pr_output_double(output, pr_component(line->points[i / 3], (int)(i % 3)));
            pr_output_text(output, i % 3 == 2 ? "\n" : "");
        }
        pr_output_text(output, "l");
        for (size_t i = 0; i < line->count + line->closed; i++)
            pr_output_printf(output, " %zu", first + (i < line->count ? i : 0));
        pr_output_text(output, "\n");
        first += line->count;
    }
}

pr_status pr_write_curves(const pr_call *call, const char *const names[2], pr_curves *curves, pr_error *error)
{
    warn_of_contacts(names, curves, PR_COINCIDENT);
    warn_of_contacts(names, curves, PR_TANGENT);
    pr_output *output;
    pr_status status = pr_output_open(call->output, &output, error);
    if (status == PR_OK) {
        write_obj(curves, output);
        status = pr_output_commit(output, error);
    }
    pr_curves_free(curves);
    return status;
}
