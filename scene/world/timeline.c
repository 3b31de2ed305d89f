#include "scene/world/timeline.h"

#include "scene/dataset/builder/steps.h"

typedef enum { BY_TIME, BY_NUMBER, BY_POSITION } pairing;

typedef struct {
    double key; /* by which it pairs */
    double time;
    size_t mesh, index;
} listed_step;

typedef PR_ARRAY(listed_step) step_list;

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
    const listed_step *a = left, *b = right;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : (a->mesh > b->mesh) - (a->mesh < b->mesh);
}

/* A file of one step holds at all times, and adds none. */
static bool list_steps(const pr_scene *scene, pairing rule, step_list *all)
{
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        for (size_t step = 0; step < dataset->times.count && dataset->times.count > 1; step++)
            if (!PR_PUSH(all, (listed_step){key_of(dataset, step, rule), dataset->times.items[step], i, step}))
                return false;
    }
    for (size_t i = 0; i < scene->meshes.count && all->count == 0; i++) /* unless no file has more */
        if (scene->meshes.items[i]->dataset.times.count == 1 &&
            !PR_PUSH(all, (listed_step){0, scene->meshes.items[i]->dataset.times.items[0], i, 0}))
            return false;
    if (all->count > 0)
        qsort(all->items, all->count, sizeof *all->items, by_key);
    return true;
}

/* Times that differ only by rounding are one step, unless one file has both. */
static bool merge_steps(const step_list *all, pairing rule, pr_timeline *timeline)
{
    double key = 0;
    for (const listed_step *step = all->items; step < all->items + all->count; step++) {
        size_t *paired = &timeline->steps[timeline->starts[step->mesh] + step->index];
        const size_t count = timeline->times.count;
        if (count == 0 || (step->index > 0 && paired[-1] == count - 1) ||
            !(rule == BY_TIME ? pr_same_time(key, step->key) : key == step->key)) {
            key = step->key;
            if (!PR_PUSH(&timeline->times, step->time))
                return false;
        }
        *paired = timeline->times.count - 1;
    }
    return true;
}

pr_status pr_timeline_create(pr_scene *scene, pr_timeline *timeline, pr_error *error)
{
    size_t total = 0;
    timeline->starts = pr_allocate(scene->meshes.count, sizeof *timeline->starts);
    for (size_t i = 0; timeline->starts && i < scene->meshes.count; i++) {
        timeline->starts[i] = total;
        total += scene->meshes.items[i]->dataset.times.count;
    }
    timeline->steps = pr_allocate_zeroed(total, sizeof *timeline->steps);
    const pairing rule = choose_pairing(scene);
    step_list all = {0};
    const bool done = timeline->starts && timeline->steps && list_steps(scene, rule, &all) &&
                      (all.count == 0 || merge_steps(&all, rule, timeline));
    free(all.items);
    scene->times = timeline->times.items;
    scene->step_count = timeline->times.count > 0 ? timeline->times.count : 1;
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_timeline_free(pr_timeline *timeline)
{
    free(timeline->times.items);
    free(timeline->starts);
    free(timeline->steps);
}

double pr_timeline_time(const pr_timeline *timeline, unsigned step)
{
    const size_t count = timeline->times.count;
    return count == 0 ? 0 : timeline->times.items[step < count ? step : count - 1];
}

pr_file_step pr_timeline_file_step(const pr_timeline *timeline, const pr_scene *scene, size_t mesh, unsigned step)
{
    const pr_dataset *dataset = &scene->meshes.items[mesh]->dataset;
    const size_t count = dataset->times.count, *steps = &timeline->steps[timeline->starts[mesh]];
    if (count <= 1)
        return (pr_file_step){.step = PR_LAST_STEP,
                              .is_at_other_time =
                                  count == 1 && scene->step_count > 1 &&
                                  !pr_same_time(dataset->times.items[0], pr_timeline_time(timeline, step))};
    if (step == PR_LAST_STEP)
        return (pr_file_step){.step = PR_LAST_STEP, .is_at_other_time = steps[count - 1] != scene->step_count - 1};
    unsigned latest = 0;
    while (latest + 1 < count && steps[latest + 1] <= step)
        latest++;
    return (pr_file_step){latest, steps[latest] != step, step < steps[0] || step > steps[count - 1]};
}
