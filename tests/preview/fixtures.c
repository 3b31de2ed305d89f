#include "tests/preview/fixtures.h"

#include <time.h>

#include "lib/base/error.h"

pr_view *subject_of(const char *path)
{
    pr_state *state;
    pr_view *view;
    pr_error error;
    assert_ok(pr_state_load(&(pr_source_input){.name = path}, NULL, &state, &error), &error);
    assert_ok(pr_view_create(state, &state->scene.settings, NULL, &view, &error), &error);
    assert_ok(pr_view_prepare(view, &error), &error);
    pr_state_release(state);
    return view;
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
