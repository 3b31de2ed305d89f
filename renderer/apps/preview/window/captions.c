#include "renderer/apps/preview/window/captions.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/error.h"
#include "lib/base/utf8.h"
#include "renderer/apps/preview/control/setting_text.h"
#include "scene/description/step_name.h"
#include "scene/io/path.h"
#include "scene/skin/trims.h"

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
    char clean[LONGEST + 1];
    pr_utf8_clean(clean, (size_t)snprintf(clean, sizeof clean, "%.*s", PR_UTF8_START(name, LONGEST)));
    append(text, "%s", clean);
}

/* Enough to tell the position from that of the next pixel, however far the view is zoomed in. */
static int position_digits(const pr_lens *lens, const pr_pick *pick)
{
    const double pixel = pr_pixel_width(lens, pick->depth);
    return (int)pr_clamp(ceil(log10(pr_max_norm(pick->position) / pixel)) + 2, 6, 17);
}

void pr_caption_value(const pr_renderer *renderer, const pr_pick *pick, int digits, char text[PR_CAPTION_SIZE])
{
    const pr_value_scale *scale = &renderer->field.scale;
    append_name(text, scale->title);
    if (isnan(pick->value))
        append(text, "\tno value");
    else
        append(text, "\t%.*g", digits, scale->factor * pick->value);
}

/* A hit inside the model is on no patch of it, and in no element if the model is only a closed surface. */
static void append_location(const pr_pick *pick, int digits, char text[PR_CAPTION_SIZE])
{
    static const char *const places[] = {[PR_ON_PATCH] = "section", /* the cap of a scene's own cut */
                                         [PR_ON_SECTION] = "section",
                                         [PR_ON_LEVEL_SET] = "isosurface",
                                         [PR_ON_ARROW] = "arrow",
                                         [PR_ON_STREAMLINE] = "streamline"};
    const pr_intersection *hit = &pick->hit;
    if (!pick->location.is_inside || pick->location.in_cell.cell != PR_NO_INDEX)
        append(text, "\nelement\t%" PRId64, pick->element);
    if (pick->location.is_inside)
        append(text, "\non\t%s", places[hit->kind]);
    else
        append(text, "\npatch\t%" PRIu32 "\nu v\t%.*g %.*g", hit->patch, digits, hit->u, digits, hit->v);
}

/* A trimmed face has its number and its parameters from its file, and the names of its groups. */
static void append_face(const pr_mesh *mesh, const pr_intersection *hit, int digits, char text[PR_CAPTION_SIZE])
{
    const pr_patch_origin *source = &mesh->origins[hit->patch];
    const pr_chart chart = pr_mesh_chart(mesh, hit->patch);
    const pr_uv at = pr_chart_parameters(&chart, (pr_uv){hit->u, hit->v});
    append(text, "\nface\t%" PRIu32, source->face_number);
    const pr_groups *groups = &mesh->dataset.groups;
    for (uint32_t list = source->groups; list != 0; list = groups->links.items[list].next) {
        append(text, list == source->groups ? "\ngroups\t" : ", ");
        append_name(text, groups->names.items[groups->links.items[list].group]);
    }
    append(text, "\nu v\t%.*g %.*g", digits, at.u, digits, at.v);
}

/* A cap in no cell is still of the object that is cut, if there is only one. */
static uint32_t object_of(const pr_scene *scene, const pr_hit_location *location)
{
    const size_t first_cap = scene->objects.count - scene->cuts.count;
    const pr_clip_plane *cut = location->object >= first_cap ? &scene->cuts.items[location->object - first_cap] : NULL;
    return cut && cut->end_object == cut->first_object + 1 ? cut->first_object : location->object;
}

void pr_caption_pick(const pr_renderer *renderer, const pr_pick *pick, char text[PR_CAPTION_SIZE])
{
    const pr_scene *scene = renderer->prepared->scene;
    const uint32_t object = object_of(scene, &pick->location);
    const pr_strings *files = &pr_scene_mesh(scene, object)->dataset.files;
    const char *name = scene->objects.items[object].name;
    snprintf(text, PR_CAPTION_SIZE, "object\t%" PRIu32, object);
    if (name || files->count > 0) {
        append(text, " (");
        append_name(text, name ? name : pr_path_name(files->items[0]));
        append(text, ")");
    }
    const int digits = position_digits(&renderer->lens, pick);
    const pr_mesh *mesh = pr_scene_mesh(scene, pick->hit.object);
    if (!pick->location.is_inside && pr_patch_is_trimmed(mesh, pick->hit.patch))
        append_face(mesh, &pick->hit, digits, text);
    else
        append_location(pick, digits, text);
    append(text, "\nposition\t%.*g %.*g %.*g", digits, pick->position.x, digits, pick->position.y, digits,
           pick->position.z);
    if (pick->has_value) {
        append(text, "\n");
        pr_caption_value(renderer, pick, digits, text);
    }
}

void pr_caption_title(const pr_renderer *renderer, unsigned samples, double rays_per_second, char text[PR_CAPTION_SIZE])
{
    const pr_scene *scene = renderer->prepared->scene;
    const pr_span mode = pr_choice_name(PR_MODE_NAMES, renderer->settings.image.mode);
    snprintf(text, PR_CAPTION_SIZE, "patchray - ");
    append_name(text, pr_path_name(scene->name));
    append(text, " - %.*s - %u/%u samples - %.1f Mrays/s", (int)mode.length, mode.text, samples,
           renderer->settings.image.samples, 1e-6 * rays_per_second);
    char step[PR_STEP_NAME_SIZE];
    pr_name_step(scene, NULL, step);
    if (step[0])
        append(text, " - step %.0f, %s", pr_min(scene->settings.step, (double)scene->step_count - 1), step);
    append(text, " - Tab for controls, H for help");
}
