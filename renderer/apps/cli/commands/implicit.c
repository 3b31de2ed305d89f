#include "renderer/apps/cli/chosen_patch.h"
#include "scene/io/output.h"
#include "scene/io/path.h"

#include <float.h>

enum { AS_NAMED, AS_TEXT, AS_JSON, AS_C, AS_PYTHON, AS_OPENCL, AS_GLSL };

typedef struct {
    pr_patch_choice choice;
    unsigned format;
} implicit_settings;

typedef struct {
    unsigned degree;
    pr_patch_frame frame;
    pr_term terms[PR_IMPLICIT_MAX_TERMS];
    size_t count;
} equation;

/* What differs between the languages of a standalone function. */
typedef struct {
    const char *head; /* follows the opening comment */
    const char *comment_start, *comment_end;
    const char *declare, *end, *tail;
    bool in_floats;
    const char *suffix; /* of a number */
} language;

#define FLOAT_HEAD "float implicit(float x, float y, float z)\n{\n"

static const language languages[] = {
    [AS_C] = {"double implicit(double x, double y, double z);\n\ndouble implicit(double x, double y, double z)\n{\n",
              "/* ", " */", "const double ", ";", "}\n", false, ""},
    [AS_PYTHON] = {"def implicit(x, y, z):\n", "# ", "", "", "", "", false, ""},
    [AS_OPENCL] = {FLOAT_HEAD, "/* ", " */", "const float ", ";", "}\n", true, "f"},
    [AS_GLSL] = {FLOAT_HEAD, "/* ", " */", "float ", ";", "}\n", true, ""}};

static void write_text(const equation *f, pr_output *output)
{
    pr_output_printf(output, "# degree %u, %zu term%s\nF(x,y,z) =\n", f->degree, f->count, f->count == 1 ? "" : "s");
    for (size_t n = 0; n < f->count; n++) {
        const unsigned powers[3] = {f->terms[n].i, f->terms[n].j, f->terms[n].k};
        pr_output_text(output, f->terms[n].coefficient < 0 ? "  - " : "  + ");
        pr_output_double(output, fabs(f->terms[n].coefficient));
        for (int axis = 0; axis < 3; axis++) {
            if (powers[axis] > 0)
                pr_output_printf(output, " %c", "xyz"[axis]);
            if (powers[axis] > 1)
                pr_output_printf(output, "^%u", powers[axis]);
        }
        pr_output_text(output, "\n");
    }
}

static void write_json(const equation *f, pr_output *output)
{
    pr_output_printf(output, "{\n  \"degree\": %u,\n  \"terms\": [", f->degree);
    for (size_t n = 0; n < f->count; n++) {
        pr_output_printf(output, "%s\n    [%u, %u, %u, ", n > 0 ? "," : "", f->terms[n].i, f->terms[n].j,
                         f->terms[n].k);
        pr_output_double(output, f->terms[n].coefficient);
        pr_output_text(output, "]");
    }
    pr_output_text(output, "\n  ]\n}\n");
}

/* Numbers in code have an exponent, so that none is taken for an integer, and enough digits to read back exactly. */
static void write_number(const language *code, double number, const char *after, pr_output *output)
{
    if (code->in_floats)
        number = fabs(number) < FLT_MIN ? 0 : (float)number;
    pr_output_printf(output, "%.*e%s%s", code->in_floats ? 8 : 16, number, code->suffix, after);
}

/* In floats the origin is taken off in two parts, so that its own rounding doesn't move the patch. */
static void write_frame(const pr_patch_frame *frame, const language *code, pr_output *output)
{
    for (int axis = 0; axis < 3; axis++) {
        const double origin = pr_component(frame->origin, axis);
        pr_output_printf(output, "    %sd%c = %c - (", code->declare, "xyz"[axis], "xyz"[axis]);
        write_number(code, origin, code->in_floats ? ") - (" : ")", output);
        if (code->in_floats)
            write_number(code, origin - (float)origin, ")", output);
        pr_output_printf(output, "%s\n", code->end);
    }
    for (int axis = 0; axis < 3; axis++) {
        const pr_vec3 row = frame->map.rows[axis];
        pr_output_printf(output, "    %c = ", "xyz"[axis]);
        write_number(code, row.x, " * dx + ", output);
        write_number(code, row.y, " * dy + ", output);
        write_number(code, row.z, " * dz + ", output);
        write_number(code, pr_component(frame->map.translation, axis), code->end, output);
        pr_output_text(output, "\n");
    }
}

static bool fits_in_floats(const equation *f)
{
    const double limit = 1e30;
    bool fits = pr_max_norm(f->frame.origin) < limit;
    for (int axis = 0; axis < 3; axis++)
        fits &= pr_max_norm(f->frame.map.rows[axis]) < limit && pr_max_norm(f->frame.map.rows[axis]) > 1 / limit;
    for (size_t n = 0; n < f->count; n++)
        fits &= fabs(f->terms[n].coefficient) < limit;
    return fits;
}

