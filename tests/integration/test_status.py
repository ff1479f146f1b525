"""`usmkit status` tells what handles SNMPv3 in a running program, whatever has happened to it."""
import os
import pathlib
import re
import shutil
import subprocess

import pytest

import wire
from api import Sink
from lab import (DLMOD, MODULE, MODULE_PROPER, USMKIT, Place, access, copy_of_build, engine_id,
                 logs, wait_for)
from open_folder import NOBODY, open_folder  # noqa: F401
from status import leave_to_look  # noqa: F401
from status import interpreter, only_root_may_look, row_of, rows, status

OLD = wire.User("ops", "SHA", "old-auth-secret", "AES", "old-priv-secret")
NEW = wire.User("ops", "SHA-256", "new-auth-secret", "AES", "new-priv-secret")
LINES = [OLD.line("usmkitUser"), NEW.line("usmkitUser")]
VERSION = subprocess.check_output([USMKIT, "--version"], text=True).split()[1]
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can do this")


def policy_of(row):
    return [f"{rule['token']} {rule['value']}" for rule in row["policy"]
            if rule["token"] != "usmkitCrypto"]


def served(row):
    return [user["served"] for user in row["users"]]


def opening(agent, user):
    return f"open 0 {agent.address} {user.name} {user.auth} {user.auth_pass} AES {user.priv_pass}"


@pytest.mark.parametrize("usm", ["dlmod", "run", "both"])
def test_agent_shows_its_counters_and_what_each_line_served(lab, usm):
    agent = lab.agent([*LINES, "rouser ops priv"], usm)
    for user in (NEW, NEW, OLD, NEW.but(auth_pass="a wrong one")):
        agent.outcome_for(user)
    row = row_of(agent)
    assert (row["pid"], row["program"], row["state"], row["version"], row["reason"]) == (
        agent.process.pid, "snmpd", "active", VERSION, None)
    assert f"kernel={row['kernel']} crypto={row['crypto']} " in agent.log
    counters = row["counters"]
    assert (counters["verified"], counters["signed"], counters["wrong-digest"]) == (3, 3, 1)
    conf = agent.place.folder / "snmpd.conf"
    assert row["users"] == [
        {"user": "ops", "protocols": f"{user.auth} AES", "file": str(conf), "served": count,
         "line": conf.read_text().splitlines().index(user.line("usmkitUser")) + 1}
        for user, count in [(OLD, 1), (NEW, 2)]]
    assert row_of(agent) == row  # so looking has sent it nothing


def test_text_starts_with_a_line_for_nagios_and_has_no_secret(lab):
    receiver = lab.receiver([*LINES, logs(NEW), "usmkitForbid MD5", "usmkitForbid a-stray-secret"])
    plain = lab.agent([], "stock")
    result = status(receiver.process.pid, plain.process.pid)
    assert (result.returncode, result.stderr) == (1, "")
    assert result.stdout.startswith("USMKIT WARNING: 1 active, 1 stock\n")
    assert f"\nstock: snmpd pid={plain.process.pid} " in result.stdout
    assert "secret" not in result.stdout + status("--json", receiver.process.pid).stdout

    receiver.reload([*LINES, logs(NEW), "usmkitForbid MD5"])
    assert receiver.takes_trap(NEW, engine_id(1))
    result = status(receiver.process.pid)
    assert result.returncode == 0
    assert re.fullmatch(rf"""USMKIT OK: 1 active

active: snmptrapd pid={receiver.process.pid} user=\S+( unit=\S+)?
  usmkit {VERSION} crypto=\S+ kernel=\S+
  in force: usmkitForbid MD5
  counters: signed=0 verified=1 discoveries=\d+
  usmkitUser ops SHA AES served=0 at \S+/snmptrapd.conf:3
  usmkitUser ops SHA-256 AES served=1 at \S+/snmptrapd.conf:4
""", result.stdout)


def test_restrictions_are_those_in_force_and_not_those_on_disk(lab, tmp_path):
    agent = lab.agent(access(NEW, "usmkitUser"))
    assert agent.outcome_for(NEW) == "response"
    agent.configure([
        "# moved down", *access(NEW, "usmkitUser"), "usmkitForbid MD5 DES", "usmkitReplayGuard yes",
        "usmkitAllow ops 127.0.0.1 10.0.0.0/8", "usmkitAllow * 127.0.0.0/8", "usmkitOverride ops",
        "usmkitSavedUsers ignore", f"usmkitKnownEngines {tmp_path}/known strict",
        "usmkitClock relaxed ups", "usmkitOwnClock wall"])
    before = row_of(agent)
    assert policy_of(before) == []
    agent.reload()
    after = row_of(agent)
    assert policy_of(after) == [
        "usmkitAllow * from 1 network", "usmkitAllow ops from 2 networks",
        "usmkitClock relaxed ups", "usmkitForbid DES", "usmkitForbid MD5",
        f"usmkitKnownEngines {tmp_path}/known strict", "usmkitOverride ops",
        "usmkitOwnClock wall", "usmkitReplayGuard yes", "usmkitSavedUsers ignore"]
    assert after["users"] == [{**before["users"][0], "line": before["users"][0]["line"] + 1}]
    assert served(after) == [1]


