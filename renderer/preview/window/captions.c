#include "renderer/preview/window/captions.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/error.h"
#include "scene/io/path.h"

PR_PRINTF(2) static void append(char text[PR_CAPTION_SIZE], const char *format, ...)
{
    const size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + length, PR_CAPTION_SIZE - length, format, arguments);
    va_end(arguments);
}

/* A long name is cut between characters. */
static void append_name(char text[PR_CAPTION_SIZE], const char *name)
{
    enum { LONGEST = 200 };
    size_t length = strnlen(name, LONGEST);
    while (length > 0 && (name[length] & 0xc0) == 0x80)
        length--;
    for (size_t i = 0; i < length; i++)
        append(text, "%c", (unsigned char)name[i] < ' ' || name[i] == 0x7f ? '?' : name[i]);
}

/* Enough to tell the position from that of the next pixel, however far the view is zoomed in. */
static int position_digits(const pr_lens *lens, const pr_pick *pick)
{
    const double pixel = pr_pixel_width(lens, pick->depth);
    return (int)pr_clamp(ceil(log10(pr_max_norm(pick->position) / pixel)) + 2, 6, 17);
}

void pr_caption_pick(const pr_renderer *renderer, const pr_pick *pick, char text[PR_CAPTION_SIZE])
{
    const pr_scene *scene = renderer->prepared->scene;
    const pr_hit *hit = &pick->hit;
    const pr_strings *files = &pr_scene_mesh(scene, hit->object)->dataset.files;
    const char *name = scene->objects.items[hit->object].name;
    snprintf(text, PR_CAPTION_SIZE, "object\t%" PRIu32, hit->object);
    if (name || files->count > 0) {
        append(text, " (");
        append_name(text, name ? name : pr_path_name(files->items[0]));
        append(text, ")");
    }
    const int digits = position_digits(&renderer->lens, pick);
    append(text, "\nelement\t%" PRId64 "\npatch\t%" PRIu32 "\nu v\t%.*g %.*g\nposition\t%.*g %.*g %.*g", pick->element,
           hit->patch, digits, hit->u, digits, hit->v, digits, pick->position.x, digits, pick->position.y, digits,
           pick->position.z);
    if (pick->has_value) {
        append(text, "\n");
        append_name(text, renderer->field.scale.title);
        if (isnan(pick->value))
            append(text, "\tno value");
        else
            append(text, "\t%.*g", digits, pick->value);
    }
}

void pr_caption_title(const pr_renderer *renderer, unsigned samples, double rays_per_second, char text[PR_CAPTION_SIZE])
{
    const char *mode = PR_MODE_NAMES;
    for (pr_mode skipped = 0; skipped < renderer->settings.image.mode; skipped++)
        mode += strcspn(mode, "|") + 1;
    snprintf(text, PR_CAPTION_SIZE, "patchray - ");
    append_name(text, pr_path_name(renderer->prepared->scene->name));
    append(text, " - %.*s - %u/%u samples - %.1f Mrays/s - H for help", (int)strcspn(mode, "|"), mode, samples,
           renderer->settings.image.samples, 1e-6 * rays_per_second);
}
