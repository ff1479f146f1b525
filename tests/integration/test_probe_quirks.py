"""usmkit probe at devices that stay silent, lock senders out, lose messages or lie."""
import socket
import threading

import pytest

import wire
from devices import Device, fleet_command, fleet_rows, pick, secrets_of, write
from lab import engine_id

OPS = wire.User("ops", "SHA", priv="AES")
RARE = wire.User("ops", "SHA-512", priv="DES")
ALL_REPORTS = ("unknown-user", "wrong-digest", "decryption-error", "unsupported-level")
BRIEF = "-t0.4"


def probe(lab, device, *words, **options):
    row, = fleet_rows(lab, "probe", *words, device.address, **options)
    assert {request.kind for request in device.requests} <= {None, wire.GET, wire.GET_NEXT}
    return row


@pytest.mark.parametrize("auth", wire.AUTH)
def test_every_pair_is_within_the_default_cap_even_from_a_wrong_start(lab, network, auth):
    for priv in wire.PRIV:
        device = network.device(wire.User("ops", auth, priv=priv))
        row = probe(lab, device, OPS.but(auth="MD5", priv="DES").flags())
        assert pick(row, "verdict", "auth", "failures") == ("ok", auth, device.failures)


def test_the_authentication_protocol_comes_before_the_cipher(lab, network):
    device = network.device(RARE)
    assert probe(lab, device, secrets_of(RARE))["failures"] == 5
    assert [(len(request.mac), request.flags & 3) for request in device.requests] == [
        (12, 3), (24, 3), (12, 3), (48, 3), (48, 3), (48, 3), (48, 3)]


@pytest.mark.parametrize("cap", [1, 4])
@pytest.mark.parametrize("silent_on", [(), ALL_REPORTS], ids=["outspoken", "silent"])
def test_the_cap_counts_every_message(lab, network, cap, silent_on):
    device = network.device(OPS.but(auth_pass="other-passphrase"), silent_on=silent_on)
    row = probe(lab, device, OPS.flags(), BRIEF if silent_on else [], "-r5", "--max-failures", cap)
    assert row["failures"] == len(device.requests) == cap
    assert "--max-failures" in row["hint"]


def test_finds_the_protocols_of_a_silent_device(lab, network):
    user = wire.User("ops", "SHA-256", priv="AES-256")
    device = network.device(user, silent_on=ALL_REPORTS)
    assert pick(probe(lab, device, secrets_of(user), BRIEF), "verdict", "auth", "priv") == (
        "ok", "SHA-256", "AES-256")


def test_a_device_that_is_silent_on_a_wrong_key_alone(lab, network):
    device = network.device(OPS, silent_on=["wrong-digest"])
    row = probe(lab, device, OPS.but(auth_pass="wrong-passphrase").flags(), BRIEF,
                "--max-failures=4")
    assert row["verdict"] == "wrong-digest" and "probably" in row["hint"]


def test_total_silence_is_not_called_a_wrong_user_or_key(lab, network):
    device = network.device(OPS, silent_on=ALL_REPORTS)
    row = probe(lab, device, OPS.but(name="other").flags(), BRIEF, "--max-failures=3")
    assert pick(row, "verdict", "engine_id", "auth") == ("no-answer", device.engine.hex(), None)
    assert "silent on a wrong user, key or protocol" in row["hint"]


def test_a_lockout_is_suspected(lab, network):
    device = network.device(RARE, lock_after=2)
    row = probe(lab, device, secrets_of(RARE), BRIEF, "--max-failures=4")
    assert row["verdict"] == "wrong-digest" and "may have locked" in row["hint"]


def test_a_device_that_goes_down_is_not_said_to_have_another_cipher(lab, network):
    device = network.device(OPS, tamper=lambda d, _, reply: reply if len(d.requests) < 2 else None)
    row = probe(lab, device, secrets_of(OPS), BRIEF, "-r0", "--max-failures=2")
    assert pick(row, "verdict", "auth") == ("no-answer", "SHA")
    assert "not even discovery" in row["hint"]


