"""Each fix that a daemon's log names is applied, and works."""
import re

import pytest

import wire
from lab import access, engine_id, logs

DEVICE = engine_id(1)
USER = wire.User("ops", "SHA", priv="AES")


def last_hint(daemon):
    return daemon.refusals()[-1]["hint"]


def lines_in(hint, user):
    """The config lines that it quotes, filled in."""
    return [line.replace("NAME", user.name).replace("AUTH SECRET", f"SHA {user.auth_pass}")
            .replace("PRIV SECRET", f"AES {user.priv_pass}")
            for line in re.findall("'(.*?)'", hint)]


@pytest.mark.parametrize("user", [USER, USER.but(priv=None)], ids=lambda user: user.level)
def test_unknown_user_at_an_agent(lab, user):
    agent = lab.agent([])
    assert agent.outcome_for(user) == "unknown-user"
    lines = lines_in(last_hint(agent), user)
    assert len(lines) == 2 and "-e" not in last_hint(agent)
    for line in lines:
        assert lab.agent([line]).outcome_for(user) == "response"


@pytest.mark.parametrize("user,engine,count", [(USER, DEVICE, 2), (wire.User("ops"), b"", 1)])
def test_unknown_user_at_a_receiver(lab, user, engine, count):
    receiver = lab.receiver([])
    assert not receiver.takes_trap(user, engine)
    lines = lines_in(last_hint(receiver), user)
    assert len(lines) == count
    for line in lines:
        assert lab.receiver([line, logs(user)]).takes_trap(user, engine)


def test_name_that_exists_only_under_another_engine(lab):
    agent = lab.agent(access(USER), engine=DEVICE)
    agent.stop()
    agent.engine = engine_id(2)
    state = agent.place.state / "snmpd.conf"
    state.write_text("".join(re.findall("^usmUser.*\n", state.read_text(), re.M)))
    agent.configure("rouser ops")
    agent.start()
    assert agent.outcome_for(USER) == "unknown-user"
    assert f"only under another engine ID, {DEVICE.hex()}, as after a lost" in last_hint(agent)
    agent.reload(lines_in(last_hint(agent), USER)[:1])
    assert agent.outcome_for(USER) == "response"

    receiver = lab.receiver([USER.line("usmkitUser", DEVICE)])
    assert not receiver.takes_trap(USER, engine_id(2))
    assert last_hint(receiver).endswith(f"only under another engine ID, {DEVICE.hex()}")


def test_line_in_snmp_conf(lab):
    agent = lab.agent([], snmp_conf=USER.line("usmkitUser"))
    assert agent.outcome_for(USER) == "unknown-user" and "in snmp.conf" in last_hint(agent)
    agent.reload(USER.line("usmkitUser"))
    assert agent.outcome_for(USER) == "response"


def test_user_that_is_not_active(lab):
    admin = USER.but(name="admin")
    agent = lab.agent(access(admin) + access(USER))
    assert lab.run("snmpusm", admin.flags(), agent.address, "deactivate", "ops").returncode == 0
    assert agent.outcome_for(USER) == "unknown-user" and "delete it" in last_hint(agent)
    assert lab.run("snmpusm", admin.flags(), agent.address, "delete", "ops").returncode == 0
    agent.reload()
    assert agent.outcome_for(USER) == "response"


@pytest.mark.parametrize("fix", ["ignore", "delete"])
@pytest.mark.parametrize("token", ["createUser", "usmkitUser"])
@pytest.mark.parametrize("new", [
    USER.but(auth_pass="the new one"), USER.but(priv_pass="the new one"), USER.but(auth="SHA-256")],
    ids=["auth", "priv", "protocol"])
def test_saved_user_that_hides_a_line(lab, new, token, fix):
    agent = lab.agent(access(USER))
    agent.stop()
    agent.configure(access(new, token))
    agent.start()
    state = agent.place.state / "snmpd.conf"
    assert agent.outcome_for(new) != "response"
    assert re.match(r"a saved user \(.*state/snmpd.conf:\d+\) hides the line at .*snmpd.conf:6,",
                    last_hint(agent))
    if fix == "ignore":
        agent.reload(access(new, token) + lines_in(last_hint(agent), new))
    else:
        agent.stop()
        state.write_text(re.sub("(?m)^usmUser.*", "", state.read_text()))
        agent.start()
    assert agent.outcome_for(new) == "response"


def test_saved_user_that_is_ignored(lab):
    agent = lab.agent(access(USER))
    agent.reload(["usmkitSavedUsers ignore"])
    assert agent.outcome_for(USER) == "unknown-user" and "no line defines" in last_hint(agent)
    agent.reload(["usmkitSavedUsers ignore", USER.line("usmkitUser")])
    assert agent.outcome_for(USER) == "response"


def test_restart_that_did_not_raise_boots(lab):
    config = [USER.line("usmkitUser"), logs(USER)]
    receiver = lab.receiver(config)
    assert receiver.takes_trap(USER, DEVICE, 1, 5000)
    assert not receiver.takes_trap(USER, DEVICE, 1, 1)
    receiver.reload(config + lines_in(last_hint(receiver), USER))
    assert receiver.takes_trap(USER, DEVICE, 1, 1)


def test_retransmission_under_the_replay_guard(lab):
    agent = lab.agent(access(USER) + ["usmkitReplayGuard yes"])
    message = agent.message(USER)
    assert len(agent.exchange([message] * 2)) == 1
    agent.reload(access(USER) + lines_in(last_hint(agent), USER))
    assert len(agent.exchange([message] * 2)) == 2


def test_missing_protocol_and_forbidden_one(lab):
    agent = lab.agent(access(USER.but(priv=None), "usmkitUser"))
    assert agent.outcome_for(USER) == "unsupported-level" and "add one" in last_hint(agent)
    agent.reload(access(USER, "usmkitUser") + ["usmkitForbid AES"])
    assert agent.outcome_for(USER) == "unsupported-level" and "change that line" in last_hint(agent)
    agent.reload(access(USER, "usmkitUser") + ["usmkitForbid DES"])
    assert agent.outcome_for(USER) == "response"


def test_request_under_a_made_up_engine(lab):
    agent = lab.agent(access(USER))
    assert lab.get(USER, agent.address, "-t0.2", "-e", DEVICE.hex(), ours=False).returncode == 1
    assert "so that it discovers" in last_hint(agent) and "trap" not in last_hint(agent)
    assert lab.get(USER, agent.address, ours=False).returncode == 0


@pytest.mark.parametrize("make,cause", [
    (lambda a: wire.encode(USER.but(priv=None), a.engine, None, 1, -1), "negative"),
    (lambda a: a.message(USER.but(name="x" * 33)), "user name is longer"),
    (lambda a: wire.encode(USER, bytes(65), context_engine=a.engine), "engine ID is longer")])
def test_field_out_of_range(lab, make, cause):
    agent = lab.agent(access(USER))
    assert agent.outcome(make(agent)) == "silence" and cause in last_hint(agent)
