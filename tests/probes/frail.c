/*
 * Linked into a copy of the module with ld's --wrap. Counting from 1, it fails the
 * module's allocations FRAIL_FIRST and on, FRAIL_COUNT of them.
 */
#include "frail.h"

#include <stdio.h>
#include <stdlib.h>

static long setting(const char *name)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

bool frail_fails(const char *function)
{
    static long calls;
    long past_first = ++calls - setting("FRAIL_FIRST");
    if (past_first < 0 || past_first >= setting("FRAIL_COUNT"))
        return false;
    fprintf(stderr, "frail: failing %s\n", function);
    return true;
}

FRAIL(ptr, malloc, NULL, (size_t size), (size))
FRAIL(ptr, calloc, NULL, (size_t count, size_t size), (count, size))
FRAIL(ptr, strdup, NULL, (ptr text), (text))
FRAIL(ptr, EVP_CIPHER_fetch, NULL, (ptr a, ptr b, ptr c), (a, b, c))
FRAIL(ptr, snmp_pdu_create, NULL, (int type), (type))
FRAIL(int, snmp_register_callback, -1, (int a, int b, ptr c, ptr d), (a, b, c, d))
FRAIL(ptr, register_app_config_handler, NULL, (ptr a, ptr b, ptr c, ptr d), (a, b, c, d))
