/* Sixteen octets in one register, on little-endian x86-64 (SSSE3) and AArch64. */
#ifndef HMAC_CORE_VECTOR_H
#define HMAC_CORE_VECTOR_H

#include "internal.h"

#ifdef __aarch64__
#include <arm_neon.h>
#else
#include <immintrin.h>
#endif

typedef uint8_t hc_vec __attribute__((vector_size(16)));
typedef uint32_t hc_vec32 __attribute__((vector_size(16)));
typedef uint64_t hc_vec64 __attribute__((vector_size(16)));

HC_INLINE hc_vec hc_vec_load(const void *from)
{
    hc_vec v;
    memcpy(&v, from, sizeof v);
    return v;
}

HC_INLINE void hc_vec_store(void *to, hc_vec v)
{
    memcpy(to, &v, sizeof v);
}

/* Octet i of the result is v[index[i]], or zero where index[i] is 0xff. */
HC_INLINE hc_vec hc_vec_pick(hc_vec v, hc_vec index)
{
#ifdef __aarch64__
    return (hc_vec)vqtbl1q_u8((uint8x16_t)v, (uint8x16_t)index);
#else
    return (hc_vec)_mm_shuffle_epi8((__m128i)v, (__m128i)index);
#endif
}

HC_INLINE hc_vec hc_vec_iota(void)
{
    return (hc_vec){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
}

/* Reverses each group of `width` octets: 4, 8 or 16. */
HC_INLINE hc_vec hc_vec_swap(hc_vec v, uint8_t width)
{
    return hc_vec_pick(v, hc_vec_iota() ^ (uint8_t)(width - 1));
}

#endif
