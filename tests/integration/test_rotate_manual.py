"""Follows docs/rotate.md, with the commands and config lines that it prints."""
import re
import signal
import subprocess

import pytest

import wire
from lab import SOURCE, USMKIT, Place, access, logs, succeeded
from rotation import renewed, rotate, saved_agent

OLD = wire.User("ops", "SHA-256", priv="AES")
NEW = renewed(OLD)
ADMIN = renewed(OLD.but(name="admin"), "admin")
OLD_LINE, NEW_LINE, ROTATE, PROBE, RULES = (
    [line.strip() for line in block.splitlines()]
    for block in re.findall(r"```\w*\n(.*?)\n *```", (SOURCE / "docs/rotate.md").read_text(), re.S))


def test_the_procedure(lab):
    agents = [saved_agent(lab, [OLD.line(), *RULES], usm) for usm in ("stock", "dlmod")]
    folder = lab.new_folder()
    for name, line, user in (("old", OLD_LINE, OLD), ("new", NEW_LINE, NEW)):
        (folder / f"{name}.conf").write_text(line[0] + "\n")
        (folder / f"{name}.auth").write_text(user.auth_pass + "\n")
        (folder / f"{name}.priv").write_text(user.priv_pass + "\n")
    (folder / "devices.csv").write_text("name,ip\n" + "".join(f"x,{a.address}\n" for a in agents))
    old, new = (line[0].replace("-f ", f"-f {folder}/") for line in (OLD_LINE, NEW_LINE))

    def run(command):
        done = subprocess.run([USMKIT, *command.split()[1:], "-t10"], cwd=folder, text=True,
                              env=Place(lab.new_folder(), False).env, capture_output=True)
        assert (done.returncode, done.stderr) == (0, ""), done.stdout
        return done.stdout.splitlines()[-1]

    def traps_taken():
        return [receiver.takes_trap(user, agents[0].engine) for user in (OLD, NEW)]

    receiver = lab.receiver([old, logs(OLD)])
    assert traps_taken() == [True, False]
    receiver.reload([old, new, logs(OLD)])
    assert traps_taken() == [True, True]

    assert run(ROTATE[0]) == "2 hosts: 2 would-change"
    assert succeeded(lab.get(OLD, agents[0].address))
    assert [run(ROTATE[1]), run(ROTATE[1])] == ["2 hosts: 2 changed", "2 hosts: 2 already"]
    for agent in agents:
        agent.stop(signal.SIGKILL)
        agent.start()
        assert succeeded(lab.get(wire.User("ops"), agent.address, "-lauthPriv", snmp_conf=new))
    assert run(PROBE[0]) == "2 hosts: 2 ok"

    receiver.reload([new, logs(OLD)])
    assert traps_taken() == [False, True]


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
