"""Setups that work under stock work unchanged."""
import socket

import pytest

import stock
import wire
from lab import DLMOD, LOCATION, PATIENCE, access, engine_id, logs, succeeded, wait_for

USER = wire.User("ops", "SHA", priv="AES")
NAME_ONLY = ["-v3", "-u", USER.name, "-l", "authPriv", "-a", "SHA", "-x", "AES"]
GET = ["-Oqv", "-r0", "-t5"]


@pytest.fixture(scope="module")
def agent(shared_lab):
    return shared_lab.agent(access(USER), listen=["tcp:127.0.0.1:{port}", "udp6:[::1]:{port}",
                                                  "tcp6:[::1]:{port}"])


@pytest.mark.parametrize("address", ["tcp:127.0.0.1:{}", "udp6:[::1]:{}", "tcp6:[::1]:{}"])
@pytest.mark.parametrize("ours", [False, True])
def test_transports(lab, agent, address, ours):
    assert succeeded(lab.get(USER, address.format(agent.port), ours=ours))


def keys_of(agent):
    master = [wire.master_key("SHA", p).hex() for p in (USER.auth_pass, USER.priv_pass)]
    return master, [USER.auth_key(agent.engine).hex(), USER.priv_key(agent.engine).hex()]


@pytest.mark.parametrize("option", ["-3m", "-3k"])
def test_keys_on_the_command_line(lab, agent, option):
    if option == "-3k":
        stock.need_localized_key_options()
    auth, priv = keys_of(agent)[option == "-3k"]
    assert succeeded(lab.run("snmpget", NAME_ONLY, option, auth, option.upper(), priv, GET,
                             agent.address, wire.SYS_LOCATION))


def test_localized_key_must_have_its_exact_length(lab, agent):
    stock.need_localized_key_options()
    _, local = keys_of(agent)
    result = lab.run("snmpget", NAME_ONLY, "-3k", local[0] + "00", "-3K", local[1], GET,
                     agent.address, wire.SYS_LOCATION)
    assert result.returncode == 1 and "a key is of the wrong length" in result.stderr


@pytest.mark.parametrize("kind", ["Passphrase", "MasterKey", "LocalizedKey"])
def test_snmp_conf_defaults(lab, agent, kind):
    master, local = keys_of(agent)
    secrets = {"Passphrase": [USER.auth_pass, USER.priv_pass], "MasterKey": master,
               "LocalizedKey": local}[kind]
    conf = ["defVersion 3", "defSecurityName ops", "defSecurityLevel authPriv", "defAuthType SHA",
            "defPrivType AES", f"defAuth{kind} {secrets[0]}", f"defPriv{kind} {secrets[1]}"]
    assert succeeded(lab.run("snmpget", GET, agent.address, wire.SYS_LOCATION, snmp_conf=conf))


def test_defaults_in_snmp_conf_open_no_listening_port(lab):
    conf = ["defVersion 3", "defSecurityName ops", "defAuthType SHA", "defPrivType AES",
            f"defAuthPassphrase {USER.auth_pass}", f"defPrivPassphrase {USER.priv_pass}",
            USER.line("usmkitUser")]
    assert lab.agent("rwuser ops", snmp_conf=conf).outcome_for(USER) == "unknown-user"
    assert not lab.receiver(logs(USER), snmp_conf=conf).takes_trap(USER, engine_id(1))


@pytest.mark.parametrize("clock", [[], ["-Z", "77,77777"]], ids=["unknown", "wrong"])
def test_engine_id_given_so_the_clock_is_learned_from_a_report(lab, agent, clock):
    assert succeeded(lab.get(USER, agent.address, "-e", agent.engine.hex(), clock))


@pytest.mark.parametrize("line", [
    "createUser u SHA auth-passphrase AES",
    "createUser -M u sha-2 auth-passphrase aes-1 priv-passphrase",
    "createUser 'a \"b\" #c' SHA1 'pass phrase #1' AES256C pass\\ phrase # comment",
    "createUser u SHA-512 auth-passphrase DES priv-passphrase ignored words",
    "createUser u MD5 -m 0x" + "ab" * 16 + " AES-256 -l " + "cd" * 32,
    "createUser u SHA default-passphrase",
    "createUser u SHA 'unclosed quote",
    "createUser u MD5 auth-passphrase AES-256",
    "createUser u SHA auth-passphrase 3DES priv-passphrase",
    "createUser u SHA short",
    "createUser u",
])
def test_create_user_is_saved_exactly_as_stock_saves_it(lab, line):
    saved = []
    for usm in ("stock", "run"):
        daemon = lab.receiver([line, "createUser witness"], usm, engine=engine_id(1))
        daemon.stop()
        text = (daemon.place.state / "snmptrapd.conf").read_text()
        saved.append([row for row in text.splitlines() if row.startswith("usmUser")])
    assert saved[0] and saved[0] == saved[1]


