"""Drives pysnmp. peers.py describes the arguments, input and output."""
import importlib.machinery
import importlib.util  # noqa: F401 (pysnmp 4 uses both without importing them)
import sys

from pysnmp import hlapi
from pysnmp.carrier.asyncore.dgram import udp, udp6
from pysnmp.entity import config
from pysnmp.entity.rfc3413 import cmdrsp, context

AUTH = {"-": config.usmNoAuthProtocol,
        "MD5": config.usmHMACMD5AuthProtocol,
        "SHA": config.usmHMACSHAAuthProtocol,
        "SHA-224": config.usmHMAC128SHA224AuthProtocol,
        "SHA-256": config.usmHMAC192SHA256AuthProtocol,
        "SHA-384": config.usmHMAC256SHA384AuthProtocol,
        "SHA-512": config.usmHMAC384SHA512AuthProtocol}
PRIV = {"-": config.usmNoPrivProtocol,
        "DES": config.usmDESPrivProtocol,
        "3DES": config.usm3DESEDEPrivProtocol,
        "AES": config.usmAesCfb128Protocol,
        "AES-192": config.usmAesBlumenthalCfb192Protocol,
        "AES-256": config.usmAesBlumenthalCfb256Protocol,
        "AES-192-C": config.usmAesCfb192Protocol,
        "AES-256-C": config.usmAesCfb256Protocol}
SYSTEM = (1, 3, 6, 1, 2, 1, 1)
MIB = (1, 3, 6, 1)
SYS_CONTACT = SYSTEM + (4, 0)
SYS_LOCATION = SYSTEM + (6, 0)
# pysnmp would otherwise make an ID from the host's name.
MANAGER_ENGINE = b"\x80\x00\x4f\xb8\x04manager"


def read_user(line):
    name, auth, auth_pass, priv, priv_pass = line.split()
    return hlapi.UsmUserData(name, auth_pass if auth != "-" else None,
                             priv_pass if priv != "-" else None, AUTH[auth], PRIV[priv])


def binding(name, value=hlapi.Null("")):
    return hlapi.ObjectType(hlapi.ObjectIdentity(name), value)


def values(replies):
    found = []
    for failure, status, _, bindings in replies:
        if failure or status:
            raise ConnectionError(failure or status.prettyPrint())
        found += [value for _, value in bindings]
    return found


def perform(operation, engine, user, target):
    session = (engine, user, target, hlapi.ContextData())
    if operation == "get":
        return values(hlapi.getCmd(*session, binding(SYS_LOCATION)))[0]
    if operation == "set":
        contact = binding(SYS_CONTACT, hlapi.OctetString(user.userName))
        return values(hlapi.setCmd(*session, contact))[0]
    if operation == "walk":
        return len(values(hlapi.nextCmd(*session, binding(SYSTEM), lexicographicMode=False)))
    cold_start = hlapi.NotificationType(hlapi.ObjectIdentity("1.3.6.1.6.3.1.1.5.1"))
    cold_start.addVarBinds(binding(SYS_LOCATION, hlapi.OctetString(f"{operation} {user.userName}")))
    values([next(hlapi.sendNotification(*session, operation, cold_start))])
    return "sent" if operation == "trap" else "acknowledged"


def serve(engine, users, host, port):
    domain, transport = ((udp6.domainName, udp6.Udp6Transport) if ":" in host
                         else (udp.domainName, udp.UdpTransport))
    config.addTransport(engine, domain, transport().openServerMode((host, port)))
    for user in users:
        config.addV3User(engine, user.userName, user.authProtocol, user.authKey,
                         user.privProtocol, user.privKey)
        config.addVacmUser(engine, 3, user.userName, user.securityLevel, MIB, MIB)
    mib = engine.getMibBuilder()
    for name, text in (("sysDescr", "pysnmp agent"), ("sysLocation", "the test lab")):
        instance, = mib.importSymbols("__SNMPv2-MIB", name)
        instance.syntax = instance.syntax.clone(text)
    served = context.SnmpContext(engine)
    for responder in (cmdrsp.GetCommandResponder, cmdrsp.NextCommandResponder,
                      cmdrsp.BulkCommandResponder, cmdrsp.SetCommandResponder):
        responder(engine, served)
    print("ready", flush=True)
    engine.transportDispatcher.jobStarted(1)
    engine.transportDispatcher.runDispatcher()


def main(operation, transport, host, port, engine_hex, timeout_ms, retries):
    assert transport == "udp", "pysnmp has no TCP"
    users = [read_user(line) for line in sys.stdin]
    own_id = bytes.fromhex(engine_hex) if operation in ("agent", "trap") else MANAGER_ENGINE
    engine = hlapi.SnmpEngine(hlapi.OctetString(own_id))
    if operation == "agent":
        return serve(engine, users, host, int(port))
    kind = hlapi.Udp6TransportTarget if ":" in host else hlapi.UdpTransportTarget
    for user in users:
        target = kind((host, int(port)), int(timeout_ms) / 1000, int(retries))
        try:
            print("ok", perform(operation, engine, user, target))
        except ConnectionError as failure:
            print("error", failure)


if __name__ == "__main__":
    main(*sys.argv[1:])
