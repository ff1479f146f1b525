#include "cpu.h"

#include <stdbool.h>

#if defined(HC_X86_64) || defined(HC_AARCH64)
static bool has_all(unsigned long bits, unsigned long wanted)
{
    return (bits & wanted) == wanted;
}
#endif

#if defined(HC_X86_64)

#include <cpuid.h>
#include <immintrin.h>

__attribute__((target("xsave"))) static bool os_saves_ymm(void)
{
    enum { XCR0_XMM_YMM = 0x6 };

    return has_all((unsigned long)_xgetbv(0), XCR0_XMM_YMM);
}

unsigned hc_cpu_features(void)
{
    unsigned basic = 0, extended = 0, features = 0, eax, ebx, ecx, edx;

    /* A leaf that the CPU lacks leaves its bits at zero. */
    __get_cpuid(1, &eax, &ebx, &basic, &edx);
    __get_cpuid_count(7, 0, &eax, &extended, &ecx, &edx);
    if (has_all(basic, bit_SSSE3)) {
        features |= HC_CPU_SSSE3;
    }
    if (has_all(basic, bit_SSSE3 | bit_SSE4_1) && has_all(extended, bit_SHA)) {
        features |= HC_CPU_SHA_NI;
    }
    if (has_all(basic, bit_AVX | bit_OSXSAVE) && has_all(extended, bit_AVX2 | bit_BMI | bit_BMI2) &&
        os_saves_ymm()) {
        features |= HC_CPU_AVX2;
    }
    return features;
}

#elif defined(HC_AARCH64)

#include <sys/auxv.h>

unsigned hc_cpu_features(void)
{
    return has_all(getauxval(AT_HWCAP), HWCAP_SHA1 | HWCAP_SHA2) ? HC_CPU_ARMV8_SHA : 0;
}

#else

unsigned hc_cpu_features(void)
{
    return 0;
}

#endif