def test_saved_user_works_after_its_line_is_gone(lab):
    agent = lab.agent(access(USER))
    agent.stop()
    agent.configure("rouser ops")
    agent.start()
    assert agent.boots == 2 and agent.outcome_for(USER) == "response"


@pytest.mark.parametrize("ours", [False, True])
def test_snmpusm_takes_effect_at_the_next_message(lab, ours):
    agent = lab.agent(access(USER) + ["rwuser new"])

    def snmpusm(*args, user=USER):
        result = lab.run("snmpusm", user.flags(), agent.address, *args, ours=ours)
        assert result.returncode == 0, result.stderr

    new = USER.but(name="new")
    assert agent.outcome_for(new) == "unknown-user"
    snmpusm("create", "new", "ops")
    assert agent.outcome_for(new) == "response"

    # The user changes its own key, so the reply must go out under the old one.
    snmpusm("-Ca", "passwd", new.auth_pass, "another auth", user=new)
    assert agent.outcome_for(new) == "wrong-digest"
    new = new.but(auth_pass="another auth")
    snmpusm("-Cx", "passwd", new.priv_pass, "another priv", "new")
    assert agent.outcome_for(new) == "decryption-error"
    new = new.but(priv_pass="another priv")
    assert agent.outcome_for(new) == "response"

    snmpusm("deactivate", "new")
    assert agent.outcome_for(new) == "unknown-user"
    snmpusm("activate", "new")
    snmpusm("delete", "new", user=new)
    assert agent.outcome_for(new) == "unknown-user"


def test_vacm_still_decides(lab):
    reader, stranger = USER.but(name="reader"), USER.but(name="stranger")
    agent = lab.agent(access(USER) + access(reader, grant="rouser") + [stranger.line()])
    change = wire.pdu(wire.SET, [(wire.SYS_CONTACT, wire.octets("someone"))])
    no_access, authorization_error = 6, 16
    for user, error in ((USER, 0), (reader, no_access), (stranger, authorization_error),
                        (USER.but(priv=None), authorization_error)):
        assert agent.ask(agent.message(user, change), user).error == error


@pytest.mark.parametrize("sender,receiver", [(False, "run"), (True, "stock"), (True, "run")])
def test_snmptrap_and_snmpinform(lab, sender, receiver):
    device = engine_id(1)
    receiver = lab.receiver([USER.line(), USER.line(engine=device), logs(USER)], receiver)

    def send(tool, text, *options):
        result = lab.run(tool, USER.flags(), *options, receiver.address, "1", wire.COLD_START,
                         wire.SYS_LOCATION, "s", text, ours=sender)
        assert (result.returncode, result.stdout, result.stderr) == (0, "", "")
        return receiver.received(text)

    assert send("snmpinform", "inform") == 1
    assert send("snmptrap", "trap", "-e", device.hex(), "-Z", "5,1000") == 1
    assert send("snmptrap", "stale", "-e", device.hex(), "-Z", "5,800") == 0
    assert send("snmptrap", "rebooted", "-e", device.hex(), "-Z", "6,1") == 1


@pytest.mark.parametrize("dlmod_first", [False, True])
@pytest.mark.parametrize("how", ["own keys", "own engine", "host user", "inform"])
def test_trapsess(lab, how, dlmod_first):
    device = engine_id(1)
    receiver = lab.receiver([USER.line(), USER.line(engine=device), logs(USER)], "stock")
    flags = {"own keys": USER.flags(), "own engine": USER.flags() + ["-e", device.hex()],
             "host user": NAME_ONLY[:5], "inform": ["-Ci"] + USER.flags()}[how]
    config = [USER.line()] * (how == "host user") + [
        f"trapsess {' '.join(flags)} {receiver.address}"]
    config = [DLMOD] + config if dlmod_first else config + [DLMOD]
    agent = lab.agent(config, "stock", engine=device,
                      snmp_conf=["defPassphrase meant-for-someone-else"] * dlmod_first)
    receiver.wait_for_log(wire.COLD_START)
    agent.reload()
    receiver.wait_for_log("1.3.6.1.4.1.8072.4.0.3")  # nsNotifyRestart


