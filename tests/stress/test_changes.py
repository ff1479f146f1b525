"""Reloads and changes of users, while messages keep coming."""
import contextlib
import itertools
import os
import queue
import socket

import pytest

import wire
from fake_agent import FakeAgent
from lab import DLMOD, PATIENCE, access, engine_id, logs, wait_for
from traffic import USER, WRONG, traffic

AGENTX, PROXIED = "1.3.6.1.4.1.8072.9999.1", "1.3.6.1.3.7"
LINE_USER = wire.User("line", "SHA-256", priv="DES")


@contextlib.contextmanager
def pending(agent, name):
    """Sends a GET, and gives a function that waits for its answer."""
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.settimeout(PATIENCE)
        udp.sendto(agent.message(USER, wire.pdu(wire.GET, [(name, wire.NULL)])),
                   ("127.0.0.1", agent.port))
        yield lambda: wire.Message(udp.recv(65536), USER)


def reload_with_requests_in_flight(lab, folder, count):
    path, gate, arrived = (folder / name for name in ("agentx", "gate", "arrived"))
    os.mkfifo(gate)
    (folder / "slow.sh").write_text(
        f": >{arrived}; read word <{gate}; printf '%s\\n' $2 string $word")
    held = queue.Queue()
    with FakeAgent(USER, engine_id(1), lambda _, request: held.put(request)) as backend:
        config = access(USER) + access(LINE_USER, "usmkitUser") + [
            "master agentx", f"agentXSocket {path}", "agentXTimeout 60", "usmkitReplayGuard yes",
            f"proxy -t60 -r0 {' '.join(USER.flags())} {backend.address} .{PROXIED}"]
        agent = lab.agent(config, "stock")
        # Added, kept, kept, removed, and absent.
        loads = itertools.islice(itertools.cycle([True, True, True, False, False]), count)
        with lab.subagent(path, f"pass .{AGENTX} /bin/sh {folder}/slow.sh"), \
                traffic(agent, [LINE_USER]):
            for turn, loaded in enumerate(loads):
                with pending(agent, f"{AGENTX}.{turn}") as delegated, \
                        pending(agent, f"{PROXIED}.{turn}"):
                    wait_for(arrived.exists, "the subagent")
                    held.get(timeout=PATIENCE)
                    agent.reload(config + [DLMOD] * loaded)
                    arrived.unlink()
                    gate.write_text("late\n")
                    assert delegated().bindings == [(f"{AGENTX}.{turn}", b"late")]
                assert agent.outcome_for(LINE_USER) == ("response" if loaded else "unknown-user")
    assert agent.log.count(" restarted") == count


def test_100_reloads(lab, tmp_path):
    reload_with_requests_in_flight(lab, tmp_path, 100)


@pytest.mark.leaks
def test_reloads_leak_nothing(lab, tmp_path):
    reload_with_requests_in_flight(lab, tmp_path, 6)


def change_host_users(lab, count):
    guest = USER.but(name="guest")
    changed = guest.but(auth_pass="another auth")
    agent = lab.agent(access(USER) + ["rouser guest"])

    def snmpusm(*args):
        result = lab.run("snmpusm", USER.flags(), "-t30", "-r0", agent.address, *args, ours=False,
                         env={"LD_PRELOAD": ""})
        assert result.returncode == 0, result.stderr
        return [agent.outcome_for(user) for user in (guest, changed)]

    with traffic(agent, [guest, changed]):
        for _ in range(count):
            assert snmpusm("create", "guest", "ops") == ["response", "wrong-digest"]
            assert snmpusm("-Ca", "passwd", guest.auth_pass, changed.auth_pass,
                           "guest") == ["wrong-digest", "response"]
            assert snmpusm("delete", "guest") == ["unknown-user"] * 2


def test_host_users_created_rekeyed_and_deleted(lab):
    change_host_users(lab, 30)


@pytest.mark.leaks
def test_changing_host_users_leaks_nothing(lab):
    change_host_users(lab, 2)


@pytest.mark.leaks
def test_lines_added_rekeyed_and_removed_in_snmptrapd(lab):
    versions = [LINE_USER, LINE_USER.but(priv_pass=WRONG)]
    base = [USER.line(), logs(LINE_USER), "usmkitMaxEngines 4"]
    receiver = lab.receiver(base)
    for turn, wanted in enumerate([versions[:1], versions, versions[1:], []] * 5):
        receiver.reload(base + [user.line("usmkitUser") for user in wanted])
        for number, user in itertools.product(range(turn, turn + 3), versions):
            assert receiver.takes_trap(user, engine_id(number)) == (user in wanted)
