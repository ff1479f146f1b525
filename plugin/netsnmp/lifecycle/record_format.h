/*
 * What the module keeps in its own memory for `usmkit status`, which reads it through /proc as a
 * debugger would. It holds no secret. A change to this layout needs a new magic.
 */
#ifndef HOST_RECORD_FORMAT_H
#define HOST_RECORD_FORMAT_H

#include <stddef.h>
#include <stdint.h>

#define HOST_RECORD_MAGIC "usmkit record 1"

typedef enum {
    HOST_WAITING,   /* for the program to start Net-SNMP, or to start it again */
    HOST_IN_CHARGE, /* of SNMPv3 */
    HOST_STOOD_DOWN,
} host_standing;

/* Each item is one of these characters, and then these fields, each ended by a NUL. */
enum { HOST_ITEM_FACT = 'a', HOST_ITEM_COUNTER, HOST_ITEM_POLICY, HOST_ITEM_USER };
enum {
    HOST_FIELD_NAME,
    HOST_FIELD_TEXT,
    HOST_FIELD_FILE,
    HOST_FIELD_NUMBER,  /* of a line in that file; or else the item's place among its kind */
    HOST_FIELD_ADDRESS, /* of a uint64_t that the module counts in anyway, or 0 */
    HOST_FIELD_COUNT
};

typedef struct {
    /* Odd while the rest changes. What was read between two equal, even values is whole. */
    _Atomic uint32_t edition;
    uint32_t standing;
    char *items;
    size_t size;
} host_record;

/*
 * This lies in the module's last read-only mapping, so that it can be searched for without
 * reading any memory that a key has been in.
 */
typedef struct {
    char magic[sizeof HOST_RECORD_MAGIC];
    char version[32];
    const host_record *record;
} host_record_anchor;

#endif
