"""usmkitKnownEngines: a device cannot pose as another, to a manager or to a receiver."""
import contextlib
import os
import random
import re
import socket
import subprocess

import pytest

import stock
import wire
from fake_agent import FakeAgent
from lab import (DLMOD, LOCATION, PATIENCE, PROBES, USMKIT, Place, access, compiled,
                 engine_id, free_port, logs, snmp_program, succeeded, wait_for)
from test_sessions import opening

USER = wire.User("ops", "SHA", priv="AES")
REAL, STOLEN = engine_id(1), engine_id(2)
DEVICE, ELSEWHERE = "127.0.1.1", "127.0.1.2"
FILLER = [f"10.0.{n // 256}.{n % 256} {engine_id(n).hex()}" for n in range(1000)]


class KnownFile:
    def __init__(self, path):
        self.path = path
        self.line = f"usmkitKnownEngines {path}"
        self.strict = f"{self.line} strict"

    def write(self, *lines):
        """As editors do: by renaming, and here without a last line end."""
        draft = self.path.with_suffix(".draft")
        draft.write_text("\n".join(lines))
        draft.rename(self.path)

    def entries(self):
        lines = self.path.read_text().splitlines() if self.path.exists() else []
        return [line for line in lines if line and not line.startswith("#")]


@pytest.fixture
def known(tmp_path):
    return KnownFile(tmp_path / "known")


def entry(address, engine):
    return f"{re.sub('^(udp|tcp)6?:', '', address)} {engine.hex()}"


def answering(agent, request):
    return agent.response(request, LOCATION)


def device(engine, answer=answering):
    return FakeAgent(USER, engine, answer)


def refused(result, hint):
    assert (result.returncode, result.stdout) == (1, "") and hint in result.stderr, result.stderr
    return True


@pytest.mark.parametrize("options", [[], ["-e", STOLEN.hex()], ["--reverseEncodeBER=no"]], ids=str)
def test_a_stolen_key_is_no_good_at_another_address(lab, known, options):
    with device(REAL) as agent:
        for _ in range(2):
            assert succeeded(lab.get(USER, agent.address, snmp_conf=known.line))
        assert known.path.read_text() == f"# usmkit-known-engines 1\n{entry(agent.address, REAL)}\n"

        agent.engine = STOLEN
        assert succeeded(lab.get(USER, agent.address, *options))  # the flaw, without the line
        agent.requests.clear()
        result = lab.get(USER, agent.address, *options, snmp_conf=known.line)
    assert agent.requests == []
    assert refused(result, f"{known.path}:2 gives {agent.address[4:]} the engine ID {REAL.hex()}, "
                           f"not {STOLEN.hex()}")
    assert known.entries() == [entry(agent.address, REAL)]


def for_another_request(agent, request):
    request.msg_id ^= 1 << 20
    return answering(agent, request)


@pytest.mark.parametrize("answer", [
    lambda agent, request: None,
    lambda agent, request: agent.report(request, "wrong-digest", wire.User("ops")),
    lambda agent, request: agent.response(request, "forged", USER.but(auth_pass="a wrong guess")),
    lambda agent, request: agent.response(request, "forged", wire.User("ops")),
    for_another_request,
], ids=["silence", "unsigned report", "wrong MAC", "no MAC", "replayed"])
def test_nothing_is_learnt_without_an_authentic_answer(lab, known, answer):
    with device(REAL, answer) as agent:
        assert lab.get(USER, agent.address, "-t0.3", "-e", REAL.hex(),
                       snmp_conf=known.line).returncode == 1
    assert agent.requests and known.entries() == []


def test_requests_without_a_mac_are_neither_checked_nor_learnt(lab, known):
    user = wire.User("open")
    agent = lab.agent(access(user), "stock")
    for line in (known.line, known.strict):
        assert succeeded(lab.get(user, agent.address, snmp_conf=line))
    assert known.entries() == []


def test_the_address_that_was_asked_is_learnt(lab, known):
    with socket.socket(type=socket.SOCK_DGRAM) as udp, device(REAL) as agent:
        udp.bind((ELSEWHERE, 0))
        own = agent.socket
        agent.socket = type("Multihomed", (), {"recvfrom": own.recvfrom, "sendto": udp.sendto})
        result = lab.get(USER, agent.address, snmp_conf=known.line)
        agent.socket = own
    assert succeeded(result) and known.entries() == [entry(agent.address, REAL)]


