"""Messages that come late, unasked or in disguise change nothing that they should not."""
import pytest

import wire
from api import Device, Program, Sink
from lab import PATIENCE, access, engine_id, logs, wait_for

DEVICE = engine_id(1)
USER = wire.User("ops", "SHA", priv="AES")
NEW = USER.but(auth_pass="new-auth-passphrase")
OPEN = wire.User("ops")
WAIT = PATIENCE * 1000


def lines(*users):
    return [user.line("usmkitUser") for user in users]


def test_reply_that_was_held_over_a_reload_obeys_the_new_ban(lab, tmp_path):
    path, gate, arrived = (tmp_path / name for name in ("agentx", "gate", "arrived"))
    script = tmp_path / "slow.sh"
    script.write_text(f"touch {arrived}; until [ -e {gate} ]; do sleep 0.02; done\n"
                      "echo $2; echo string; echo late\n")
    config = access(USER) + ["master agentx", f"agentXSocket {path}", "agentXTimeout 30"]
    agent, name = lab.agent(config), "1.3.6.1.4.1.8072.9999.1"
    with lab.subagent(path, f"pass .{name} /bin/sh {script}"), Sink() as manager:
        manager.socket.sendto(agent.message(USER, wire.pdu(wire.GET, [(name + ".0", wire.NULL)])),
                              ("127.0.0.1", agent.port))
        wait_for(arrived.exists, "the subagent")
        agent.reload(config + ["usmkitForbid SHA"])
        gate.touch()
        assert wait_for(agent.refusals, "the refusal")[0]["reason"] == "forbidden"
        manager.socket.setblocking(False)
        with pytest.raises(BlockingIOError):
            manager.next()


def test_ciphertext_of_a_refused_message_is_never_read_as_a_pdu(lab):
    agent = lab.agent([])
    plain = agent.message(OPEN, wire.pdu(request_id=77), salt=bytes(8))
    disguised = plain.replace(b"\4\1\4\2\1\3", b"\4\1\7\2\1\3")  # the flags claim privacy
    assert [agent.ask(message).request_id == 77 for message in (plain, disguised)] == [True, False]


def test_overridden_name_gets_its_report(lab):
    assert lab.agent(["usmkitOverride ops"]).outcome_for(OPEN) == "unknown-user"


def test_strangers_cause_only_so_many_searches_of_all_users(lab):
    """The log takes ten lines from each sender."""
    agent = lab.agent([USER.line("usmkitUser", DEVICE)])
    for sender in range(1, 61):
        agent.exchange([agent.message(OPEN)] * 10, f"127.0.1.{sender}")
    was_searched = ["another engine ID" in refusal["hint"] for refusal in agent.refusals()]
    assert was_searched[0] and not all(was_searched)


def test_session_that_has_asked_takes_no_inform(lab):
    with Sink() as sink, Program(lab, config=[USER.line(engine=DEVICE)]) as program:
        program.open(sink.address, USER, keys=False, engine=DEVICE)
        program.send()
        sink.next()
        sink.answer(wire.encode(USER, DEVICE, wire.notification("", wire.INFORM), boots=9,
                                reportable=False))
        program.read(wait=WAIT)
        program.send()
        while (request := sink.next(USER)).kind != wire.GET:
            continue
        assert request.boots != 9


@pytest.mark.parametrize("line,sender,is_taken", [
    (USER.line(engine=DEVICE), NEW, False), (USER.line("usmkitUser"), OPEN, True)],
    ids=["wrong MAC", "no MAC, for any engine"])
def test_unproved_trap_enters_no_clock(lab, line, sender, is_taken):
    with Program(lab, config=[line]) as program:
        program.start_listening()
        assert program.takes_trap(sender, DEVICE, boots=77) == is_taken
        assert program.get_time(engine=DEVICE).split()[0] != "77"


def test_unsigned_report_cannot_vouch_for_itself(lab):
    """A trap proves the clock to this session alone, and leaves Net-SNMP's table without one."""
    with Sink() as sink, Program(lab) as program:
        program.open(sink.address, USER, engine=DEVICE, retries=1)
        program.send()
        request = sink.next()
        bindings = [(f"{wire.USM_STATS}.2.0", wire.integer(1, 0x41))]
        for message in (wire.encode(USER, DEVICE, wire.notification(""), boots=3),
                        wire.encode(OPEN, DEVICE, wire.pdu(wire.REPORT, bindings), boots=2,
                                    msg_id=request.msg_id)):
            sink.answer(message)
            program.read(wait=WAIT)
        program.send()
        assert sink.next().boots == 3


def test_late_report_on_one_line_is_not_held_against_the_next(lab):
    config = lines(USER, NEW, USER.but(auth="SHA-256"))
    with Device(NEW, DEVICE) as device, Program(lab, config=config) as program:
        for slot in range(4):
            program.open(device.address, USER, keys=False, retries=1, slot=slot)
        for command, slot in [("send", 0), ("send", 1), ("read", 0), ("send", 2), ("read", 1)]:
            program.call(command, slot=slot)
            device.sync()
        assert program.ask(device, slot=3) == "ok"


def test_trap_has_the_first_line_whichever_a_request_took(lab):
    with Device(NEW, DEVICE) as device, Program(lab, config=lines(USER, NEW)) as program:
        program.open(device.address, USER, keys=False, retries=1, engine=DEVICE, boots=1, time=1000)
        assert [program.ask(device) for _ in range(2)] == ["dropped", "ok"]
        assert program.send(trap=1) == "ok" and device.sync()
    assert device.requests[-1].is_signed_by(USER)


def test_stale_trap_draws_no_report_even_if_it_asks_for_one(lab):
    receiver = lab.receiver([USER.line("usmkitUser"), logs(USER)])
    assert receiver.takes_trap(USER, DEVICE, boots=3)
    stale = wire.encode(USER, DEVICE, wire.notification("old"), boots=2, reportable=True)
    assert receiver.outcome(stale, USER) == "silence"
    assert [refusal["reason"] for refusal in receiver.refusals()] == ["not-in-time-window"]
