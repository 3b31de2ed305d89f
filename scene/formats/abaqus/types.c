/* Abaqus's and CalculiX's element types. A name is a family, a number of nodes, and letters for the physics. */
#include "scene/formats/abaqus/abaqus.h"

#include <string.h>

static const char solids[] = "C3D DC3D DCC3D AC3D EC3D FC3D F3D Q3D QC3D EMC3D COH3D GK3D SC CSS";
static const char surfaces[] =
    "F3D S STRI DS US M3D R3D SFM3D CPS CPE CPEG CAX CGAX DC2D DCAX DCC2D DCCAX AC2D ACAX COH2D "
    "COHAX EMC2D WARP2D C2D";

/* The starts of the names of beams, trusses, springs, masses, line gaskets, connectors and the like. */
static const char undrawn[] =
    "B2 B3 T2D T3D PIPE ELBOW FRAME SPRING DASHPOT GAP DGAP MASS ROTARYI CONN DCOUP JOINT "
    "HEATCAP ITS ITT ISL DRAG PC3D PD3D FP2D FP3D FPC FLINK C1D DC1D DCC1D AC1D R2D RB2D RB3D RAX "
    "SAX DSAX MAX MGAX SFMAX SFMGAX DCCAX2 GK2D GK3D2 GK3D4L GK3D6L GKAX2 F2D FAX";

typedef struct {
    int number; /* in the name */
    pr_shape shape;
    int degree, node_count, least_nodes;
} form;

static const form solid_forms[] = {{4, PR_SHAPE_TETRAHEDRON, 1, 4, 4},   {10, PR_SHAPE_TETRAHEDRON, 2, 10, 10},
                                   {5, PR_SHAPE_PYRAMID, 1, 5, 5},       {13, PR_SHAPE_PYRAMID, 2, 13, 13},
                                   {6, PR_SHAPE_WEDGE, 1, 6, 6},         {15, PR_SHAPE_WEDGE, 2, 15, 15},
                                   {8, PR_SHAPE_HEXAHEDRON, 1, 8, 8},    {20, PR_SHAPE_HEXAHEDRON, 2, 20, 20},
                                   {27, PR_SHAPE_HEXAHEDRON, 2, 27, 21}, {0}};
static const form surface_forms[] = {{3, PR_SHAPE_TRIANGLE, 1, 3, 3},
                                     {6, PR_SHAPE_TRIANGLE, 2, 6, 6},
                                     {65, PR_SHAPE_TRIANGLE, 2, 6, 6},
                                     {4, PR_SHAPE_QUAD, 1, 4, 4},
                                     {8, PR_SHAPE_QUAD, 2, 8, 8},
                                     {9, PR_SHAPE_QUAD, 2, 9, 9},
                                     {0}};
static const form variable_wedge = {15, PR_SHAPE_WEDGE, 2, 18, 15};

/* Takes the next word of a list, and gives what follows it in `name`, or NULL if `name` doesn't start with it. */
static const char *after_prefix(pr_span name, const char **list)
{
    char prefix[16] = "";
    const size_t length = strcspn(*list, " ");
    memcpy(prefix, *list, length);
    *list += length + ((*list)[length] == ' ');
    return pr_span_starts(name, prefix) ? name.text + length : NULL;
}

static const form *find_form(pr_span name, const char *families, const form *forms)
{
    while (*families) {
        int number = 0;
        for (const char *c = after_prefix(name, &families); c && c < name.text + name.length && pr_is_digit(*c); c++)
            number = number < 100 ? 10 * number + (*c - '0') : number;
        for (const form *found = forms; found->number != 0; found++)
            if (found->number == number)
                return found;
    }
    return NULL;
}

static bool is_undrawn(pr_span name)
{
    for (const char *list = undrawn; *list;)
        if (after_prefix(name, &list))
            return true;
    return pr_span_is(name, "D"); /* CalculiX's network element */
}

/* The digit after that of the dimension is 2 for a beam of three nodes. */
int pr_inp_beam_node_count(pr_span name)
{
    for (const char *list = "B2 B3 PIPE2 PIPE3 ELBOW3 FRAME2 FRAME3"; *list;) {
        const char *rest = after_prefix(name, &list);
        if (rest)
            return rest < name.text + name.length && *rest == '2' ? 3 : 2;
    }
    return 0;
}

bool pr_inp_is_shell_type(pr_span name)
{
    return !find_form(name, solids, solid_forms) && find_form(name, "S STRI DS US M3D R3D SFM3D", surface_forms);
}

bool pr_inp_element_type(pr_span name, pr_element *element, int *least_nodes)
{
    *element = (pr_element){.shape = PR_SHAPE_UNDRAWN};
    if (is_undrawn(name))
        return true;
    const form *found = pr_span_starts(name, "C3D15V") ? &variable_wedge : find_form(name, solids, solid_forms);
    if (!found || pr_span_is(name, "F3D4"))
        found = find_form(name, surfaces, surface_forms);
    if (!found)
        return false;
    *element = (pr_element){found->shape, found->degree, found->node_count, PR_ORDER_ABAQUS, false, 0, 0};
    *least_nodes = found->least_nodes;
    return true;
}
