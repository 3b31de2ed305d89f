#include "scene/formats/vtk/array.h"

#include "lib/base/array.h"

bool pr_vtk_find_type(pr_span name, pr_vtk_type *type)
{
    static const struct {
        const char *names[4];
        pr_vtk_type type;
    } types[] = {
        {{"Float64", "double", "vtktypefloat64"}, {PR_VTK_REAL, 8}},
        {{"Float32", "float", "vtktypefloat32"}, {PR_VTK_REAL, 4}},
        {{"Int64", "long", "vtktypeint64", "long_long"}, {PR_VTK_SIGNED, 8}},
        {{"Int32", "int", "vtktypeint32", "vtkIdType"}, {PR_VTK_SIGNED, 4}},
        {{"Int16", "short", "vtktypeint16"}, {PR_VTK_SIGNED, 2}},
        {{"Int8", "char", "vtktypeint8", "signed_char"}, {PR_VTK_SIGNED, 1}},
        {{"UInt64", "unsigned_long", "vtktypeuint64", "unsigned_long_long"}, {PR_VTK_UNSIGNED, 8}},
        {{"UInt32", "unsigned_int", "vtktypeuint32"}, {PR_VTK_UNSIGNED, 4}},
        {{"UInt16", "unsigned_short", "vtktypeuint16"}, {PR_VTK_UNSIGNED, 2}},
        {{"UInt8", "unsigned_char", "vtktypeuint8"}, {PR_VTK_UNSIGNED, 1}},
        {{"Bit"}, {PR_VTK_BIT, 1}},
    };
    for (size_t i = 0; i < PR_COUNT_OF(types); i++)
        for (size_t k = 0; k < PR_COUNT_OF(types[i].names) && types[i].names[k]; k++)
            if (pr_span_is(name, types[i].names[k])) {
                *type = types[i].type;
                return true;
            }
    return false;
}

size_t pr_vtk_byte_count(pr_vtk_type type, size_t count)
{
    return type.kind == PR_VTK_BIT ? (count + 7) / 8 : count * type.size;
}

pr_status pr_vtk_parse_array(pr_cursor *cursor, size_t count, pr_vtk_array *array)
{
    double *values = pr_allocate(count, sizeof *values);
    if (!values)
        return PR_FAIL_MEMORY(cursor->error);
    *array = (pr_vtk_array){{PR_VTK_REAL, sizeof *values}, PR_HOST_IS_BIG_ENDIAN, count, (const char *)values, values};
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_cursor_double(cursor, &values[i]));
    return PR_OK;
}
