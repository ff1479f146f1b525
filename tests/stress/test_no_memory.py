"""Each allocation of the module's fails in turn, alone or with the next one.

The daemon must not crash, and must not accept what its configuration rules out.
"""
import itertools
import os
import select
import socket

import pytest

import wire
from api import Device, Program
from lab import PROBES, engine_id, logs, succeeded

MODULE = PROBES / "frail_usmkit.so"
GOOD, LINE = wire.User("ops", "SHA", priv="AES"), wire.User("line", "SHA-256", priv="AES")
BANNED = wire.User("old", "MD5")
# An inactive user of the host's hides the usmkitUser line of the same name.
HIDDEN = wire.User("hidden", "SHA")
ENGINE = engine_id(1)
CONFIG = [GOOD.line(), BANNED.line(), LINE.line("usmkitUser"), HIDDEN.line("usmkitUser"),
          f'usmUser 2 3 0x{ENGINE.hex()} "hidden" "hidden" NULL .1.3.6.1.6.3.10.1.1.1 "" '
          '.1.3.6.1.6.3.10.1.2.1 "" ""',
          "usmkitForbid MD5", "usmkitReplayGuard yes", "usmkitClock relaxed nobody"]
USERS = [HIDDEN, GOOD, LINE, BANNED]


def failing(first, count, preload=False):
    return {"FRAIL_FIRST": str(first), "FRAIL_COUNT": str(count),
            "LD_PRELOAD": os.environ["USMKIT_PRELOAD"] + f":{MODULE}" * preload}


def start(lab, kind, first, count):
    if kind == "snmpd":
        lines = [f"rouser {user.name}" for user in USERS] + [f"dlmod usmkit {MODULE}"]
        return lab.agent(CONFIG + lines, "stock", engine=ENGINE, env=failing(first, count))
    return lab.receiver(CONFIG + [logs(user) for user in USERS], "stock", engine=ENGINE,
                        env=failing(first, count, preload=True))


def accepted(daemon):
    """The names of the users who get an answer. A replay gets none."""
    names = set()
    for user in USERS:
        body = wire.pdu() if daemon.program == "snmpd" else wire.notification("x", wire.INFORM)
        message = daemon.message(user, body)
        outcomes = [daemon.outcome(message, user) for _ in range(2)]
        names |= {user.name} if "response" in outcomes else set()
        names |= {"a replay"} if outcomes == ["response"] * 2 else set()
    return names


@pytest.mark.parametrize("kind,count", [("snmpd", 1), ("snmptrapd", 2)])
def test_each_allocation_fails(lab, kind, count):
    for first in itertools.count(1):
        daemon = start(lab, kind, first, count)
        names = accepted(daemon)
        daemon.exchange([wire.encode(LINE, engine_id(2), wire.notification("x"))])
        daemon.reload()
        names |= accepted(daemon)
        daemon.stop()
        if "frail: failing" not in daemon.log:
            break
        if "usmkit: not loaded" not in daemon.log:
            assert names <= {"ops", "line"}, daemon.log
    print(f"{kind}: {first - 1} allocations")
    assert names == {"ops", "line"} and first > 20


def test_each_allocation_fails_in_a_client(lab):
    agent = lab.agent([GOOD.line(), "rouser ops"], "stock")
    for first in itertools.count(1):
        result = lab.get(GOOD, agent.address, "-t0.2", "-r20", ours=False,
                         env=failing(first, 1, preload=True))
        if "frail: failing" not in result.stderr:
            break
        assert result.returncode in (0, 1), result.stderr
    print(f"snmpget: {first - 1} allocations")
    assert succeeded(result) and first > 10


@pytest.mark.parametrize("calls", [0, 1], ids=["allocations", "the host's calls"])
def test_each_step_fails_in_a_poller(lab, calls):
    wrong = GOOD.but(auth_pass="not the right one")
    with Device(GOOD, ENGINE) as device:
        for first in itertools.count(1):
            env = {**failing(first, 1, preload=True), "FRAIL_CALLS": str(calls)}
            with Program(lab, False, env=env) as program:
                results = []
                for user, keys in ((GOOD, False), (GOOD, True), (GOOD, False), (wrong, True)):
                    program.open(device.address, user, keys=keys, timeout=500, retries=20)
                    results.append(program.ask(device))
                program.start_listening()
                is_fooled = program.takes_trap(GOOD.but(auth_pass="nobody has this one"), ENGINE)
            log = program.stderr.read_text()
            assert not is_fooled or "usmkit: not loaded" in log
            if "frail: failing" not in log:
                break
            assert results[0] != "ok", log
    assert [result == "ok" for result in results] == [False, True, True, False] and first > 5


class Late(Device):
    """It is down until a file exists."""

    def judge(self, raw):
        return super().judge(raw) if self.gate.exists() else None


def replies_to(agent, messages):
    """Not by exchange(), which counts on a Report."""
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        for message in messages:
            udp.sendto(message, ("127.0.0.1", agent.port))
        agent.counters(wire.SYS_UPTIME)
        while select.select([udp], [], [], 0)[0]:
            yield wire.Message(udp.recv(65536), GOOD)


def test_each_call_fails_while_snmpd_builds_messages(lab, tmp_path):
    """Replies that must grow or be cut, a Report, and an inform that waits for discovery."""
    long_get = wire.pdu(wire.GET, [(wire.SYS_LOCATION, wire.NULL)] * 15)
    bulk = wire.pdu(wire.GET_BULK, [("1.3.6.1.2.1.1", wire.NULL)], third=12)
    for first in itertools.count(1):
        with Late(GOOD, engine_id(2)) as receiver:
            receiver.gate = tmp_path / f"gate{first}"
            agent = lab.agent(
                [GOOD.line(), "rouser ops", f"dlmod usmkit {MODULE}", "authtrapenable 1",
                 f"trapsess -Ci -t0.05 -r1 {' '.join(GOOD.flags())} {receiver.address}"], "stock",
                env={**failing(first, 1), "FRAIL_CALLS": "1", "FRAIL_AFTER": str(receiver.gate)})
            receiver.gate.touch()
            replies = list(replies_to(agent, [
                agent.message(GOOD, long_get), agent.message(GOOD, bulk, max_size=484),
                agent.message(GOOD.but(auth_pass="not the right one"))]))
            receiver.sync()
            agent.stop()
        outcomes = [reply.outcome for reply in replies]
        assert outcomes.count("response") <= 2
        if "frail: failing" not in agent.log:
            break
    assert outcomes == ["response", "response", "wrong-digest"]
    assert len(replies[1].raw) <= 484 and first > 5
