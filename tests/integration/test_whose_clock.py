"""Each cell of the table "Whose clock is used", and the host's table as programs see it."""
import pytest

import stock
import wire
from api import OWN_ENGINE, Device, Program, Quirks, Sink, cells
from lab import engine_id, logs

DEVICE = engine_id(1)
USER = wire.User("ops", "SHA")
BOOTS = {"own": 1, "session": 20, "given": 30, "table": 40, "received": 50, None: 0}


def program_with(lab, sources, engine, peer):
    """Each source has boots of its own. The any-engine line keeps `received` out of the table."""
    program = Program(lab, config=[USER.line("usmkitUser")])
    program.start_listening()
    program.free_time()
    if "received" in sources and engine != OWN_ENGINE:
        assert program.takes_trap(USER, engine, BOOTS["received"])
    if "table" in sources:
        program.set_time(engine=engine, boots=BOOTS["table"], time=1, authentic=1)
    program.open(peer, USER, engine=engine, boots=BOOTS["given"] * ("given" in sources))
    return program


@pytest.mark.parametrize("row,sources", cells("A request or inform", "A trap") + [
    ("A request or inform", [None]), ("A trap", [None])])
def test_sending(lab, row, sources):
    engine = OWN_ENGINE if "own" in sources else DEVICE
    unsigned = Quirks(unsigned_time_report=True)
    with Device(USER, engine, unsigned, boots=BOOTS["session"]) as device:
        with program_with(lab, sources, engine, device.address) as program:
            if "session" in sources and engine != OWN_ENGINE:
                assert program.ask(device) == "ok"
            device.requests.clear()
            assert program.send(trap=1 if row == "A trap" else None) == "ok" and device.sync()
            assert device.requests[0].boots == BOOTS[sources[0]]


@pytest.mark.parametrize("row,sources", cells("A reply, or a notification that is passed on"))
def test_replying(lab, row, sources):
    """The receiver has a saved user, and so boots 1 in its table, for the device."""
    saved = (f'usmUser 1 3 0x{DEVICE.hex()} "ops" "ops" NULL .1.3.6.1.6.3.10.1.1.3 '
             f'0x{USER.auth_key(DEVICE).hex()} .1.3.6.1.6.3.10.1.2.1 "" ""')
    receiver = lab.receiver([saved, USER.line(), "engineBoots 6", "authUser log ops noauth",
                             f"oldEngineID 0x{OWN_ENGINE.hex()}"], engine=OWN_ENGINE)
    if "received" in sources:
        assert receiver.takes_trap(USER, DEVICE, BOOTS["received"])
    engine = OWN_ENGINE if "own" in sources else DEVICE
    reply = receiver.ask(wire.encode(wire.User("ops"), engine, wire.notification("", wire.INFORM)))
    assert (reply.outcome, reply.boots) == ("response", {**BOOTS, "own": 7, "table": 1}[sources[0]])


@pytest.mark.parametrize("kind", [wire.RESPONSE, wire.REPORT, wire.TRAP])
def test_old_message_of_a_relaxed_user_opens_no_replay(lab, kind):
    loose = USER.but(name="loose")
    receiver = lab.receiver([USER.line("usmkitUser"), loose.line("usmkitUser"), logs(USER),
                             "usmkitClock relaxed loose"])
    assert receiver.takes_trap(USER, DEVICE, 7, 500)
    receiver.exchange([wire.encode(loose, DEVICE, wire.pdu(kind), 1, 5)])
    assert not receiver.takes_trap(USER, DEVICE, 1, 10)
    assert receiver.takes_trap(USER, DEVICE, 7, 501)


@pytest.mark.parametrize("plain", [None, 1])
def test_relaxed_poll_opens_no_replay_in_a_program_that_also_listens(lab, plain):
    loose = USER.but(name="loose")
    config = [USER.line(engine=DEVICE), loose.line(engine=DEVICE), "usmkitClock relaxed loose"]
    with Device(loose, DEVICE, boots=7) as device, Program(lab, config=config) as program:
        program.start_listening(plain=plain)
        program.open(device.address, loose)
        assert program.takes_trap(USER, DEVICE, 7, 1000) and program.ask(device) == "ok"
        device.boots = 1
        assert program.ask(device) == "ok"
        program.takes(wire.encode(loose, DEVICE, wire.pdu(wire.RESPONSE), 1, 5))
        assert not program.takes_trap(USER, DEVICE, 1, 1000)


def shown(program, **arguments):
    boots, time = map(int, program.get_time(engine=DEVICE, **arguments).split())
    return boots, time // 100 * 100


