#include "renderer/figure/annotate/ticks.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/vec3.h"
#include "renderer/figure/annotate/markup.h"

static int decade_of(double value)
{
    return (int)floor(log10(fabs(value)) + 1e-12);
}

/* value / 10^power, in two steps, since the whole power may be out of range. */
static double shift_point(double value, int power)
{
    const int half = power / 2;
    return value / pow(10, half) / pow(10, power - half);
}

/* With a true minus sign, none for zero, and a point whatever the locale. */
static void write_fixed(double value, int decimals, char text[PR_LABEL_SIZE])
{
    char digits[PR_LABEL_SIZE];
    snprintf(digits, sizeof digits, "%0*.0f", decimals + 1, round(fabs(value) * pow(10, decimals)));
    const bool negative = value < 0 && digits[strspn(digits, "0")];
    const int whole = (int)strlen(digits) - decimals;
    snprintf(text, PR_LABEL_SIZE, "%s%.*s%s%.24s", negative ? "−" : "", whole, digits, decimals > 0 ? "." : "",
             digits + whole);
}

static void append_power(const char *sign, int power, char text[PR_LABEL_SIZE])
{
    char markup[16];
    snprintf(markup, sizeof markup, "%s10^%d", sign, power % 1000);
    pr_text_from_markup(markup, text + strlen(text));
}

/* The fewest decimals that show `value` as well as `most` do. */
static int decimals_needed(double value, int most)
{
    double units = round(fabs(value) * pow(10, most));
    for (; most > 0 && fmod(units, 10) == 0; most--)
        units /= 10;
    return most;
}

void pr_write_number(double value, int digits, char text[PR_LABEL_SIZE])
{
    const int decade = value == 0 ? 0 : decade_of(value), power = decade < -3 || decade > 5 ? decade : 0;
    const double shown = shift_point(value, power);
    write_fixed(shown, decimals_needed(shown, (int)pr_max(digits - 1 - decade + power, 0)), text);
    if (power != 0)
        append_power("×", power, text);
}

/* All with the same decimals, which resolve a hundredth of `span`, and one power of a thousand. That is of no use where
 * every digit before the point has to be written anyway. */
static void label_fixed(double span, pr_ticks *ticks)
{
    const int decade = decade_of(pr_max(fabs(ticks->items[0].value), fabs(ticks->items[ticks->count - 1].value)));
    const int finest = (int)pr_max(decade_of(span) - 2, decade - 15);
    const int power = decade < -2 || (decade > 4 && finest > 0) ? 3 * (int)floor(decade / 3.0) : 0;
    int decimals = 0;
    for (size_t i = 0; i < ticks->count; i++)
        decimals = (int)pr_max(
            decimals_needed(shift_point(ticks->items[i].value, power), (int)pr_max(power - finest, 0)), decimals);
    for (size_t i = 0; i < ticks->count; i++)
        write_fixed(shift_point(ticks->items[i].value, power), decimals, ticks->items[i].label);
    if (power != 0)
        append_power("×", power, ticks->power);
}

/* Each with its own power of ten. */
static void label_scientific(pr_ticks *ticks)
{
    int powers[PR_MAX_TICKS] = {0}, decimals = 0;
    bool all_powers = true;
    for (size_t i = 0; i < ticks->count; i++) {
        powers[i] = decade_of(ticks->items[i].value * (1 + 5e-4)); /* 9.999 rounds to 10 */
        const double lead = shift_point(ticks->items[i].value, powers[i]);
        decimals = (int)pr_max(decimals_needed(lead, 2), decimals);
        all_powers = all_powers && fabs(lead - 1) < 5e-3;
    }
    for (size_t i = 0; i < ticks->count; i++) {
        if (!all_powers)
            write_fixed(shift_point(ticks->items[i].value, powers[i]), decimals, ticks->items[i].label);
        append_power(all_powers ? "" : "×", powers[i], ticks->items[i].label);
    }
}

