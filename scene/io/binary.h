/* Numbers stored in binary, in either byte order. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define PR_HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* `size` is 1, 2, 4 or 8. */
static inline uint64_t pr_load_unsigned(const char *bytes, size_t size, bool big_endian)
{
    const bool swap = big_endian != PR_HOST_IS_BIG_ENDIAN;
    if (size == 8) {
        uint64_t bits;
        memcpy(&bits, bytes, sizeof bits);
        return swap ? __builtin_bswap64(bits) : bits;
    }
    if (size == 4) {
        uint32_t bits;
        memcpy(&bits, bytes, sizeof bits);
        return swap ? __builtin_bswap32(bits) : bits;
    }
    const uint64_t first = (unsigned char)bytes[0];
    if (size == 1)
        return first;
    const uint64_t second = (unsigned char)bytes[1];
    return big_endian ? first << 8 | second : second << 8 | first;
}

static inline int64_t pr_load_signed(const char *bytes, size_t size, bool big_endian)
{
    const uint64_t sign = (uint64_t)1 << (8 * size - 1);
    return (int64_t)((pr_load_unsigned(bytes, size, big_endian) ^ sign) - sign);
}

/* `size` is 4 or 8. */
static inline double pr_load_real(const char *bytes, size_t size, bool big_endian)
{
    const union {
        uint64_t bits;
        double value;
    } wide = {pr_load_unsigned(bytes, size, big_endian)};
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    return size == 8 ? wide.value : narrow.value;
}
