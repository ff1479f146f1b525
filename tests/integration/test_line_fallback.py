"""A request moves on to a user's next usmkitUser line when the device refuses one."""
import pytest

import wire
from api import Device, Program, Quirks
from lab import access, engine_id, logs, succeeded

ENGINE = engine_id(1)
OLD = wire.User("ops", "SHA", priv="AES")
CHANGES = {
    "both secrets": OLD.but(auth_pass="new-auth-passphrase", priv_pass="new-priv-passphrase"),
    "privacy alone": OLD.but(priv_pass="new-priv-passphrase"),
    "hash": OLD.but(auth="SHA-256"),
    "cipher": OLD.but(priv="DES"),
}
NEW = CHANGES["both secrets"]
SILENT = Quirks(silent_on=("wrong-digest", "decryption-error"))
TIMEOUT = 700


def lines(*users):
    return [user.line("usmkitUser") for user in users]


class Counting(Device):
    """Keeps the names of its refusals, other than those of discovery."""

    def __init__(self, *args, **options):
        super().__init__(*args, **options)
        self.refusals = []

    def refuse(self, request, name, user=None):
        if name not in ("unknown-engine", "not-in-time-window"):
            self.refusals.append(name)
        return super().refuse(request, name, user)


def poll(program, device, retries=1, user=OLD, reopen=True):
    if reopen:
        program.open(device.address, user, keys=False, timeout=TIMEOUT, retries=retries)
    return program.get()


@pytest.mark.parametrize("quirks,reopen", [(None, True), (SILENT, True), (SILENT, False)])
@pytest.mark.parametrize("change", ["both secrets", "privacy alone"])
def test_a_change_costs_one_refusal_and_no_poll(lab, change, quirks, reopen):
    new = CHANGES[change]
    with Counting(OLD, ENGINE, quirks) as device, Program(lab, config=lines(OLD, new)) as program:
        results = [poll(program, device)]
        for device.user in (new, OLD):
            results += [poll(program, device, reopen=reopen) for _ in range(4)]
        assert results == ["ok"] * 9
        assert len(device.refusals) == 2
    assert program.hints == []


@pytest.mark.parametrize("change", CHANGES)
def test_snmpget_reaches_a_stock_agent_with_its_second_line(lab, change):
    new = CHANGES[change]
    agent = lab.agent(access(new, "usmkitUser" if new.priv == "DES" else "createUser"),
                      "dlmod" if new.priv == "DES" else "stock")
    assert succeeded(lab.run("snmpget", "-v3", "-uops", "-lauthPriv", "-Oqv", "-t0.7", "-r1",
                             agent.address, wire.SYS_LOCATION, snmp_conf=lines(OLD, new)))


def test_each_engine_has_its_own_line_and_keeps_it_over_a_restart_of_the_library(lab):
    with Counting(OLD, ENGINE) as old, Counting(NEW, engine_id(2)) as new:
        with Program(lab, config=lines(OLD, NEW)) as program:
            for _ in range(3):
                assert [poll(program, old), poll(program, new)] == ["ok", "ok"]
                program.restart()
    assert (old.refusals, new.refusals) == ([], ["wrong-digest"])


def test_third_line_is_reached_and_equal_or_forbidden_ones_are_not_tried(lab):
    config = lines(OLD, OLD, OLD.but(auth="MD5"), CHANGES["hash"], NEW) + ["usmkitForbid MD5"]
    with Counting(NEW, ENGINE) as device, Program(lab, config=config) as program:
        assert poll(program, device, retries=2) == "ok"
    assert device.refusals == ["wrong-digest"] * 2


def test_lines_that_differ_only_in_privacy_are_one_without_it(lab):
    user = OLD.but(priv=None)
    with Counting(NEW, ENGINE) as device:
        with Program(lab, config=lines(OLD, CHANGES["privacy alone"])) as program:
            assert poll(program, device, retries=3, user=user) == "error -35"
    assert device.refusals == ["wrong-digest"]


def test_when_every_line_is_refused_the_caller_gets_the_report(lab):
    with Counting(CHANGES["hash"], ENGINE) as device:
        result = lab.run("snmpget", "-v3", "-uops", "-lauthPriv", "-t0.7", "-r5", device.address,
                         wire.SYS_LOCATION, snmp_conf=lines(OLD, NEW))
    assert device.refusals == ["wrong-digest"] * 2
    assert "Authentication failure" in result.stderr
    assert "those of 2 usmkitUser lines" in result.stderr and "-A" not in result.stderr


def test_tool_without_a_retry_gets_the_report(lab):
    with Counting(NEW, ENGINE) as device:
        result = lab.run("snmpget", "-v3", "-uops", "-lauthPriv", "-t5", "-r0", device.address,
                         wire.SYS_LOCATION, snmp_conf=lines(OLD, NEW))
    assert "Authentication failure" in result.stderr


