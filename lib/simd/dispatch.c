#include "lib/simd/dispatch.h"

#include "lib/base/array.h"

static const char *const names[] = {"best", "baseline", "avx2", "avx512", "neon"};

bool pr_isa_available(pr_isa isa)
{
#ifdef PR_X86_KERNELS
    if (isa == PR_ISA_AVX512)
        return pr_isa_available(PR_ISA_AVX2) && __builtin_cpu_supports("avx512f") &&
               __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    if (isa == PR_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi") &&
               __builtin_cpu_supports("bmi2");
#elif defined(PR_ARM_KERNELS)
    if (isa == PR_ISA_NEON)
        return true;
#endif
    return isa == PR_ISA_BEST || isa == PR_ISA_BASELINE;
}

pr_isa pr_isa_after(pr_isa isa)
{
    while (++isa < PR_COUNT_OF(names))
        if (pr_isa_available(isa))
            return isa;
    return PR_ISA_BEST;
}

pr_isa pr_isa_resolve(pr_isa isa)
{
    if (isa != PR_ISA_BEST)
        return isa;
    return pr_isa_available(PR_ISA_AVX512) ? PR_ISA_AVX512
           : pr_isa_available(PR_ISA_AVX2) ? PR_ISA_AVX2
           : pr_isa_available(PR_ISA_NEON) ? PR_ISA_NEON
                                           : PR_ISA_BASELINE;
}

const char *pr_isa_name(pr_isa isa)
{
    return (size_t)isa < PR_COUNT_OF(names) ? names[isa] : "unknown";
}
