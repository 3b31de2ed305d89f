/* Choosing the kernel for the processor. */
#include "lib/kernel/kernel.h"

const pr_kernel *pr_kernel_for(pr_isa isa)
{
#ifdef PR_X86_KERNELS
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                          __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    const bool has_avx512 = has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                            __builtin_cpu_supports("avx512vl");
    if (has_avx512 && (isa == PR_ISA_BEST || isa == PR_ISA_AVX512))
        return &pr_kernel_avx512;
    if (has_avx2 && (isa == PR_ISA_BEST || isa == PR_ISA_AVX2))
        return &pr_kernel_avx2;
#endif
    return isa == PR_ISA_BEST || isa == PR_ISA_BASELINE ? &pr_kernel_baseline : NULL;
}

bool pr_isa_available(pr_isa isa)
{
    return pr_kernel_for(isa) != NULL;
}

const char *pr_isa_name(pr_isa isa)
{
    static const char *const names[] = {"best", "baseline", "avx2", "avx512"};
    return (size_t)isa < PR_COUNT_OF(names) ? names[isa] : "unknown";
}
