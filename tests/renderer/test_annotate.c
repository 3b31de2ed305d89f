/* Text, the numbers on the colour bar, and the axes. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "renderer/figure/annotate/axes.h"
#include "renderer/figure/annotate/font.h"
#include "renderer/figure/annotate/markup.h"
#include "renderer/figure/annotate/ticks.h"
#include "scene/world/state.h"
#include "tests/support/check.h"
#include "tests/support/random.h"
#include "tests/support/scratch.h"

enum { TEXT_SIZE = 1024 };

/* Appends text with _ or ^ for the bytes that lower or raise a character. */
static void append_readably(const char *text, char readable[TEXT_SIZE])
{
    char *end = readable + strlen(readable);
    for (; *text; text++)
        *end++ = (char)(*text == PR_SUBSCRIPT ? '_' : (*text == PR_SUPERSCRIPT ? '^' : *text));
    *end = '\0';
}

static void assert_ticks(pr_value_scale scale, unsigned divisions, const char *expected)
{
    pr_ticks ticks;
    char joined[TEXT_SIZE] = "";
    pr_choose_ticks(&scale, divisions, (pr_label_room){6, 0.12}, &ticks);
    for (size_t i = 0; i < ticks.count; i++)
        if (ticks.items[i].label[0]) {
            append_readably(joined[0] ? " " : "", joined);
            append_readably(ticks.items[i].label, joined);
        }
    append_readably(ticks.power[0] ? " " : "", joined);
    append_readably(ticks.power, joined);
    assert_string_equal(joined, expected);
}

static void assert_labels(double low, double high, const char *expected)
{
    assert_ticks((pr_value_scale){.low = low, .high = high}, 0, expected);
}

TEST(labels_are_round_numbers_in_one_format)
{
    assert_labels(0, 1, "0.0 0.2 0.4 0.6 0.8 1.0");
    assert_labels(-12.345, 87.6, "−12.3 0.0 20.0 40.0 60.0 87.6");
    assert_labels(-1e-9, 100, "0 20 40 60 80 100");
    assert_labels(293.15, 293.2, "293.15 293.16 293.17 293.18 293.19 293.20");
    assert_labels(0, 2.5e8, "0 50 100 150 200 250 ×10^6");
    assert_labels(-3e-9, 1e-9, "−3 −2 −1 0 1 ×10^−^9");
    assert_labels(101325, 101326, "101325.0 101325.2 101325.4 101325.6 101325.8 101326.0");
    assert_labels(-1.7e308, 1.7e308, "−170 −100 0 100 170 ×10^3^0^6");
    assert_labels(293.15, 293.15, "293.15");
    assert_labels(-2e-7, -2e-7, "−2×10^−^7");
    assert_labels(NAN, NAN, "no value");
}

TEST(bands_and_logarithms_have_their_own_labels)
{
    assert_ticks((pr_value_scale){.low = 0, .high = 90}, 4, "0.0 22.5 45.0 67.5 90.0");
    assert_ticks((pr_value_scale){.low = 0, .high = 90}, 9, "0 20 40 60 90");
    assert_ticks((pr_value_scale){.low = 0.02, .high = 100, .log = true}, 0, "10^−^1 10^0 10^1 10^2");
    assert_ticks((pr_value_scale){.low = 1.5, .high = 80, .log = true}, 0, "1.5 5.0 10.0 20.0 80.0");
    assert_ticks((pr_value_scale){.low = 1, .high = 1000, .log = true}, 2, "1.00×10^0 3.16×10^1 1.00×10^3");
    assert_ticks((pr_value_scale){.low = 1e-300, .high = 1e300, .log = true}, 2, "10^−^3^0^0 10^0 10^3^0^0");
}

/* The number that a reader takes a label for. */
static double read_label(const char *label, const char *power)
{
    char text[TEXT_SIZE] = "", plain[TEXT_SIZE] = "";
    append_readably(strncmp(label, "10\2", 3) == 0 ? "1×" : "", text);
    append_readably(label, text);
    append_readably(power, text);
    char *end = plain;
    for (const char *at = text; *at; at++)
        if (strncmp(at, "×10", strlen("×10")) == 0) {
            *end++ = 'e';
            at += strlen("×10") - 1;
        } else if (strncmp(at, "−", strlen("−")) == 0) {
            *end++ = '-';
        } else if (strchr("0123456789.", *at)) {
            *end++ = *at;
        }
    return strtod(plain, NULL);
}

TEST(every_label_tells_the_value_at_its_tick)
{
    uint64_t random = 14;
    for (unsigned round = 0; round < 4000; round++) {
        const bool log = round % 2;
        const double low = pow(10, random_between(&random, -40, 40)) * (round % 4 == 0 ? -1 : 1);
        const pr_value_scale scale = {.low = low,
                                      .high =
                                          low + fabs(low) * pow(10, random_between(&random, -9, round % 3 ? 3 : 200)),
                                      .log = log};
        pr_ticks ticks;
        pr_choose_ticks(&scale, round % 7 < 4 ? 0 : round % 50, (pr_label_room){4 + round % 10, 0.05}, &ticks);
        double before = -INFINITY;
        unsigned labels = 0;
        for (size_t i = 0; i < ticks.count; i++)
            if (ticks.items[i].label[0]) {
                const double place = pr_value_scale_place(&scale, read_label(ticks.items[i].label, ticks.power));
                assert_near(place, pr_value_scale_place(&scale, ticks.items[i].value), log ? 0.02 : 0.0051);
                assert_true(place > before);
                before = place;
                labels++;
            }
        assert_in_range(labels, 2, 4 + round % 10);
    }
}

