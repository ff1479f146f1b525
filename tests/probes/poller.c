/*
 * A long-running poller on the snmp_sess_* API, driven by lines on stdin:
 *
 *   open SLOT ADDRESS USER AUTH PASSPHRASE PRIV PASSPHRASE
 *   get SLOT          prints sysLocation, or the error
 *   race COUNT        polls every open session COUNT times, each in its own thread
 *   close SLOT
 *   stop, start       snmp_shutdown() and init_snmp()
 *   restart           both
 *   stateless         has the library read and write no file from now on, as PHP and Zabbix do
 *
 * Built as a shared object it is a language binding, whose host calls poller_obey().
 */
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>
#include <pthread.h>

enum { SLOTS = 16, WORDS = 8, TEXT = 256 };

typedef struct {
    void *session;
    pthread_t thread;
    long polls;
    long answers;
} slot;

static slot slots[SLOTS];

static void derive(const netsnmp_session *s, const char *passphrase, u_char *key, size_t *len)
{
    *len = USM_AUTH_KU_LEN;
    if (generate_Ku(s->securityAuthProto, (u_int)s->securityAuthProtoLen,
                    (const u_char *)passphrase, strlen(passphrase), key, len))
        exit(1);
}

static void *open_session(char **word)
{
    netsnmp_session s;
    snmp_sess_init(&s);
    s.version = SNMP_VERSION_3;
    s.securityLevel = SNMP_SEC_LEVEL_AUTHPRIV;
    s.timeout = 2000000;
    s.retries = 0;
    s.peername = word[0];
    s.securityName = word[1];
    s.securityNameLen = strlen(word[1]);
    s.securityAuthProto =
        (oid *)sc_get_auth_oid(usm_lookup_auth_type(word[2]), &s.securityAuthProtoLen);
    s.securityPrivProto =
        (oid *)sc_get_priv_oid(usm_lookup_priv_type(word[4]), &s.securityPrivProtoLen);
    derive(&s, word[3], s.securityAuthKey, &s.securityAuthKeyLen);
    derive(&s, word[5], s.securityPrivKey, &s.securityPrivKeyLen);
    return snmp_sess_open(&s);
}

static int get(void *session, char text[TEXT])
{
    static const oid location[] = {1, 3, 6, 1, 2, 1, 1, 6, 0};
    netsnmp_pdu *request = snmp_pdu_create(SNMP_MSG_GET);
    netsnmp_pdu *response = NULL;
    snmp_add_null_var(request, location, OID_LENGTH(location));
    int ok = snmp_sess_synch_response(session, request, &response) == STAT_SUCCESS && response;
    if (ok)
        snprintf(text, TEXT, "%.*s", (int)response->variables->val_len,
                 (char *)response->variables->val.string);
    else
        snprintf(text, TEXT, "error %d", snmp_sess_session(session)->s_snmp_errno);
    snmp_free_pdu(response);
    return ok;
}

static void *poll_often(void *arg)
{
    slot *s = arg;
    char text[TEXT];
    for (long i = 0; i < s->polls; i++)
        s->answers += get(s->session, text);
    return NULL;
}

static void race(long polls)
{
    long answers = 0;
    for (slot *s = slots; s < slots + SLOTS; s++) {
        s->polls = s->session ? polls : 0;
        s->answers = 0;
        if (pthread_create(&s->thread, NULL, poll_often, s))
            exit(1);
    }
    for (slot *s = slots; s < slots + SLOTS; s++) {
        pthread_join(s->thread, NULL);
        answers += s->answers;
    }
    printf("%ld answers\n", answers);
}

static void obey(char **word, int count)
{
    long number = count > 1 ? strtol(word[1], NULL, 10) : 0;
    slot *s = &slots[number % SLOTS];
    char text[TEXT];
    if (strcmp(word[0], "open") == 0 && count == WORDS) {
        s->session = open_session(word + 2);
    } else if (strcmp(word[0], "get") == 0) {
        if (s->session)
            get(s->session, text);
        puts(s->session ? text : "no session");
    } else if (strcmp(word[0], "race") == 0) {
        race(number);
    } else if (strcmp(word[0], "close") == 0) {
        snmp_sess_close(s->session);
        s->session = NULL;
    } else if (strcmp(word[0], "restart") == 0) {
        snmp_shutdown("poller");
        init_snmp("poller");
    } else if (strcmp(word[0], "stop") == 0) {
        snmp_shutdown("poller");
    } else if (strcmp(word[0], "start") == 0) {
        init_snmp("poller");
    } else if (strcmp(word[0], "stateless") == 0) {
        netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, 1);
    } else {
        exit(2);
    }
}

void poller_obey(char *line);
void poller_obey(char *line)
{
    char *word[WORDS];
    int count = 0;
    while (count < WORDS && (word[count] = strtok_r(line, " \n", &line)))
        count++;
    if (count)
        obey(word, count);
    fflush(stdout);
}

int main(void)
{
    char line[1024];
    init_snmp("poller");
    while (fgets(line, sizeof line, stdin))
        poller_obey(line);
    for (slot *s = slots; s < slots + SLOTS; s++)
        snmp_sess_close(s->session);
    snmp_shutdown("poller");
    return 0;
}
