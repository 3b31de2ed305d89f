/* The reader's side of the CAD helper program: sound and faulty answers, and failed allocations. */
#include "lib/base/transform.h"
#include "scene/formats/cad/records.h"
#include "scene/world/summary.h"
#include "tests/formats/meshes.h"
#include "tests/support/allocations.h"
#include "tests/support/cad_answer.h"

/* A red triangle of area 1/2, cut from a unit square, and placed once in an assembly. */
typedef struct {
    pr_cad_record warning;
    char text[8];
    pr_cad_record body;
    char name[8];
    pr_cad_record face;
    struct {
        pr_cad_record record;
        pr_control controls[2];
    } curves[3];
    pr_cad_record patch;
    pr_control controls[4];
    pr_cad_record placement;
    char names[8];
} triangle_answer;

static triangle_answer answer;

static void begin_record(pr_cad_record *record, pr_cad_record_kind kind, size_t size)
{
    record->kind = kind, record->size = size;
}

/* Member by member, so that the padding stays zero. */
static void make_answer(void)
{
    static const pr_control corners[4] = {{{0, 0, 0}, 1}, {{0, 1, 0}, 1}, {{1, 0, 0}, 1}, {{1, 1, 0}, 1}};
    memset(&answer, 0, sizeof answer);
    begin_record(&answer.warning, PR_CAD_WARNING, sizeof answer.text);
    memcpy(answer.text, "beware!", 8);
    begin_record(&answer.body, PR_CAD_BODY, sizeof answer.name);
    memcpy(answer.name, "bracket", 8);
    begin_record(&answer.face, PR_CAD_FACE, 0);
    answer.face.face.color = 0xff0000;
    for (int i = 0; i < 3; i++) {
        pr_cad_record *record = &answer.curves[i].record;
        begin_record(record, PR_CAD_CURVE, sizeof answer.curves[i].controls);
        record->curve.margins[0] = record->curve.margins[1] = 1e-9;
        record->curve.is_edge = true, record->curve.ends_loop = i == 2;
        answer.curves[i].controls[0] = corners[i], answer.curves[i].controls[1] = corners[(i + 1) % 3];
    }
    begin_record(&answer.patch, PR_CAD_PATCH, sizeof corners);
    for (int k = 0; k < 2; k++)
        answer.patch.patch.degrees[k] = 1, answer.patch.patch.axes[k].rate = 1;
    memcpy(answer.controls, corners, sizeof corners);
    begin_record(&answer.placement, PR_CAD_PLACEMENT, sizeof answer.names);
    answer.placement.placement.transform = pr_transform_identity();
    memcpy(answer.names, "arm\0top", 8);
    cad_answer = (pr_span){(const char *)&answer, sizeof answer};
    write_text("a.brep", "unread");
}

static pr_status load(const void *path, pr_error *error)
{
    pr_state *state;
    const pr_summary *summary;
    PR_TRY(pr_state_load(&(pr_source_input){.name = path}, NULL, &state, error));
    const pr_status status = pr_state_summary(state, &summary, error);
    if (status == PR_OK) {
        assert_near(summary->measures.area, 0.5, 1e-12);
        assert_int_equal(summary->groups.names.count, 4);
    }
    pr_state_release(state);
    return status;
}

TEST(a_failed_allocation_gives_an_error_and_leaks_nothing)
{
    make_answer();
    write_text("a.json", "{\"objects\": [{\"file\": \"a.brep\", \"groups\": {\"top\": {\"hidden\": false}}}]}");
    assert_true(fail_each_allocation(load, "a.brep") > 20);
    assert_true(fail_each_allocation(load, "a.json") > 20);
}

static void assert_answer_refused(void)
{
    pr_error error;
    assert_int_equal(load("a.brep", &error), PR_BAD_INPUT);
    assert_holds(error.message, "a.brep: ");
    make_answer();
}

TEST(a_faulty_answer_is_refused)
{
    const struct {
        double *number, value;
    } faults[] = {{&answer.body.body.tolerance, NAN},
                  {&answer.body.body.tolerance, -1},
                  {&answer.patch.patch.axes[1].rate, 0},
                  {&answer.patch.patch.axes[0].middle, 1e200},
                  {&answer.curves[1].record.curve.margins[0], 0},
                  {&answer.curves[1].controls[0].weight, 1e-20},
                  {&answer.curves[1].controls[0].point.x, 1e200},
                  {&answer.curves[1].controls[0].point.z, 1},
                  {&answer.controls[2].point.y, INFINITY},
                  {&answer.placement.placement.transform.rows[0].x, NAN}};
    make_answer();
    for (size_t i = 0; i < PR_COUNT_OF(faults); i++) {
        *faults[i].number = faults[i].value;
        assert_answer_refused();
    }
    answer.curves[2].record.curve.ends_loop = false;
    assert_answer_refused();
    answer.face.kind = PR_CAD_BODY;
    assert_answer_refused();
    answer.placement.placement.body = 1;
    assert_answer_refused();
    answer.name[7] = '!';
    assert_answer_refused();
    for (size_t size = 0; size < sizeof answer; size += 4) {
        cad_answer.length = size;
        assert_answer_refused();
    }
}

/* If the records change, the seed is to be replaced by these bytes. */
TEST(the_fuzzers_seed_is_this_answer)
{
    make_answer();
    const pr_bytes seed = file_bytes(SOURCE_DIR "/tests/fuzz/corpus/cad/triangle");
    assert_int_equal(seed.size, sizeof answer);
    assert_memory_equal(seed.data, &answer, sizeof answer);
    free(seed.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_gives_an_error_and_leaks_nothing),
        cmocka_unit_test(a_faulty_answer_is_refused),
        cmocka_unit_test(the_fuzzers_seed_is_this_answer),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