def test_poller_that_makes_its_own_retries_sees_a_timeout_and_then_success(lab):
    with Counting(NEW, ENGINE) as device, Program(lab, config=lines(OLD, NEW)) as program:
        assert [poll(program, device, retries=0) for _ in range(3)] == ["error -24", "ok", "ok"]
        device.user = CHANGES["hash"]
        assert [poll(program, device, retries=0) for _ in range(3)] == [
            "error -24", "error -35", "error -35"]


def test_requests_in_flight_move_on_by_one_line(lab):
    with Counting(NEW, ENGINE) as device:
        with Program(lab, config=lines(OLD, NEW, CHANGES["hash"])) as program:
            for slot in range(2):
                program.open(device.address, OLD, keys=False, retries=1, slot=slot)
                program.send(slot=slot)
            device.sync()
            assert [program.read(slot=slot) for slot in range(2)] == ["dropped"] * 2
            assert poll(program, device, retries=0) == "ok"


def test_report_of_another_engine_changes_no_line(lab):
    with Counting(OLD, ENGINE) as device, Program(lab, config=lines(OLD, NEW)) as program:
        program.open(device.address, OLD, keys=False, retries=1)
        assert program.ask(device) == "ok"
        respond = device.respond

        def as_another_engine(request, user):
            device.engine = engine_id(2)
            report = device.report(request, "wrong-digest", wire.User("ops"))
            device.engine = ENGINE
            return report

        device.respond = as_another_engine
        assert program.ask(device) != "ok"
        device.respond = respond
        assert program.ask(device) == "ok"
    assert device.refusals == []


def test_silence_of_a_device_never_heard_changes_no_line(lab):
    with Counting(NEW, ENGINE, SILENT) as device, Program(lab, config=lines(OLD, NEW)) as program:
        program.open(device.address, OLD, keys=False, timeout=100, retries=2, engine=ENGINE)
        assert program.get() == "error -24"
        device.sync()
    assert [request.is_signed_by(OLD) for request in device.requests] == [True] * 3


def test_inform_moves_on_too(lab):
    receiver = lab.receiver([NEW.line(), logs(NEW)], "stock")
    result = lab.run("snmpinform", "-v3", "-uops", "-lauthPriv", "-t0.7", "-r1", receiver.address,
                     "0", "1.3.6.1.6.3.1.1.5.1", "1.3.6.1.2.1.1.5.0", "s", "moved",
                     snmp_conf=lines(OLD, NEW))
    assert (result.returncode, receiver.received("moved")) == (0, 1), result.stderr


def test_over_tcp(lab):
    agent = lab.agent(access(NEW), "stock", listen=["tcp:127.0.0.1:{port}"])
    assert succeeded(lab.get(OLD, agent.listen[1], "-t0.7", "-r1",
                             snmp_conf=["usmkitOverride ops", *lines(OLD, NEW)]))


def test_proxy_rides_through_a_change_and_a_reload(lab):
    behind = lab.agent(access(OLD, "usmkitUser"))
    proxied = ".1.3.6.1.4.1.8072.99.0"
    agent = lab.agent([f"proxy -v3 -uops -lauthPriv -t0.7 -r1 {behind.address} {proxied} "
                       + wire.SYS_LOCATION], snmp_conf=lines(OLD, NEW))
    for step in (agent.sync, lambda: behind.reload(access(NEW, "usmkitUser")), agent.reload):
        step()
        assert succeeded(lab.run("snmpget", "-v2c", "-clab", "-Oqv", "-t9", "-r0", agent.address,
                                 proxied, ours=False))
    assert [refusal["reason"] for refusal in behind.refusals()] == ["wrong-digest"]


def test_device_that_reports_wrong_digests_pays_nothing_more_for_lost_answers(lab):
    with Counting(NEW, ENGINE) as device, Program(lab, config=lines(OLD, NEW)) as program:
        assert poll(program, device) == "ok"
        respond, losses = device.respond, iter([True, False] * 2)
        device.respond = lambda *request: None if next(losses) else respond(*request)
        assert [poll(program, device) for _ in range(2)] == ["ok"] * 2
    assert device.refusals == ["wrong-digest"]


def test_a_retry_for_each_line_covers_the_first_lost_answer(lab):
    config = lines(OLD, NEW, CHANGES["hash"])
    with Counting(OLD, ENGINE) as device, Program(lab, config=config) as program:
        assert poll(program, device) == "ok"
        respond, losses = device.respond, iter([True])
        device.respond = lambda *request: None if next(losses, False) else respond(*request)
        assert poll(program, device, retries=3) == "ok"


def test_one_report_does_not_bar_the_way_at_a_device_that_is_silent(lab):
    with Counting(NEW, ENGINE) as device, Program(lab, config=lines(OLD, NEW)) as program:
        assert poll(program, device) == "ok"
        device.user, device.quirks = OLD, SILENT
        program.open(device.address, OLD, keys=False, timeout=250, retries=15)
        assert program.get() == "ok"
