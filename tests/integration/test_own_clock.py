"""`usmkitOwnClock wall`, and the warning of an identity that a restart will lose."""
import concurrent.futures
import re
import shutil
import signal
import time

import pytest

import wire
from api import OWN_ENGINE, Device, Program, Sink
from lab import MODULE, Agent, access, compiled, engine_id, logs, succeeded
from open_folder import NOBODY, open_folder, write  # noqa: F401

USER = wire.User("ops", "SHA-256", priv="AES")
WALL = "usmkitOwnClock wall"
SENDER = engine_id(7)
START_OF_2020 = 1577836800
YEAR = 365 * 86400
BOOTS, TIME = "1.3.6.1.6.3.10.2.1.2.0", "1.3.6.1.6.3.10.2.1.3.0"
SHIFT = r"""
#include <stdlib.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>
int clock_gettime(clockid_t clock, struct timespec *now)
{
    int result = syscall(SYS_clock_gettime, clock, now);
    now->tv_sec += clock == CLOCK_REALTIME ? atoll(getenv("SHIFT")) : 0;
    return result;
}
"""


@pytest.fixture(scope="module")
def shifted(tmp_path_factory):
    """The environment in which the time of day is off by some seconds."""
    library = compiled(tmp_path_factory.mktemp("shift") / "shift.so", SHIFT, "-shared", "-fPIC")
    return lambda seconds: {"LD_PRELOAD": str(library), "SHIFT": str(int(seconds))}


def wall_seconds():
    return int(time.time()) - START_OF_2020


def restart(daemon, forget=True):
    daemon.stop(signal.SIGKILL if forget else signal.SIGTERM)
    if forget:
        (daemon.place.state / f"{daemon.program}.conf").unlink(missing_ok=True)
    daemon.start()


@pytest.mark.parametrize("kind", ["agent", "receiver"])
def test_what_was_recorded_before_a_restart_is_no_good_after_it(lab, kind):
    lines = access(USER) if kind == "agent" else [USER.line(), logs(USER)]
    body = None if kind == "agent" else wire.notification("inform", wire.INFORM)
    daemon = getattr(lab, kind)(lines)
    for wall, outcome in [([], "response"), ([WALL], "not-in-time-window"),
                          ([WALL], "not-in-time-window")]:
        recorded, boots = daemon.message(USER, body, reportable=True), daemon.boots
        assert daemon.outcome(recorded, USER) == "response"
        daemon.configure(lines + wall)
        restart(daemon)
        assert daemon.outcome(recorded, USER) == outcome
        # Boots in use are a second that is over, so that no later start can have them too.
        assert boots < daemon.boots < wall_seconds() if wall else daemon.boots == 1


@pytest.mark.parametrize("usm", ["dlmod", "run"])
def test_mib_messages_and_traps_agree_and_a_reload_changes_nothing(lab, usm):
    with Sink() as sink:
        began = time.monotonic()
        agent = lab.agent(
            [*access(USER), WALL, f"trapsess {' '.join(USER.flags())} {sink.address}"], usm)
        boots = agent.boots
        assert boots > 6 * YEAR and sink.next(USER).boots == boots
        for _ in range(2):
            in_mib = agent.counters(BOOTS, TIME)
            assert in_mib[0] == agent.boots == boots
            assert max(in_mib[1], agent.time) <= time.monotonic() - began + 1
            agent.reload()
        assert succeeded(lab.get(USER, agent.address, ours=False))


def test_boots_go_on_upwards_under_saved_and_under_stock(lab):
    agent = lab.agent(access(USER))
    agent.reload([*access(USER), WALL])
    boots = agent.boots
    assert boots > 6 * YEAR
    for count, usm in enumerate(["dlmod", "stock"], 1):
        agent.usm = usm
        agent.configure(access(USER))
        restart(agent, forget=False)
        assert agent.boots == boots + count and agent.outcome_for(USER) == "response"


def test_persistent_file_outlasts_a_time_of_day_that_steps_back(lab, shifted):
    agent = lab.agent([WALL], env=shifted(60 * YEAR))
    boots = agent.boots
    assert boots > 66 * YEAR
    agent.place.env["SHIFT"] = "0"
    restart(agent, forget=False)
    assert agent.boots == boots + 1


