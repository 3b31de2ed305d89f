/* Files that are cut short, or built to use up time or memory. */
#include "scene/io/path.h"
#include "tests/formats/meshes.h"

#include <libdeflate.h>
#include <stdio.h>
#include <sys/resource.h>

static bool is_blank(const char *text, size_t size)
{
    return strspn(text, " \n") == size;
}

/* Whether a format that has no closing mark could end here: with a whole section, or in the last word of one. */
static bool could_be_whole(const char *path, const pr_bytes *bytes, size_t size)
{
    const char *rest = bytes->data + size, *word_end = rest + strcspn(rest, " \n");
    const char *next = word_end + strspn(word_end, " \n");
    if (pr_path_has_extension(path, ".msh"))
        return rest[strspn(rest, "\n")] == '$';
    if (pr_path_has_extension(path, ".vtk"))
        return size > (size_t)(strstr(bytes->data, "DATASET") - bytes->data) &&
               !memmem(rest, bytes->size - size, "CELL_TYPES", strlen("CELL_TYPES"));
    if (pr_path_has_extension(path, ".bpt"))
        return *next == '\0';
    return !pr_path_has_extension(path, ".vtu");
}

static bool is_called_unfinished(const pr_dataset *dataset)
{
    for (size_t i = 0; i < dataset->warnings.count; i++)
        if (strstr(dataset->warnings.items[i], "is unfinished"))
            return true;
    return false;
}

static void assert_truncations_refused(const char *path)
{
    pr_bytes bytes = file_bytes(path);
    const pr_mesh_options coarse = {.tolerance = 0.1};
    for (size_t size = 0; !is_blank(bytes.data + size, bytes.size - size); size++) {
        pr_mesh *mesh;
        pr_error error;
        const pr_status status = pr_mesh_parse(path, bytes.data, size, &coarse, &mesh, &error);
        if (status != PR_OK)
            assert_holds(error.message, path);
        else if (!could_be_whole(path, &bytes, size) && !is_called_unfinished(&mesh->dataset))
            fail_msg("%s is accepted when cut to %zu bytes", path, size);
        pr_mesh_free(mesh);
    }
    free(bytes.data);
}

TEST(every_truncation_that_the_format_can_tell_is_refused)
{
    for_each_file(MODELS "?*/*", assert_truncations_refused);
}

TEST(an_include_cycle_is_refused)
{
    write_text("a.inp", "*INCLUDE, INPUT=b.inp\n");
    write_text("b.inp", "**\n*INCLUDE, INPUT=./a.inp\n");
    assert_file_refused("a.inp", "b.inp:2: an include cycle");
}

TEST(includes_that_double_at_each_level_are_refused)
{
    char name[32], text[64] = "**\n";
    for (int level = 0; level < 30; level++) {
        snprintf(name, sizeof name, "%d.inp", level);
        write_text(name, text);
        snprintf(text, sizeof text, "*INCLUDE,INPUT=%d.inp\n*INCLUDE,INPUT=%d.inp\n", level, level);
    }
    assert_file_refused(name, "limit of 10000 includes");
}

static void assert_text_refused(const char *name, FILE *stream, pr_bytes *text, const char *saying)
{
    fclose(stream);
    assert_refused(name, text->data, saying);
    free(text->data);
}

TEST(sets_that_double_at_each_level_are_refused)
{
    pr_bytes text;
    FILE *stream = open_memstream(&text.data, &text.size);
    fputs("*ELSET,ELSET=A\n1,3\n", stream);
    for (int level = 0; level < 60; level++)
        fputs("A\n", stream);
    assert_text_refused("sets.inp", stream, &text, "past the limit");
}

TEST(a_part_placed_too_often_is_refused)
{
    pr_bytes text;
    FILE *stream = open_memstream(&text.data, &text.size);
    fputs("*PART,NAME=P\n*NODE\n", stream);
    for (int i = 1; i <= 10000; i++)
        fprintf(stream, "%d,0.\n", i);
    fputs("*END PART\n", stream);
    for (int i = 0; i < 10000; i++)
        fprintf(stream, "*INSTANCE,NAME=%d,PART=P\n*END INSTANCE\n", i);
    assert_text_refused("instances.inp", stream, &text, "past the limit");
}

