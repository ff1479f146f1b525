"""Polls that failed with the right keys: in the summary, but with no effect on the exit status."""
import pytest

import wire
from frames import (AGENT, AGENT6, ENGINE, MANAGER, MANAGER6, OPS, ip, pcap, request, summary, udp,
                    verify)
from lab import access

V4, V6 = (MANAGER, AGENT), (MANAGER6, AGENT6)


def ask(number, ends=V4):
    return ip(udp(request(msg_id=number)), *ends)


def answer(number, status=0, ends=V4):
    message = wire.encode(OPS, ENGINE, wire.pdu(wire.RESPONSE, second=status), msg_id=number)
    return ip(udp(message, (161, 40000)), *ends[::-1])


def problems(*traffic):
    result = summary(pcap(traffic))
    assert (result.status, result.err) == (0, "")
    assert set(verify(pcap(traffic)).verdicts) == {"ok"}
    found = result.out.split("\n\n")[2:]
    return [] if found == ["No problems found.\n"] else found


@pytest.mark.parametrize("status, name", [(16, "authorizationError"), (1, "tooBig"),
                                          (18, "inconsistentName"), (99, "99")])
def test_an_error_status(status, name):
    traffic = [ask(1), answer(1), ask(2), answer(2, status), ask(3), answer(3, status)]
    found, = problems(*traffic)
    assert found.startswith("error-status: 2 messages, first in frame 4") and name in found
    assert [row["error_status"] for row in verify(pcap(traffic)).rows[:4]] == [
        None, "noError", None, name]


def test_a_real_agent_that_denies_and_one_that_is_gone(lab):
    agent = lab.agent([OPS.line(), *access(OPS.but(name="other"))], "stock")
    peer = f"127.0.0.1:{agent.port}"
    assert "answered authorizationError" in summary(lab.get(OPS, peer, "-d", ours=False).stderr).out
    agent.stop()
    result = summary(lab.get(OPS, peer, "-d", "-r2", "-t0.05", ours=False).stderr)
    assert result.status == 0 and "nothing answered" in result.out


def in_context(name, kind=wire.GET, number=1, engine=ENGINE, status=0):
    body = wire.pdu(kind, second=status)
    scoped = wire.tlv(0x30, wire.octets(engine) + wire.octets(name) + body)
    message = wire.encode(OPS, ENGINE, body, scoped=scoped, msg_id=number)
    return ip(udp(message)) if kind == wire.GET else ip(udp(message, (161, 40000)), AGENT, MANAGER)


@pytest.mark.parametrize("name, denied, unanswered", [
    (b"", "only in a named context (add -n)", "names no context"),
    (b"vlan-10", "context 'vlan-10'; that name may be wrong (check -n)", "the context 'vlan-10'"),
    (b"\x1b" * 40, "\\x1b'; that name may be wrong", "\\x1b', and an agent may be silent")])
def test_the_context_is_named(name, denied, unanswered):
    found, = problems(in_context(name), in_context(name, wire.RESPONSE, status=16))
    assert denied in found and found.endswith(")\n")
    for before in [], [ask(9), answer(9)]:
        traffic = [*before, (0, in_context(name)), (5, in_context(name))]
        found, = problems(*traffic)
        assert unanswered in found and found.endswith(" -n)\n")
        assert "a wrong or missing context" in summary(pcap(traffic), user=None).out


def test_unanswered_discovery_is_not_about_a_context():
    said = summary(pcap([ip(udp(wire.discovery()))] * 3)).out
    assert "nothing answered" in said and "context" not in said


@pytest.mark.parametrize("name, engine, words", [
    (b"Jetdirect", ENGINE, "another context than"), (b"", b"", "another context engine ID")])
def test_an_answer_in_another_context(name, engine, words):
    found, = problems(ask(1), in_context(name, wire.RESPONSE, engine=engine))
    assert found.startswith("other-context: 1 message, first in frame 2") and words in found
    assert problems(in_context(name, engine=engine), in_context(name, wire.RESPONSE)) == []


def test_a_real_agent_is_silent_on_a_context_that_it_lacks(lab):
    agent = lab.agent(access(OPS), "stock")
    assert "No problems" in summary(lab.get(OPS, agent.address, "-d", ours=False).stderr).out
    dump = lab.get(OPS, agent.address, "-d", "-nvlan-10", "-r2", "-t0.6", ours=False).stderr
    assert "the context 'vlan-10'" in summary(dump).out