static double coefficient_of(const equation *f, unsigned i, unsigned j, unsigned k)
{
    for (size_t n = 0; n < f->count; n++)
        if (f->terms[n].i == i && f->terms[n].j == j && f->terms[n].k == k)
            return f->terms[n].coefficient;
    return 0;
}

/* Horner's rule in z, then y, then x: the same operations as pr_implicit_polynomial, in the same order. */
static void write_horner(const equation *f, const language *code, pr_output *output)
{
    pr_output_text(output, "    return (");
    for (unsigned i = 0; i <= f->degree; i++) {
        for (unsigned j = 0; i + j <= f->degree; j++) {
            const unsigned top = f->degree - i - j;
            pr_output_text(output, "\n        (");
            for (unsigned k = 0; k <= top; k++)
                write_number(code, coefficient_of(f, i, j, k), k < top ? " + z * (" : "", output);
            pr_output_printf(output, "%.*s%s", (int)top + 1, ")))))))))", top > 0 ? " + y * (" : "");
        }
        pr_output_printf(output, "%.*s%s", (int)(f->degree - i), "))))))))", i < f->degree ? " + x * (" : "");
    }
    pr_output_printf(output, "%.*s%s\n", (int)f->degree + 1, ")))))))))", code->end);
}

static void write_function(const equation *f, const language *code, pr_output *output)
{
    pr_output_printf(output,
                     "%sThe implicit equation, of degree %u, of a Bezier patch: zero on it, positive in front.%s\n",
                     code->comment_start, f->degree, code->comment_end);
    pr_output_printf(output, "%s    %sThe patch's own frame keeps the digits far from the origin.%s\n", code->head,
                     code->comment_start, code->comment_end);
    write_frame(&f->frame, code, output);
    write_horner(f, code, output);
    pr_output_text(output, code->tail);
}

static unsigned format_of(const char *output)
{
    static const char *const extensions[] = {
        [AS_JSON] = ".json", [AS_C] = ".c", [AS_PYTHON] = ".py", [AS_OPENCL] = ".cl", [AS_GLSL] = ".glsl"};
    for (unsigned format = AS_JSON; output && format <= AS_GLSL; format++)
        if (pr_path_has_extension(output, extensions[format]))
            return format;
    return AS_TEXT;
}

static pr_status run(const pr_call *call, pr_model *model, pr_error *error)
{
    const implicit_settings *settings = call->settings;
    pr_implicit *implicit;
    PR_TRY(pr_chosen_implicit(call, model, settings->choice, &implicit, error));
    const unsigned format = settings->format == AS_NAMED ? format_of(call->output) : settings->format;
    const bool as_code = format >= AS_C;
    equation f = {.degree = pr_implicit_degree(implicit), .frame = pr_implicit_frame(implicit)};
    f.count = pr_implicit_terms(implicit, as_code ? PR_IN_PATCH_FRAME : PR_IN_WORLD, f.terms);
    pr_implicit_destroy(implicit);
    for (size_t n = 0; n < f.count; n++)
        if (!isfinite(f.terms[n].coefficient))
            return PR_FAIL(error, PR_BAD_INPUT,
                           "%s: the terms overflow in world coordinates; --format c and python use the patch's frame",
                           call->operands[0]);
    if (languages[format].in_floats && !fits_in_floats(&f))
        return PR_FAIL(error, PR_BAD_INPUT, "%s: the patch is too large or too small for floats", call->operands[0]);

    pr_output *output;
    PR_TRY(pr_output_open(call->output, &output, error));
    if (as_code)
        write_function(&f, &languages[format], output);
    else
        (format == AS_JSON ? write_json : write_text)(&f, output);
    return pr_output_commit(output, error);
}

static const pr_option options[] = {
    PR_PATCH_OPTIONS(implicit_settings),
    {PR_OPTION("--format", "text|json|c|python|opencl|glsl", "terms in world coordinates, or a standalone function",
               pr_option_choice, implicit_settings, format),
     .min = AS_TEXT},
    {PR_OUTPUT_OPTION("OUT", "write to OUT; .json, .c, .py, .cl or .glsl gives the default format")},
    {0}};

const pr_command pr_command_implicit = {
    .name = "implicit",
    .operands = "INPUT",
    .summary = "Print a patch's implicit equation F(x,y,z) = 0",
    .description = "The equation has the lowest degree that fits: 1 for a plane, and at most 4 for a triangle and 8\n"
                   "for a quad. Functions work in the patch's own frame; those for OpenCL and GLSL are in floats.\n",
    .options = options,
    .shared_options = PR_LOAD_OPTIONS | PR_SHAPE_OPTIONS | PR_THREAD_OPTIONS,
    .settings_size = sizeof(implicit_settings),
    .fit_use = PR_FIT_TO_WRITE,
    .run = run,
};
