/* The ways that programs save files, with no window. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/apps/preview/reload/reloader.h"
#include "renderer/apps/preview/reload/watch.h"
#include "tests/preview/fixtures.h"
#include "tests/support/scratch.h"

/* The width tells one save from another. */
static void write_scene(const char *path, unsigned width)
{
    char text[100];
    snprintf(text, sizeof text, "{\"image\": {\"width\": %u}, \"objects\": []}", width);
    write_text(path, text);
}

typedef struct {
    sem_t bell;
    pr_preview_call call;
    pr_reloader *reloader;
} watcher;

static void start(watcher *on, const char *path)
{
    pr_view *view;
    pr_error error;
    on->call = (pr_preview_call){.path = path};
    assert_ok(pr_reloader_create(&on->call, wakeup_of(&on->bell), &on->reloader, &view, &error), &error);
    pr_view_release(view);
}

static void await_width(watcher *on, unsigned width)
{
    for (bool found = false; !found;) {
        await(&on->bell);
        pr_view *view = pr_reloader_collect(on->reloader).view;
        found = view && view->scene->settings.image.width == width;
        pr_view_release(view);
    }
}

static void await_failure(watcher *on, const char *saying)
{
    for (bool found = false; !found;) {
        await(&on->bell);
        const pr_reload reload = pr_reloader_collect(on->reloader);
        found = strstr(reload.failure.message, saying) != NULL;
        pr_view_release(reload.view);
    }
}

TEST(saves_in_place_by_rename_and_after_a_removal)
{
    watcher on;
    write_scene("a.json", 1);
    start(&on, "a.json");
    write_scene("a.json", 20);
    await_width(&on, 20);
    write_scene("a.json", 30);
    await_width(&on, 30);
    for (unsigned width = 40; width < 42; width++) {
        write_scene("a.new", width);
        assert_int_equal(rename("a.new", "a.json"), 0);
        await_width(&on, width);
    }
    assert_int_equal(rename("a.json", "a.json~"), 0);
    await_failure(&on, "a.json: can't open");
    write_scene("a.json", 50);
    await_width(&on, 50);
    pr_reloader_destroy(on.reloader);
}

TEST(a_link_at_either_end_and_a_folder_that_is_made_again)
{
    watcher on;
    assert_int_equal(mkdir("runs", 0777), 0);
    write_scene("runs/1.json", 1);
    write_scene("runs/2.json", 2);
    assert_int_equal(symlink("runs/1.json", "latest.json"), 0);
    start(&on, "latest.json");
    write_scene("runs/1.json", 11);
    await_width(&on, 11);
    assert_int_equal(unlink("latest.json") || symlink("runs/2.json", "latest.json"), 0);
    await_width(&on, 2);
    assert_int_equal(rename("runs", "old"), 0);
    await_failure(&on, "can't open");
    assert_int_equal(mkdir("runs", 0777), 0);
    pr_reloader_ask(on.reloader);
    await_failure(&on, "can't open");
    write_scene("runs/2.json", 3);
    await_width(&on, 3);
    pr_reloader_destroy(on.reloader);
}

TEST(a_file_that_a_deck_includes)
{
    watcher on;
    write_scene("b.json", 1);
    start(&on, "b.json");
    write_text("deck.inp", "*INCLUDE, INPUT=nodes.inp\n*ELEMENT, TYPE=S3\n1, 1, 2, 3\n");
    write_text("b.json", "{\"image\": {\"width\": 7}, \"objects\": [{\"file\": \"deck.inp\"}]}");
    await_failure(&on, "nodes.inp");
    write_text("nodes.inp", "*NODE\n1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 1, 0\n");
    await_width(&on, 7);
    pr_reloader_destroy(on.reloader);
}

TEST(without_a_notifier_files_are_polled)
{
    pr_watch watch = {.events = -1};
    pr_event silent;
    assert_true(pr_event_open(&silent));
    pr_tell_file(pr_watch_restart(&watch), "c.json");
    write_scene("c.json", 1);
    assert_true(pr_watch_wait(&watch, silent));
    pr_event_close(silent);
    pr_watch_free(&watch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(saves_in_place_by_rename_and_after_a_removal),
        cmocka_unit_test(a_link_at_either_end_and_a_folder_that_is_made_again),
        cmocka_unit_test(a_file_that_a_deck_includes),
        cmocka_unit_test(without_a_notifier_files_are_polled),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
