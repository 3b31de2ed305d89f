/* The name by which the compiler knows the formats of C99's printf. */
#pragma once

#if defined(_WIN32) && !defined(__clang__)
#define PR_FORMAT_STYLE gnu_printf /* there, "printf" means Microsoft's older ones */
#else
#define PR_FORMAT_STYLE printf
#endif
