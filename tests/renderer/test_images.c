/* Image files, textures, sRGB and the font. */
#include <stdlib.h>
#include <string.h>

#include "renderer/image/exr.h"
#include "tests/renderer/rendering.h"
#include "tests/support/random.h"

static pr_image read_image(const char *name)
{
    pr_image image;
    pr_error error;
    assert_ok(pr_image_read(scratch_path(name), &image, &error), &error);
    return image;
}

static void write_exr(const char *name, const pr_image *image)
{
    const pr_color *first = image->pixels;
    const pr_exr_channel channels[] = {{"R", false, &first->r, sizeof *first},
                                       {"G", false, &first->g, sizeof *first},
                                       {"B", false, &first->b, sizeof *first}};
    pr_error error;
    assert_ok(pr_exr_write(scratch_path(name), image->width, image->height, channels, 3, &error), &error);
}

/* Red and green above, blue and white below. */
static void write_png(const char *name)
{
    pr_pixel pixels[] = {{255, 0, 0, 255}, {0, 255, 0, 255}, {0, 0, 255, 255}, {255, 255, 255, 255}};
    assert_ok(pr_png_write(scratch_path(name), &(pr_picture){2, 2, pixels}, false, 0, NULL), NULL);
}

/* Two rows of eight pixels of (1, 0.5, 0.25), each channel in one run. */
static const char hdr[] = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 8\n"
                          "\2\2\0\10\210\200\210\100\210\40\210\201\2\2\0\10\210\200\210\100\210\40\210\201";

TEST(exr_keeps_every_bit)
{
    /* Random bits don't compress, which takes another way through the library than a smooth image does. */
    static const unsigned sizes[][2] = {{1, 1}, {3, 2}, {37, 41}, {200, 16}};
    uint64_t seed = 1;
    for (size_t i = 0; i < 2 * PR_COUNT_OF(sizes); i++) {
        pr_image written;
        assert_ok(pr_image_create(sizes[i / 2][0], sizes[i / 2][1], &written, NULL), NULL);
        const size_t count = (size_t)written.width * written.height;
        for (size_t j = 0; j < count; j++) {
            const uint32_t bits[3] = {(uint32_t)(random_bits(&seed) % 0x7f000000),
                                      (uint32_t)(random_bits(&seed) % 0x7f000000),
                                      (uint32_t)(random_bits(&seed) % 0x7f000000)};
            written.pixels[j] = (pr_color){(float)j, 0.5f, 2};
            if (i % 2)
                memcpy(&written.pixels[j], bits, sizeof bits);
        }
        write_exr("round.exr", &written);
        pr_image read = read_image("round.exr");
        assert_int_equal(read.width, written.width);
        assert_int_equal(read.height, written.height);
        assert_memory_equal(read.pixels, written.pixels, count * sizeof *read.pixels);
        pr_image_free(&read);
        pr_image_free(&written);
    }
}

TEST(radiance_hdr_is_linear)
{
    scratch_file("sky.hdr", hdr, sizeof hdr - 1);
    pr_image image = read_image("sky.hdr");
    assert_int_equal(image.width * image.height, 16);
    assert_memory_equal(&image.pixels[15], (&(pr_color){1, 0.5f, 0.25f}), sizeof(pr_color));
    pr_image_free(&image);
}

static void assert_refused(const char *path, const char *reason)
{
    pr_image image;
    pr_error error;
    assert_int_equal(pr_image_read(path, &image, &error), PR_BAD_INPUT);
    assert_non_null(strstr(error.message, path));
    assert_non_null(strstr(error.message, reason));
    pr_image_free(&image);
}

TEST(every_truncation_is_refused)
{
    pr_color pixels[40 * 20] = {{1, 2, 3}};
    write_exr("whole.exr", &(pr_image){40, 20, pixels, NULL});
    write_png("whole.png");
    scratch_file("whole.hdr", hdr, sizeof hdr - 1);
    static const char *const names[] = {"whole.exr", "whole.png", "whole.hdr"};
    for (size_t i = 0; i < PR_COUNT_OF(names); i++) {
        pr_bytes file;
        assert_ok(pr_file_read(scratch_path(names[i]), SIZE_MAX / 4, &file, NULL), NULL);
        /* A PNG file's last four bytes are the checksum of an empty chunk. */
        for (size_t size = 0; size + (i == 1 ? 4 : 0) < file.size; size++)
            assert_refused(scratch_file("cut", file.data, size), "");
        free(file.data);
    }
}