def test_every_transport(lab, known, tmp_path_factory):
    path = tmp_path_factory.mktemp("unix") / "socket"
    agent = lab.agent(access(USER), "stock", engine=REAL, listen=[
        "tcp:127.0.0.1:{port}", "udp6:[::1]:{port}", "tcp6:[::1]:{port}", f"unix:{path}"])
    for address in agent.listen[:-1]:
        known.write("#")
        assert refused(lab.get(USER, address, snmp_conf=known.strict),
                       f"add '{entry(address, REAL)}'")
        for line in (known.line, known.strict):
            assert succeeded(lab.get(USER, address, snmp_conf=line))
        assert known.entries() == [entry(address, REAL)]
        known.write(f"::ffff:127.0.0.1 {STOLEN.hex()}", f"::1 {STOLEN.hex()}")
        assert refused(lab.get(USER, address, snmp_conf=known.line), STOLEN.hex())

    known.write("#")
    assert succeeded(lab.get(USER, agent.listen[-1], snmp_conf=known.line))
    assert refused(lab.get(USER, agent.listen[-1], snmp_conf=known.strict), "no IP address")
    assert known.entries() == []


def redirect(lab, line, address, port, how):
    return lab.run(PROBES / "redirect", USER.flags(), "-t5", "-r0", "-e", REAL.hex(), address,
                   port, how, snmp_conf=line)


@pytest.mark.parametrize("transport,how,follows", [
    ("udp:127.0.0.1", "pair", True), ("udp:127.0.0.1", "ipv4", True), ("udp6:[::1]", "ipv6", True),
    ("udp:127.0.0.1", "ipv6", False), ("udp6:[::1]", "ipv4", False),
    ("tcp:127.0.0.1", "pair", False)])
def test_a_pdu_is_checked_where_it_really_goes(lab, known, transport, how, follows):
    """A transport ignores a PDU's own address unless it has the form that it knows."""
    agent = lab.agent(access(USER), "stock", engine=REAL,
                      listen=["tcp:127.0.0.1:{port}", "udp6:[::1]:{port}"])
    unused = free_port()
    session_port, own_port = (unused, agent.port) if follows else (agent.port, unused)
    known.write(entry(f"{transport}:{unused}", STOLEN))
    assert redirect(lab, known.line, f"{transport}:{session_port}", own_port, how).returncode == 0
    assert known.entries()[1:] == [entry(f"{transport}:{agent.port}", REAL)]

    known.write(entry(f"{transport}:{unused}", REAL), entry(f"{transport}:{agent.port}", STOLEN))
    assert refused(redirect(lab, known.line, f"{transport}:{session_port}", own_port, how),
                   f"{known.path}:2 ")


@pytest.mark.parametrize("how,hint", [("tunnel", "no IP address"), ("either", "does not show")])
def test_a_session_that_hides_its_address_is_not_taken_for_listed(lab, known, how, hint):
    if how == "either":
        stock.need_sessions_in_the_user_table()
    with device(REAL) as agent:
        known.write(entry(agent.address, REAL))
        port = agent.address.split(":")[2]
        assert refused(redirect(lab, known.strict, agent.address, port, how), hint)
    assert agent.requests == []


def test_an_answer_is_dropped_if_its_address_was_listed_meanwhile(lab, known):
    def answer(agent, request):
        known.write(entry(agent.address, REAL))
        return answering(agent, request)

    with device(STOLEN, answer) as agent:
        assert refused(lab.get(USER, agent.address, "-t1", snmp_conf=known.line), f"{known.path}:1")
    assert known.entries() == [entry(agent.address, REAL)]


def test_an_authentic_answer_under_another_engine_teaches_nothing(lab, known):
    with device(STOLEN) as agent:
        lines = [known.line, USER.line("usmkitUser")]
        assert lab.get(USER, agent.address, "-t0.3", "-e", REAL.hex(), snmp_conf=lines).returncode
    assert agent.requests and known.entries() == []


ONE_SOCKET = """
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>
#include <unistd.h>
int main(int argc, char **argv)
{
    netsnmp_session settings;
    int next = snmp_parse_args(argc, argv, &settings, "", NULL);
    void *asks = snmp_sess_open(&settings), *reads = snmp_sess_open(&settings);
    int fd = dup2(snmp_sess_transport(asks)->sock, snmp_sess_transport(reads)->sock);
    if (next < argc)
        snmp_sess_session(reads)->flags |= SNMP_FLAGS_SHARED_SOCKET;
    fd_set ready;
    FD_ZERO(&ready);
    FD_SET(fd, &ready);
    if (snmp_sess_send(asks, snmp_pdu_create(SNMP_MSG_GET)))
        select(fd + 1, &ready, NULL, NULL, NULL), snmp_sess_read(reads, &ready);
    _exit(0);
}
"""


