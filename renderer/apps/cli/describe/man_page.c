#include <patchray/version.h>

#include "renderer/apps/cli/describe/describe.h"

static const char introduction[] =
    ".nh\n.ad l\n"
    ".SH NAME\n"
    "patchray \\- draw and query curved surfaces exactly\n"
    ".SH SYNOPSIS\n"
    ".B patchray\n.I COMMAND INPUT\n.RI [ OPTION ...]\n.br\n"
    ".B mpirun \\-n\n.I N\n.B patchray\\-mpi render\n.I INPUT\n.RI [ OPTION ...]\n.br\n"
    ".B patchray \\-\\-version\n"
    ".SH DESCRIPTION\n"
    "patchray traces rays against Bezier patches through their implicit equation, so that curved meshes and CAD parts\n"
    "are drawn with no facets and no cracks.\n"
    ".I INPUT\nis a JSON scene file, or a model: Gmsh, VTK, XDMF, Exodus II, MED, CalculiX, Abaqus, STEP, IGES, BREP,\n"
    "OBJ, BPT, STL, PLY or glTF.\n"
    "Results go to standard output or\n.BR \\-o ,\nand messages to standard error.\n"
    ".PP\n.B patchray\\-mpi\nshares a render between MPI ranks, and gives the same image.\n"
    ".SH COMMANDS\n";

static const char conclusion[] =
    ".SH EXIT STATUS\n"
    "0 on success, 1 for bad input or a failed write, and 2 for a wrong call.\n"
    ".SH SEE ALSO\n"
    "The manual in\n.IR share/doc/patchray ,\nand the example scenes and their schema in\n.IR share/patchray ,\n"
    "under the installation's prefix.\n"
    ".PP\nBorchardt and Kato, Implicitization of biquadratic Bezier triangle and quadrilateral surfaces,\n"
    "arXiv 2301.01318.\n";

/* Keeps text from being read as requests or escapes, and its hyphens and quotes fit to be pasted into a shell. */
static void put_text(const char *text, FILE *stream)
{
    for (const char *at = text; *at; at++) {
        if (*at == '.' && (at == text || at[-1] == '\n'))
            fputs("\\&.", stream);
        else if (*at == '\n' && at[1] == '\n')
            fputs("\n.PP", stream);
        else if (*at == '\n' && at[1] == ' ')
            fputs("\n.br\n", stream);
        else if (*at == '-')
            fputs("\\-", stream);
        else if (*at == '\'')
            fputs("\\(aq", stream);
        else if (*at == '\\')
            fputs("\\e", stream);
        else
            fputc(*at, stream);
    }
}

static void put_styled(const char *before, char font, const char *text, FILE *stream)
{
    fprintf(stream, "%s\\f%c", before, font);
    put_text(text, stream);
    fputs("\\fR", stream);
}

static void put_heading(const char *heading, FILE *stream)
{
    put_styled(".PP\n", 'I', heading, stream);
    fputc('\n', stream);
}

static void put_option(const pr_option *option, FILE *stream)
{
    fputs(".TP\n", stream);
    if (option->alias)
        put_styled("", 'B', option->alias, stream);
    put_styled(option->alias ? ", " : "", 'B', option->name, stream);
    if (option->value)
        put_styled(" ", 'I', option->value, stream);
    fputc('\n', stream);
    put_text(option->help, stream);
    if (option->initial) {
        put_styled(" (default ", 'R', option->initial, stream);
        fputc(')', stream);
    }
    fputs(option->required ? " (required)\n" : "\n", stream);
}

void pr_write_man_page(FILE *stream)
{
    fprintf(stream, ".TH PATCHRAY 1 \"\" \"patchray %s\" \"User Commands\"\n%s", pr_version(), introduction);
    for (const pr_command *const *next = pr_commands; *next; next++) {
        const pr_command *command = *next;
        fprintf(stream, ".SS patchray %s %s\n", command->name, command->operands);
        put_text(command->summary, stream);
        fputs(".\n", stream);
        if (command->description) {
            fputs(".PP\n", stream);
            put_text(command->description, stream);
        }
        pr_print_options(command, (pr_option_printer){put_heading, put_option}, stream);
    }
    fputs(conclusion, stream);
}
