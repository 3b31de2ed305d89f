#include "scene/description/step_name.h"

#include <stdio.h>

/* The first dataset whose step is a mode, or NULL. */
static const pr_dataset *find_mode(const pr_scene *scene)
{
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        if (dataset->step_kind != PR_STEP_TIME && dataset->step < dataset->times.count)
            return dataset;
    }
    return NULL;
}

bool pr_is_at_mode(const pr_scene *scene)
{
    return find_mode(scene) != NULL;
}

void pr_name_step(const pr_scene *scene, pr_number_writer *write, char name[PR_STEP_NAME_SIZE])
{
    const pr_dataset *modal = find_mode(scene);
    const double value = modal ? modal->times.items[modal->step] : scene->time;
    char number[64], mode[16] = "";
    if (write)
        write(value, 6, number);
    else
        snprintf(number, sizeof number, "%g", value);
    if (modal && modal->mode > 0)
        snprintf(mode, sizeof mode, " %d", modal->mode);
    name[0] = '\0';
    if (modal && modal->step_kind == PR_STEP_BUCKLING)
        snprintf(name, PR_STEP_NAME_SIZE, "buckling mode%s, factor %s", mode, number);
    else if (modal)
        snprintf(name, PR_STEP_NAME_SIZE, "mode%s, %s Hz", mode, number);
    else if (scene->step_count > 1)
        snprintf(name, PR_STEP_NAME_SIZE, "t = %s", number);
}

pr_status pr_warn_of_last_mode(const pr_scene *scene, pr_strings *warnings, pr_error *error)
{
    if (scene->settings.step != PR_LAST_STEP || scene->step_count == 1 || !find_mode(scene))
        return PR_OK;
    char name[PR_STEP_NAME_SIZE];
    pr_name_step(scene, NULL, name);
    return pr_scene_warn(scene, warnings, error,
                         "this is the last of its %zu steps: %s; --step chooses another, from 0", scene->step_count,
                         name);
}
