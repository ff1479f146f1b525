#include "list.h"

#include "base/memory.h"
#include "hmac_core.h"

#include <stdlib.h>
#include <string.h>

void *chk_append(chk_list *list, size_t size)
{
    if ((list->count & (list->count - 1)) == 0)
        list->items = cli_need(realloc(list->items, (2 * list->count + 1) * sizeof *list->items));
    return list->items[list->count++] = cli_zeroed(size);
}

void chk_clear(chk_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (chk_list){0};
}

char *chk_append_text(chk_list *list, const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(chk_append(list, size), text, size);
}

void chk_clear_texts(chk_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        hc_wipe(list->items[i], strlen(list->items[i]));
    chk_clear(list);
}