@pytest.mark.parametrize("ours", [False, True])
class TestTheHostsTable:
    def test_it_follows_the_device(self, lab, ours):
        with Device(USER, DEVICE, boots=3, time=5000) as device, Program(lab, ours) as program:
            program.open(device.address, USER)
            program.send()
            assert (shown(program), shown(program, authentic=1)) == ((3, 5000), (0, 0))
            for device.boots, device.time in ((3, 5000), (3, 9000), (4, 100)):
                assert device.sync() and program.ask(device) == "ok"
                assert shown(program, authentic=1) == (device.boots, device.time)

    @pytest.mark.parametrize("unsigned", [False, True])
    @pytest.mark.parametrize("command,arguments", [
        ("free_time", {"engine": DEVICE}), ("free_time", {}),
        ("set_time", {"engine": DEVICE, "boots": 1, "time": 1, "authentic": 1})])
    def test_it_revives_open_sessions(self, lab, ours, command, arguments, unsigned):
        with Device(USER, DEVICE, Quirks(unsigned_time_report=unsigned), boots=3) as device:
            with Program(lab, ours) as program:
                for slot in (0, 1):
                    program.open(device.address, USER, slot=slot)
                    assert program.ask(device, slot) == "ok"
                device.boots, device.time = 1, 1
                assert program.ask(device) != "ok"
                program.call(command, **arguments)
                assert [program.ask(device, slot) for slot in (0, 1)] == ["ok", "ok"]

    def test_it_serves_a_program_that_listens(self, lab, ours):
        with Program(lab, ours, config=[USER.line(engine=DEVICE)]) as program:
            program.start_listening()
            program.set_time(engine=DEVICE, boots=5, time=1000, authentic=1)
            assert not program.takes_trap(USER, DEVICE, 4, 1)
            assert program.takes_trap(USER, DEVICE, 6, 2000) and shown(program) == (6, 2000)
            assert program.takes_trap(USER, DEVICE, 6, 1900) and shown(program) == (6, 2000)
            assert not program.takes_trap(USER, DEVICE, 1, 1)
            program.free_time(engine=DEVICE)
            assert program.takes_trap(USER, DEVICE, 1, 1)

    @pytest.mark.parametrize("unsigned", [False, True])
    @pytest.mark.parametrize("any_version", [None, 1])
    def test_pdu_that_names_its_own_engine_and_user(self, lab, ours, unsigned, any_version):
        if not ours:
            stock.need_sessions_in_the_user_table()
        with Device(USER, DEVICE, Quirks(unsigned_time_report=unsigned), boots=3) as device:
            with Program(lab, ours, config=[USER.line(engine=DEVICE)]) as program:
                program.open(device.address, USER.but(name="other"), engine=engine_id(9),
                             any_version=any_version)
                for _ in range(2):
                    assert program.ask(device, engine=DEVICE, user="ops") == "ok"

    def test_unsigned_report_replaces_no_authentic_clock(self, lab, ours):
        with Device(USER, DEVICE, Quirks(unsigned_time_report=True), boots=3) as device:
            with Program(lab, ours) as program:
                program.open(device.address, USER)
                assert program.ask(device) == "ok"
                device.boots = 2
                assert program.ask(device) != "ok"
                assert device.requests[-1].boots == 3 and shown(program)[0] == 3

    def test_what_one_session_proves_revives_another(self, lab, ours):
        with Device(USER, DEVICE, Quirks(unsigned_time_report=True), boots=3) as device:
            with Program(lab, ours) as program:
                program.open(device.address, USER)
                assert program.ask(device) == "ok"
                device.boots = 4
                program.open(device.address, USER, slot=1, boots=4, time=device.time)
                assert [program.ask(device, slot) for slot in (1, 0)] == ["ok", "ok"]


@pytest.mark.parametrize("unsigned", [False, True])
@pytest.mark.parametrize("engine", [["-e", DEVICE.hex()], []], ids=["given", "discovered"])
def test_report_outranks_a_given_clock(lab, engine, unsigned):
    with Device(USER, DEVICE, Quirks(unsigned_time_report=unsigned), boots=3) as device:
        result = lab.get(USER, device.address, "-Z", "1,5", engine)
    assert (result.returncode, result.stdout, result.stderr) == (0, '"alive"\n', "")
    assert [request.boots for request in device.requests if request.engine] == [1, 3]


@pytest.mark.parametrize("unsigned", [False, True])
@pytest.mark.parametrize("retries", [0, 2])
def test_device_whose_clock_never_fits_hangs_no_client(lab, retries, unsigned):
    class Jumpy(Device):
        def judge(self, raw):
            self.time += 1000
            return super().judge(raw)

    with Jumpy(USER, DEVICE, Quirks(unsigned_time_report=unsigned)) as device:
        result = lab.get(USER, device.address, "-t0.5", f"-r{retries}")
    assert result.returncode == 1 and "its clock jumps" in result.stderr


def test_stray_reports_leave_nothing_in_the_hosts_table(lab):
    with Sink() as sink, Program(lab) as program:
        program.open(sink.address, USER, engine=DEVICE)
        program.send()
        request = sink.next()
        sink.answer(wire.encode(wire.User(""), engine_id(2), wire.pdu(wire.REPORT), 9, 9,
                                msg_id=request.msg_id ^ 1))
        assert program.read(wait=5000) == "dropped"
        assert program.get_time(engine=engine_id(2)) == "none"


@pytest.mark.parametrize("usm,taken", [("stock", [True, False]), ("run", [False, False])])
def test_engine_whose_boots_are_at_their_limit(lab, usm, taken):
    receiver = lab.receiver([USER.line(engine=DEVICE), logs(USER)], usm)
    assert [receiver.takes_trap(USER, DEVICE, 2**31 - 1, time) for time in (1, 2)] == taken