@pytest.mark.parametrize("shift", [-time.time(), 70 * YEAR], ids=["1970", "too late"])
def test_time_of_day_that_does_not_fit_is_not_used(lab, shifted, shift):
    agent = lab.agent([WALL], env=shifted(shift))
    assert agent.boots == 1 and "usmkitOwnClock wall has no effect" in agent.log
    assert sent_by_snmptrap(lab, env=shifted(shift)).boots == 1


def test_module_that_is_loaded_through_the_mib_sets_boots_too(lab):
    agent = lab.agent([*access(USER), WALL], "stock")
    for column, value in [(5, wire.integer(6)), (2, wire.octets("usmkit")),
                          (3, wire.octets(str(MODULE))), (5, wire.integer(4))]:
        change = wire.pdu(wire.SET, [(f"1.3.6.1.4.1.2021.13.14.2.1.{column}.1", value)])
        assert agent.outcome(agent.message(USER, change), USER) == "response"
    assert agent.boots > 6 * YEAR


def snmptrap(lab, address, *options, text="trap", snmp_conf=WALL, **settings):
    result = lab.run("snmptrap", USER.flags(), *options, address, "0", "1.3.6.1.6.3.1.1.5.1",
                     wire.SYS_LOCATION, "s", text, snmp_conf=snmp_conf, **settings)
    assert (result.returncode, result.stderr) == (0, "")


def sent_by_snmptrap(lab, *options, **settings):
    with Sink() as sink:
        snmptrap(lab, sink.address, *options, **settings)
        return sink.next(USER)


@pytest.mark.parametrize("options", [[], ["-e", SENDER.hex()]])
def test_snmptrap_tells_the_time_of_day(lab, options):
    before = wall_seconds()
    trap = sent_by_snmptrap(lab, *options)
    assert trap.boots == 1000000 and before <= trap.time <= wall_seconds()
    assert sent_by_snmptrap(lab, *options, snmp_conf="usmkitOwnClock saved").boots == 1


@pytest.mark.parametrize("boots, seconds", [(1, 5), (1, 2**31 - 10), (9, 5)])
def test_clock_on_the_command_line_still_wins(lab, boots, seconds):
    trap = sent_by_snmptrap(lab, "-e", SENDER.hex(), "-Z", f"{boots},{seconds}")
    assert trap.boots == boots and seconds <= trap.time < seconds + 9


def test_stock_receiver_takes_every_trap_of_many_runs(lab, shifted):
    receiver = lab.receiver([USER.line(engine=SENDER), logs(USER)], "stock")

    def send(*options, **settings):
        snmptrap(lab, receiver.address, "-e", SENDER.hex(), *options, **settings)

    send("-Z", f"1,{2**31 - 1000}")  # from before the sending machine's reboot
    send(text="lost", snmp_conf=())
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: send(), range(8)))
    for shift in (100, 90, 12 * YEAR, 60 * YEAR, 60 * YEAR - 10):  # some are overtaken
        send(env=shifted(shift))
    send(env=shifted(60 * YEAR - 1000), text="lost")  # the time of day has stepped back
    send(env=shifted(60 * YEAR + 1))
    assert (receiver.received("trap"), receiver.received("lost")) == (15, 0)


@pytest.mark.parametrize("engine", [OWN_ENGINE, SENDER], ids=["own engine ID", "another"])
def test_program_that_gives_no_clock_gets_the_time_of_day_for_traps_alone(lab, engine):
    with Sink() as sink, Device(USER, engine) as device, Program(lab, config=[WALL]) as program:
        assert program.open(sink.address, USER, engine=engine) == "ok"
        assert program.send(trap=1) == "ok" and sink.next(USER).boots == 1000000
        assert program.open(device.address, USER, engine=engine) == program.send() == "ok"
        device.sync()
        signed = [request.boots for request in device.requests if request.flags & 1]
        assert signed and 1000000 not in signed


class Nameless(Agent):
    """Without an engine ID of the test's."""

    def configure(self, config):
        super().configure(config)
        path = self.place.folder / "snmpd.conf"
        path.write_text(path.read_text().split("\n", 1)[1])


def warnings_of(daemon):
    daemon.sync()
    return re.findall(r"^usmkit: (.*) will not outlive a restart, as (.*) /\S+; add (.*)$",
                      daemon.log, re.M)


