"""What docs/rotate.md says of snmpd, with the access rules that it prints."""
import signal

import pytest

import wire
from lab import access
from rotation import manual_blocks, renewed, rotate, saved_agent

OLD = wire.User("ops", "SHA-256", priv="AES")
NEW = renewed(OLD)
ADMIN = renewed(OLD.but(name="admin"), "admin")
RULES = manual_blocks()[-1]


def restart(agent, how=signal.SIGTERM):
    agent.stop(how)
    agent.start()


def apply(lab, agent):
    row, = rotate(lab, [OLD], [NEW], "--apply", agent.address)
    return row


@pytest.mark.parametrize("usm", ["stock", "dlmod"])
def test_a_create_user_line(lab, usm):
    agent = lab.agent(access(OLD), usm)
    row = apply(lab, agent)
    assert row["verdict"] == "refused" and "restart it once" in row["hint"]
    restart(agent)
    assert [apply(lab, agent)[field] for field in ("verdict", "hint")] == ["changed", ""]
    for event in (agent.reload, lambda: restart(agent, signal.SIGKILL), lambda: restart(agent)):
        event()
        assert agent.outcome_for(NEW) == "response"

    agent.stop()
    (agent.place.state / "snmpd.conf").unlink()
    agent.start()
    assert agent.outcome_for(OLD) == "response"


def test_saved_users_ignored(lab):
    agent = lab.agent([*access(OLD), "usmkitSavedUsers ignore"])
    restart(agent)
    row = apply(lab, agent)
    assert row["verdict"] == "refused" and "usmkitSavedUsers ignore" in row["hint"]
    agent.reload([*access(NEW), "usmkitSavedUsers ignore"])
    assert apply(lab, agent)["verdict"] == "already"


def test_keys_that_snmpd_may_not_be_told_to_save(lab):
    agent = saved_agent(lab, [OLD.line(), *(line for line in RULES if "2021" not in line)])
    for event, holder in ((agent.reload, OLD), (lambda: restart(agent), NEW)):
        row = apply(lab, agent)
        assert row["verdict"] == "changed" and "restart snmpd" in row["hint"]
        for words in [], ["--apply"]:
            row, = rotate(lab, [OLD], [NEW], words, "--failed", agent.address)
            assert row["verdict"] == "already" and "restart snmpd" in row["hint"]
        event()
        assert agent.outcome_for(holder) == "response"
    assert apply(lab, agent)["hint"] == ""


def test_a_second_run_has_snmpd_save_what_the_first_could_not(lab):
    agent = saved_agent(lab, [*access(ADMIN), OLD.line(),
                              *(line for line in RULES if "2021" not in line)])
    assert "restart snmpd" in apply(lab, agent)["hint"]
    row, = rotate(lab, [OLD, ADMIN], [NEW], "--admin=admin", "--apply", agent.address)
    assert (row["verdict"], row["hint"]) == ("already", "")
    agent.reload()
    assert agent.outcome_for(NEW) == "response"
