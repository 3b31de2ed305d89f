/* Functions that the build compiles once for each instruction set, and the choice among them. */
#pragma once

#include <patchray/geometry.h>

#define PR_DECLARE_FOR_EACH_ISA(type, name) type name##_baseline, name##_avx2, name##_avx512, name##_neon

/* Runs a statement for each instruction set that the processor has, from the slowest to the quickest. */
#define PR_FOR_AVAILABLE_ISAS(isa) for (pr_isa isa = PR_ISA_BASELINE; (isa) != PR_ISA_BEST; (isa) = pr_isa_after(isa))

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
#elif defined(PR_ARM_KERNELS)
#define PR_FOR_ISA(name, isa) ((isa) == PR_ISA_NEON ? name##_neon : name##_baseline)
#else
#define PR_FOR_ISA(name, isa) ((void)(isa), name##_baseline)
#endif

/* The next that is available, or PR_ISA_BEST after the last. */
pr_isa pr_isa_after(pr_isa isa);

/* `isa`, or for PR_ISA_BEST the quickest that is available. */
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
