"""Each cell of the table "Whose keys are used", and the faults that it was made to prevent."""
import socket

import pytest

import stock
import wire
from api import OWN_ENGINE, Device, Program, Quirks, Sink, cells
from lab import DLMOD, access, engine_id, logs, succeeded, wait_for

DEVICE = engine_id(1)
USER = wire.User("ops", "SHA")
PORT, OWN, OTHER = ("Arriving at a port where the program listens",
                    "A session's, under the program's own engine ID",
                    "A session's, under another engine ID")
KEYS = {source: USER.but(auth_pass=source.replace(" ", "-") + "-passphrase") for source in (
    "given", "configured", "lines", "client lines", "defaults", "left behind")}


def program_with(lab, sources, engine, sink):
    """Each source has a passphrase of its own. A session in slot 0 has what is `given`."""
    if sources[0] == "left behind":
        stock.need_sessions_in_the_user_table()
    snmp_conf = ["defAuthType SHA"]
    if "client lines" in sources:
        snmp_conf.append(KEYS["client lines"].line("usmkitUser"))
    if "defaults" in sources:
        snmp_conf.append("defAuthPassphrase " + KEYS["defaults"].auth_pass)
    config = [KEYS["lines"].line("usmkitUser")] * ("lines" in sources)
    program = Program(lab, config=config, snmp_conf=snmp_conf)
    if "configured" in sources:
        program.add(KEYS["configured"], engine)
    if "left behind" in sources:
        program.open(sink, KEYS["left behind"], engine=engine, slot=1)
    program.open(sink, KEYS["given"], keys="given" in sources, engine=engine)
    return program


@pytest.mark.parametrize("row,sources", cells(OWN, OTHER))
def test_sending(lab, row, sources):
    engine = OWN_ENGINE if row == OWN else DEVICE
    with Sink() as sink, program_with(lab, sources, engine, sink.address) as program:
        assert program.send(trap=1) == "ok"
        trap = sink.next()
    assert [name for name, user in KEYS.items() if trap.is_signed_by(user)] == sources[:1]


@pytest.mark.parametrize("row,sources", cells(OTHER))
def test_answers_are_checked_with_the_same_keys(lab, row, sources):
    with Device(KEYS[sources[0]], DEVICE) as device:
        with program_with(lab, sources, DEVICE, device.address) as program:
            assert program.get() == "ok"


@pytest.mark.parametrize("engine", [OWN_ENGINE, DEVICE], ids=["own", "other"])
@pytest.mark.parametrize("row,sources", cells(PORT))
def test_listening(lab, row, sources, engine):
    never = ["given", "client lines", "defaults"]
    with Sink() as sink, program_with(lab, sources + never, engine, sink.address) as program:
        program.start_listening()
        assert [name for name, user in KEYS.items() if program.takes_trap(user, engine)] == [
            sources[0]]


@pytest.mark.parametrize("usm", ["dlmod", "run"])
@pytest.mark.parametrize("keys", ["-a SHA -A trapsonly123", ""])
@pytest.mark.parametrize("engine", [f"-e {DEVICE.hex()}", ""])
@pytest.mark.parametrize("token", ["usmkitUser", "createUser"])
def test_trap_passphrase_is_no_login(lab, token, engine, keys, usm):
    sender = USER.but(auth_pass="trapsonly123")
    with Sink() as sink:
        trapsess = f"trapsess -v3 {engine} -u ops -l authNoPriv {keys} {sink.address}"
        agent = lab.agent(access(USER, token) + [trapsess], usm, engine=DEVICE,
                          snmp_conf=["defAuthType SHA", "defAuthPassphrase trapsonly123"])
        assert sink.next().is_signed_by(sender if keys and token == "usmkitUser" else USER)
        for _ in range(2):
            assert [agent.outcome_for(user) for user in (USER, sender)] == [
                "response", "wrong-digest"]
            agent.reload()


@pytest.mark.parametrize("usm", ["dlmod", "run"])
def test_trap_passphrases_do_not_overwrite_a_user_that_has_both_keys(lab, usm):
    """Under stock 5.10 they do."""
    user = USER.but(priv="AES")
    sender = user.but(auth_pass="trapsonly123", priv_pass="trapsonly456")
    with Sink() as sink:
        agent = lab.agent(access(user) + [
            f"trapsess -e {DEVICE.hex()} {' '.join(sender.flags())} {sink.address}"],
            usm, engine=DEVICE)
        for _ in range(2):
            assert [agent.outcome_for(each) for each in (user, sender)] == [
                "response", "wrong-digest"]
            agent.reload()