TEST(an_entity_bomb_and_deep_nesting_are_refused)
{
    pr_bytes text;
    FILE *stream = open_memstream(&text.data, &text.size);
    fputs("<!DOCTYPE VTKFile [<!ENTITY e0 \"0 \">", stream);
    for (int level = 0; level < 40; level++)
        fprintf(stream, "<!ENTITY e%d \"&e%d;&e%d;\">", level + 1, level, level);
    fputs("]><VTKFile type=\"UnstructuredGrid\">&e40;</VTKFile>", stream);
    assert_text_refused("entities.vtu", stream, &text, "XML entity");

    stream = open_memstream(&text.data, &text.size);
    for (int level = 0; level < 1000; level++)
        fputs("<VTKFile type=\"UnstructuredGrid\">", stream);
    assert_text_refused("deep.vtu", stream, &text, "nested past the limit");
}

/* Writes points whose blocks each expand to 3 MiB of zeros, whatever size the header claims for them. */
static void write_zlib_bomb(size_t points, uint32_t blocks, uint32_t claimed_size)
{
    static char zeros[3 << 20], packed[1 << 14];
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(6);
    const size_t packed_size = libdeflate_zlib_compress(compressor, zeros, sizeof zeros, packed, sizeof packed);
    libdeflate_free_compressor(compressor);
    assert_true(packed_size > 0);
    FILE *file = fopen("bomb.vtu", "wb");
    fprintf(file,
            "<VTKFile type='UnstructuredGrid' compressor='vtkZLibDataCompressor' byte_order='%sEndian'>"
            "<UnstructuredGrid><Piece NumberOfPoints='%zu' NumberOfCells='0'><Points>"
            "<DataArray type='Float32' NumberOfComponents='3' format='appended' offset='0'/>"
            "</Points></Piece></UnstructuredGrid><AppendedData encoding='raw'>_",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little", points);
    fwrite((uint32_t[]){blocks, claimed_size, 0}, sizeof blocks, 3, file);
    for (uint32_t i = 0; i < blocks; i++)
        fwrite(&(uint32_t){(uint32_t)packed_size}, sizeof blocks, 1, file);
    for (uint32_t i = 0; i < blocks; i++)
        fwrite(packed, 1, packed_size, file);
    fputs("</AppendedData></VTKFile>", file);
    assert_int_equal(fclose(file), 0);
}

TEST(a_zlib_bomb_is_refused)
{
    write_zlib_bomb((size_t)1000 << 18, 1000, 3 << 20);
    assert_file_refused("bomb.vtu", "past the limit");
    write_zlib_bomb(3, 1000, 3 << 20);
    assert_file_refused("bomb.vtu", "too many for its 9 numbers");
    write_zlib_bomb(3, 1, 36);
    assert_file_refused("bomb.vtu", "does not expand to the 36 bytes");
    write_zlib_bomb(3, 1, UINT32_MAX);
    assert_file_refused("bomb.vtu", "more than the compressed data could hold");
}

/* AddressSanitizer holds on to freed memory, so there the peak means nothing. */
TEST(all_of_that_took_little_memory)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifndef PR_SANITIZED
    assert_in_range(usage.ru_maxrss, 1, 256 * 1024);
#endif
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_truncation_that_the_format_can_tell_is_refused),
        cmocka_unit_test(an_include_cycle_is_refused),
        cmocka_unit_test(includes_that_double_at_each_level_are_refused),
        cmocka_unit_test(sets_that_double_at_each_level_are_refused),
        cmocka_unit_test(a_part_placed_too_often_is_refused),
        cmocka_unit_test(an_entity_bomb_and_deep_nesting_are_refused),
        cmocka_unit_test(a_zlib_bomb_is_refused),
        cmocka_unit_test(all_of_that_took_little_memory),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
