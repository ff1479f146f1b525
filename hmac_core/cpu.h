/* What the running CPU offers beyond its architecture's baseline. */
#ifndef HMAC_CORE_CPU_H
#define HMAC_CORE_CPU_H

enum {
    HC_CPU_SHA_NI = 1 << 0,    /* with SSSE3 and SSE4.1 */
    HC_CPU_AVX2 = 1 << 1,      /* with BMI1 and BMI2, and enabled by the operating system */
    HC_CPU_ARMV8_SHA = 1 << 2, /* SHA-1 and SHA-256 */
    HC_CPU_SSSE3 = 1 << 3,
};

unsigned hc_cpu_features(void);

#endif