def test_trap_passphrase_is_no_login_above_the_dlmod_line(lab):
    with Sink() as sink:
        agent = lab.agent(access(USER, "usmkitUser") + [
            f"trapsess -v3 -e {DEVICE.hex()} -u ops -l authNoPriv -a SHA -A trapsonly123 "
            + sink.address, DLMOD], "stock", engine=DEVICE)
    assert agent.outcome_for(USER) == "response"
    assert agent.outcome_for(USER.but(auth_pass="trapsonly123")) == "wrong-digest"


@pytest.mark.parametrize("status,storage,outcomes", [
    (1, 5, ["response", "wrong-digest"]), (2, 3, ["unknown-user"] * 2)],
    ids=["read-only", "asleep"])
def test_saved_user_of_any_kind_comes_before_a_line(lab, status, storage, outcomes):
    saved = (f'usmUser {status} {storage} 0x{DEVICE.hex()} "ops" "ops" NULL .1.3.6.1.6.3.10.1.1.3 '
             f'0x{USER.auth_key(DEVICE).hex()} .1.3.6.1.6.3.10.1.2.1 "" ""')
    agent = lab.agent(access(KEYS["lines"], "usmkitUser") + [saved], engine=DEVICE)
    assert [agent.outcome_for(user) for user in (USER, KEYS["lines"])] == outcomes


@pytest.mark.parametrize("ours", [False, True])
def test_program_named_snmptrapd_adds_and_revokes_users(lab, ours):
    other = engine_id(2)
    with Program(lab, ours, name="snmptrapd", config=[USER.line(engine=DEVICE)]) as program:
        program.start_listening()
        assert all([program.takes_trap(USER, DEVICE) for _ in range(20)])
        program.remove_user(user="ops", engine=DEVICE)
        assert not any([program.takes_trap(USER, DEVICE) for _ in range(20)])
        program.add(USER, other)
        assert program.takes_trap(USER, other)


@pytest.mark.parametrize("given", [None, DEVICE], ids=["discovered", "given"])
@pytest.mark.parametrize("first", [USER.but(auth="SHA-256"), USER.but(auth="SHA-512"),
                                   wire.User("ops")], ids=lambda user: str(user.auth))
def test_later_session_with_other_protocols(lab, first, given):
    second = USER.but(priv="AES")
    with Device(second, DEVICE) as device, Program(lab) as program:
        for user in (first, second, second):
            program.open(device.address, user, engine=given)
            assert (program.get() == "ok") == (user.auth in (None, "SHA"))
            program.close()
        is_listed = program.show_user(user="ops", engine=DEVICE) != "none"
    assert is_listed != stock.gives_sessions_their_own_users()


@pytest.mark.parametrize("ours", [False, True])
def test_later_session_completes_the_hosts_user(lab, ours):
    stock.need_sessions_in_the_user_table()
    user = USER.but(priv="AES-256")
    with Device(user, DEVICE) as device, Program(lab, ours) as program:
        for keys in (False, True, False):
            program.open(device.address, user, keys=keys, engine=DEVICE)
        assert program.show_user(user="ops", engine=DEVICE) == user.auth_key(DEVICE).hex()
        assert program.get() == "ok"


@pytest.mark.parametrize("usm", ["stock", "run"])
@pytest.mark.parametrize("user", [USER.but(priv="AES"), USER, wire.User("ops")],
                         ids=lambda user: user.level)
def test_inform_under_the_senders_engine(lab, user, usm):
    receiver = lab.receiver([user.line(engine=DEVICE), logs(user)], usm)

    def inform(text):
        message = wire.encode(user, DEVICE, wire.notification(text, wire.INFORM), 3, 500)
        return receiver.ask(message, user), receiver.received(text)

    reply, count = inform("before any trap")
    assert (reply.outcome, count) == (
        ("response", 1) if stock.knows_engines_from_the_start() else ("unknown-engine", 0))
    assert receiver.takes_trap(user, DEVICE, 3, 500)
    reply, count = inform("after a trap")
    assert (reply.outcome, reply.engine, count) == ("response", DEVICE, 1)
    assert not user.auth or reply.boots == 3

    receiver.stop()
    receiver.start()
    assert inform("from a saved user")[1] == 1


