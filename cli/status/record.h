/* Reads a module's record from the memory of its process, and no memory that holds a secret. */
#ifndef ST_RECORD_H
#define ST_RECORD_H

#include "items.h"
#include "maps.h"
#include "netsnmp/lifecycle/record_format.h"

/* The start of a module's file. It has the program headers and the build ID. */
typedef struct {
    uint8_t octets[1024];
} st_build;

typedef enum {
    ST_RECORD_READ,
    ST_RECORD_NONE,
    ST_RECORD_FOREIGN, /* of another word size or byte order */
    ST_RECORD_UNSOUND,
    ST_RECORD_CHANGING,
} st_record_result;

typedef struct {
    st_record_result result;
    bool is_same_build;
    /* The rest is set once the record has been read. */
    char version[sizeof((host_record_anchor){0}).version];
    host_standing standing;
    st_items items;
} st_record;

/* `memory` is /proc/PID/mem. The caller clears the items, whatever the result. */
st_record st_read_record(int memory, const st_module *module, const st_build *installed);

#endif