@pytest.mark.parametrize("lost", [0, 1])
def test_a_lost_answer_starts_no_search(lab, network, lost):
    answers = iter(range(100))
    device = network.device(RARE, tamper=lambda *seen: None if next(answers) == lost else seen[2])
    assert pick(probe(lab, device, RARE.flags(), "-t1"), "verdict", "as_given") == ("ok", True)
    assert device.failures == 0


def test_a_device_slower_than_the_timeout(lab, network):
    assert probe(lab, network.device(OPS, delay=0.7), OPS.flags(), "-t0.5")["verdict"] == "ok"


def test_a_clock_that_discovery_does_not_give(lab, network):
    def hide(device, request, reply):
        body = wire.pdu(wire.REPORT, [(wire.USM_STATS + ".4.0", wire.integer(1, 0x41))])
        return reply if request.user else wire.encode(wire.User(""), device.engine, body, 0, 0,
                                                      msg_id=request.msg_id)
    row = probe(lab, network.device(OPS, boots=7, tamper=hide), OPS.flags())
    assert pick(row, "verdict", "boots", "engine_time", "failures", "findings") == (
        "ok", 7, 1000, 0, [])


def run_back(device, request, reply):
    device.time -= 500 * (not request.user)
    return reply


@pytest.mark.parametrize("quirks, verdict", [
    ({"boots": 2**31 - 1}, "not-in-time-window"), ({"boots": 0}, "ok"),
    ({"tamper": run_back}, "ok")], ids=["latched", "no-boots", "jumps"])
def test_bad_clocks(lab, network, quirks, verdict):
    row = probe(lab, network.device(OPS, **quirks), OPS.flags())
    assert pick(row, "verdict", "findings") == (verdict, ["bad-clock"])


@pytest.mark.parametrize("engine, parts, shown, is_bad", [
    ("80000009030000112233aabb", (9, "mac"), "00:11:22:33:aa:bb", False),
    ("80000a4c017f000001", (2636, "ipv4"), "127.0.0.1", False),
    ("80001f8804" + b"a\x1b[2J".hex(), (8072, "text"), "a\\x1b[2J", False),
    ("80001f88800102030405060708", (8072, "random"), "Net-SNMP", False),
    ("000000630000000000000002", (99, "legacy"), "enterprise 99", False),
    ("800000090300000000000000", (9, "mac"), "blank", True),
    ("01020304", (None, None), "5 to 32", True),
    ("80001f8805" + "ab" * 28, (8072, "octets"), "5 to 32", True),
    ("00" * 12, (0, "legacy"), "all zeros", True),
    ("ff" * 12, (2**31 - 1, "vendor"), "all ones", True),
])
def test_engine_ids(lab, network, engine, parts, shown, is_bad):
    device = network.device(OPS, engine=bytes.fromhex(engine))
    assert pick(probe(lab, device, OPS.flags()), "verdict", "findings", "enterprise",
                "engine_format") == ("ok", ["bad-engine-id"] * is_bad, *parts)
    assert shown in " ".join(fleet_command(lab, "probe", device.address).stdout.split())


@pytest.mark.parametrize("quirks, finding", [
    ({"clock": 2**31}, "bad-clock"), ({"boots": -1}, "bad-clock"),
    ({"engine": bytes(65)}, "bad-engine-id")], ids=["time", "boots", "engine"])
def test_parameters_out_of_range(lab, network, quirks, finding):
    row = probe(lab, network.device(OPS, **quirks), OPS.flags(), "-t1", "-r0")
    assert pick(row, "verdict", "findings") == ("bad-answer", [finding])


def test_an_empty_engine_id(lab, network):
    device = network.device(OPS, engine=b"")
    assert pick(probe(lab, device, OPS.flags()), "verdict", "findings") == (
        "bad-answer", ["bad-engine-id"])
    assert device.requests == []