static void assert_markup(const char *markup, const char *expected)
{
    char text[TEXT_SIZE], readable[TEXT_SIZE] = "";
    pr_text_from_markup(markup, text);
    append_readably(text, readable);
    assert_string_equal(readable, expected);
    assert_int_equal(strpbrk(text, "\1\2") != NULL, strcmp(markup, expected) != 0);
}

TEST(scripts_are_read_as_people_type_them)
{
    assert_markup("σ_xx (N/mm^2)", "σ_x_x (N/mm^2)");
    assert_markup("rate_{γω} s^-12", "rate_γ_ω s^−^1^2");
    assert_markup("von_mises", "von_mises");
    assert_markup("u_top_side x_ ^ a^{b", "u_top_side x_ ^ a^{b");
}

enum { SIDE = 256 };

static double ink_of(const char *text, double size, bool upward, pr_pixel pixels[SIDE * SIDE])
{
    memset(pixels, 0, sizeof *pixels * SIDE * SIDE);
    pr_draw_text(&(pr_picture){SIDE, SIDE, pixels}, upward ? 220 : 10, 220, text,
                 &(pr_text_style){size, {0, 0, 0, 255}, upward});
    double ink = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        ink += pixels[i].a / 255.0;
    return ink;
}

TEST(letters_of_three_alphabets_are_drawn_and_others_are_named)
{
    static const char *const letters[] = {"e", "é", "γ", "ω", "Ж", "я", "°", "\1e", "\2e", "漢"};
    static pr_pixel drawn[PR_COUNT_OF(letters)][SIDE * SIDE];
    for (size_t i = 0; i < PR_COUNT_OF(letters); i++) {
        assert_true(ink_of(letters[i], 14, false, drawn[i]) > 5);
        for (size_t j = 0; j < i; j++)
            assert_memory_not_equal(drawn[i], drawn[j], sizeof drawn[i]);
        assert_int_equal(pr_text_first_missing(letters[i]), i + 1 < PR_COUNT_OF(letters) ? 0 : 0x6f22);
    }
    assert_near(pr_text_width("\xe2\x88", 10), pr_text_width("\xef\xbf\xbd", 10), 0);
}

TEST(a_letter_keeps_its_shape_when_large_or_turned)
{
    static pr_pixel pixels[SIDE * SIDE];
    const double small = ink_of("Ø", 40, false, pixels);
    assert_near(ink_of("Ø", 40, true, pixels), small, 1e-9);
    assert_near(ink_of("Ø", 180, false, pixels) / (4.5 * 4.5), small, 0.01 * small);
}

static void draw_axes_of(pr_source_input input, pr_up_axis up, pr_pixel *pixels)
{
    const pr_lens lens = {.right = {1, 0, 0}, .up = {0, 0, 1}, .forward = {0, 1, 0}};
    pr_state *state;
    pr_error error;
    assert_ok(pr_state_load(&input, &(pr_read_options){.up = up}, &state, &error), &error);
    pr_draw_axes(&(pr_picture){SIDE, SIDE, pixels}, 40, 40, 10, &state->scene, &lens, (pr_pixel){0, 0, 0, 255});
    pr_state_release(state);
}

TEST(only_a_bare_mesh_turns_the_axes)
{
    static pr_pixel upright[SIDE * SIDE], turned[SIDE * SIDE], in_memory[SIDE * SIDE];
    static const char mesh[] = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
    const pr_span scene = pr_span_of("{\"objects\": [{\"file\": \"a.obj\", \"up\": \"y\"}]}");
    draw_axes_of((pr_source_input){.name = scratch_file("a.obj", mesh, strlen(mesh))}, PR_UP_Z, upright);
    draw_axes_of((pr_source_input){.name = scratch_path("a.obj")}, PR_UP_Y, turned);
    draw_axes_of((pr_source_input){.name = scratch_path("<scene>"), .text = scene}, PR_UP_Z, in_memory);
    assert_memory_not_equal(turned, upright, sizeof upright);
    assert_memory_equal(in_memory, upright, sizeof upright);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labels_are_round_numbers_in_one_format),
        cmocka_unit_test(bands_and_logarithms_have_their_own_labels),
        cmocka_unit_test(every_label_tells_the_value_at_its_tick),
        cmocka_unit_test(scripts_are_read_as_people_type_them),
        cmocka_unit_test(letters_of_three_alphabets_are_drawn_and_others_are_named),
        cmocka_unit_test(a_letter_keeps_its_shape_when_large_or_turned),
        cmocka_unit_test(only_a_bare_mesh_turns_the_axes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