def test_inform_under_the_senders_engine_is_timed_and_guarded(lab):
    receiver = lab.receiver([USER.line("usmkitUser", DEVICE), logs(USER), "usmkitReplayGuard yes"])
    assert receiver.takes_trap(USER, DEVICE, 3, 500)
    fresh, old = (wire.encode(USER, DEVICE, wire.notification("inform", wire.INFORM), boots, 500)
                  for boots in (3, 2))
    assert [receiver.outcome(message, USER) for message in (fresh, fresh, old)] == [
        "response", "silence", "silence"]
    assert "relaxed" not in receiver.refusals()[-1]["hint"]


@pytest.mark.parametrize("padding", [b"\0", b"\x30\x00" * 40])
@pytest.mark.parametrize("user", [USER, USER.but(priv="AES"), USER.but(priv="DES")],
                         ids=lambda user: str(user.priv))
def test_padded_replies(lab, user, padding):
    stock.need_des(user)
    with Device(user, DEVICE, Quirks(padding=padding)) as device:
        device.respond = lambda request, signer: device.response(request, "the test lab", signer)
        assert succeeded(lab.get(user, device.address))


def test_padding_does_not_fool_the_replay_guard(lab):
    guard = ["usmkitReplayGuard yes"]
    agent = lab.agent(access(USER) + guard)
    receiver = lab.receiver([USER.line("usmkitUser"), logs(USER)] + guard)
    request, trap = agent.message(USER), wire.encode(USER, DEVICE, wire.notification("once"))
    paddings = [b"\1", b"", b"\0", b"\0\0", request]
    assert len(agent.exchange([request + padding for padding in paddings])) == 1
    receiver.exchange([trap + padding for padding in paddings])
    assert receiver.received("once") == 1
    assert [line["reason"] for line in agent.refusals()] == ["replay"] * 4


def test_receiver_with_a_new_engine_id_is_not_logged_as_an_intruder(lab):
    with Device(USER, DEVICE) as receiver:
        agent = lab.agent([
            "authtrapenable 1",
            f"trapsess -Ci -r0 -t0.2 {' '.join(USER.flags())} {receiver.address}"])
        wait_for(lambda: agent.sync() and any(r.engine for r in receiver.requests), "an inform")
        receiver.engine = engine_id(2)

        def provoked():
            with socket.socket(type=socket.SOCK_DGRAM) as udp:
                udp.sendto(wire.tlv(0x30, wire.integer(1) + wire.octets("wrong") + wire.pdu()),
                           ("127.0.0.1", agent.port))
            return "a request of ours failed" in agent.log
        wait_for(provoked, "the hint")
    assert f"now has engine ID {engine_id(2).hex()} where it had {DEVICE.hex()}" in agent.log
    assert agent.refusals() == []


def test_localized_keys_complete_the_hosts_user(lab):
    """The first session has no keys, and the second has localized ones."""
    stock.need_localized_key_options()
    local = f"-3k 0x{USER.auth_key(DEVICE).hex()}"
    with Sink() as sink:
        agent = lab.agent(["rouser ops"] + [
            f"trapsess -v3 -e {DEVICE.hex()} -u ops -l authNoPriv -a SHA {keys} {sink.address}"
            for keys in ("", local)], engine=DEVICE)
        assert sink.next().is_signed_by(USER) and agent.outcome_for(USER) == "response"
        agent.reload(["rouser ops", "usmkitSavedUsers ignore"])
        assert agent.outcome_for(USER) == "unknown-user"


def test_default_key_that_is_not_hex(lab):
    with Device(USER, DEVICE) as device:
        result = lab.get(wire.User("ops"), device.address, "-l", "authNoPriv", "-a", "SHA",
                         snmp_conf="defAuthLocalizedKey 0xnothex")
    assert result.returncode == 1 and all(not request.engine for request in device.requests)


def test_many_users_come_and_go(lab):
    with Program(lab) as program:
        program.start_listening()
        for number in range(40):
            program.add(USER, engine_id(number))
            assert program.takes_trap(USER, engine_id(number))
            program.remove_user(user="ops", engine=engine_id(number))
            assert not program.takes_trap(USER, engine_id(number))
