/* The helper programs, in which the heavy libraries run. */
#include "scene/formats/store/request.h"
#include "scene/helper/helper.h"
#include "tests/formats/meshes.h"

#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

extern const pr_helper_program pr_hdf5_program, pr_netcdf_program;

typedef struct {
    pr_byte_reader file;
    pr_helper helper;
    pr_helper_terms terms;
    pr_error error;
    const char *array;
} session;

/* 0 if there is none, or more than one. */
static pid_t only_child(void)
{
    char list[64] = "", *end;
    FILE *stream = fopen("/proc/thread-self/children", "r");
    const size_t length = stream ? fread(list, 1, sizeof list - 1, stream) : 0;
    if (stream)
        fclose(stream);
    const long child = strtol(list, &end, 10);
    return end + 1 == list + length ? (pid_t)child : 0;
}

static void signal_helper(int number)
{
    assert_true(only_child() > 0);
    kill(only_child(), number);
}

/* Asks for an array, and gives its size in bytes. */
static pr_status ask(session *s, size_t *size)
{
    pr_store_request request = {.action = PR_STORE_READ, .allowance = {1 << 20}};
    pr_answer answer = {0};
    memcpy(request.path.text, s->array, strlen(s->array) + 1);
    const pr_status status = pr_helper_ask(&s->helper, &s->terms, &request, sizeof request, &answer);
    *size = answer.count;
    free(answer.items);
    return status;
}

static size_t assert_answers(session *s)
{
    size_t size = 0;
    assert_ok(ask(s, &size), &s->error);
    assert_true(size > 0);
    return size;
}

/* The file has no name by the time that the helper gets it. */
static void start(session *s, const pr_helper_program *program)
{
    pr_bytes bytes =
        file_bytes(program == &pr_hdf5_program ? RESULTS "exodus/hex20-netcdf4.e" : RESULTS "exodus/hex27.e");
    const char *path = scratch_file("copy", bytes.data, bytes.size);
    free(bytes.data);
    *s = (session){.terms = {.memory = 1 << 20, .error = &s->error}, .array = "coordx"};
    assert_ok(pr_byte_reader_open(path, &s->file, &s->error), &s->error);
    assert_int_equal(unlink(path), 0);
    pr_helper_open(&s->helper, program, &s->file);
    assert_answers(s);
}

static void finish(session *s)
{
    pr_helper_close(&s->helper);
    pr_byte_reader_close(&s->file);
    assert_int_equal(waitpid(-1, NULL, WNOHANG), -1); /* no child is left */
}

static void assert_fails(session *s, pr_status status, const char *saying)
{
    assert_int_equal(ask(s, &(size_t){0}), status);
    assert_holds(s->error.message, saying);
}

TEST(a_crash_is_reported_and_the_next_request_starts_afresh)
{
    session s;
    start(&s, &pr_netcdf_program);
    signal_helper(SIGKILL);
    assert_fails(&s, PR_BAD_INPUT, "the helper program patchray-netcdf crashed (signal 9)");
    assert_answers(&s);
    finish(&s);
}

static bool refuse_to_go_on(void *context)
{
    (void)context;
    return false;
}

TEST(a_stall_is_reported_or_can_be_broken_off)
{
    session s;
    start(&s, &pr_hdf5_program);
    signal_helper(SIGSTOP);
    assert_fails(&s, PR_BAD_INPUT, "patchray-hdf5 stalled, and was ended after 10 s");
    assert_answers(&s);
    signal_helper(SIGSTOP);
    s.terms.may_go_on = refuse_to_go_on;
    assert_fails(&s, PR_STOPPED, "stopped");
    finish(&s);
}

TEST(an_idle_helper_ends_and_is_started_again)
{
    session s;
    siginfo_t end;
    start(&s, &pr_hdf5_program);
    const size_t size = assert_answers(&s);
    assert_int_equal(waitid(P_PID, (id_t)only_child(), &end, WEXITED | WNOWAIT), 0);
    assert_int_equal(assert_answers(&s), size);
    finish(&s);
}

TEST(a_forked_caller_gets_a_helper_of_its_own)
{
    session s;
    start(&s, &pr_hdf5_program);
    const int helper = only_child();
    const size_t size = assert_answers(&s);
    const pid_t copy = fork();
    if (copy == 0) {
        size_t seen = 0;
        const bool works = ask(&s, &seen) == PR_OK && seen == size && only_child() != helper;
        pr_helper_close(&s.helper);
        _exit(works ? 0 : 1);
    }
    int status = -1;
    waitpid(copy, &status, 0);
    assert_int_equal(status, 0);
    assert_answers(&s);
    assert_int_equal(only_child(), helper);
    finish(&s);
}

TEST(open_files_share_one_helper)
{
    session s, others[3];
    start(&s, &pr_hdf5_program);
    const size_t size = assert_answers(&s);
    for (size_t i = 0; i < PR_COUNT_OF(others); i++) {
        others[i] =
            (session){.terms = {.memory = 1 << 20, .error = &others[i].error}, .array = "/VTKHDF/NumberOfPoints"};
        assert_int_equal(pr_byte_reader_open(RESULTS "vtkhdf/two-parts.vtkhdf", &others[i].file, NULL), PR_OK);
        pr_helper_open(&others[i].helper, &pr_hdf5_program, &others[i].file);
        assert_int_equal(assert_answers(&others[i]), 2 * sizeof(double));
        assert_int_equal(assert_answers(&s), size);
    }
    assert_true(only_child() > 0);
    for (size_t i = 0; i < PR_COUNT_OF(others); i++) {
        pr_helper_close(&others[i].helper);
        pr_byte_reader_close(&others[i].file);
    }
    finish(&s);
}

TEST(a_build_without_the_library_says_so)
{
    session s;
    start(&s, &pr_hdf5_program);
    pr_helper_open(&s.helper, &(pr_helper_program){.name = "patchray-none", .library = "libnone"}, &s.file);
    assert_fails(&s, PR_UNSUPPORTED, "the file needs libnone, and patchray was built without it");
    finish(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crash_is_reported_and_the_next_request_starts_afresh),
        cmocka_unit_test(a_stall_is_reported_or_can_be_broken_off),
        cmocka_unit_test(an_idle_helper_ends_and_is_started_again),
        cmocka_unit_test(a_forked_caller_gets_a_helper_of_its_own),
        cmocka_unit_test(open_files_share_one_helper),
        cmocka_unit_test(a_build_without_the_library_says_so),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