def test_another_session_takes_the_answer_only_if_they_share_a_socket(lab, known, tmp_path):
    """As with the udpshared transport, which distributions do not build."""
    program = snmp_program(tmp_path / "one-socket", ONE_SOCKET)
    with device(REAL) as agent:
        for shared in ([], ["shared"]):
            lab.run(program, USER.flags(), "-e", REAL.hex(), agent.address, shared,
                    snmp_conf=known.line)
            assert known.entries() == [entry(agent.address, REAL)] * len(shared)
    assert len(agent.requests) == 2


def test_informs_are_checked_and_traps_go_out(lab, known):
    receiver = lab.receiver([USER.line("usmkitUser"), logs(USER)], engine=REAL)

    def send(tool):
        return lab.run(tool, USER.flags(), receiver.address, "1", wire.COLD_START,
                       wire.SYS_LOCATION, "s", tool, snmp_conf=known.line)

    send("snmpinform")
    assert known.entries() == [entry(receiver.address, REAL)]
    known.write(entry(receiver.address, STOLEN))
    assert refused(send("snmpinform"), STOLEN.hex())
    send("snmptrap")
    assert [receiver.received(tool) for tool in ("snmpinform", "snmptrap")] == [1, 1]


@pytest.mark.parametrize("dlmod_first", [False, True])
def test_snmpd_as_a_manager(lab, known, dlmod_first):
    receiver = lab.receiver([USER.line(), logs(USER)], "stock")
    backend = lab.agent(access(USER), "stock")
    flags = " ".join(USER.flags())
    lines = access(USER) + [known.line, f"trapsess -Ci {flags} {receiver.address}",
                            f"proxy {flags} {backend.address} .1.3.6.1.3.7 .1.3.6.1.2.1.1"]
    agent = lab.agent([DLMOD] + lines if dlmod_first else lines + [DLMOD], "stock")

    def through_proxy():
        return lab.run("snmpget", USER.flags(), "-Oqv", "-r0", agent.address, ".1.3.6.1.3.7.6.0")

    assert succeeded(through_proxy())
    wait_for(lambda: set(known.entries()) == {entry(d.address, d.engine)
                                              for d in (receiver, backend)}, "both to be learnt")
    known.write(f"127.0.0.1 {STOLEN.hex()}")
    assert LOCATION not in through_proxy().stdout
    agent.reload()
    wait_for(lambda: {(r["reason"], r["src"], r["engine"]) for r in agent.refusals()} == {
        ("wrong-engine", "local", d.engine.hex()) for d in (receiver, backend)}, "both refusals")
    receiver.sync()
    assert "1.3.6.1.4.1.8072.4.0.3" not in receiver.log  # nsNotifyRestart


@contextlib.contextmanager
def poller(lab, known):
    """Gives a function that runs commands and returns the line that the last prints."""
    place = Place(lab.new_folder(), True, known.line)
    with open(place.folder / "errors", "w") as errors, subprocess.Popen(
            [USMKIT, "run", PROBES / "poller"], env=place.env, text=True, stdin=subprocess.PIPE,
            stdout=subprocess.PIPE, stderr=errors) as process:
        def obey(*commands):
            print(*commands, sep="\n", file=process.stdin, flush=True)
            return process.stdout.readline().strip()
        obey.errors = place.folder / "errors"
        yield obey
    assert process.returncode == 0


@pytest.mark.parametrize("filler", [[], FILLER], ids=["small", "large"])
def test_a_running_poller_notices_edits(lab, known, filler):
    known.write(*filler, "#")
    with device(REAL) as agent, poller(lab, known) as obey:
        assert obey(*(opening(n, agent, USER) for n in range(4)), "race 20") == "80 answers"
        assert known.entries() == filler + [entry(agent.address, REAL)]
        for last, works in [(entry(agent.address, STOLEN), False), ("127.0.0.1 80zz", False),
                            (f"127.0.0.1 {REAL.hex()}", True), ("# no more", True)]:
            known.write(*filler, last)
            assert (obey("get 0") == LOCATION) == works
        assert known.entries() == filler + [entry(agent.address, REAL)]


