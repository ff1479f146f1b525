/* The table of kernels, and the choice among them. */
#include "cpu.h"
#include "internal.h"

#include <stdlib.h>

/* Best first. */
static const hc_kernel_info kernels[] = {
#ifdef HC_X86_64
    {"sha-ni",
     HC_CPU_SHA_NI | HC_CPU_AVX2,
     {&hc_md5_ssse3, &hc_sha1_sha_ni, &hc_sha256_sha_ni, &hc_sha512_avx2}},
    {"sha-ni-sse",
     HC_CPU_SHA_NI,
     {&hc_md5_ssse3, &hc_sha1_sha_ni, &hc_sha256_sha_ni, &hc_sha512_ssse3}},
    {"avx2", HC_CPU_AVX2, {&hc_md5_ssse3, &hc_sha1_avx2, &hc_sha256_avx2, &hc_sha512_avx2}},
    {"ssse3", HC_CPU_SSSE3, {&hc_md5_ssse3, &hc_sha1_ssse3, &hc_sha256_ssse3, &hc_sha512_ssse3}},
#endif
#ifdef HC_AARCH64
    {"armv8",
     HC_CPU_ARMV8_SHA,
     {&hc_md5_portable, &hc_sha1_armv8, &hc_sha256_armv8, &hc_sha512_portable}},
#endif
    {"portable",
     0,
     {&hc_md5_portable, &hc_sha1_portable, &hc_sha256_portable, &hc_sha512_portable}},
};

/* Threads that race to set either of these store the same value, so no ordering is needed. */
_Atomic(const hc_kernel_info *) hc_kernel_active;
static atomic_uint probed_features;

static unsigned features(void)
{
    enum { PROBED = 1 << 15 };
    unsigned found = atomic_load_explicit(&probed_features, memory_order_relaxed);

    if (found == 0) {
        found = hc_cpu_features() | PROBED;
        atomic_store_explicit(&probed_features, found, memory_order_relaxed);
    }
    return found;
}

static const hc_kernel_info *runnable(size_t index)
{
    for (size_t i = 0; i < sizeof kernels / sizeof kernels[0]; i++) {
        if ((kernels[i].needs & ~features()) == 0 && index-- == 0) {
            return &kernels[i];
        }
    }
    return NULL;
}

static const hc_kernel_info *runnable_named(const char *name)
{
    const hc_kernel_info *found = NULL;

    for (size_t i = 0; name != NULL && (found = runnable(i)) != NULL; i++) {
        if (strcmp(found->name, name) == 0) {
            break;
        }
    }
    return found;
}

const hc_kernel_info *hc_kernel_choose(void)
{
    const hc_kernel_info *chosen = runnable_named(secure_getenv("USMKIT_KERNEL"));

    if (chosen == NULL) {
        chosen = runnable(0);
    }
    atomic_store_explicit(&hc_kernel_active, chosen, memory_order_relaxed);
    return chosen;
}

void hc_compress(hc_alg alg, hc_state *state, const uint8_t *blocks, size_t count)
{
    hc_wipe_stack(hc_engine_for(alg)->compress(state, blocks, count));
}

const char *hc_kernel(void)
{
    return hc_kernel_current()->name;
}

const char *hc_kernel_at(size_t index)
{
    const hc_kernel_info *found = runnable(index);

    return found != NULL ? found->name : NULL;
}

bool hc_kernel_select(const char *name)
{
    const hc_kernel_info *found = runnable_named(name);

    if (found != NULL) {
        atomic_store_explicit(&hc_kernel_active, found, memory_order_relaxed);
    }
    return found != NULL;
}
