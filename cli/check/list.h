/* A growing array of separate allocations. Out of memory, a call ends the command. */
#ifndef CHK_LIST_H
#define CHK_LIST_H

#include <stddef.h>

/* Starts zeroed. */
typedef struct {
    void **items;
    size_t count;
} chk_list;

/* Appends `size` zeroed octets. */
void *chk_append(chk_list *list, size_t size);
void chk_clear(chk_list *list);

/* For a list of strings. Clearing wipes them. */
char *chk_append_text(chk_list *list, const char *text);
void chk_clear_texts(chk_list *list);

#endif
