#include "tests/preview/fixtures.h"

#include <time.h>

#include "lib/base/error.h"

pr_scene_source source_of(const char *path)
{
    return (pr_scene_source){.path = path, .commit.size = sizeof(pr_commit_options)};
}

pr_loaded_scene *subject_of(const char *path)
{
    const pr_scene_source source = source_of(path);
    pr_loaded_scene *loaded;
    pr_error error;
    assert_ok(pr_loaded_scene_load(&source, &(pr_model_choices){0}, (pr_file_listener){0}, &loaded, &error), &error);
    return loaded;
}

static void wake(void *bell)
{
    sem_post(bell);
}

pr_wakeup wakeup_of(sem_t *bell)
{
    sem_init(bell, 0, 0);
    return (pr_wakeup){wake, bell};
}

void await(sem_t *bell)
{
    assert_int_equal(sem_timedwait(bell, &(struct timespec){.tv_sec = time(NULL) + 120}), 0);
}
