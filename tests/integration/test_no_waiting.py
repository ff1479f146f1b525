"""A notification that an unauthenticated sender causes does not make snmpd wait for discovery."""
import pytest

import wire
from api import Device, Sink
from lab import access, engine_id, wait_for

USER = wire.User("ops", "SHA", priv="AES")
CAUSES = {"burst": ("usmkitNotify 5", USER.but(name="nobody"), "9999.9999.3414.0.1"),
          "authtrap": ("authtrapenable 1", USER.but(auth_pass="not the right one"), "6.3.1.1.5.5")}


def agent_informing(lab, address, setting):
    return lab.agent(access(USER) + ["usmkitNotify no", setting,
                                     f"trapsess -Ci -t2 -r0 {' '.join(USER.flags())} {address}"])


@pytest.mark.parametrize("cause", CAUSES)
def test_it_answers_while_its_probe_is_open_and_then_informs(lab, cause):
    setting, intruder, trap_oid = CAUSES[cause]
    with Sink() as sink, Device(USER, engine_id(1)) as receiver:
        agent = agent_informing(lab, sink.address, setting)
        assert sink.next().engine == b""  # coldStart's probe, which has timed out
        agent.exchange([agent.message(intruder) for _ in range(20)])
        probe = sink.next()
        assert probe.engine == b"" and agent.outcome_for(USER) == "response"

        # Had the agent waited for its timeout, it would now drop this answer.
        sink.answer(receiver.handle(probe.raw))
        inform = sink.next(USER)
        assert (inform.kind, inform.engine) == (wire.INFORM, receiver.engine)
        assert wire.dotted(inform.bindings[1][1]).endswith(trap_oid)
        sink.answer(receiver.handle(inform.raw))
        agent.stop()


def test_informs_are_dropped_with_a_probe_that_fails_or_a_session_that_closes(lab):
    setting, intruder, _ = CAUSES["authtrap"]
    with Sink() as sink:
        agent = agent_informing(lab, sink.address, setting)
        sink.next()
        sink.socket.setblocking(False)
        probes = []

        def probed_twice():
            agent.exchange([agent.message(intruder) for _ in range(20)])
            try:
                probes.append(sink.next())
            except BlockingIOError:
                pass
            return len(probes) == 2
        wait_for(probed_twice, "a second probe")
        assert [probe.engine for probe in probes] == [b"", b""]
        agent.reload(access(USER))
        assert agent.outcome_for(USER) == "response"


def test_probe_is_repeated_and_an_answer_without_an_engine_id_sends_nothing(lab):
    setting, intruder, _ = CAUSES["authtrap"]
    with Sink() as sink:
        agent = lab.agent(access(USER) + [
            setting, f"trapsess -Ci -t0.5 -r1 {' '.join(USER.flags())} {sink.address}"])
        assert [sink.next().engine for _ in range(2)] == [b"", b""]  # for coldStart
        agent.exchange([agent.message(intruder)])
        first, second = sink.next(), sink.next()
        assert first.request_id == second.request_id
        sink.answer(wire.encode(wire.User(""), b"", wire.pdu(wire.REPORT), msg_id=second.msg_id))
        agent.stop()
        assert sink.next().engine == b""  # for the shutdown, and no inform before it
