/* The rows of usmkitUserTable, in the order of their index. Call with the lock held. */
#ifndef MIB_USER_ROWS_H
#define MIB_USER_ROWS_H

#include "netsnmp/host.h"

/* Name and engine ID, each after its length, and the line's number. */
enum { MIB_USER_INDEX_MAX = 3 + UK_NAME_MAX + UK_ENGINE_MAX };

typedef struct {
    const uk_user *user;
    oid line; /* 0 for a user of the host's */
} mib_user_row;

/* Returns the index's length. */
size_t mib_user_index(const mib_user_row *row, oid index[MIB_USER_INDEX_MAX]);

/* The first row after this index, or at it if `inclusive`. NULL if none, or without memory. */
const mib_user_row *mib_user_row_from(const oid *index, size_t len, bool inclusive);

void mib_user_rows_clear(void);

#endif
