#include "scene/dataset/components.h"

static const char *const alphabets[] = {"xyz", "012", "123", "rzt"};

static bool is_joined(const char *name, pr_span stem, const char *suffix)
{
    size_t i = 0;
    while (i < stem.length && pr_to_lower(name[i]) == pr_to_lower(stem.text[i]))
        i++;
    return i == stem.length && pr_span_is(pr_span_of(name + i), suffix);
}

static int find_name(const pr_strings *names, pr_span stem, const char *suffix)
{
    for (size_t i = 0; i < names->count; i++)
        if (is_joined(names->items[i], stem, suffix))
            return (int)i;
    return -1;
}

static bool find_stem(const char *name, const char *suffix, pr_span *stem)
{
    const size_t length = strlen(name), rest = strlen(suffix);
    *stem = (pr_span){name, length < rest ? 0 : length - rest};
    return is_joined(name, *stem, suffix);
}

static bool stem_ends_in(pr_span stem, const char *letters)
{
    return stem.length > 0 && strchr(letters, pr_to_lower(stem.text[stem.length - 1]));
}

static bool is_move(pr_span stem)
{
    return pr_span_is(stem, "D") || pr_span_is(stem, "U");
}

bool pr_is_rotation(const pr_family *family)
{
    const pr_span stem = family->stem;
    return pr_span_starts(stem, "rot") || pr_span_is(stem, "R") || pr_span_is(stem, "DR") || pr_span_is(stem, "UR");
}

/* A shear whose stem has no diagonal of its own, in either spelling; or -1. */
static int find_stray_shear(const pr_strings *names, const char *suffix, const char *diagonal)
{
    pr_span stem;
    for (size_t i = 0; i < names->count; i++)
        if (find_stem(names->items[i], suffix, &stem) && find_name(names, stem, diagonal) < 0 &&
            find_name(names, stem, diagonal + 1) < 0)
            return (int)i;
    return -1;
}

/* In a list such as V1 to V30, V11 is no entry of a tensor. */
static bool is_numbered_list(const pr_strings *names, const pr_family *family)
{
    return pr_is_digit(family->axes[0]) &&
           (stem_ends_in(family->stem, "0123456789") || find_name(names, family->stem, "14") >= 0);
}

/* Engineers give the diagonal one letter, as in SX, SY and SXY. */
static bool find_short_stem(const pr_strings *names, size_t first, const char *diagonal, pr_family *family)
{
    return !pr_is_digit(diagonal[0]) && find_stem(names->items[first], diagonal + 1, &family->stem) &&
           !is_move(family->stem) && find_name(names, family->stem, diagonal) < 0;
}

bool pr_tensor_family(const pr_strings *names, size_t first, bool loosely, pr_family *family)
{
    for (size_t k = 0; k < PR_COUNT_OF(alphabets); k++) {
        const char *axes = family->axes = alphabets[k], diagonal[] = {axes[0], axes[0], '\0'};
        const bool is_short = !find_stem(names->items[first], diagonal, &family->stem);
        if (is_short ? !find_short_stem(names, first, diagonal, family) : is_numbered_list(names, family))
            continue;
        int *members = family->members;
        for (int entry = 0; entry < 9; entry++) {
            const char suffix[] = {axes[entry / 3], axes[entry % 3], '\0'};
            const bool is_shear = entry % 4 != 0;
            members[entry] = find_name(names, family->stem, suffix + (is_short && !is_shear));
            if (members[entry] < 0 && loosely && is_shear)
                members[entry] = find_stray_shear(names, suffix, diagonal);
        }
        const bool counts_from_0 = axes[0] == '1' && find_name(names, family->stem, "00") >= 0;
        return !counts_from_0 && members[4] >= 0 && (members[1] >= 0 || members[3] >= 0);
    }
    return false;
}

/* D1 to D6 are three moves and three rotations, but V1 to V6 are a list. */
static bool counts_axes(const pr_strings *names, pr_span stem)
{
    const bool freedoms = is_move(stem) || pr_span_is(stem, "F");
    return !stem_ends_in(stem, "0123456789") && find_name(names, stem, "0") < 0 &&
           find_name(names, stem, freedoms ? "7" : "4") < 0;
}

static int gather_vector(const pr_strings *names, const char *axes, pr_family *family)
{
    int count = 0;
    family->axes = axes;
    for (int axis = 0; axis < 3; axis++) {
        family->members[axis] = find_name(names, family->stem, (char[]){axes[axis], '\0'});
        count += family->members[axis] >= 0;
    }
    return count;
}

int pr_vector_family(const pr_strings *names, size_t member, pr_family *family)
{
    const char *name = names->items[member];
    const pr_span whole = pr_span_of(name);
    if (!stem_ends_in(whole, "xyzr123"))
        return 0;
    const pr_span stem = family->stem = (pr_span){name, whole.length - 1};
    if (stem_ends_in(whole, "123"))
        return counts_axes(names, stem) ? gather_vector(names, "123", family) : 0;
    const int count = gather_vector(names, "xyz", family);
    if (family->members[0] >= 0 || family->members[1] >= 0 || find_name(names, stem, "r") < 0)
        return stem_ends_in(whole, "r") ? 0 : count;
    return gather_vector(names, "rzt", family);
}

int pr_family_axis(const pr_family *family, char letter)
{
    const char *axes = pr_is_digit(family->axes[0]) ? "xyz" : family->axes;
    const char *found = letter ? strchr(axes, pr_to_lower(letter)) : NULL;
    return found ? (int)(found - axes) : -1;
}

/* Fields. */