def test_a_file_that_is_gone_holds_across_a_restart_of_the_library(lab, known):
    with device(STOLEN) as agent, device(REAL) as new, poller(lab, known) as obey:
        assert obey(opening(0, agent, USER), "get 0", "close 0") == LOCATION
        known.path.unlink()
        agent.engine = REAL
        for before in ([], ["restart"]):
            assert obey(*before, opening(1, new, USER), "get 1", "close 1") == LOCATION
            assert obey(opening(2, agent, USER), "get 2", "close 2").startswith("error")
    assert not known.path.exists()
    assert obey.errors.read_text().count("holds as it was") == 1


def test_no_index_is_read_or_written(lab, known):
    """Version 0.1.0 kept one beside a large file."""
    index = known.path.with_suffix(".index")
    with device(STOLEN) as agent:
        known.write(*FILLER, entry(agent.address, REAL))
        assert refused(lab.get(USER, agent.address, snmp_conf=known.line), "known:1001 gives")
        assert not index.exists()
        index.write_text(entry(agent.address, STOLEN))
        os.utime(index, (0, 0))
        assert refused(lab.get(USER, agent.address, snmp_conf=known.line), "known:1001 gives")
    assert (index.stat().st_atime, index.stat().st_mtime) == (0, 0)


CHROOT = """
#include <stdlib.h>
#include <unistd.h>
#include <dlfcn.h>
void *snmp_open(void *session)
{
    void *(*next)(void *) = dlsym(RTLD_NEXT, "snmp_open");
    return chroot(getenv("HOME")) == 0 ? next(session) : NULL;
}
"""


@pytest.mark.skipif(os.geteuid() != 0, reason="only root may do chroot")
def test_the_file_holds_after_chroot(lab, known, tmp_path):
    env = {"LD_PRELOAD": str(compiled(tmp_path / "chroot.so", CHROOT, "-shared", "-fPIC"))}
    with device(REAL) as agent:
        known.write(entry(agent.address, REAL))
        assert LOCATION in lab.get(USER, agent.address, snmp_conf=known.line, env=env).stdout
        agent.engine = STOLEN
        assert refused(lab.get(USER, agent.address, snmp_conf=known.line, env=env),
                       "known:1 (now gone) gives")


def test_an_unwritable_file_is_reported_once_and_holds_in_memory(lab, tmp_path):
    known = KnownFile(tmp_path / "no such folder/known")
    known.line = f'usmkitKnownEngines "{known.path}"'
    with device(REAL) as agent, device(STOLEN) as other, poller(lab, known) as obey:
        assert obey(opening(0, agent, USER), opening(1, other, USER), "race 3") == "6 answers"
        agent.engine = STOLEN
        assert obey(opening(2, agent, USER), "get 2").startswith("error")
    assert obey.errors.read_text().count("cannot be written") == 1


@pytest.mark.parametrize("fault,hint", [
    (lambda known: known.write(*FILLER, "10.1.1.1 80001", *FILLER), "known:1001: expected"),
    (lambda known: known.write("# usmkit-known-engines 2"), "only format 1"),
    (lambda known: known.path.write_text("# mine\n", "utf-16"), "UTF-16"),
    (lambda known: known.path.mkdir(), "not a regular file"),
    (lambda known: setattr(known, "line", known.line + " stirct"), "line could not be read"),
], ids=["garbled", "newer", "UTF-16", "folder", "bad line"])
def test_faults_fail_closed(lab, known, fault, hint):
    fault(known)
    with device(REAL) as agent:
        assert refused(lab.get(USER, agent.address, snmp_conf=known.line), hint)
    assert agent.requests == []
    receiver = lab.receiver([USER.line("usmkitUser"), logs(USER), known.line])
    assert not receiver.takes_trap(USER, REAL)
    assert hint in receiver.refusals()[0]["hint"]


def test_many_learn_at_once_while_some_are_killed(lab, known):
    known.write(*FILLER, "#")
    addresses = [f"127.0.3.{n}" for n in range(1, 101)]
    agent = lab.agent(access(USER), "stock", listen=[f"udp:{a}:{{port}}" for a in addresses[:50]])
    second = lab.agent(access(USER), "stock", listen=[f"udp:{a}:{{port}}" for a in addresses[50:]])
    targets = [(address, d.engine) for d in (agent, second) for address in d.listen[1:]] * 2
    env = Place(lab.new_folder(), True, known.line).env
    chance = random.Random(1)
    running = []
    for address, _ in targets:
        running.append(subprocess.Popen([USMKIT, "run", "snmpget", *USER.flags(), "-t10", address,
                                         wire.SYS_LOCATION], env=env, stdout=subprocess.DEVNULL))
        if chance.random() < 0.3:
            chance.choice(running[-4:]).kill()
    statuses = [process.wait(4 * PATIENCE) for process in running]
    assert set(statuses) == {0, -9}

    learnt = known.entries()[len(FILLER):]
    assert len(learnt) == len(set(learnt))
    assert ({entry(*target) for target, status in zip(targets, statuses) if status == 0}
            <= set(learnt) <= {entry(*target) for target in targets})


