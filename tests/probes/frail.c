/*
 * Linked into a copy of the module with ld's --wrap. Counting from 1, it fails the
 * module's allocations FRAIL_FIRST and on, FRAIL_COUNT of them. With FRAIL_CALLS,
 * it does the same to the calls that build a message in the host instead. With FRAIL_AFTER,
 * it counts only once that file exists.
 */
#include "frail.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool has_ended;

/* In a build that counts branches, what writes the counts is linked in too, and runs after this. */
__attribute__((destructor)) static void end(void)
{
    has_ended = true;
}

static long setting(const char *name)
{
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

bool frail_fails(const char *function)
{
    static long calls;
    bool builds = strstr(function, "asn_") || strstr(function, "snmpv3_") ||
                  strstr(function, "_pdu") || strstr(function, "_sess_") ||
                  strstr(function, "memdup");
    const char *gate = getenv("FRAIL_AFTER");
    if (has_ended || builds != (setting("FRAIL_CALLS") != 0) || (gate && access(gate, F_OK) != 0))
        return false;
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
FRAIL(ptr, snmp_clone_pdu, NULL, (ptr pdu), (pdu))
FRAIL(ptr, netsnmp_memdup, NULL, (ptr from, size_t size), (from, size))
FRAIL(int, snmpv3_make_report, -1, (ptr pdu, int error), (pdu, error))
FRAIL(int, snmp_sess_send, 0, (ptr a, ptr b), (a, b))
FRAIL(int, snmp_sess_async_send, 0, (ptr a, ptr b, ptr c, ptr d), (a, b, c, d))
FRAIL(int, asn_realloc, 0, (ptr a, ptr b), (a, b))
FRAIL(int, snmp_pdu_realloc_rbuild, 0, (ptr a, ptr b, ptr c, ptr d), (a, b, c, d))
FRAIL(int, asn_realloc_rbuild_string, 0, (ptr a, ptr b, ptr c, int d, int e, ptr f, size_t g),
      (a, b, c, d, e, f, g))
FRAIL(int, asn_realloc_rbuild_sequence, 0, (ptr a, ptr b, ptr c, int d, int e, size_t f),
      (a, b, c, d, e, f))