def forge(user=OPS, engine=None, ids=(0, 0)):
    def tamper(device, request, reply):
        if not request.user:
            return reply
        opened = wire.Message(request.raw, OPS)
        body = wire.pdu(wire.RESPONSE, [(wire.SYS_LOCATION, wire.octets("x"))],
                        opened.request_id + ids[1])
        return wire.encode(user, engine or device.engine, body, msg_id=request.msg_id + ids[0])
    return tamper


@pytest.mark.parametrize("tamper, verdict", [
    (forge(), "ok"),
    (forge(wire.User("ops")), "bad-answer"), (forge(OPS.but(priv=None)), "bad-answer"),
    (forge(OPS.but(auth_pass="other-passphrase")), "wrong-digest"),
    (forge(engine=engine_id(1)), "bad-answer"), (forge(OPS.but(name="other")), "bad-answer"),
    (forge(ids=(0, 1)), "bad-answer"), (forge(ids=(1, 0)), "no-answer"),
    (forge(OPS.but(priv_pass="other-passphrase")), "decryption-error"),
    (lambda device, request, reply: request.raw, "bad-answer"),
    (lambda device, request, reply: reply[:-1], "bad-answer"),
], ids=["control", "unsigned", "plain", "key", "engine", "user", "request-id", "msg-id", "cipher",
        "echo", "cut"])
def test_only_an_authentic_answer_counts(lab, network, tamper, verdict):
    row = probe(lab, network.device(OPS, tamper=tamper), OPS.flags(), "-t1", "-r0",
                "--max-failures=1")
    assert row["verdict"] == verdict


def test_an_answer_from_another_address(lab, network):
    with socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.2", 0))
        device = network.device(OPS)
        device.sender = other
        assert probe(lab, device, OPS.flags())["verdict"] == "ok"


@pytest.mark.parametrize("speaks_snmp", [True, False])
def test_tcp_in_pieces(lab, speaks_snmp):
    device = Device(OPS)

    def serve():
        with server.accept()[0] as stream:
            stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while request := stream.recv(65536):
                for octet in device.answer(request) if speaks_snmp else b"S":
                    stream.send(bytes([octet]))

    with device.socket, socket.create_server(("127.0.0.1", 0)) as server:
        device.address = "tcp:%s:%d" % server.getsockname()
        threading.Thread(target=serve, daemon=True).start()
        row = probe(lab, device, OPS.flags(), "-r0")
    assert row["verdict"] == ("ok" if speaks_snmp else "bad-answer")


@pytest.mark.parametrize("where", ["-c", "snmp.conf", "include", "mark"])
def test_forbidden_protocols_are_never_sent(lab, network, where):
    line = "usmkitForbid MD5 SHA DES"
    words = ["-c", write(lab, [line])] if where == "-c" else []
    snmp_conf = {"snmp.conf": line, "include": f"includeFile {write(lab, [line])}",
                 "mark": "\ufeff" + line}.get(where, ())
    for user, given, verdict in [(OPS, OPS.flags(), "forbidden"),
                                 (OPS, secrets_of(OPS), "wrong-digest"),
                                 (RARE, secrets_of(RARE), "decryption-error"),
                                 (RARE.but(priv="AES"), OPS.flags(), "ok")]:
        row = probe(lab, device := network.device(user), given, words, snmp_conf=snmp_conf)
        assert row["verdict"] == verdict and ("usmkitForbid" in row["hint"]) == (verdict != "ok")
        assert 12 not in [len(request.mac) for request in device.requests]


def test_a_bad_forbid_line_sends_nothing(lab, network):
    device = network.device(OPS)
    result = fleet_command(lab, "probe", OPS.flags(), device.address, snmp_conf="usmkitForbid MD55")
    assert (result.returncode, device.discoveries) == (2, 0) and "usmkitForbid" in result.stderr
