/*
 * Writing to the log of any Net-SNMP. These few calls and numbers are the same in all its
 * versions, and involve none of its structures.
 */
#include "stub.h"

#include <stdarg.h>
#include <stdio.h>
#include <syslog.h>

enum { CALLBACK_LIBRARY = 0, CALLBACK_POST_READ_CONFIG = 0 };
typedef int callback(int major, int minor, void *server_arg, void *client_arg);

static char notice[1024];

static bool ask(const loaded_file *library, const char *question)
{
    loaded_function *function = loaded_symbol(library, question).function;
    return function && ((int (*)(void))function)();
}

static void log_unless_on_stderr(const loaded_file *library)
{
    loaded_function *snmp_log = loaded_symbol(library, "snmp_log").function;
    if (snmp_log && ask(library, "snmp_get_do_logging") && !ask(library, "snmp_stderrlog_status"))
        ((int (*)(int, const char *, ...))snmp_log)(LOG_WARNING, "%s", notice);
}

static int on_start(int major, int minor, void *server_arg, void *client_arg)
{
    loaded_file caller;
    (void)major;
    (void)minor;
    (void)server_arg;
    (void)client_arg;
    if (loaded_file_at(__builtin_return_address(0), &caller))
        log_unless_on_stderr(&caller);
    return 0;
}

void stub_stay_out(const loaded_file *library, bool has_started, const char *format, ...)
{
    char reason[sizeof notice - 64];
    va_list args;
    va_start(args, format);
    vsnprintf(reason, sizeof reason, format, args);
    va_end(args);
    for (char *c = reason; *c; c++)
        if (*c < ' ' || *c > '~')
            *c = '?';
    snprintf(notice, sizeof notice, "usmkit: not loaded: %s. Stock USM stays in use.\n", reason);
    fputs(notice, stderr);
    fflush(stderr); /* Apache buffers it */

    loaded_function *subscribe = loaded_symbol(library, "snmp_register_callback").function;
    if (has_started)
        log_unless_on_stderr(library);
    else if (subscribe)
        ((int (*)(int, int, callback *, void *))subscribe)(
            CALLBACK_LIBRARY, CALLBACK_POST_READ_CONFIG, on_start, NULL);
}
