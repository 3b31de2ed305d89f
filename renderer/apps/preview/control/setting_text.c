#include "renderer/apps/preview/control/setting_text.h"

#include <stdio.h>

#include "lib/base/vec3.h"
#include "scene/description/settings/types.h"
#include "scene/io/number.h"

pr_span pr_choice_name(const char *names, unsigned place)
{
    for (unsigned skipped = 0; skipped < place && strchr(names, '|'); skipped++)
        names = strchr(names, '|') + 1;
    return (pr_span){names, strcspn(names, "|")};
}

/* By way of text, which gives the double nearest to the short decimal. */
double pr_shorten(double value, double span)
{
    const double digits = floor(log10(fabs(value))) - floor(log10(span / 200));
    if (!(digits >= 0))
        return span > 0 ? 0 : value;
    char text[PR_NUMBER_SIZE];
    snprintf(text, sizeof text, "%.*e", (int)pr_min(digits, 16), value);
    pr_parse_double(text, &value);
    return value;
}

static void put_number(FILE *stream, const char *before, double number)
{
    char text[PR_NUMBER_SIZE];
    pr_format_double(number + 0.0, text); /* the sum turns -0 into 0 */
    fprintf(stream, "%s%s", before, text);
}

static void put_vector(FILE *stream, const char *before, pr_vec3 vector)
{
    put_number(stream, before, vector.x);
    put_number(stream, ",", vector.y);
    put_number(stream, ",", vector.z);
}

static void put_plane(FILE *stream, const pr_plane *plane)
{
    const pr_vec3 axis = pr_abs(plane->normal);
    const double place = pr_dot(axis, plane->point);
    const bool is_across_axis = axis.x + axis.y + axis.z == 1 && pr_equal(pr_scale(axis, place), plane->point);
    if (!plane->through_centre && !is_across_axis) {
        put_vector(stream, "", plane->point);
        put_vector(stream, ":", plane->normal);
        return;
    }
    fprintf(stream, "%s%c", pr_dot(axis, plane->normal) < 0 ? "-" : "", "xyz"[(axis.y == 1) + 2 * (axis.z == 1)]);
    if (!plane->through_centre)
        put_number(stream, "=", place);
}

static void put_planes(FILE *stream, const pr_plane_list *planes)
{
    for (unsigned i = 0; i < planes->count; i++) {
        fputs(i > 0 ? "\n" : "", stream);
        put_plane(stream, &planes->items[i]);
    }
}

static void put_seeds(FILE *stream, const pr_seed_list *seeds)
{
    for (const pr_point_row *row = seeds->items; row < seeds->items + seeds->count; row++) {
        put_vector(stream, row > seeds->items ? "\n" : "", row->from);
        if (row->count > 1) {
            put_vector(stream, ":", row->to);
            fprintf(stream, ":%u", row->count);
        }
    }
}

static void put_iso(FILE *stream, const pr_iso_settings *iso)
{
    if (iso->name)
        fprintf(stream, "%s%s%s", iso->name, iso->component[0] ? ":" : "", iso->component);
    for (unsigned i = 0; iso->name && i < iso->level_count; i++)
        put_number(stream, i == 0 ? "=" : ",", iso->levels[i]);
}

static void put_warp(FILE *stream, const pr_warp *warp)
{
    if (warp->name)
        fprintf(stream, "%s:%s", warp->name, warp->automatic ? "auto" : "");
    if (warp->name && !warp->automatic)
        put_number(stream, "", warp->scale);
}

static void put_threshold(FILE *stream, const pr_threshold *threshold)
{
    if (!threshold->name)
        return;
    fprintf(stream, "%s=", threshold->name);
    if (isfinite(threshold->low))
        put_number(stream, "", threshold->low);
    fputc(':', stream);
    if (isfinite(threshold->high))
        put_number(stream, "", threshold->high);
}

static void put_value(FILE *stream, const pr_setting *setting, const void *member)
{
    const pr_value_type *type = setting->type;
    if (type == &pr_switch_type || type == &pr_negation_type) {
        fputs(*(const bool *)member == (type == &pr_switch_type) ? "true" : "false", stream);
    } else if (type == &pr_whole_type) {
        fprintf(stream, "%u", *(const unsigned *)member);
    } else if (type == &pr_number_type || type == &pr_positive_type) {
        put_number(stream, "", *(const double *)member);
    } else if (type == &pr_vector_type || type == &pr_direction_type) {
        put_vector(stream, "", *(const pr_vec3 *)member);
    } else if (type == &pr_choice_type || type == &pr_ground_type) {
        const unsigned place = *(const unsigned *)member - (unsigned)setting->option.min;
        const pr_span name = pr_choice_name(setting->option.value, place);
        fwrite(name.text, 1, name.length, stream);
    } else if (type == &pr_component_type) {
        fputs(member, stream);
    } else if (type == &pr_text_type && *(const char *const *)member) {
        fputs(*(const char *const *)member, stream);
    } else if (type == &pr_planes_type) {
        put_planes(stream, member);
    } else if (type == &pr_seeds_type) {
        put_seeds(stream, member);
    } else if (type == &pr_iso_type) {
        put_iso(stream, member);
    } else if (type == &pr_threshold_type) {
        put_threshold(stream, member);
    } else if (type == &pr_warp_type) {
        put_warp(stream, member);
    } else if (type == &pr_sight_type) {
        const pr_camera *camera = member;
        put_vector(stream, "", camera->position);
        put_vector(stream, ":", camera->look_at);
        put_vector(stream, ":", camera->up);
    } else if (type == &pr_size_type) {
        const pr_image_settings *image = member;
        fprintf(stream, "%ux%u", image->width, image->height);
    } else if (type == &pr_color_type) {
        const pr_color *color = member; /* nine digits hold a float */
        fprintf(stream, "%.9g,%.9g,%.9g", (double)color->r, (double)color->g, (double)color->b);
    } else {
        pr_write_field_value(stream, type, member);
    }
}

char *pr_setting_text(const pr_setting *setting, const pr_settings *settings)
{
    char *text = NULL;
    size_t length;
    FILE *stream = open_memstream(&text, &length);
    if (!stream)
        return NULL;
    const char *values = (const char *)settings;
    if (setting->mark == 0 || *(const bool *)(values + setting->mark))
        put_value(stream, setting, values + setting->option.offset);
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}
