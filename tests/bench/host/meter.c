/*
 * Measures security model 3 inside snmpd, whoever implements it. Preloaded, it counts
 * allocations; loaded again by a last dlmod line, it wraps decode and encode. The
 * totals live in the file that METER_FILE names.
 */
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>

#include <fcntl.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct {
    uint64_t calls;
    uint64_t nanoseconds;
    uint64_t clock_nanoseconds; /* what as many empty measurements took */
    uint64_t allocations;
} totals;

static totals *meter;
static struct snmp_secmod_def wrapped;
static uint64_t allocations;

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void init_meter(void);

void *malloc(size_t size)
{
    allocations++;
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
    allocations++;
    return __libc_calloc(count, size);
}

void *realloc(void *old, size_t size)
{
    allocations++;
    return __libc_realloc(old, size);
}

static uint64_t now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (uint64_t)t.tv_sec * 1000000000 + (uint64_t)t.tv_nsec;
}

typedef struct {
    uint64_t allocations;
    uint64_t empty;
    uint64_t start;
} lap;

static lap begin(void)
{
    lap l = {.allocations = allocations};
    now(); /* brings the clock's own code into the cache */
    l.empty = now();
    l.start = now();
    return l;
}

static int end(const lap *l, int result)
{
    uint64_t stop = now();
    meter->calls++;
    meter->nanoseconds += stop - l->start;
    meter->clock_nanoseconds += l->start - l->empty;
    meter->allocations += allocations - l->allocations;
    return result;
}

static int decode(struct snmp_secmod_incoming_params *parms)
{
    lap l = begin();
    return end(&l, wrapped.decode(parms));
}

static int encode(struct snmp_secmod_outgoing_params *parms)
{
    lap l = begin();
    return end(&l, wrapped.encode_reverse(parms));
}

void init_meter(void)
{
    const char *path = getenv("METER_FILE");
    int file = path ? open(path, O_RDWR) : -1;
    meter = mmap(NULL, sizeof *meter, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (meter == MAP_FAILED)
        abort();
    close(file);

    struct snmp_secmod_def *table = find_sec_mod(SNMP_SEC_MODEL_USM);
    wrapped = *table;
    table->decode = decode;
    table->encode_reverse = encode;
}
