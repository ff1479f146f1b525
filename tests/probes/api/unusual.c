/* What the library's own code never does, but a program or a later version may. */
#include "driver.h"

#include <arpa/inet.h>
#include <stdbool.h>
#include <net-snmp/library/snmp_secmod.h>

enum { MESSAGE_MAX = 512 };

static netsnmp_pdu *arriving_pdu(void)
{
    const struct sockaddr_in source = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    netsnmp_pdu *pdu = snmp_pdu_create(SNMP_MSG_RESPONSE);
    pdu->transport_data = netsnmp_memdup(&source, sizeof source);
    pdu->transport_data_length = sizeof source;
    pdu->flags |= text_of("tunneled") ? UCD_MSG_FLAG_TUNNELED : 0;
    pdu->version = SNMP_VERSION_3;
    pdu->securityModel = SNMP_SEC_MODEL_USM;
    return pdu;
}

/* Hands the model a message, as if the library had read `level` in it and made `room` for it. */
static int decode_into(netsnmp_pdu *pdu)
{
    u_char octets[MESSAGE_MAX];
    u_char plaintext[MESSAGE_MAX];
    u_char engine[SNMP_MAX_ENG_SIZE];
    char name[SNMP_MAX_SEC_NAME_SIZE] = "";
    size_t size = sizeof octets;
    size_t max_response;
    struct snmp_secmod_incoming_params parms = {
        .secLevel = (int)number_of("level"),
        .wholeMsg = octets,
        .secEngineID = engine,
        .secEngineIDLen = &(size_t){sizeof engine},
        .secName = name,
        .secNameLen = &(size_t){sizeof name},
        .scopedPdu = &(u_char *){plaintext},
        .scopedPduLen = &(size_t){text_of("room") ? (size_t)number_of("room") : sizeof plaintext},
        .maxSizeResponse = &max_response,
        .secStateRef = &pdu->securityStateRef,
        .pdu = pdu,
    };
    if (!snmp_hex_to_binary(&parms.wholeMsg, &size, &parms.wholeMsgLen, 0, text_of("message")))
        exit(2);
    return find_sec_mod(SNMP_SEC_MODEL_USM)->decode(&parms);
}

static void decode(void)
{
    netsnmp_pdu *pdu = arriving_pdu();
    printf("%d\n", decode_into(pdu));
    snmp_free_pdu(pdu);
}

/* Answers such a message at `reply_level`. */
static void reply(void)
{
    netsnmp_pdu *pdu = arriving_pdu();
    if (decode_into(pdu) != SNMPERR_SUCCESS)
        exit(2);
    SNMP_FREE(pdu->transport_data);
    pdu->transport_data_length = 0;
    pdu->securityLevel = (int)number_of("reply_level");
    bool is_sent = snmp_sess_send(chosen_session(), pdu);
    if (!is_sent)
        snmp_free_pdu(pdu);
    printf("%d\n", is_sent ? 0 : snmp_sess_session(chosen_session())->s_snmp_errno);
}

/* Gives an open session another master key of the same length. */
static void rekey(void)
{
    u_char key[SNMP_MAX_ENG_SIZE];
    size_t len = octets_of("key", key);
    memcpy(snmp_sess_session(chosen_session())->securityAuthKey, key, len);
    puts("ok");
}

/* As if a session had gone without a word to the model, and a new one had its memory. */
static void supplant(void)
{
    netsnmp_session *session = snmp_sess_session(chosen_session());
    session->sessid = snmp_get_next_sessid();
    free(session->peername);
    session->peername = strdup(text_of("peer"));
    puts("ok");
}

/* A reload that leaves the sessions open. */
static void reread(void)
{
    read_configs();
    puts("ok");
}

const command unusual_commands[] = {
    {"decode", decode},     {"reply", reply},   {"rekey", rekey},
    {"supplant", supplant}, {"reread", reread}, {NULL, NULL},
};
