"""A fault at each message of a rotation, through a relay, and then the same command again."""
import itertools
import json
import signal
import subprocess

import pytest

import wire
from lab import PATIENCE, USMKIT, Place, access, wait_for
from rotation import SPIN_LOCK, Meddler, files, renewed, rotate, saved_agent

USER = wire.User("ops", "SHA", priv="AES-256")
ADMIN = wire.User("admin", "SHA-256", "admin-passphrase", "AES", "secret-passphrase")
# Discovery, the lock, the user's keys if another asks, the SET and the proof: each there and back.
POINTS = [(admin, point) for admin in (False, True) for point in range(10 if admin else 8)]
_generations = itertools.count()


@pytest.fixture(scope="module", params=["stock", "dlmod"])
def agent(request, shared_lab):
    made = saved_agent(shared_lab, access(USER) + access(ADMIN), request.param)
    made.user = USER
    return made


def restart(agent):
    agent.sync()  # so that it is not killed in the middle of a SET
    agent.stop(signal.SIGKILL)
    agent.start()


def survives(lab, agent, admin, point, fault, lost=None):
    """Calls `fault(send, process)` in place of passing one message on. Returns the verdict."""
    old, new = agent.user, renewed(USER, next(_generations))
    words = ["--apply"] + ["--admin=admin"] * admin
    started = []

    def meddle(number, send):
        if number == point:
            fault(send, wait_for(lambda: started, "rotate")[0])
        elif number != lost:
            send()

    with Meddler(agent.port, meddle) as relay:
        command = [USMKIT, "rotate", *files(lab, [old, ADMIN], [new]), *words, "--json", "-t1",
                   "-r3", relay.address]
        with subprocess.Popen(command, env=Place(lab.new_folder(), False).env,
                              stdout=subprocess.PIPE) as process:
            started.append(process)
            output = process.communicate(None, 4 * PATIENCE)[0]
    assert relay.count > point

    row, = rotate(lab, [old, ADMIN], [new], words, agent.address)
    agent.user = new
    first = json.loads(output)["verdict"] if output else None
    assert row["verdict"] in (["already"] if first == "changed" else ["already", "changed"])

    # Every request comes once more, as from a network that held it back.
    agent.exchange(relay.requests)
    assert agent.outcome_for(new) == "response"
    return first


@pytest.mark.parametrize("admin, point", POINTS)
def test_a_lost_message(lab, agent, admin, point):
    assert survives(lab, agent, admin, point, lambda send, _: None) == "changed"


@pytest.mark.parametrize("admin, point", POINTS)
def test_a_duplicate(lab, agent, admin, point):
    assert survives(lab, agent, admin, point, lambda send, _: (send(), send())) == "changed"


@pytest.mark.parametrize("is_passed_on", [False, True], ids=["lost", "passed-on"])
@pytest.mark.parametrize("admin, point", POINTS)
def test_kill_9(lab, agent, admin, point, is_passed_on):
    def kill(send, process):
        process.kill()
        return is_passed_on and send()
    assert survives(lab, agent, admin, point, kill) is None


@pytest.mark.parametrize("agent", ["stock"], indirect=True)
@pytest.mark.parametrize("admin, point, is_repeated",
                         [(*at, False) for at in POINTS] + [(False, 4, True), (True, 6, True)])
def test_a_restart(lab, agent, admin, point, is_repeated):
    """The lock starts at 0 again, so a SET that is repeated after the restart fits it again."""
    restart(agent)

    def fault(send, process):
        process.send_signal(signal.SIGSTOP)
        if is_repeated:
            send()
        restart(agent)
        send()
        process.send_signal(signal.SIGCONT)
    # Without the first answer, rotate sees the Report that invites it to send the SET again.
    lost = point + 1 if is_repeated else None
    assert survives(lab, agent, admin, point, fault, lost) == "changed"


@pytest.mark.parametrize("admin", [False, True])
def test_ctrl_c_lets_a_change_be_proved(lab, agent, admin):
    def interrupt(send, process):
        process.send_signal(signal.SIGTERM)
        send()
    assert survives(lab, agent, admin, 6 if admin else 4, interrupt) == "changed"


@pytest.mark.parametrize("point", range(0, 8, 2))
def test_a_set_that_arrives_during_the_next_run(lab, agent, point):
    """An administrator's SET stays authentic, so only the lock keeps the two from both applying."""
    old, new = agent.user, renewed(USER, next(_generations))
    command = [USMKIT, "rotate", *files(lab, [old, ADMIN], [new]), "--admin=admin", "--apply"]
    with Meddler(agent.port, lambda number, send: number < 6 and send()) as relay:
        with subprocess.Popen([*command, "-t600", relay.address],
                              env=Place(lab.new_folder(), False).env) as process:
            wait_for(lambda: relay.count > 6, "the SET")
            process.kill()
    held = relay.requests[-1]
    assert wire.Message(held, ADMIN).kind == wire.SET
    lock, = agent.counters(SPIN_LOCK)

    def meddle(number, send):
        if number == point:
            agent.exchange([held])
        send()

    with Meddler(agent.port, meddle) as relay:
        row, = rotate(lab, [old, ADMIN], [new], "--admin=admin", "--apply", relay.address)
    agent.user = new
    assert row["verdict"] in ("already", "changed") and agent.outcome_for(new) == "response"
    assert agent.counters(SPIN_LOCK) == [lock + 1]
