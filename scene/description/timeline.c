#include "scene/description/timeline.h"

#include "scene/dataset/builder/steps.h"

typedef enum { BY_TIME, BY_NUMBER, BY_POSITION } pairing;

typedef struct {
    double key; /* by which it pairs */
    double time;
    size_t mesh;
} file_step;

typedef PR_ARRAY(file_step) file_steps;

static double key_of(const pr_dataset *dataset, size_t step, pairing rule)
{
    if (rule == BY_TIME)
        return dataset->times.items[step];
    return rule == BY_NUMBER && step < dataset->step_numbers.count ? (double)dataset->step_numbers.items[step]
                                                                   : (double)step;
}

/* The first rule by which every file's steps rise. */
static pairing choose_pairing(const pr_scene *scene)
{
    bool rises[BY_POSITION] = {true, true};
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        for (size_t step = 1; step < dataset->times.count; step++)
            for (pairing rule = BY_TIME; rule < BY_POSITION; rule++)
                rises[rule] &= key_of(dataset, step - 1, rule) < key_of(dataset, step, rule);
    }
    return rises[BY_TIME] ? BY_TIME : (rises[BY_NUMBER] ? BY_NUMBER : BY_POSITION);
}

static int by_key(const void *left, const void *right)
{
    const file_step *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : (a->mesh > b->mesh) - (a->mesh < b->mesh);
}

/* A file of one step holds at all times, and adds none. */
static bool list_steps(const pr_scene *scene, pairing rule, file_steps *all)
{
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        for (size_t step = 0; step < dataset->times.count && dataset->times.count > 1; step++)
            if (!PR_PUSH(all, (file_step){key_of(dataset, step, rule), dataset->times.items[step], i}))
                return false;
    }
    for (size_t i = 0; i < scene->meshes.count && all->count == 0; i++) /* unless no file has more */
        if (scene->meshes.items[i]->dataset.times.count == 1 &&
            !PR_PUSH(all, (file_step){0, scene->meshes.items[i]->dataset.times.items[0], i}))
            return false;
    if (all->count > 0)
        qsort(all->items, all->count, sizeof *all->items, by_key);
    return true;
}

/* What one file has up to the scene's step. */
typedef struct {
    size_t count;      /* of its steps */
    size_t latest;     /* the scene's step that the last of them is, counting from 1 */
    size_t seen_until; /* the same, of all that have been looked at */
} file_progress;

/* Times that differ only by rounding are one step, unless one file has both. */
static void count_steps(pr_scene *scene, const file_steps *all, pairing rule, file_progress *files)
{
    size_t count = 0;
    for (size_t i = 0, first = 0; i < all->count; i++) {
        const file_step *step = &all->items[i];
        file_progress *file = &files[step->mesh];
        const double key = all->items[first].key;
        if (file->seen_until == count || !(rule == BY_TIME ? pr_same_time(key, step->key) : key == step->key)) {
            first = i;
            scene->times[count++] = step->time;
        }
        file->seen_until = count;
        if (count - 1 > scene->settings.step)
            continue;
        *file = (file_progress){file->count + 1, count, count};
        scene->time = all->items[first].time;
    }
    scene->step_count = count > 0 ? count : 1;
}

static pr_status mark_fields(const pr_scene *scene, pr_dataset *dataset, bool spoil, pr_error *error)
{
    for (size_t i = 0; i < dataset->fields.count; i++) {
        pr_field *field = &dataset->fields.items[i];
        if (spoil && field->step_count > 1)
            PR_TRY(pr_field_spoil(field, error, "it has no step %u, at time %g; in %s its times are from %g to %g",
                                  scene->settings.step, scene->time, dataset->name, dataset->times.items[0],
                                  dataset->times.items[dataset->times.count - 1]));
        field->time = field->has_time ? field->time : dataset->times.items[dataset->step];
        field->out_of_step |= field->has_time || field->step_count > 1;
    }
    return PR_OK;
}

/* Gives the step to read. */
static pr_status place_file(const pr_scene *scene, pr_dataset *dataset, file_progress file, unsigned *step,
                            pr_error *error)
{
    const bool asked_for = scene->settings.step != PR_LAST_STEP;
    const size_t shown = asked_for ? scene->settings.step + 1 : scene->step_count;
    *step = PR_LAST_STEP;
    if (dataset->times.count == 1 && !pr_same_time(dataset->times.items[0], scene->time))
        return mark_fields(scene, dataset, false, error);
    if (dataset->times.count <= 1)
        return PR_OK;
    *step = asked_for ? (unsigned)(file.count - (file.count > 0)) : PR_LAST_STEP;
    if (file.latest == shown)
        return PR_OK;
    return mark_fields(scene, dataset, asked_for && (file.count == 0 || file.seen_until < shown), error);
}

static pr_status place_files(pr_scene *scene, const file_progress *files, unsigned *steps, bool *misread,
                             pr_error *error)
{
    if (scene->step_count == 1) /* then the step only matters once a field is used */
        return PR_OK;
    if (scene->settings.step != PR_LAST_STEP && scene->settings.step >= scene->step_count)
        return PR_FAIL(error, PR_BAD_INPUT, "there is no step %u; the last, counting from 0, is %zu",
                       scene->settings.step, scene->step_count - 1);
    for (size_t i = 0; i < scene->meshes.count; i++) {
        pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        PR_TRY(place_file(scene, dataset, files[i], &steps[i], error));
        *misread |= steps[i] != PR_LAST_STEP && steps[i] != dataset->step;
    }
    return PR_OK;
}

pr_status pr_scene_pair_steps(pr_scene *scene, unsigned **steps_to_read, pr_error *error)
{
    const pairing rule = choose_pairing(scene);
    file_steps all = {0};
    file_progress *files = pr_allocate_zeroed(scene->meshes.count, sizeof *files);
    unsigned *steps = pr_allocate(scene->meshes.count, sizeof *steps);
    bool misread = false;
    pr_status status = files && steps && list_steps(scene, rule, &all) ? PR_OK : PR_FAIL_MEMORY(error);
    free(scene->times);
    scene->times = all.count > 0 ? pr_allocate(all.count, sizeof *scene->times) : NULL;
    if (all.count > 0 && !scene->times)
        status = PR_FAIL_MEMORY(error);
    if (status == PR_OK) {
        count_steps(scene, &all, rule, files);
        status = place_files(scene, files, steps, &misread, error);
    }
    free(all.items);
    free(files);
    if (steps_to_read)
        *steps_to_read = status == PR_OK && misread ? steps : NULL;
    if (!steps_to_read || !*steps_to_read)
        free(steps);
    return status;
}

pr_status pr_scene_warn_of_time(pr_scene *scene, const char *name, pr_error *error)
{
    const pr_dataset *first = NULL;
    size_t count = 0;
    for (size_t i = scene->meshes.count; i-- > 0;) {
        const pr_field *field = pr_dataset_field(&scene->meshes.items[i]->dataset, name);
        if (field && field->out_of_step && !field->fault) {
            first = &scene->meshes.items[i]->dataset;
            count++;
        }
    }
    if (!first)
        return PR_OK;
    return pr_scene_warn(
        scene, error, "\"%.100s\" in %s%s has no values at this step, of time %g; those of time %g are used", name,
        first->name, count > 1 ? ", among others," : "", scene->time, pr_dataset_field(first, name)->time);
}