/* Adds a tick between the ends, unless it would crowd the one before it, or the high end. */
static void offer(const pr_value_scale *scale, double value, pr_label_room room, pr_ticks *ticks)
{
    const double place = pr_value_scale_place(scale, value);
    if (ticks->count + 1 < room.most &&
        place - pr_value_scale_place(scale, ticks->items[ticks->count - 1].value) >= room.least_gap &&
        1 - place >= room.least_gap)
        ticks->items[ticks->count++].value = value;
}

static void offer_divisions(const pr_value_scale *scale, unsigned divisions, pr_label_room room, pr_ticks *ticks)
{
    for (unsigned i = 0; i < scale->levels.count; i++)
        offer(scale, scale->levels.items[i], room, ticks);
    if (scale->levels.count > 0)
        return;
    const unsigned stride = (divisions + (unsigned)room.most - 2) / ((unsigned)room.most - 1);
    for (unsigned i = stride; i < divisions; i += stride)
        offer(scale, pr_value_scale_value(scale, (double)i / divisions), room, ticks);
}

/* The least of 1, 2 and 5 times a power of ten that is at least `step`. */
static double round_step(double step)
{
    const double decade = pow(10, floor(log10(step))), lead = step / decade * (1 - 1e-9);
    if (lead <= 2)
        return lead <= 1 ? decade : 2 * decade;
    return lead <= 5 ? 5 * decade : 10 * decade;
}

static void offer_round_numbers(const pr_value_scale *scale, pr_label_room room, pr_ticks *ticks)
{
    if (scale->log && scale->high > 8 * scale->low) {
        double value = round_step(scale->low);
        for (int i = 0; i < PR_MAX_LABELS; i++) {
            offer(scale, value, room, ticks);
            value = round_step(1.5 * value);
        }
        return;
    }
    const double step = round_step(scale->high / (double)(room.most - 1) - scale->low / (double)(room.most - 1));
    for (size_t i = 0; i <= room.most; i++)
        offer(scale, (ceil(scale->low / step) + (double)i) * step, room, ticks);
}

/* Minor ticks are at each power that has no label or, if all have one and there is room, at its multiples. */
static void mark_decades(const pr_value_scale *scale, int first, int last, pr_label_room room, pr_ticks *ticks)
{
    const int stride = (last - first) / (int)room.most + 1, multiples = stride == 1 && last - first < 8 ? 9 : 1;
    for (int power = first - 1; power <= last; power++)
        for (int multiple = 1; multiple <= multiples; multiple++) {
            const double value = shift_point(multiple, -power), place = pr_value_scale_place(scale, value);
            const bool labelled = multiple == 1 && power % stride == 0;
            if (!(place > -1e-9 && place < 1 + 1e-9) || (!labelled && last - first >= PR_MAX_TICKS))
                continue;
            ticks->items[ticks->count].value = value;
            if (labelled)
                append_power("", power, ticks->items[ticks->count].label);
            ticks->count++;
        }
}

void pr_choose_ticks(const pr_value_scale *scale, unsigned divisions, pr_label_room room, pr_ticks *ticks)
{
    *ticks = (pr_ticks){.count = 1, .items[0].value = scale->low};
    if (!(scale->high > scale->low)) {
        if (isnan(scale->low))
            snprintf(ticks->items[0].label, PR_LABEL_SIZE, "no value");
        else
            pr_write_number(scale->low, 6, ticks->items[0].label);
        return;
    }
    const bool divided = scale->levels.count > 0 || (divisions > 1 && divisions <= 3 * PR_MAX_LABELS);
    const int first = scale->log ? (int)ceil(log10(scale->low) - 1e-12) : 0,
              last = scale->log ? decade_of(scale->high) : 0;
    if (!divided && last - first >= 2) {
        ticks->count = 0;
        mark_decades(scale, first, last, room, ticks);
        return;
    }
    if (divided)
        offer_divisions(scale, divisions, room, ticks);
    else
        offer_round_numbers(scale, room, ticks);
    ticks->items[ticks->count++].value = scale->high;
    const double span = pr_min(scale->high - scale->low, DBL_MAX);
    if (scale->log && last - first >= 2)
        label_scientific(ticks);
    else
        label_fixed(scale->log ? pr_min(span, 10 * scale->low) : span, ticks);
}