static bool is_always_zero(const pr_field *field, size_t component)
{
    for (size_t row = 0; row < field->rows; row++)
        if (fabs(field->values[row * field->components + component]) > 0)
            return false;
    return true;
}

static bool always_agree(const pr_field *field, size_t a, size_t b)
{
    for (const double *row = field->values; row < field->values + field->rows * field->components;
         row += field->components)
        if (fabs(row[a] - row[b]) > 1e-5 * (fabs(row[a]) + fabs(row[b])))
            return false;
    return true;
}

/* DOLFINx pads a 2 x 2 tensor with five zeros. As a 3 x 3 one it would not be symmetric, unless both read alike. */
static bool is_padded_plane_tensor(const pr_field *field)
{
    for (size_t component = 4; component < 9; component++)
        if (!is_always_zero(field, component))
            return false;
    return !(is_always_zero(field, 2) && always_agree(field, 1, 3));
}

void pr_infer_tensor_order(pr_field *field)
{
    static const char two_by_two[] = "xx xy yx yy";
    if (field->tensor_order || !field->values)
        return;
    field->order_is_assumed = true;
    if (field->components == 3)
        field->tensor_order = "xx yy xy";
    else if (field->components == 4)
        field->tensor_order = always_agree(field, 1, 2) ? two_by_two : "xx yy zz xy";
    else if (field->components == 6)
        field->tensor_order = "xx yy zz xy yz xz";
    else if (field->components == 9)
        field->tensor_order = is_padded_plane_tensor(field) ? two_by_two : "xx xy xz yx yy yz zx zy zz";
}

bool pr_has_telling_names(const pr_field *field)
{
    for (size_t i = 0; i < field->component_names.count; i++)
        if (field->component_names.items[i][strspn(field->component_names.items[i], "0123456789")] != '\0')
            return true;
    return false;
}

int pr_find_named_tensors(const pr_field *field, pr_family *first)
{
    pr_family other;
    int count = 0;
    for (size_t i = 0; i < field->component_names.count; i++)
        count += pr_tensor_family(&field->component_names, i, true, count == 0 ? first : &other);
    return count;
}

/* The moves among a node's freedoms, wherever they stand; or the first other vector that makes half of the field and is
 * no rotation; or else the one that the first component is of. */
static bool find_named_vector(const pr_field *field, pr_family *vector)
{
    const pr_strings *names = &field->component_names;
    if (names->count == 0 || pr_find_named_tensors(field, vector) > 0)
        return false;
    size_t chosen = SIZE_MAX;
    for (size_t i = 0; i < names->count; i++) {
        const size_t count = (size_t)pr_vector_family(names, i, vector);
        if (count > 0 && is_move(vector->stem))
            return true;
        if (chosen == SIZE_MAX && count > 1 && (i == 0 || 2 * count >= names->count) && !pr_is_rotation(vector))
            chosen = i;
    }
    vector->stem = pr_span_of("");
    if (gather_vector(names, "uvw", vector) < 2)
        return pr_vector_family(names, chosen == SIZE_MAX ? 0 : chosen, vector) > 1;
    vector->axes = "xyz";
    return true;
}

pr_finding pr_find_vector(const pr_field *field, pr_family *vector)
{
    if (find_named_vector(field, vector))
        return PR_BY_NAMES;
    if (field->components < 2 || field->components > 3 || pr_find_named_tensors(field, vector) > 0)
        return PR_NOT_FOUND;
    *vector = (pr_family){"xyz", .members = {0, 1, field->components == 3 ? 2 : -1}};
    return PR_BY_ORDER;
}

/* Few components with other names are no tensor. Six or nine may still be one, in other axes. */
pr_finding pr_find_tensor(const pr_field *field, pr_family *tensor)
{
    if (pr_find_named_tensors(field, tensor) > 0)
        return PR_BY_NAMES;
    const char *order = field->tensor_order;
    if (!order || !order[0] || find_named_vector(field, tensor) ||
        (field->components <= 4 && pr_has_telling_names(field)))
        return PR_NOT_FOUND;
    *tensor = (pr_family){"xyz", .members = {-1, -1, -1, -1, -1, -1, -1, -1, -1}};
    for (size_t i = 0; i < field->components && 3 * i < strlen(order); i++)
        tensor->members[3 * (order[3 * i] - 'x') + order[3 * i + 1] - 'x'] = (int)i;
    return PR_BY_ORDER;
}

bool pr_field_can_warp(const pr_field *field)
{
    pr_family vector;
    return field && !(field->is_read && field->fault) && pr_find_vector(field, &vector) != PR_NOT_FOUND;
}

pr_status pr_find_moves(const pr_node_array *nodes, const pr_field *field, int moves[3], pr_error *error)
{
    pr_family vector;
    if (pr_find_vector(field, &vector) == PR_NOT_FOUND)
        return PR_FAIL(error, PR_BAD_INPUT,
                       "a warp needs a field of 2 or 3 components, or one whose components' names make a vector, and "
                       "\"%.100s\" has %zu%s",
                       field->name, field->components, field->component_names.count > 0 ? " with other names" : "");
    memcpy(moves, vector.members, 3 * sizeof *moves);
    if (!pr_is_radial(&vector) || pr_is_flat_along(nodes, 2))
        return PR_OK;
    moves[1] = vector.members[2];
    moves[2] = vector.members[1];
    if (pr_is_flat_along(nodes, 1))
        return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT, "\"%.100s\" has the components r and z, so it can only warp a plane model",
                   field->name);
}

bool pr_is_flat_along(const pr_node_array *nodes, int axis)
{
    for (size_t i = 1; i < nodes->count; i++)
        if (pr_component(nodes->items[i], axis) != pr_component(nodes->items[0], axis))
            return false;
    return true;
}