def test_nothing_answered():
    for traffic in [ask(1), ask(2), ask(3)], [ask(1)] * 3, [ask(n) for n in range(1, 31)]:
        found, = problems(*traffic)
        assert found.startswith(f"unanswered: {len(traffic)} messages, first in frame 1")
        assert f"from {MANAGER}:40000 to {AGENT}:161\n  nothing answered" in found
    found, = problems((0, ask(1)), (5, ip(udp(b"later"))))
    assert found.startswith("unanswered: 1 message,")


def test_some_were_not_answered():
    found, = problems(*((n, frame) for n in range(1, 100)
                        for frame in [ask(n), answer(n)][:1 if n % 5 == 0 else 2]))
    assert found.startswith("unanswered: 19 messages, first in frame 9") and "of 99 " in found


@pytest.mark.parametrize("traffic", [
    [ask(1)], [(0, ask(1)), (0, answer(1)), (60, ask(2))], [answer(9)],
    [(0, ask(1)), (1, ask(1)), (9, answer(1))],
    [(0, ask(1)), (0, answer(1, ends=(MANAGER, "192.0.2.9"))), (60, ip(udp(b"later")))],
    [(0, ask(n)) for n in range(1, 99)] + [(3, answer(n)) for n in range(98, 0, -1)],
    [(n, ip(udp(wire.encode(OPS, ENGINE, wire.notification("x")), (5, 162)))) for n in range(9)],
], ids=["alone", "at the end", "at the start", "sent again", "from elsewhere", "many", "traps"])
def test_no_false_alarm(traffic):
    assert problems(*traffic) == []


@pytest.mark.parametrize("ends, protocol, head, quoted, words", [
    (V4, 1, b"\3\3", 999, "port unreachable"), (V4, 1, b"\3\3", 28, "port unreachable"),
    (V6, 58, b"\1\4", 999, "port unreachable"), (V4, 1, b"\3\x0d", 28, "destination unreachable")])
def test_unreachable(ends, protocol, head, quoted, words):
    sent = ask(1, ends)
    refusal, silence = problems(sent, ip((protocol, head + bytes(6) + sent[:quoted]), *ends[::-1]))
    assert refusal.startswith('unreachable: 1 message, first in frame 2\n  user "ops"')
    assert words in refusal and "nothing answered" in silence


def test_unreachable_for_other_traffic_is_no_problem():
    dns = ip(udp(b"", (5, 53)))
    assert problems(ask(1), ip((1, b"\3\3" + bytes(6) + dns), AGENT, MANAGER)) == []


def test_limits():
    template = ask(1)
    result = summary(pcap((n, template[:18] + n.to_bytes(2, "big") + template[20:])
                          for n in range(16390)))
    assert "1000 problems, and leaves out 15389 " in result.out and "limit: 6\n" in result.err


def test_the_fields_of_json():
    kinds = {"get": wire.GET, "getnext": wire.GET_NEXT, "response": wire.RESPONSE, "set": wire.SET,
             "getbulk": wire.GET_BULK, "inform": wire.INFORM, "trap": wire.TRAP,
             "report": wire.REPORT}
    data = pcap((n * 10**8, ip(udp(wire.encode(OPS, ENGINE, wire.pdu(kind), 10**n, 2**31 - 1 - n))))
                for n, kind in enumerate(kinds.values()))
    assert [(row["pdu"], row["time"], row["boots"], row["engine_time"]) for row in verify(data).rows
            ] == [(name, n * 10**8, 10**n, 2**31 - 1 - n) for n, name in enumerate(kinds)]
    assert verify(data[:28] + (42).to_bytes(4, "little") + data[32:]).rows[0]["time"] == 0.000042

    messages = [request(wire.User("ops")), request(OPS.but(priv=None)),
                request(OPS.but(name="root"), boots=0), request()[:12]]
    assert [(row["level"], row["pdu"], row["time"], row["boots"])
            for row in verify("\n".join(map(bytes.hex, messages))).rows] == [
        ("noAuthNoPriv", "set", None, 1), ("authNoPriv", "set", None, 1),
        ("authPriv", None, None, 0), (None, None, None, None)]
