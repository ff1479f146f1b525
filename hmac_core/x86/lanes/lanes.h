/*
 * The engines in this folder run a hash's rounds in general registers, while the vector unit
 * expands the message schedule. Each 16-octet lane of a vector serves one block, so AVX2 expands
 * two blocks for the price of one. Each engine is built twice, with HC_LANES as 1 and as 2.
 */
#ifndef HMAC_CORE_LANES_H
#define HMAC_CORE_LANES_H

#if HC_LANES == 2
#define HC_TARGET "avx2,bmi,bmi2"
#define LANES_ENGINE(hash) hc_##hash##_avx2
#define LANES_OP(name) _mm256_##name
#else
#define HC_TARGET "ssse3"
#define LANES_ENGINE(hash) hc_##hash##_ssse3
#define LANES_OP(name) _mm_##name
#endif

#include "vector.h"

/* And-not, and rotation into another register. */
enum { HAS_BMI = HC_LANES == 2 };

typedef long long lanes __attribute__((vector_size(16 * HC_LANES), may_alias));
typedef uint32_t lanes32 __attribute__((vector_size(16 * HC_LANES)));
typedef uint64_t lanes64 __attribute__((vector_size(16 * HC_LANES)));

/* In each lane, the 16 octets that start `octets` into `low` and run on into `high`. */
#define LANES_STRADDLE(low, high, octets) \
    ((__typeof__(low))LANES_OP(alignr_epi8)((lanes)(high), (lanes)(low), octets))

HC_INLINE lanes lanes_join(hc_vec first, hc_vec second)
{
#if HC_LANES == 2
    return _mm256_set_m128i((__m128i)second, (__m128i)first);
#else
    (void)second;
    return (lanes)first;
#endif
}

HC_INLINE lanes lanes_repeat(hc_vec v)
{
#if HC_LANES == 2
    return _mm256_broadcastsi128_si256((__m128i)v);
#else
    return (lanes)v;
#endif
}

/* hc_vec_pick() in each lane, for a constant index. */
HC_INLINE lanes lanes_pick(lanes v, hc_vec index)
{
    return LANES_OP(shuffle_epi8)(v, lanes_join(index, index));
}

/* Octets 16i to 16i + 15 of each block, as big-endian words of `width` octets. */
HC_INLINE lanes lanes_load(const uint8_t *first, const uint8_t *second, size_t i, uint8_t width)
{
    return lanes_pick(lanes_join(hc_vec_load(first + 16 * i), hc_vec_load(second + 16 * i)),
                      hc_vec_iota() ^ (uint8_t)(width - 1));
}

/* Leaves the rounds their input in memory, from where a word comes sooner than out of a vector. */
HC_INLINE void lanes_hand_over(lanes *to, lanes input)
{
    *(volatile lanes *)to = input;
}

/*
 * The rounds are bound by their count of instructions and by their order. Left to itself, the
 * compiler regroups the sums and adds copies, which costs a tenth. These keep it to what is
 * written:
 *
 *   READY(x)        x is computed by this point
 *   NOW(x)          the same, and the compiler forgets how
 *   ADD, XOR, AND   x += y, x ^= y and x &= y, at this point and in x's own register
 *
 * Measure any change of order: on Zen 3 it moves the rate by up to a tenth.
 */
#define READY(x) __asm__ volatile("" : : "r"(x))
#define NOW(x) __asm__ volatile("" : "+r"(x))
#define VECTOR_NOW(x) __asm__ volatile("" : "+x"(x))
#define VECTOR_SET(x, value) \
    do {                     \
        (x) = (value);       \
        VECTOR_NOW(x);       \
    } while (0)
#define IN_PLACE(op, x, y) __asm__ volatile(op " %1, %0" : "+r"(x) : "r"(y) : "cc")
#define ADD(x, y) IN_PLACE("add", x, y)
#define XOR(x, y) IN_PLACE("xor", x, y)
#define ADD_LOADED(x, y) __asm__ volatile("add %1, %0" : "+r"(x) : "m"(y) : "cc")
#define AND(x, y) IN_PLACE("and", x, y)

/* Four words that were stored one by one. A wide load of them would stall. */
HC_INLINE hc_vec gather32(const uint32_t *from)
{
    uint32_t first = from[0], third = from[2];

    HC_OPAQUE(first);
    HC_OPAQUE(third);
    return (hc_vec)(hc_vec32){first, from[1], third, from[3]};
}

#endif
