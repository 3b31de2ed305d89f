/* A file whose bytes are linked into the program. */
#pragma once

#ifdef __APPLE__
#define PR_CONSTANT_SECTION "__TEXT,__const"
#else
#define PR_CONSTANT_SECTION ".rodata"
#endif

/* Defines the arrays `name` and `name_end`, between which the file at `path` lies. A path of "" leaves them empty. */
#define PR_LINK_FILE(name, path)                                                                                       \
    __asm__(".pushsection " PR_CONSTANT_SECTION "\n" #name ":\n.ifnc \"" path "\",\"\"\n.incbin \"" path "\"\n"        \
            ".endif\n" #name "_end:\n.popsection");                                                                    \
    /* NOLINTNEXTLINE(bugprone-macro-parentheses): a name that is declared */                                          \
    __attribute__((visibility("hidden"))) extern const unsigned char name[] __asm__(#name),                            \
        name##_end[] __asm__(#name "_end")
