/*
 * One 64-bit counter serves every cipher, as RFC 3826 section 3.1.2.1 describes
 * for AES. For DES, RFC 3414 suggests snmpEngineBoots and a 32-bit counter, but
 * every run of a client has the same boots, so their salts would soon collide.
 * A receiver reads no meaning into the salt.
 *
 * The counter lives in a shared page: after fork(), parent and child count on
 * together and neither can repeat the other.
 */
#include "salt.h"

#include "crypto.h"

#include <stdatomic.h>
#include <sys/mman.h>

static _Atomic uint64_t *counter;

bool uk_salt_seed(void)
{
    uint64_t start;
    if (!uk_random(&start, sizeof start))
        return false;
    void *page =
        mmap(NULL, sizeof *counter, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (page == MAP_FAILED)
        return false;
    counter = page;
    *counter = start;
    return true;
}

void uk_salt_next(uint8_t salt[UK_SALT_LEN])
{
    uint64_t value = atomic_fetch_add(counter, 1);
    for (int i = UK_SALT_LEN; i--; value >>= 8)
        salt[i] = (uint8_t)value;
}
