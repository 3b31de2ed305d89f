#include "renderer/annotate/ticks.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/vec3.h"

/* Writes `digits` significant digits, less trailing zeros, with an exponent if `scientific`. */
static void write_label(double value, int digits, bool scientific, char label[PR_LABEL_SIZE])
{
    char text[PR_LABEL_SIZE];
    snprintf(text, sizeof text, "%.*e", digits - 1, value);
    const int exponent = (int)strtol(strchr(text, 'e') + 1, NULL, 10);
    if (scientific && value != 0)
        *strchr(text, 'e') = '\0';
    else
        snprintf(text, sizeof text, "%.*f", digits - 1 > exponent ? digits - 1 - exponent : 0, value + 0.0);
    char *point = text + strspn(text, "-0123456789"), *end = text + strlen(text);
    if (*point) {
        *point = '.'; /* whatever the locale */
        while (end[-1] == '0')
            *--end = '\0';
        if (end == point + 1)
            *point = '\0';
    }
    if (scientific && value != 0)
        snprintf(label, PR_LABEL_SIZE, "%.24se%d", text, exponent % 1000);
    else
        snprintf(label, PR_LABEL_SIZE, "%s", text);
}

/* The least of 1, 2 and 5 times a power of ten that is at least `step`. */
static double round_step(double step)
{
    const double decade = pow(10, floor(log10(step))), lead = step / decade * (1 - 1e-9);
    if (lead <= 2)
        return lead <= 1 ? decade : 2 * decade;
    return lead <= 5 ? 5 * decade : 10 * decade;
}

size_t pr_choose_ticks(double low, double high, size_t most, pr_tick *ticks)
{
    if (isnan(low)) {
        ticks[0] = (pr_tick){NAN, "no value"};
        return 1;
    }
    const double span = pr_min(high - low, DBL_MAX), largest = pr_max(fabs(low), fabs(high));
    size_t count = 0;
    ticks[count++].value = low;
    if (span > 0) {
        const double least_gap = span / (double)(most - 1), step = round_step(least_gap);
        for (size_t i = 0; i <= most && count + 1 < most; i++) {
            const double value = (ceil(low / step) + (double)i) * step;
            if (value - low >= 0.6 * least_gap && high - value >= 0.6 * least_gap)
                ticks[count++].value = value;
        }
        ticks[count++].value = high;
    }
    /* Enough digits to resolve a hundredth of the range. */
    const int digits = span > 0 ? (int)pr_clamp(3 + floor(log10(largest)) - floor(log10(span)), 3, 15) : 6;
    /* An exponent is of no use where every digit before the point has to be written anyway. */
    const bool extreme = largest >= pow(10, pr_max(digits, 5)) || largest < 1e-2;
    for (size_t i = 0; i < count; i++)
        write_label(ticks[i].value, digits, extreme || fabs(ticks[i].value) < 1e-4, ticks[i].label);
    return count;
}
