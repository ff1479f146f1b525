#include "record.h"

#include "base/memory.h"

#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { CONSTANTS_MAX = 1 << 20, ITEMS_SIZE_MAX = 64 << 20, TRIES = 100, PAUSE_NS = 10000000 };

static bool peek(int memory, uint64_t address, void *out, size_t size)
{
    return address <= INT64_MAX && pread64(memory, out, size, (off64_t)address) == (ssize_t)size;
}

static bool find_anchor(int memory, const st_module *module, host_record_anchor *anchor)
{
    size_t size = module->constants_size;
    if (size < sizeof *anchor || size > CONSTANTS_MAX)
        return false;
    char *constants = cli_zeroed(size);
    const char *found = NULL;
    if (peek(memory, module->constants, constants, size))
        found = memmem(constants, size - sizeof *anchor + sizeof anchor->magic, HOST_RECORD_MAGIC,
                       sizeof anchor->magic);
    if (found)
        memcpy(anchor, found, sizeof *anchor);
    free(constants);
    return found != NULL;
}

static bool is_still(int memory, uintptr_t address, uint32_t edition)
{
    uint32_t now;
    return peek(memory, address + offsetof(host_record, edition), &now, sizeof now) &&
           now == edition;
}

static bool read_counts(int memory, st_items *items)
{
    for (st_item *item = items->list; item < items->list + items->count; item++)
        if (item->address && !peek(memory, item->address, &item->count, sizeof item->count))
            return false;
    return true;
}

static st_record_result read_once(int memory, uintptr_t address, st_record *out)
{
    host_record record;
    if (!peek(memory, address, &record, sizeof record))
        return ST_RECORD_UNSOUND;
    if (record.edition % 2 || !is_still(memory, address, record.edition))
        return ST_RECORD_CHANGING;
    if (record.standing > HOST_STOOD_DOWN || record.size > ITEMS_SIZE_MAX ||
        (record.standing == HOST_IN_CHARGE && record.size == 0))
        return ST_RECORD_UNSOUND;
    out->standing = (host_standing)record.standing;

    st_items_clear(&out->items);
    char *text = out->items.text = cli_zeroed(record.size + 1);
    bool is_sound = peek(memory, (uintptr_t)record.items, text, record.size) &&
                    is_still(memory, address, record.edition) &&
                    st_items_parse(&out->items, text, record.size) &&
                    read_counts(memory, &out->items);
    if (!is_still(memory, address, record.edition))
        return ST_RECORD_CHANGING;
    return is_sound ? ST_RECORD_READ : ST_RECORD_UNSOUND;
}

st_record st_read_record(int memory, const st_module *module, const st_build *installed)
{
    /* The ELF header is left out, as stripping a file changes it. */
    const size_t header = sizeof(ElfW(Ehdr));
    st_build build;
    host_record_anchor anchor;
    if (!peek(memory, module->start, &build, sizeof build))
        return (st_record){.result = ST_RECORD_UNSOUND};
    if (memcmp(build.octets, installed->octets, EI_OSABI) != 0)
        return (st_record){.result = ST_RECORD_FOREIGN};
    if (!find_anchor(memory, module, &anchor))
        return (st_record){.result = ST_RECORD_NONE};

    st_record record = {
        .is_same_build =
            memcmp(build.octets + header, installed->octets + header, sizeof build - header) == 0,
    };
    memcpy(record.version, anchor.version, sizeof record.version - 1);
    for (int i = 0; i < TRIES; i++) {
        record.result = read_once(memory, (uintptr_t)anchor.record, &record);
        if (record.result != ST_RECORD_CHANGING)
            break;
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NS}, NULL);
    }
    return record;
}
