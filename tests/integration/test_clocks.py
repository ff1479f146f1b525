"""Remote clocks: what is kept, for how long, and devices that get them wrong."""
import pytest

import wire
from fake_agent import FakeAgent
from lab import PROBES, access, engine_id, logs

USER = wire.User("fleet", "SHA", priv="AES")
CONFIG = [USER.line("usmkitUser"), logs(USER)]
DEVICE = engine_id(1)


@pytest.mark.parametrize("usm", ["stock", "run"])
def test_strict_by_default(lab, usm):
    receiver = lab.receiver([USER.line(engine=DEVICE), logs(USER)], usm)
    times = [(3, 5000), (3, 5000), (3, 4900), (3, 10), (2, 6000), (4, 0)]
    assert [receiver.takes_trap(USER, DEVICE, *time) for time in times] == [
        True, True, True, False, False, True]


def test_relaxed_for_one_user_and_never_for_requests(lab):
    strict = USER.but(name="strict")
    relaxed = ["usmkitClock relaxed fleet", strict.line("usmkitUser"), logs(strict)]
    receiver = lab.receiver(CONFIG + relaxed)
    assert all(receiver.takes_trap(USER, DEVICE, *time) for time in [(3, 5000), (3, 10), (1, 1)])
    assert not receiver.takes_trap(USER.but(auth_pass="not the right one"), DEVICE, 3, 10)
    assert not receiver.takes_trap(strict, DEVICE, 3, 10)

    agent = lab.agent(access(USER) + relaxed[:1])
    for daemon, body in ((receiver, wire.notification("late", wire.INFORM)), (agent, wire.pdu())):
        stale = wire.encode(USER, daemon.engine, body, daemon.boots, daemon.time + 1000)
        assert daemon.outcome(stale, USER) == "not-in-time-window"


@pytest.mark.parametrize("ours,conf,second", [
    (False, [], "error"), (True, [], "error"), (True, ["usmkitClock relaxed fleet"], "alive")])
def test_poller_and_a_device_that_restarts_without_raising_boots(lab, ours, conf, second):
    def answer(agent, request):
        if len(agent.requests) == 2:
            agent.time = 1
        if abs(request.time - agent.time) > 150:
            return agent.report(request, "not-in-time-window", USER.but(priv=None))
        return agent.response(request, "alive")

    with FakeAgent(USER, DEVICE, answer, time=5000) as agent:
        result = lab.run(PROBES / "poller", ours=ours, snmp_conf=conf, stdin=(
            f"open 0 {agent.address} fleet SHA {USER.auth_pass} AES {USER.priv_pass}\n"
            "get 0\nget 0\n"))
    assert [line.split()[0] for line in result.stdout.splitlines()] == ["alive", second]


def test_reload_keeps_the_clocks(lab):
    receiver = lab.receiver(CONFIG)
    assert receiver.takes_trap(USER, DEVICE, 3, 5000)
    receiver.reload()
    assert not receiver.takes_trap(USER, DEVICE, 3, 10)
    assert receiver.takes_trap(USER, DEVICE, 3, 5001)


def test_at_the_cap_the_longest_silent_engine_is_forgotten(lab):
    receiver = lab.receiver(CONFIG + ["usmkitMaxEngines 3"])
    assert all(receiver.takes_trap(USER, engine_id(n), 1, 5000) for n in (1, 2, 3, 1, 4))
    assert [receiver.takes_trap(USER, engine_id(n), 1, 10) for n in (1, 3, 4, 2)] == [
        False, False, False, True]


def test_unauthenticated_traffic_leaves_nothing(lab):
    """It neither sets a clock nor takes a place in the table."""
    receiver = lab.receiver(CONFIG + ["usmkitMaxEngines 1"])
    assert receiver.takes_trap(USER, DEVICE, 1, 5000)
    for user in (wire.User("fleet"), USER.but(auth_pass="not the right one"), wire.User("x")):
        for engine in (DEVICE, engine_id(2)):
            assert not receiver.takes_trap(user, engine, 99, 1)
    assert not receiver.takes_trap(USER, DEVICE, 1, 10)
    assert receiver.takes_trap(USER, DEVICE, 1, 5001)


@pytest.mark.parametrize("usm,kept", [("stock", True), ("run", False)])
def test_unauthenticated_engine_does_not_enter_the_hosts_table(lab, usm, kept):
    receiver = lab.receiver([], usm, args=["-Dlcd_set_enginetime"])
    receiver.exchange([wire.encode(wire.User("x"), bytes.fromhex("80feedfacefeed"),
                                   wire.notification("stray"))])
    assert ("80 FE ED FA CE FE ED" in receiver.log) == kept
