/* How a file has rounded its coordinates, as the numbers themselves show. */
#include "scene/dataset/builder/builder.h"

#include "lib/base/box.h"

#include <float.h>

/* Coordinates of fewer digits, or of fewer bits, than the least are round numbers, and are taken as exact. */
enum { LEAST_DIGITS = 6, MOST_DIGITS = 12, LEAST_BITS = 20, NODES_SAMPLED = 1000 };

static bool has_digits(double x, int digits)
{
    const double scaled = fabs(x) * pow(10, digits - 1 - floor(log10(fabs(x))));
    return x == 0 || !isfinite(scaled) || fabs(scaled - round(scaled)) <= 1e-15 * scaled;
}

static bool has_bits(double x, int bits)
{
    int exponent;
    const double scaled = ldexp(frexp(x, &exponent), bits);
    return scaled == round(scaled);
}

double pr_infer_precision(const pr_node_array *nodes)
{
    int digits = 1, bits = 1;
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < nodes->count; i += 1 + nodes->count / NODES_SAMPLED) {
        box = pr_box_include(box, nodes->items[i]);
        for (int axis = 0; axis < 3; axis++) {
            const double x = pr_component(nodes->items[i], axis);
            while (digits <= MOST_DIGITS && !has_digits(x, digits))
                digits++;
            while (bits <= FLT_MANT_DIG && !has_bits(x, bits))
                bits++;
        }
    }
    const double of_text = digits >= LEAST_DIGITS && digits <= MOST_DIGITS ? pr_digits_precision(digits) : 0;
    const double precision = bits <= FLT_MANT_DIG ? PR_FLOAT_PRECISION : of_text;
    /* Far from the origin, round numbers have many digits too. */
    const double error = precision * pr_max(pr_max_norm(box.min), pr_max_norm(box.max));
    return bits >= LEAST_BITS && error <= 1e-4 * pr_box_diagonal(box) ? precision : 0;
}
