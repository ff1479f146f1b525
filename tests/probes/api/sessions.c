/* Sessions, each in the slot that its commands name. */
#include "driver.h"

#include <poll.h>

enum { SLOTS = 16 };

typedef struct {
    void *session;
    int request;
    char result[64];
} slot;

static slot slots[SLOTS];
static const oid location[] = {1, 3, 6, 1, 2, 1, 1, 6, 0};

static slot *chosen(void)
{
    return &slots[number_of("slot") % SLOTS];
}

void *chosen_session(void)
{
    return chosen()->session;
}

static void set_key(const netsnmp_session *s, const char *passphrase, u_char *key, size_t *len)
{
    *len = passphrase ? USM_AUTH_KU_LEN : 0;
    if (passphrase && generate_Ku(s->securityAuthProto, (u_int)s->securityAuthProtoLen,
                                  (const u_char *)passphrase, strlen(passphrase), key, len))
        exit(2);
}

static void describe(const netsnmp_pdu *pdu, slot *s)
{
    if (pdu->command == SNMP_MSG_REPORT)
        snprintf(s->result, sizeof s->result, "error %d", snmpv3_get_report_type((void *)pdu));
    else if (pdu->errstat)
        snprintf(s->result, sizeof s->result, "status %ld", pdu->errstat);
    else
        snprintf(s->result, sizeof s->result, "ok");
}

static int on_message(int op, netsnmp_session *session, int request, netsnmp_pdu *pdu, void *magic)
{
    slot *s = magic;
    (void)session;
    if (op == NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE &&
        (!s->request || request == s->request || pdu->command == SNMP_MSG_REPORT))
        describe(pdu, s);
    return 1;
}

static void close_session(slot *s)
{
    snmp_sess_close(s->session);
    *s = (slot){0};
}

void close_sessions(void)
{
    for (slot *s = slots; s < slots + SLOTS; s++)
        close_session(s);
}

static void open_session(void)
{
    u_char engine[SNMP_MAX_ENG_SIZE];
    netsnmp_session s;
    close_session(chosen());
    snmp_sess_init(&s);
    s.version = text_of("any_version") ? SNMP_DEFAULT_VERSION : SNMP_VERSION_3;
    s.peername = text_of("peer");
    s.timeout = number_of("timeout") * 1000;
    s.retries = (int)number_of("retries");
    s.securityLevel = (int)number_of("level");
    s.securityName = text_of("user");
    s.securityNameLen = strlen(s.securityName);
    s.securityEngineIDLen = octets_of("engine", engine);
    s.securityEngineID = s.securityEngineIDLen ? engine : NULL;
    s.engineBoots = (u_int)number_of("boots");
    s.engineTime = (u_int)number_of("time");
    if (text_of("auth"))
        s.securityAuthProto =
            (oid *)sc_get_auth_oid(usm_lookup_auth_type(text_of("auth")), &s.securityAuthProtoLen);
    if (text_of("priv"))
        s.securityPrivProto =
            (oid *)sc_get_priv_oid(usm_lookup_priv_type(text_of("priv")), &s.securityPrivProtoLen);
    set_key(&s, text_of("auth_pass"), s.securityAuthKey, &s.securityAuthKeyLen);
    set_key(&s, text_of("priv_pass"), s.securityPrivKey, &s.securityPrivKeyLen);
    chosen()->session = snmp_sess_open(&s);
    puts(chosen()->session ? "ok" : "failed");
}

/* As snmptrapd does, unless `plain`. */
static void listen_for_traps(void)
{
    netsnmp_session s;
    snmp_sess_init(&s);
    s.isAuthoritative = text_of("plain") ? SNMP_SESS_NONAUTHORITATIVE : SNMP_SESS_UNKNOWNAUTH;
    s.callback = on_message;
    s.callback_magic = chosen();
    chosen()->session = snmp_sess_add(
        &s, netsnmp_transport_open_server("snmptrap", text_of("address")), NULL, NULL);
    puts(chosen()->session ? "ok" : "failed");
}

static void close_chosen(void)
{
    close_session(chosen());
    puts("ok");
}

/* A PDU may name an engine and a user of its own. */
static netsnmp_pdu *new_pdu(int type)
{
    u_char engine[SNMP_MAX_ENG_SIZE];
    netsnmp_pdu *pdu = snmp_pdu_create(type);
    snmp_add_null_var(pdu, location, OID_LENGTH(location));
    pdu->version = SNMP_VERSION_3;
    pdu->securityEngineIDLen = octets_of("engine", engine);
    pdu->contextEngineIDLen = pdu->securityEngineIDLen;
    if (pdu->securityEngineIDLen) {
        pdu->securityEngineID = netsnmp_memdup(engine, pdu->securityEngineIDLen);
        pdu->contextEngineID = netsnmp_memdup(engine, pdu->contextEngineIDLen);
    }
    if (text_of("user")) {
        pdu->securityName = strdup(text_of("user"));
        pdu->securityNameLen = strlen(pdu->securityName);
    }
    return pdu;
}

/* Waits for the answer or the timeout, `count` times over. */
static void get(void)
{
    slot *s = chosen();
    for (long left = SNMP_MAX(number_of("count"), 1); left > 0; left--) {
        netsnmp_pdu *answer = NULL;
        if (snmp_sess_synch_response(s->session, new_pdu(SNMP_MSG_GET), &answer) == STAT_SUCCESS)
            describe(answer, s);
        else
            snprintf(s->result, sizeof s->result, "error %d",
                     snmp_sess_session(s->session)->s_snmp_errno);
        snmp_free_pdu(answer);
    }
    puts(s->result);
}

/* Sends a GET or a trap, and waits for nothing but discovery. */
static void send_pdu(void)
{
    slot *s = chosen();
    netsnmp_pdu *pdu = new_pdu(text_of("trap") ? SNMP_MSG_TRAP2 : SNMP_MSG_GET);
    s->request = s->session ? snmp_sess_async_send(s->session, pdu, on_message, s) : 0;
    if (!s->request)
        snmp_free_pdu(pdu);
    puts(s->request ? "ok" : "failed");
}

/* Takes one datagram, if there is one within `wait` milliseconds. */
static void read_one(void)
{
    slot *s = chosen();
    struct pollfd ready = {snmp_sess_transport(s->session)->sock, POLLIN, 0};
    snprintf(s->result, sizeof s->result, "idle");
    if (poll(&ready, 1, (int)number_of("wait")) > 0) {
        fd_set sockets;
        FD_ZERO(&sockets);
        FD_SET(ready.fd, &sockets);
        snprintf(s->result, sizeof s->result, "dropped");
        snmp_sess_read(s->session, &sockets);
    }
    puts(s->result);
}

const command session_commands[] = {
    {"open", open_session}, {"listen", listen_for_traps}, {"close", close_chosen},
    {"get", get},           {"send", send_pdu},           {"read", read_one},
    {NULL, NULL},
};
