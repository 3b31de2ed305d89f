/* VTK's arrays of numbers, as both its legacy and its XML format store them. */
#pragma once

#include "scene/io/binary.h"
#include "scene/io/cursor.h"

typedef enum { PR_VTK_SIGNED, PR_VTK_UNSIGNED, PR_VTK_REAL, PR_VTK_BIT } pr_vtk_kind;

typedef struct {
    pr_vtk_kind kind;
    size_t size; /* of one number in bytes; 1 for bits, which are packed */
} pr_vtk_type;

/* Zeroed, it is absent. */
typedef struct {
    pr_vtk_type type;
    bool big_endian;
    size_t count;
    const char *data;
    void *owned; /* to free: `data`, unless that lies in the file */
} pr_vtk_array;

/* Finds a numeric type by its name in either format. */
bool pr_vtk_find_type(pr_span name, pr_vtk_type *type);

/* The bytes that `count` numbers take. */
size_t pr_vtk_byte_count(pr_vtk_type type, size_t count);

static inline bool pr_vtk_is_single(pr_vtk_type type)
{
    return type.kind == PR_VTK_REAL && type.size == sizeof(float);
}

/* Reads `count` numbers of text. */
pr_status pr_vtk_parse_array(pr_cursor *cursor, size_t count, pr_vtk_array *array);

static inline double pr_vtk_value(const pr_vtk_array *array, size_t i)
{
    const size_t size = array->type.size;
    switch (array->type.kind) {
    case PR_VTK_REAL:
        return pr_load_real(array->data + i * size, size, array->big_endian);
    case PR_VTK_SIGNED:
        return (double)pr_load_signed(array->data + i * size, size, array->big_endian);
    case PR_VTK_UNSIGNED:
        return (double)pr_load_unsigned(array->data + i * size, size, array->big_endian);
    default:
        return (unsigned char)array->data[i / 8] >> (7 - i % 8) & 1;
    }
}

/* False unless the value is a whole number from 0 to below `end`. */
static inline bool pr_vtk_index(const pr_vtk_array *array, size_t i, size_t end, size_t *index)
{
    if (array->type.kind == PR_VTK_SIGNED && array->type.size >= 4) { /* as nearly every list of points is */
        const int64_t whole = pr_load_signed(array->data + i * array->type.size, array->type.size, array->big_endian);
        const bool fits = whole >= 0 && (uint64_t)whole < end;
        *index = fits ? (size_t)whole : 0;
        return fits;
    }
    const double value = pr_vtk_value(array, i);
    *index = value >= 0 && value < (double)end ? (size_t)(int64_t)value : 0;
    return (double)(int64_t)*index == value && *index < end;
}
