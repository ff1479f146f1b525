"""usmkitOverride: the usmkitUser lines outrank the protocols and secrets that a program gives."""
import pytest

import wire
from api import Device, Program, Sink
from lab import DLMOD, access, engine_id, succeeded

ENGINE = engine_id(1)
DUMMY = wire.User("ops", "SHA", "dummy-passphrase", priv="AES", priv_pass="dummy-passphrase")
REAL = wire.User("ops", "SHA-256", priv="AES-256")


def overriding(*users):
    return ["usmkitOverride other ops"] + [user.line("usmkitUser") for user in users]


@pytest.mark.parametrize("real", [REAL, REAL.but(auth="MD5", priv="DES"), REAL.but(priv="3DES")],
                         ids=lambda user: user.priv)
def test_line_outranks_the_programs_secrets(lab, real):
    agent = lab.agent(access(real, "usmkitUser"))
    assert succeeded(lab.get(DUMMY, agent.address, snmp_conf=overriding(real)))
    assert lab.get(DUMMY, agent.address, snmp_conf=overriding(real)[1:]).returncode == 1


def test_other_users_keep_their_own_secrets(lab):
    user = DUMMY.but(name="mon")
    agent = lab.agent(access(user), "stock")
    assert succeeded(lab.get(user, agent.address, snmp_conf=overriding(REAL.but(name="mon"))))


@pytest.mark.parametrize("asked", [DUMMY, DUMMY.but(priv=None), wire.User("ops")],
                         ids=lambda user: user.level)
@pytest.mark.parametrize("lines", [[], [REAL.line("usmkitUser", engine_id(2))]], ids=["no", "-e"])
def test_without_a_line_nothing_goes_out(lab, asked, lines):
    with Device(DUMMY, ENGINE) as device:
        result = lab.get(asked, device.address, snmp_conf=overriding() + lines)
    assert result.returncode == 1 and "usmkitOverride names this user, but no" in result.stderr
    assert [request for request in device.requests if request.engine] == []


def test_level_is_never_lowered(lab):
    real = REAL.but(priv=None)
    with Device(real, ENGINE) as device:
        result = lab.get(DUMMY, device.address, snmp_conf=overriding(real))
    assert result.returncode == 1 and "line has no cipher" in result.stderr
    assert [request for request in device.requests if request.engine] == []


@pytest.mark.parametrize("banned,works", [("SHA-256", False), ("AES-256", False), ("SHA", True)])
def test_bans_judge_the_line_and_not_the_dummy(lab, banned, works):
    with Device(REAL, ENGINE) as device:
        result = lab.get(DUMMY, device.address,
                         snmp_conf=overriding(REAL) + [f"usmkitForbid {banned}"])
    assert (result.returncode == 0) == works
    assert any(request.engine for request in device.requests) == works


def test_strict_known_engines_let_no_new_device_draw_a_mac(lab):
    known = lab.new_folder() / "known"
    known.write_text("")
    with Device(REAL, ENGINE) as device:
        result = lab.get(DUMMY, device.address,
                         snmp_conf=overriding(REAL) + [f"usmkitKnownEngines {known} strict"])
    assert result.returncode == 1
    assert [request for request in device.requests if request.engine] == []


def test_answer_under_the_dummy_is_not_taken(lab):
    with Device(REAL, ENGINE) as device, Program(lab, config=overriding(REAL)) as program:
        program.open(device.address, DUMMY)
        assert program.ask(device) == "ok"
        device.respond = lambda request, user: device.response(request, "forged", DUMMY)
        assert program.ask(device) == "dropped"


def test_neither_the_dummy_nor_a_line_of_snmp_conf_opens_a_port(lab):
    with Device(REAL, ENGINE) as device, Program(lab, snmp_conf=overriding(REAL)) as program:
        program.open(device.address, DUMMY)
        assert program.get() == "ok"
        program.start_listening()
        assert [program.takes_trap(user, ENGINE, 1, 1000) for user in (DUMMY, REAL)] == [False] * 2


@pytest.mark.parametrize("below", [False, True], ids=["dlmod first", "dlmod last"])
def test_dummy_of_a_trapsess_line_is_no_login(lab, below):
    with Sink() as sink:
        config = [" ".join(["trapsess -e", ENGINE.hex(), *DUMMY.flags(), sink.address]),
                  "rouser ops"]
        agent = lab.agent(config + [DLMOD] * below, "stock" if below else "dlmod", engine=ENGINE,
                          snmp_conf=overriding(REAL))
        assert sink.next().is_signed_by(REAL)
        assert [agent.outcome_for(user) for user in (DUMMY, REAL)] == ["unknown-user"] * 2


def test_overridden_user_falls_back_to_its_next_line(lab):
    agent = lab.agent(access(REAL, "usmkitUser"))
    assert succeeded(lab.get(DUMMY, agent.address, "-t0.7", "-r1",
                             snmp_conf=overriding(REAL.but(auth="SHA-512"), REAL)))