class TestReceiver:
    @pytest.fixture
    def receiver(self, lab, known):
        self.lines = [USER.line("usmkitUser"), logs(USER), "usmkitReplayGuard yes"]
        known.write(f"{DEVICE}:161 {REAL.hex()}")
        return lab.receiver(self.lines + [known.line])

    @staticmethod
    def takes(receiver, source, message):
        before = receiver.received("news")
        receiver.exchange([message], source)
        return receiver.received("news") > before

    @staticmethod
    def trap(engine, **options):
        return wire.encode(USER, engine, wire.notification("news"), **options)

    def test_a_listed_address_has_only_its_own_engines(self, receiver, known):
        assert self.takes(receiver, DEVICE, self.trap(REAL))
        assert not self.takes(receiver, DEVICE, self.trap(STOLEN))
        assert not self.takes(receiver, DEVICE, receiver.message(USER, wire.notification("news")))
        first, second = receiver.refusals()
        assert [first["reason"], first["src"], second["reason"]] == [
            "wrong-engine", DEVICE, "wrong-engine"]
        assert f"known:1 gives {DEVICE} the engine ID {REAL.hex()}, not {STOLEN.hex()}" in (
            first["hint"])

        known.write(f"{DEVICE} {REAL.hex()}", f"{DEVICE} {STOLEN.hex()}")
        assert self.takes(receiver, DEVICE, self.trap(STOLEN))

    def test_it_never_learns_and_strict_refuses(self, receiver, known):
        assert all(self.takes(receiver, ELSEWHERE, self.trap(e)) for e in (REAL, STOLEN))
        receiver.reload(self.lines + [known.strict])
        assert not self.takes(receiver, ELSEWHERE, self.trap(STOLEN))
        assert f"add '{ELSEWHERE} {STOLEN.hex()}'" in receiver.refusals()[0]["hint"]
        for source in (DEVICE, ELSEWHERE):
            inform = receiver.message(USER, wire.notification("news", wire.INFORM))
            assert self.takes(receiver, source, inform)
        assert len(known.entries()) == 1
        receiver.reload(self.lines)
        assert self.takes(receiver, DEVICE, self.trap(STOLEN))

    def test_a_line_in_snmp_conf_does_not_undo_its_own(self, lab, receiver, known):
        strict = lab.receiver(self.lines + [known.strict], snmp_conf=known.line)
        assert [self.takes(strict, source, self.trap(REAL)) for source in (ELSEWHERE, DEVICE)] == [
            False, True]

    def test_a_refused_trap_moves_no_clock_and_no_guard(self, receiver):
        genuine = self.trap(STOLEN)
        assert not self.takes(receiver, DEVICE, genuine)
        assert not self.takes(receiver, DEVICE, self.trap(STOLEN, boots=9))
        assert self.takes(receiver, ELSEWHERE, genuine)

    def test_an_inform_under_the_senders_id_is_checked(self, receiver, known):
        receiver.reload([USER.line(engine=STOLEN), logs(USER), known.line])
        for source in (ELSEWHERE, DEVICE):
            inform = wire.encode(USER, STOLEN, wire.notification("news", wire.INFORM),
                                 reportable=False)
            assert self.takes(receiver, source, inform) == (source == ELSEWHERE)

    def test_a_missing_file_is_reported_once(self, lab, known):
        receiver = lab.receiver([USER.line("usmkitUser"), logs(USER), known.line])
        assert all(self.takes(receiver, DEVICE, self.trap(STOLEN)) for _ in range(2))
        assert receiver.log.count("does not exist") == 1 and not known.path.exists()

    def test_a_file_that_is_gone_holds_across_a_reload(self, receiver, known):
        known.path.unlink()
        for clock in (1, 2):
            assert not self.takes(receiver, DEVICE, self.trap(STOLEN))
            assert self.takes(receiver, DEVICE, self.trap(REAL, time=clock))
            receiver.reload()
        assert receiver.log.count("known (now gone) holds as it was") == 1
        known.write()
        assert self.takes(receiver, DEVICE, self.trap(STOLEN))
