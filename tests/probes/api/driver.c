#include "driver.h"

#include <unistd.h>

enum { ARGUMENTS = 16, SECONDS_PER_COMMAND = 25 };

static char *arguments[ARGUMENTS + 1];
static const char *application;

char *text_of(const char *name)
{
    size_t len = strlen(name);
    for (char **argument = arguments; *argument; argument++)
        if (strncmp(*argument, name, len) == 0 && (*argument)[len] == '=')
            return *argument + len + 1;
    return NULL;
}

long number_of(const char *name)
{
    const char *text = text_of(name);
    return text ? strtol(text, NULL, 10) : 0;
}

size_t octets_of(const char *name, u_char out[SNMP_MAX_ENG_SIZE])
{
    const char *hex = text_of(name);
    size_t size = SNMP_MAX_ENG_SIZE;
    size_t len = 0;
    if (hex && !snmp_hex_to_binary(&out, &size, &len, 0, hex))
        exit(2);
    return len;
}

static void start(void)
{
    init_usm_conf(application);
    init_snmp(application);
}

static void stop(void)
{
    close_sessions();
    /* Stock fails to read its saved engine ID back at the second restart. */
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DISABLE_PERSISTENT_SAVE, 1);
    snmp_shutdown(application);
}

static void restart(void)
{
    stop();
    start();
    puts("ok");
}

static void obey(const char *name)
{
    static const command own[] = {{"restart", restart}, {NULL, NULL}};
    const command *const lists[] = {own, session_commands, table_commands, unusual_commands, NULL};
    for (const command *const *list = lists; *list; list++) {
        for (const command *known = *list; known->name; known++) {
            if (strcmp(known->name, name) == 0) {
                known->run();
                return;
            }
        }
    }
    exit(2);
}

/* Arguments are separated by tabs. The program's own names the application type. */
int main(int argc, char **argv)
{
    char line[2048];
    application = argc > 1 ? argv[1] : "api";
    start();
    while (fgets(line, sizeof line, stdin)) {
        char *rest = NULL;
        const char *name = strtok_r(line, "\t\n", &rest);
        for (int i = 0; i < ARGUMENTS; i++)
            arguments[i] = strtok_r(NULL, "\t\n", &rest);
        alarm(SECONDS_PER_COMMAND);
        obey(name ? name : "");
        alarm(0);
        fflush(stdout);
    }
    stop();
    return 0;
}
