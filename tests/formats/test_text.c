/* Files as people save them read like clean ones. */
#include "scene/io/number.h"
#include "scene/io/path.h"
#include "tests/formats/meshes.h"
#include "tests/support/random.h"

#include <locale.h>
#include <stdio.h>

static void assert_reads_as(const pr_mesh *clean, const char *name, pr_bytes bytes)
{
    pr_mesh *mesh;
    pr_error error;
    assert_ok(pr_mesh_parse(name, bytes.data, bytes.size, NULL, &mesh, &error), &error);
    assert_same_mesh(mesh, clean, 0);
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a failed assertion does not return */
    assert_int_equal(mesh->dataset.warnings.count, clean->dataset.warnings.count);
    pr_mesh_free(mesh);
    free(bytes.data);
}

/* ASCII text in code units of `width` bytes, after a byte-order mark if `marked`. */
static pr_bytes encode(const char *path, size_t width, bool big_endian, bool marked)
{
    pr_bytes text = file_bytes(path), wide;
    FILE *stream = open_memstream(&wide.data, &wide.size);
    if (width == 1)
        fputs("\xef\xbb\xbf", stream);
    for (size_t i = width > 1 && marked ? 0 : 1; i <= text.size; i++)
        for (size_t k = 0; k < width; k++)
            fputc((i == 0 ? 0xfeff : text.data[i - 1]) >> 8 * (big_endian ? width - 1 - k : k) & 0xff, stream);
    fclose(stream);
    free(text.data);
    return wide;
}

static void assert_reads_however_saved(const char *path)
{
    static const char *const changes[][2] = {
        {"\n", "\r\n"}, {"\n", "\r"}, {"\n", "\n\n"}, {"\n", " \t\n  "}, {" ", "\t"}};
    if (strstr(pr_path_name(path), "binary") || strstr(pr_path_name(path), "appended.vtu"))
        return;
    pr_mesh *clean = read_mesh(path, NULL);
    for (size_t i = 0; i < PR_COUNT_OF(changes); i++) {
        pr_bytes text = file_bytes(path);
        replace(&text, changes[i][0], changes[i][1]);
        assert_reads_as(clean, path, text);
    }
    assert_reads_as(clean, path, encode(path, 1, false, true));
    for (int i = 0; i < 4; i++)
        assert_reads_as(clean, path, encode(path, 2, i & 1, i & 2));
    assert_reads_as(clean, path, encode(path, 4, false, true));

    char shouted[16];
    snprintf(shouted, sizeof shouted, "A%s", pr_path_extension(path));
    for (char *c = &shouted[2]; *c; c++)
        *c = (char)(*c - 'a' + 'A');
    assert_reads_as(clean, shouted, file_bytes(path));
    pr_mesh_free(clean);
}

TEST(encodings_line_ends_blanks_and_extensions_make_no_difference)
{
    for_each_file(MODELS "?*/*", assert_reads_however_saved);
}

TEST(latin1_names_become_utf8)
{
    static const char *const cases[][2] = {{MODELS "gmsh/fields.msh", "plate"},
                                           {MODELS "abaqus/bend.inp", "roof"},
                                           {MODELS "obj/can.obj", "lid"},
                                           {MODELS "vtk/polygons.vtk", "grey"},
                                           {MODELS "vtu/pieces.vtu", "rank"}};
    for (size_t i = 0; i < 2 * PR_COUNT_OF(cases); i++) {
        pr_mesh *mesh = read_changed(cases[i / 2][0], cases[i / 2][1], i % 2 ? "Tr\xe4ger" : "Tr\xc3\xa4ger");
        if (i / 2 < 3)
            assert_true(patches_in_group(mesh, "Tr\xc3\xa4ger") > 0);
        else
            find_field(mesh, "Tr\xc3\xa4ger");
        pr_mesh_free(mesh);
    }
}

TEST(fortran_exponents_are_read)
{
    static const char *const cases[][3] = {
        {MODELS "gmsh/fields.msh", "0.25", "2.5D-01"},    {MODELS "abaqus/assembly.inp", "90.", "0.9d+2"},
        {MODELS "obj/can.obj", "v 1 ", "v 0.1+001 "},     {MODELS "bpt/cushion.bpt", "0.25", "25.D-2"},
        {MODELS "vtk/polygons.vtk", "2 2 0", "2 .2D1 0"}, {MODELS "vtu/pieces.vtu", " 7 ", " 7.0D+00 "}};
    for (size_t i = 0; i < PR_COUNT_OF(cases); i++) {
        pr_mesh *clean = read_mesh(cases[i][0], NULL), *mesh = read_changed(cases[i][0], cases[i][1], cases[i][2]);
        assert_same_mesh(mesh, clean, 0);
        pr_mesh_free(clean);
        pr_mesh_free(mesh);
    }
}

TEST(numbers_round_as_the_c_library_does_and_read_back)
{
    uint64_t seed = 1;
    for (int i = 0; i < 50000; i++) {
        char text[64];
        const double value = random_between(&seed, -1, 1) * pow(10, random_between(&seed, -1, 1) * (i % 4 ? 12 : 300));
        double parsed;
        snprintf(text, sizeof text, "%.*g", 1 + i % 25, value);
        assert_ptr_equal(pr_parse_double(text, &parsed), text + strlen(text));
        assert_near(parsed, strtod(text, NULL), 0);
        pr_format_double(value, text);
        assert_near(strtod(text, NULL), value, 0);
    }
}

static void assert_reads_in_any_locale(const char *path)
{
    pr_mesh *local = read_mesh(path, NULL);
    setlocale(LC_NUMERIC, "C");
    pr_mesh *clean = read_mesh(path, NULL);
    setlocale(LC_NUMERIC, "comma");
    assert_same_mesh(local, clean, 0);
    pr_mesh_free(local);
    pr_mesh_free(clean);
}

/* The locale is compiled here, since few machines have one with a decimal comma installed. */
TEST(a_locale_with_a_decimal_comma_makes_no_difference)
{
    write_text("comma.def", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n");
    const int warned = system("localedef -c -i ./comma.def ./comma 2>/dev/null");
    (void)warned; /* of the categories that are left out */
    setenv("LOCPATH", ".", 1);
    if (!setlocale(LC_NUMERIC, "comma"))
        skip();
    assert_near(strtod("1.5", NULL), 1, 0);
    for_each_file(MODELS "?*/*", assert_reads_in_any_locale);
    double value;
    char text[PR_NUMBER_SIZE];
    pr_parse_double("1.25000000000000000000001e-200", &value);
    pr_format_double(value, text);
    assert_string_equal(text, "1.25e-200");
    setlocale(LC_NUMERIC, "C");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodings_line_ends_blanks_and_extensions_make_no_difference),
        cmocka_unit_test(latin1_names_become_utf8),
        cmocka_unit_test(fortran_exponents_are_read),
        cmocka_unit_test(numbers_round_as_the_c_library_does_and_read_back),
        cmocka_unit_test(a_locale_with_a_decimal_comma_makes_no_difference),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