def without_search(lab, config, **options):
    agent = lab._start(Nameless, [], "dlmod", **options)
    agent.args += ["-C", "-c", str(agent.place.folder / "snmpd.conf")]
    agent.configure(config)
    restart(agent, forget=False)
    return agent


def test_daemon_says_once_what_it_will_lose_and_its_cure_works(lab):
    agent = without_search(lab, access(USER))
    agent.reload()
    assert warnings_of(agent) == [(
        "the engine ID and snmpEngineBoots", "-C keeps it from reading",
        "'engineID TEXT', with a text that no other machine uses, and 'usmkitOwnClock wall'")]
    discovered = wire.Message(agent.exchange([wire.discovery(1)])[0]).engine
    for lines, lost in [([WALL], ["the engine ID"]), (["engineID lab"], ["snmpEngineBoots"]),
                        ([f"exactEngineID 0x{discovered.hex()}"], ["snmpEngineBoots"]),
                        (["engineID lab", WALL], []),
                        ([f"includeFile {agent.place.state}/snmpd.conf"], [])]:
        agent.configure(access(USER) + lines)
        agent.log_path.write_text("")
        restart(agent, forget=False)
        assert [what for what, _, _ in warnings_of(agent)] == lost, lines


@pytest.mark.parametrize("cure", [[], ["engineID lab", WALL]], ids=["plain", "cured"])
def test_receiver_that_is_started_as_zabbixs_image_starts_it(lab, tmp_path, cure):
    config = write(tmp_path / "own.conf", [USER.line(), logs(USER), *cure])
    receiver = lab.receiver([], args=["-C", "-c", str(config)])
    assert len(warnings_of(receiver)) == (not cure)
    [before] = map(wire.Message, receiver.exchange([wire.discovery(1)]))
    restart(receiver, forget=False)
    [after] = map(wire.Message, receiver.exchange([wire.discovery(1)]))
    assert (after.engine == before.engine, after.boots > before.boots) == (bool(cure), bool(cure))


def test_daemon_without_snmpv3_users_says_nothing_until_it_has_one(lab):
    agent = without_search(lab, [])
    assert warnings_of(agent) == []
    agent.reload(access(USER, "usmkitUser"))
    assert len(warnings_of(agent)) == 1


@pytest.mark.parametrize("snmp_conf, elsewhere, why", [
    ([], None, None), (["noPersistentSave yes"], None, "noPersistentSave"),
    (["noPersistentLoad yes"], None, "noPersistentLoad"),
    ([], "SNMP_PERSISTENT_DIR", "SNMPCONFPATH"), ([], "SNMP_PERSISTENT_FILE", "SNMPCONFPATH")])
def test_warning_comes_just_where_boots_are_lost(lab, tmp_path, snmp_conf, elsewhere, why):
    env = {elsewhere: str(tmp_path / "snmptrapd.conf")} if elsewhere else {}
    receiver = lab.receiver([USER.line()], snmp_conf=snmp_conf, env=env)
    causes = [cause for _, cause, _ in warnings_of(receiver)]
    for _ in range(2):
        restart(receiver, forget=False)
    is_lost = receiver.boots == 1
    assert is_lost == bool(why) or why == "noPersistentSave"  # which loses them before 5.9.4
    assert [why in cause for cause in causes] == [True] * is_lost


def test_persistent_folder_is_known_under_another_name(lab, tmp_path):
    (tmp_path / "link").symlink_to(lab.new_folder())
    receiver = lab.receiver([USER.line()], env={"SNMP_PERSISTENT_DIR": f"{tmp_path}/link"},
                            args=["-c", f"{tmp_path}/link/./snmptrapd.conf"])
    assert warnings_of(receiver) == []


@pytest.mark.parametrize("owner, causes", [(0, ["its user cannot write"]), (65534, [])])
def test_folder_is_judged_as_the_user_who_will_save(lab, folder, owner, causes):
    shutil.chown(folder, owner)
    receiver = lab.receiver([USER.line()], args=[*NOBODY, "-c", f"{folder}/snmptrapd.conf"],
                            env={"SNMP_PERSISTENT_DIR": str(folder)})
    assert [cause for _, cause, _ in warnings_of(receiver)] == causes
