/* Functions that the build compiles once for each instruction set, and the choice among them. */
#pragma once

#include <patchray/geometry.h>

#define PR_DECLARE_FOR_EACH_ISA(type, name) type name##_baseline, name##_avx2, name##_avx512

#ifndef PR_THIS_ISA
#define PR_THIS_ISA baseline
#endif

/* The name that such a function is defined by. */
#define PR_FOR_THIS_ISA(name) PR_WITH_SUFFIX(name, PR_THIS_ISA)
#define PR_WITH_SUFFIX(name, suffix) PR_PASTE_SUFFIX(name, suffix)
#define PR_PASTE_SUFFIX(name, suffix) name##_##suffix

/* The one for an instruction set that the processor has. */
#ifdef PR_X86_KERNELS
#define PR_FOR_ISA(name, isa)                                                                                          \
    ((isa) == PR_ISA_AVX512 ? name##_avx512 : (isa) == PR_ISA_AVX2 ? name##_avx2 : name##_baseline)
#else
#define PR_FOR_ISA(name, isa) ((void)(isa), name##_baseline)
#endif

/* `isa`, or for PR_ISA_BEST the widest that is available. */
pr_isa pr_isa_resolve(pr_isa isa);

/* For `count` items that each take a lane: one alone is quickest in the narrowest register. */
static inline pr_isa pr_isa_for_count(size_t count)
{
    return count > 1 ? pr_isa_resolve(PR_ISA_BEST) : PR_ISA_BASELINE;
}

/* The floats in one of its registers. */
static inline uint32_t pr_isa_lanes(pr_isa isa)
{
    return isa == PR_ISA_AVX512 ? 16 : isa == PR_ISA_AVX2 ? 8 : 4;
}