def test_bad_lines_show_as_what_they_came_to(lab):
    agent = lab.agent(["usmkitAllow ops nonsense", "usmkitKnownEngines nonsense", "usmkitCrypto x"])
    assert {"usmkitAllow ops from 0 networks",
            "usmkitKnownEngines (a bad line, so no engine is trusted)"} <= set(
                policy_of(row_of(agent)))


def test_agent_is_stock_once_its_dlmod_line_is_gone(lab):
    agent = lab.agent([DLMOD, "usmkitForbid MD5"], "stock")
    assert row_of(agent)["state"] == "active"
    agent.reload(["usmkitForbid MD5"])
    assert MODULE_PROPER.name in pathlib.Path(f"/proc/{agent.process.pid}/maps").read_text()
    row = row_of(agent)
    assert (row["state"], row["policy"]) == ("stock", []) and "unloaded" in row["reason"]
    agent.reload([DLMOD, "usmkitForbid DES"])
    row = row_of(agent)
    assert (row["state"], policy_of(row)) == ("active", ["usmkitForbid DES"])


def test_poller_is_active_only_while_its_library_runs(lab):
    with interpreter(lab, "usmkitForbid MD5") as python:
        states = [row_of(python)["state"]]
        for step in ("start", "stop", "start"):
            python(f"do('{step}')")
            states.append(row_of(python)["state"])
        assert states == ["stock", "active", "stock", "active"]
        python("binding.netsnmp_config(ctypes.create_string_buffer(b'usmkitForbid DES'))")
        assert policy_of(row_of(python)) == ["usmkitForbid DES", "usmkitForbid MD5"]


def test_workers_fold_into_one_row_and_nothing_is_counted_twice(lab):
    agent = lab.agent(access(NEW), "stock")
    poll = f"'{opening(agent, NEW)}', 'get 0', 'close 0'"
    with interpreter(lab, ["usmkitOverride ops", LINES[1]]) as python, interpreter(lab) as other:
        python(f"do('start', {poll})")
        other("do('start')")
        each = row_of(python)
        assert each["counters"]["verified"] == served(each)[0] == 1
        workers = python(f"result = [worker({poll}), worker({poll}, {poll}), worker('stop')]")
        row = row_of(python)
        assert (row["pid"], row["state"]) == (python.process.pid, "active")
        assert sorted(row["pids"]) == sorted([python.process.pid, *workers])
        assert row["counters"]["verified"] == served(row)[0] == 4
        assert " processes=4 " in status(python.process.pid).stdout
        assert [served(row) for row in rows(workers[1])] == [[2]]
        assert len(rows(python.process.pid, other.process.pid, workers[0])) == 2


def test_poller_shows_which_line_its_devices_still_need(lab):
    old, new = (lab.agent(access(user), "stock") for user in (OLD, NEW))
    with interpreter(lab, ["usmkitOverride ops", *LINES]) as python:
        python("do('start')")
        # It makes no retries, so its first request to the changed device is lost.
        for agent, counts in [(old, [1, 0]), (new, [1, 0]), (new, [1, 1]), (new, [1, 2])]:
            python(f"do('{opening(agent, OLD)}', 'get 0', 'close 0')")
            assert served(row_of(python)) == counts


def test_master_that_never_starts_the_library_folds_into_its_workers(lab):
    with interpreter(lab) as python:
        python("worker('start')")
        row = row_of(python)
        assert (row["pid"], row["state"], len(row["pids"])) == (python.process.pid, "active", 2)


def test_worker_with_other_restrictions_keeps_its_own_row(lab):
    with interpreter(lab) as python:
        python("do('start'); worker()")
        python("binding.netsnmp_config(ctypes.create_string_buffer(b'usmkitForbid DES'))")
        assert sorted(map(policy_of, rows(python.process.pid))) == [[], ["usmkitForbid DES"]]


def replace(path):
    os.replace(shutil.copy(path, path.with_name("new")), path)


@pytest.mark.parametrize("name, change", [
    (MODULE_PROPER.name, replace), (MODULE.name, replace), (MODULE_PROPER.name, os.unlink),
    (MODULE_PROPER.name, lambda path: path.rename(f"{path}.old"))],
    ids=["module replaced", "loader replaced", "removed", "renamed"])
def test_program_whose_module_has_changed_on_disk_is_stale(lab, tmp_path, name, change):
    with interpreter(lab, command=copy_of_build(tmp_path / "copy")) as python:
        python("do('start')")
        assert row_of(python)["state"] == "active"
        change(tmp_path / "copy/plugin" / name)
        row = row_of(python)
        assert (row["state"], row["version"]) == ("stale", VERSION) and "restart" in row["reason"]


def edited_build(root, old, new):
    command = copy_of_build(root)
    module = root / "plugin" / MODULE_PROPER.name
    assert old in module.read_bytes()
    module.write_bytes(module.read_bytes().replace(old, new))
    return command