TEST(absurd_images_are_refused)
{
    static const char vast[] = "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 99999 +X 99999\n";
    assert_refused(scratch_file("vast.hdr", vast, sizeof vast - 1), "outside the limits");
    pr_color pixels[] = {{1, 1, 1}, {1, NAN, 1}};
    write_exr("nan.exr", &(pr_image){2, 1, pixels, NULL});
    assert_refused(scratch_path("nan.exr"), "the pixel at 1, 0 is not a finite number");
}

TEST(a_texture_stands_upright_in_u_and_v)
{
    write_png("four.png");
    rendering picture =
        rendering_of("{'image': {'width': 2, 'height': 2, 'samples': 1}, 'background': [1,1,1],"
                     "'camera': {'position': [0,0,1], 'look_at': [0,0,0], 'projection': 'orthographic', 'height': 2},"
                     "'materials': {'m': {'type': 'diffuse', 'color': {'type': 'image', 'file': 'four.png'}}},"
                     "'objects': [{" SQUARE ", 'material': 'm'}]}");
    rendering_render(&picture);
    static const float expected[] = {1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 1, 1, 1, 1};
    for (size_t i = 0; i < PR_COUNT_OF(expected); i++)
        assert_near(picture.pixels[i], expected[i], 1e-6);
    rendering_free(&picture);
}

TEST(srgb_codes_are_the_nearest)
{
    pr_display display;
    pr_display_init(&display, 0, PR_TONE_LINEAR);
    for (int i = 0; i <= 100000; i++) {
        const double linear = pow(i * 1e-5, 2),
                     encoded = linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
        assert_near(pr_display_code(&display, (float)linear), 255 * encoded, 0.5001);
    }
    assert_int_equal(pr_display_code(&display, INFINITY), 255);
    assert_int_equal(pr_display_code(&display, NAN), 0);
}

TEST(the_filmic_curve_keeps_middle_grey_and_never_clips)
{
    assert_near(pr_filmic(pr_grey(0.18f)).g, 0.18, 1e-3);
    for (int stops = -10; stops < 8; stops++) {
        const float lower = pr_filmic(pr_grey(ldexpf(1, stops))).r, upper = pr_filmic(pr_grey(ldexpf(2, stops))).r;
        assert_true(lower > 0 && lower < upper && upper < 1);
    }
}

static pr_image read_sample(const char *path)
{
    pr_image image;
    pr_error error;
    assert_ok(pr_image_read(path, &image, &error), &error);
    return image;
}

/* In both files red rises by 1/140 a column. */
TEST(b44_chunks_that_are_stored_raw_are_read)
{
    pr_image floats = read_sample(SOURCE_DIR "/tests/renderer/images/b44_float.exr");
    pr_image halves = read_sample(SOURCE_DIR "/tests/renderer/images/b44_half_33_rows.exr");
    assert_near(floats.pixels[3].r, 3 / 140.0, 1e-7);
    assert_near(halves.pixels[32 * 65 + 14].r - halves.pixels[32 * 65].r, 0.1, 1e-3);
    pr_image_free(&floats);
    pr_image_free(&halves);
}

TEST(an_exr_is_its_display_window)
{
    pr_image image = read_sample(SOURCE_DIR "/tests/renderer/images/display_window.exr");
    assert_true(image.width == 8 && image.height == 4);
    for (unsigned i = 0; i < 32; i++)
        assert_near(image.pixels[i].r, i < 16, 0);
    pr_image_free(&image);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exr_keeps_every_bit),
        cmocka_unit_test(radiance_hdr_is_linear),
        cmocka_unit_test(every_truncation_is_refused),
        cmocka_unit_test(absurd_images_are_refused),
        cmocka_unit_test(a_texture_stands_upright_in_u_and_v),
        cmocka_unit_test(srgb_codes_are_the_nearest),
        cmocka_unit_test(the_filmic_curve_keeps_middle_grey_and_never_clips),
        cmocka_unit_test(b44_chunks_that_are_stored_raw_are_read),
        cmocka_unit_test(an_exr_is_its_display_window),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
