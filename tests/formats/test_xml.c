/* XML through libxml2: what a host program may rely on, and the places of text in the file. */
#include "scene/io/libxml2.h"
#include "scene/io/text.h"
#include "scene/io/xml.h"
#include "tests/formats/meshes.h"

#include <stdio.h>
#include <unistd.h>

#define TRIANGLE                                                                                                       \
    "<Topology Type='Triangle'><DataItem>0 1 2</DataItem></Topology>"                                                  \
    "<Geometry Type='XY'><DataItem>0 0 1 0 0 1</DataItem></Geometry>"
#define REFERRING(pointer)                                                                                             \
    "<Xdmf><Domain><DataItem Name='a'>1 1 1</DataItem><DATAITEM name='b (m)'>2 2 2</DATAITEM>"                         \
    "<Grid Name='g'>" TRIANGLE "<Attribute Name='T'><DataItem Reference='XML'>" pointer "</DataItem></Attribute>"      \
    "</Grid></Domain></Xdmf>"

static pr_status accept_element(pr_xml *xml, const char *name, const char **attributes)
{
    (void)name, (void)attributes;
    assert_int_equal(xml->file.start[xml->start], '<');
    assert_int_equal(xml->file.start[xml->end - 1], '>');
    return PR_OK;
}

static void count_digits(pr_xml *xml, pr_span text)
{
    size_t given = 0, in_file = 0;
    for (size_t i = 0; i < text.length; i++)
        given += pr_is_digit(text.text[i]);
    for (size_t i = xml->start; i < xml->end; i++)
        in_file += pr_is_digit(xml->file.start[i]);
    assert_int_equal(given, in_file);
    *(size_t *)xml->context += given;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): count_digits writes to it */
static pr_status parse(pr_bytes text, size_t *digits, bool *cut_short)
{
    pr_xml xml = {.file = pr_cursor_start(&text, "a.xml", NULL),
                  .context = digits,
                  .on_start = accept_element,
                  .on_text = count_digits};
    const pr_status status = pr_xml_parse(&xml, text.size);
    *cut_short = xml.cut_short;
    return status;
}

TEST(text_is_where_the_parser_says_whatever_its_length_and_line_ends)
{
    static const char *const separators[] = {"\n", "\r\n", "\r", " \xe4 ", " \xc3\xa4 ", "<!-- 0 -->", "<![CDATA[ ]]>"};
    for (size_t k = 0; k < PR_COUNT_OF(separators); k++) {
        const size_t rows = k == 0 ? 1100000 : 5000; /* libxml2's own limit is 10 MB */
        pr_bytes text;
        FILE *stream = open_memstream(&text.data, &text.size);
        fputs("\n<?xml version='2.0' encoding='UTF-16'?><a>", stream);
        for (size_t i = 0; i < rows; i++)
            fprintf(stream, "12345 6789%s%s", separators[k], i % 1000 ? "" : "<b c='&gt;'/><?d 0?>");
        fputs("<![CDATA[1]]></a>", stream);
        fclose(stream);
        size_t digits = 0;
        assert_int_equal(parse(text, &digits, &(bool){0}), PR_OK);
        assert_int_equal(digits, 9 * rows + 1);
        free(text.data);
    }
}

TEST(a_file_may_be_cut_anywhere)
{
    static const char whole[] =
        "<?xml version='1.0'?><a b='\xc3\xa4'>&amp;<!-- c --><d e='f'/><![CDATA[g]]><h></h></a>";
    for (size_t size = 1; size < sizeof whole - 1; size++) {
        pr_bytes text;
        bool cut_short;
        assert_int_equal(pr_bytes_copy(whole, size, &text, NULL), PR_OK);
        assert_int_equal(parse(text, &(size_t){0}, &cut_short), PR_BAD_INPUT);
        assert_true(cut_short);
        free(text.data);
    }
}

static double value_of(const char *text)
{
    pr_mesh *mesh = parse_mesh("a.xdmf", text, NULL);
    const double value = find_field(mesh, "T")->values[0];
    pr_mesh_free(mesh);
    return value;
}

TEST(pointers_are_xpath_with_names_in_any_letter_case)
{
    assert_near(value_of(REFERRING("/Xdmf/Domain/DataItem[@Name='a']")), 1, 0);
    assert_near(value_of(REFERRING("/xdmf/domain/dataitem[@name=\"b (m)\"]")), 2, 0);
    assert_near(value_of(REFERRING("//Grid[@Name='g']/../*[name()='DataItem'][last()]")), 2, 0);
    assert_near(value_of(REFERRING("//Domain[Grid[@Name='g']/Topology]/DataItem[1]")), 1, 0);
    assert_near(value_of(REFERRING("element(/1/1/2)")), 2, 0);
    assert_refused("a.xdmf", REFERRING("element(/1/1/9)"), "leads to nothing");
    assert_refused("a.xdmf", REFERRING("/Xdmf/["), "is not XPath");
}