def test_authentication_failure_trap(lab):
    receiver = lab.receiver("authCommunity log lab", "stock")
    agent = lab.agent(access(USER) + ["authtrapenable 1", f"trap2sink {receiver.address} lab"])
    assert agent.outcome_for(USER.but(auth_pass="not the right one")) == "wrong-digest"
    receiver.wait_for_log("1.3.6.1.6.3.1.1.5.5")


def test_snmptrapd_forwards_a_trap(lab):
    device = engine_id(1)
    config = [USER.line(engine=device), "authUser log,net ops"]
    last = lab.receiver(config, "stock")
    first = lab.receiver(config + [f"forward default {last.address}"])
    first.exchange([wire.encode(USER, device, wire.notification("passed on"), 3, 500)])
    assert last.received("passed on") == 1


def test_proxy(lab):
    remote = wire.User("remote", "SHA-256", priv=stock.old_cipher())
    backend = lab.agent(access(remote), "stock")
    agent = lab.agent(access(USER) + [
        f"proxy {' '.join(remote.flags())} {backend.address} .1.3.6.1.3.7 .1.3.6.1.2.1.1"])
    for _ in range(2):
        assert succeeded(lab.run("snmpget", USER.flags(), GET, agent.address, ".1.3.6.1.3.7.6.0"))
        agent.reload()


@pytest.mark.parametrize("user", [USER, wire.User("big", "SHA-512", priv="DES"), wire.User("open")],
                         ids=lambda user: user.name)
def test_bulk_reply_is_cut_to_max_size(lab, user):
    agent = lab.agent(access(user, stock.token_for(user)))
    names = {}
    for max_size in (65507, 484, 485, 700, 1400, 1472, 1500, 3000):
        bulk = wire.pdu(wire.GET_BULK, [("1.3.6.1.2.1.1", wire.NULL)], third=100)
        reply = agent.ask(agent.message(user, bulk, max_size=max_size), user)
        names[max_size] = [name for name, _ in reply.bindings]
        assert reply.error == 0 and len(reply.raw) <= max_size and len(reply.bindings) >= 3
        assert names[max_size] == names[65507][:len(reply.bindings)]
    assert len(names[484]) < len(names[65507])


@pytest.mark.parametrize("usm", ["stock", "dlmod"])
def test_get_that_cannot_fit_is_too_big(lab, usm):
    agent = lab.agent(access(USER) + ["sysContact " + "x" * 250], usm)
    twice = wire.pdu(wire.GET, [(wire.SYS_CONTACT, wire.NULL)] * 2)
    reply = agent.ask(agent.message(USER, twice, max_size=484), USER)
    assert reply.error == 1


def test_large_messages(agent):
    many = wire.pdu(wire.GET, [(wire.SYS_LOCATION, wire.NULL)] * 2000)
    reply = agent.ask(agent.message(USER, many), USER)
    assert reply.bindings == [(wire.SYS_LOCATION, LOCATION.encode())] * 2000


def test_messages_split_and_joined_on_tcp(agent):
    agent.sync()
    stream = agent.message(USER) + agent.message(USER)
    with socket.create_connection(("127.0.0.1", agent.port), PATIENCE) as tcp:
        tcp.sendall(stream[:30])
        agent.sync()
        tcp.sendall(stream[30:])
        received = bytearray()

        def both_arrived():
            received.extend(tcp.recv(65536))
            return received.count(USER.name.encode()) >= 2
        wait_for(both_arrived, "two replies")
    replies = [wire.tlv(*item) for item in wire.items(bytes(received))]
    assert [wire.Message(reply, USER).outcome for reply in replies] == ["response"] * 2


def test_forward_encoding_setting(lab):
    agent = lab.agent(access(USER), snmp_conf="reverseEncodeBER no")
    assert succeeded(lab.get(USER, agent.address, snmp_conf="reverseEncodeBER no"))
    assert "overriding 'reverseEncodeBER no'" in agent.log


def test_bulk_reply_whose_first_binding_cannot_fit(lab):
    big = wire.User("n" * 32, "SHA-512", priv="AES")
    agent = lab.agent(access(big) + ["sysContact " + "x" * 255])
    bulk = wire.pdu(wire.GET_BULK, [("1.3.6.1.2.1.1.4", wire.NULL)], third=5)
    context = wire.tlv(0x30, wire.octets(bytes(32)) + wire.octets("") + bulk)
    replies = agent.exchange([agent.message(big, scoped=context, max_size=484)])
    assert all(len(reply) <= 484 for reply in replies) and agent.outcome_for(big) == "response"