def another_build(root):
    notes = subprocess.check_output(["readelf", "-n", MODULE_PROPER], text=True)
    build_id = bytes.fromhex(re.search(r"Build ID: (\w+)", notes)[1])
    return edited_build(root, build_id, bytes(len(build_id)))


def without_record(root):
    return edited_build(root, b"usmkit record 1", bytes(15))


@pytest.mark.parametrize("build, reason", [(another_build, "another build"),
                                           (without_record, "0.1.0")])
def test_program_with_another_module_is_stale(lab, tmp_path, build, reason):
    with interpreter(lab, command=build(tmp_path / "copy")) as python:
        python("do('start')")
        row = row_of(python)
        assert row["state"] == "stale" and reason in row["reason"]


@as_root
def test_program_under_another_root_is_judged_by_its_own_files(lab, tmp_path):
    with interpreter(lab, command=another_build(tmp_path / "copy")) as python:
        python(f"do('start'); os.chroot('{lab.new_folder()}')")
        assert row_of(python)["state"] == "active"
        replace(tmp_path / "copy/plugin" / MODULE_PROPER.name)
        assert row_of(python)["state"] == "stale"


def as_stranger(folder):
    command = copy_of_build(folder)
    shutil.copy(USMKIT.with_name("usmkit-tools"), command.parent)
    return {"command": command, "user": 65533, "cwd": "/",
            "env": {**os.environ, "GCOV_PREFIX": "/dev/null", "GCOV_ERROR_FILE": "/dev/null"}}


def test_user_reads_programs_of_their_own_unless_the_kernel_forbids_it(lab, folder):
    stranger = as_stranger(folder)
    env = {**Place(folder / "conf", True).env, "GCOV_PREFIX": "/dev/null"}
    with Sink() as sink, subprocess.Popen(
            [stranger["command"], "run", "snmpget", *NEW.flags(), "-t60", sink.address, "1.3"],
            user=stranger["user"], cwd="/", env=env, stderr=subprocess.DEVNULL) as client:
        try:
            sink.next()
            [row] = rows(client.pid, **stranger)
        finally:
            client.kill()
    assert row["state"] == ("unknown" if only_root_may_look() else "active")


def test_daemon_without_privileges_is_read_by_root_alone(lab, folder):
    agent = lab.agent(["usmkitForbid MD5"], args=NOBODY)
    row = row_of(agent)
    assert (row["state"], row["uid"], policy_of(row)) == ("active", 65534, ["usmkitForbid MD5"])

    stranger = as_stranger(folder)
    row = row_of(agent, **stranger)
    assert (row["state"], row["counters"]) == ("unknown", None) and "root" in row["reason"]
    result = status(**stranger)
    assert result.returncode == 1 and f"\nunknown: snmpd pid={agent.process.pid} " in result.stdout
    assert re.search(r"may not look at \d+ other process", result.stdout)


def test_without_arguments_all_are_listed_but_the_command_itself(lab):
    ours, plain = lab.agent([]), lab.receiver([], "stock")
    found = {row["pid"]: row for row in rows()}
    assert [found[daemon.process.pid]["state"] for daemon in (ours, plain)] == ["active", "stock"]
    assert "usmkit-tools" not in {row["program"] for row in found.values()}


@as_root
def test_unit_is_the_outermost_that_holds_the_process(lab):
    mounts = [line.split() for line in pathlib.Path("/proc/mounts").read_text().splitlines()]
    roots = ([m[1] for m in mounts if "name=systemd" in m[3]]
             + [m[1] for m in mounts if m[2] == "cgroup2"])
    if not roots or not os.access(roots[0], os.W_OK):
        pytest.skip("needs control groups that can be written")
    agent = lab.agent([])
    name = f"usmkit-test-{agent.process.pid}"
    inner = pathlib.Path(roots[0], f"{name}.service", "inner.service")
    inner.mkdir(parents=True)
    try:
        (inner / "cgroup.procs").write_text(str(agent.process.pid))
        for word in (name, f"{name}.service"):
            assert [(row["pid"], row["unit"]) for row in rows(word)] == [
                (agent.process.pid, f"{name}.service")]
        assert rows("inner") == []
    finally:
        agent.stop()
        wait_for(lambda: not (inner / "cgroup.procs").read_text(), "the group to empty")
        inner.rmdir()
        inner.parent.rmdir()


def test_what_was_named_and_not_found_is_a_failure(lab):
    agent = lab.agent([])
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as cat:
        result = status(agent.process.pid, cat.pid, 2**31 - 1, "no-such")
    assert result.returncode == 1
    assert result.stdout.splitlines()[:4] == [
        "USMKIT WARNING: 1 active, 3 not found",
        f"usmkit: process {cat.pid} has no Net-SNMP loaded",
        "usmkit: process 2147483647 was not found",
        "usmkit: no process of no-such.service was found"]


@pytest.mark.parametrize("word", ["--jason", "0", "", "99999999999", "a/b", "x" * 300, "\x1b[2J"])
def test_bad_usage(word):
    result = status(word)
    assert (result.returncode, result.stdout) == (2, "")
    assert "usmkit status --help" in result.stderr and "\x1b" not in result.stderr
