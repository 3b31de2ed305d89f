/* cmocka, the headers that it needs first, and assertions on doubles. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "lib/base/vec3.h"

/* Declares a test, which needs no state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Fails on NaN too. */
#define assert_near(value, expected, tolerance) check_near((value), (expected), (tolerance), #value, __FILE__, __LINE__)
#define assert_vec_near(value, expected, tolerance) assert_near(pr_distance((value), (expected)), 0, (tolerance))

/* Fails with the error's message unless `call` returns PR_OK. */
#define assert_ok(call, error) check_ok((call), (error), __FILE__, __LINE__)

void check_near(double value, double expected, double tolerance, const char *text, const char *file, int line);
void check_ok(pr_status status, const pr_error *error, const char *file, int line);
