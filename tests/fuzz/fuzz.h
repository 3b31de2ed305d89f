/* What a fuzz target is. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Runs one input and returns 0. A fault is a crash. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* As assert, in every build type. */
#define REQUIRE(condition)                                                                                             \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), abort()))
