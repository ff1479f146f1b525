"""Stock and the module take turns on one persistent file."""
import signal

import pytest

import stock
import wire
from lab import engine_id, logs

USERS = [wire.User("ops", "SHA", priv="AES"), wire.User("old", "MD5", priv=stock.old_cipher()),
         wire.User("long", "MD5", priv="AES-256"), wire.User("cisco", "SHA", priv="AES-192-C"),
         wire.User("big", "SHA-512")]
OPS = USERS[0]
GUEST = OPS.but(name="guest")
DEVICE = engine_id(1)
ENDINGS = pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL], ids=["term", "kill"])


def saved(daemon):
    text = (daemon.place.state / f"{daemon.program}.conf").read_text()
    return [line for line in text.splitlines() if line and not line.startswith("#")]


def saved_users(daemon):
    """The host writes an empty string as "" at first, and as 0x once it has read it back."""
    return [['""' if word == "0x" else word for word in line.split()]
            for line in saved(daemon) if line.startswith("usmUser")]


def hand_over(daemon, ending, usm, config):
    daemon.stop(ending)
    daemon.usm = usm
    daemon.configure(config)
    daemon.start()


@ENDINGS
@pytest.mark.parametrize("first,second", [("stock", "dlmod"), ("dlmod", "stock"), ("run", "stock")])
def test_snmpd(lab, first, second, ending):
    grants = [f"rwuser {user.name}" for user in [*USERS, GUEST]]
    agent = lab.agent([user.line() for user in USERS] + grants, first)
    for args in (["create", "guest", "ops"],
                 ["-Ca", "passwd", OPS.auth_pass, "another auth", "guest"]):
        result = lab.run("snmpusm", OPS.flags(), "-t5", agent.address, args, ours=False)
        assert result.returncode == 0, result.stderr
    users = [*USERS, GUEST.but(auth_pass="another auth")]
    hand_over(agent, signal.SIGTERM, first, grants)  # it saves as it starts and as it ends
    written = saved_users(agent)
    assert len(written) == len(users)

    for boots, usm in enumerate([second, first], 3):
        recorded = agent.message(OPS)
        hand_over(agent, ending, usm, grants)
        assert (" active: " in agent.log.split("NET-SNMP version")[-2]) == (usm != "stock")
        assert (agent.boots, saved_users(agent)) == (boots, written)
        assert [agent.outcome_for(user) for user in users] == ["response"] * len(users)
        assert agent.outcome_for(GUEST) == "wrong-digest"
        assert agent.outcome(recorded, OPS) == "not-in-time-window"


@ENDINGS
@pytest.mark.parametrize("first,second", [("stock", "run"), ("run", "stock")])
def test_snmptrapd(lab, first, second, ending):
    grants = [logs(user) for user in USERS]
    receiver = lab.receiver([user.line(engine=DEVICE) for user in USERS] + [OPS.line()] + grants,
                            first)
    receiver.stop()  # it saves only as it ends, so a killed one does not raise its boots
    written = saved_users(receiver)
    assert len(written) == len(USERS) + 1

    for turn, usm in enumerate([second, first, second]):
        hand_over(receiver, ending, usm, grants)
        boots = 2 + turn * (ending == signal.SIGTERM)
        assert (receiver.boots, saved_users(receiver)) == (boots, written)
        assert all(receiver.takes_trap(user, DEVICE) for user in USERS)
        inform = receiver.message(OPS, wire.notification("inform", wire.INFORM))
        assert receiver.outcome(inform, OPS) == "response"


@pytest.mark.parametrize("kind", ["agent", "receiver"])
def test_nothing_of_ours_is_saved(lab, kind):
    config = [OPS.line(), GUEST.line("usmkitUser"), "usmkitForbid DES", "usmkitReplayGuard yes"]
    files = []
    for usm in ("stock", "run"):
        daemon = getattr(lab, kind)(config, usm, engine=DEVICE)
        daemon.exchange([daemon.message(GUEST)])
        daemon.stop()
        files.append([line for line in saved(daemon) if not line.startswith("setserialno")])
    assert saved_users(daemon) and files[0] == files[1]