TEST(entities_expand_within_a_limit_and_open_no_file)
{
    write_text("other.txt", "9");
    write_text("a.xdmf", "<!DOCTYPE Xdmf [<!ENTITY other SYSTEM 'other.txt'><!ENTITY one '1'><!ENTITY name 'T&one;'>"
                         "<!ENTITY item '<DataItem>&one; 2 3</DataItem>'>]><Xdmf><Grid>" TRIANGLE
                         "<Attribute Name='&name;'>&item;</Attribute>"
                         "<Attribute Name='U'><DataItem>4&other; 5 6</DataItem></Attribute></Grid></Xdmf>");
    pr_mesh *mesh = read_mesh("a.xdmf", NULL);
    assert_near(find_field(mesh, "T1")->values[0], 1, 0);
    assert_near(find_field(mesh, "U")->values[0], 4, 0);
    assert_holds(mesh->dataset.warnings.items[0], "entities that are in other files");
    pr_mesh_free(mesh);
    for (int in_attribute = 0; in_attribute < 2; in_attribute++) {
        char text[2048], *at = stpcpy(text, "<!DOCTYPE Xdmf [<!ENTITY e0 ' '>");
        for (int level = 0; level < 40; level++)
            at += snprintf(at, 40, "<!ENTITY e%d '&e%d;&e%d;'>", level + 1, level, level);
        stpcpy(at, in_attribute ? "]><Xdmf a='&e40;'/>" : "]><Xdmf>&e40;</Xdmf>");
        assert_refused("a.xdmf", text, "entities expand past the limit");
    }
    assert_refused("a.xdmf", "<!DOCTYPE Xdmf [<!ENTITY e '&e;'>]><Xdmf>&e;</Xdmf>", "entity");
}

static void count_fault(void *context, const xmlError *fault)
{
    (void)fault;
    ++*(int *)context;
}

TEST(a_host_keeps_its_own_handler_and_last_error_and_nothing_is_printed)
{
    int faults = 0;
    pr_libxml2_state before;
    assert_int_equal(pr_libxml2_load(NULL), PR_OK);
    const int saved = dup(STDERR_FILENO);
    FILE *log = fopen("log", "w");
    dup2(fileno(log), STDERR_FILENO);
    assert_refused("a.xdmf", REFERRING("/Xdmf[absent()]"), "is not XPath");
    assert_refused("a.xdmf", "<Xdmf></a>", "bad XML");
    dup2(saved, STDERR_FILENO);
    close(saved);
    fclose(log);
    pr_bytes printed = file_bytes("log");
    assert_string_equal(printed.data, "");
    free(printed.data);

    pr_libxml2_enter(&before, count_fault, &faults);
    xmlXPathContext *xpath = pr_libxml2.xmlXPathNewContext(NULL);
    assert_null(pr_libxml2.xmlXPtrEval((const xmlChar *)"xpointer(", xpath));
    const int own_faults = faults, own_code = pr_libxml2.xmlGetLastError()->code;
    assert_refused("a.xdmf", "<Xdmf></a>", "bad XML");
    assert_int_equal(faults, own_faults);
    assert_int_equal(pr_libxml2.xmlGetLastError()->code, own_code);
    assert_null(pr_libxml2.xmlXPtrEval((const xmlChar *)"xpointer(", xpath));
    assert_true(faults > own_faults);
    pr_libxml2.xmlXPathFreeContext(xpath);
    pr_libxml2_leave(&before);
}

TEST(threads_read_at_once_and_each_gets_its_own_error)
{
    int wrong = 0;
#pragma omp parallel for num_threads(4) reduction(+ : wrong)
    for (int i = 0; i < 200; i++) {
        const char *text = i % 2 ? REFERRING("//DataItem[@Name='a']") : "<Xdmf></a>";
        pr_mesh *mesh = NULL;
        pr_error error;
        const pr_status status = pr_mesh_parse("a.xdmf", text, strlen(text), NULL, &mesh, &error);
        wrong += i % 2 ? status != PR_OK : status == PR_OK || !strstr(error.message, "mismatch");
        pr_mesh_free(mesh);
    }
    assert_int_equal(wrong, 0);
}

TEST(what_is_no_character_is_replaced)
{
    static const struct {
        const char *saved;
        size_t size;
        const char *read;
    } cases[] = {{"\x80 \x81 \xe4", 5, "€ \xef\xbf\xbd ä"},
                 {"\xff\xfe\x3d\xd8\x00\xde\x3d\xd8.\0", 10, "\xf0\x9f\x98\x80\xef\xbf\xbd."},
                 {"\0\0\xfe\xff\0\0\0a", 8, "a"},
                 {"\xed\xa0\xbd", 3, "í\xc2\xa0½"}};
    for (size_t i = 0; i < PR_COUNT_OF(cases); i++) {
        pr_bytes text;
        assert_int_equal(pr_bytes_copy(cases[i].saved, cases[i].size, &text, NULL), PR_OK);
        assert_int_equal(pr_text_decode(&text, "a", NULL), PR_OK);
        assert_string_equal(text.data, cases[i].read);
        free(text.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_is_where_the_parser_says_whatever_its_length_and_line_ends),
        cmocka_unit_test(a_file_may_be_cut_anywhere),
        cmocka_unit_test(pointers_are_xpath_with_names_in_any_letter_case),
        cmocka_unit_test(entities_expand_within_a_limit_and_open_no_file),
        cmocka_unit_test(a_host_keeps_its_own_handler_and_last_error_and_nothing_is_printed),
        cmocka_unit_test(threads_read_at_once_and_each_gets_its_own_error),
        cmocka_unit_test(what_is_no_character_is_replaced),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
