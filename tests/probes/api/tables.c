/* The calls that read and change the library's users and clocks. */
#include "driver.h"

static struct usmUser *named_user(void)
{
    u_char engine[SNMP_MAX_ENG_SIZE];
    size_t len = octets_of("engine", engine);
    return usm_get_user(engine, len, text_of("user"));
}

/* The parser is called directly, so that no config handler sees the change. */
static void add_user(void)
{
    usm_parse_create_usmUser("createUser", text_of("line"));
    puts("ok");
}

static void remove_user(void)
{
    struct usmUser *user = named_user();
    puts(user ? "ok" : "none");
    if (!user)
        return;
    usm_remove_user(user);
    user->next = user->prev = NULL;
    usm_free_user(user);
}

static void show_user(void)
{
    const struct usmUser *user = named_user();
    for (size_t i = 0; user && user->authKey && i < user->authKeyLen; i++)
        printf("%02x", user->authKey[i]);
    puts(user ? "" : "none");
}

static void get_time(void)
{
    u_char engine[SNMP_MAX_ENG_SIZE];
    u_int len = (u_int)octets_of("engine", engine);
    u_int boots;
    u_int time;
    if (get_enginetime(engine, len, &boots, &time, (u_int)number_of("authentic")))
        puts("none");
    else
        printf("%u %u\n", boots, time);
}

static void set_time(void)
{
    u_char engine[SNMP_MAX_ENG_SIZE];
    u_int len = (u_int)octets_of("engine", engine);
    set_enginetime(engine, len, (u_int)number_of("boots"), (u_int)number_of("time"),
                   (u_int)number_of("authentic"));
    puts("ok");
}

/* Without an engine, all of them. */
static void free_time(void)
{
    u_char engine[SNMP_MAX_ENG_SIZE];
    size_t len = octets_of("engine", engine);
    if (len)
        free_enginetime(engine, len);
    else
        free_etimelist();
    puts("ok");
}

const command table_commands[] = {
    {"add_user", add_user}, {"remove_user", remove_user}, {"show_user", show_user},
    {"get_time", get_time}, {"set_time", set_time},       {"free_time", free_time},
    {NULL, NULL},
};
