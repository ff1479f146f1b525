"""The installed module and command, with daemons that run as Debian's units have them."""
import glob
import json
import os
import shutil
import subprocess

import pytest

import installed
import service
import wire
from installed import MODULE, USMKIT, output
from lab import LOCATION, access, engine_id, succeeded, wait_for

USER = wire.User("ops", "SHA-256", priv="AES")
# Stock knows neither usmkitUser nor 3DES, so this user gets through only by the module.
OURS = wire.User("ours", "SHA", priv="3DES")
CONFIG = access(USER) + access(OURS, "usmkitUser")
MIB = "1.3.6.1.4.1.8072.9999.9999.3414"
VERSION, VERIFIED = f"{MIB}.1.1.1.0", f"{MIB}.1.2.2.0"
UNKNOWN = ["-v3", "-u", "probe", "-l", "noAuthNoPriv"]


def probe(lab, daemon):
    """The manual's way to see who is in charge: whether the log names a refused user."""
    asks = ["snmpget", UNKNOWN, daemon.address, ".1.3"]
    informs = ["snmpinform", UNKNOWN, daemon.address, "0", ".1.3"]
    before = len(daemon.refusals())
    result = lab.run(*(asks if daemon.program == "snmpd" else informs), ours=False)
    assert "Unknown user name" in result.stderr
    return {(r["reason"], r["user"]) for r in daemon.refusals()[before:]} == {
        ("unknown-user", "probe")}


@pytest.mark.parametrize("usm", ["dlmod", "drop-in"])
def test_get_and_walk(lab, usm):
    agent = lab.agent(CONFIG, usm)
    assert agent.modules() == {MODULE}
    assert succeeded(lab.get(USER, agent.address, ours=False))
    assert agent.counters(VERIFIED) == [1]

    client = ["-v3", "-u", OURS.name, "-l", "authPriv", "-On", agent.address]
    settings = {"snmp_conf": [OURS.line("usmkitUser")]}
    assert LOCATION in lab.run("snmpget", client, wire.SYS_LOCATION, **settings).stdout
    assert agent.counters(VERIFIED) == [2]
    walk = lab.run("snmpwalk", client, MIB, **settings)
    assert (walk.returncode, walk.stderr) == (0, "")
    version = output(USMKIT, "--version").split()[1]
    assert walk.stdout.startswith(f'.{VERSION} = STRING: "{version}"\n')
    assert agent.counters(VERIFIED)[0] > 2 + walk.stdout.count(f".{MIB}.") > 20


def test_trap_from_an_unlisted_engine(lab):
    receiver = lab.receiver([], "drop-in")
    heard = receiver.place.state / "heard"
    receiver.configure([USER.line("usmkitUser"), f"authUser execute {USER.name} priv",
                        f"traphandle default /usr/bin/tee {heard}"])
    receiver.reload()
    assert receiver.modules() == {MODULE}
    receiver.exchange([wire.encode(USER, engine_id(1), wire.notification("hello"))])
    wait_for(heard.exists, "the trap")
    assert '"hello"' in heard.read_text()


@pytest.mark.parametrize("daemon,usm", [
    ("agent", "dlmod"), ("agent", "drop-in"), ("receiver", "drop-in")])
def test_admin_can_see_that_it_is_active(lab, daemon, usm):
    assert probe(lab, getattr(lab, daemon)([], usm))


@pytest.mark.parametrize("daemon", ["agent", "receiver"])
def test_nothing_changes_until_it_is_enabled(lab, daemon):
    running = getattr(lab, daemon)([], "stock")
    assert not probe(lab, running)
    assert running.modules() == set() and "usmkit" not in running.log


@pytest.mark.parametrize("usm", ["dlmod", "drop-in"])
def test_reload_with_debians_file_mode(lab, usm):
    agent = lab.agent([], usm)
    config = agent.place.folder / "snmpd.conf"
    os.chown(config, 0, service.ACCOUNT.pw_gid)
    config.chmod(0o640)
    assert agent.outcome_for(OURS) == "unknown-user"
    agent.configure(CONFIG)
    agent.reload()
    assert agent.outcome_for(OURS) == "response"


@pytest.mark.parametrize("usm", ["dlmod", "drop-in"])
def test_reload_with_a_file_that_only_root_can_read(lab, usm):
    agent = lab.agent(CONFIG + ["usmkitForbid AES"], usm)
    (agent.place.folder / "snmpd.conf").chmod(0o600)
    assert agent.outcome_for(USER) == "unsupported-level"
    agent.reload()
    assert agent.outcome_for(USER) == "unsupported-level"
    assert probe(lab, agent) and "usmkit: unloaded" not in agent.log


def test_going_back_keeps_the_users(lab):
    agent = lab.agent(access(USER), "drop-in")
    agent.stop()
    agent.usm = "stock"
    agent.configure(access(USER)[1:])
    agent.start()
    assert agent.modules() == set()
    assert succeeded(lab.get(USER, agent.address, ours=False))


@pytest.mark.parametrize("daemon", ["snmpd", "snmptrapd"])
def test_systemd_accepts_the_drop_in(tmp_path, daemon):
    shutil.copytree(installed.drop_in(daemon).parent, tmp_path / f"{daemon}.service.d")
    verify = ["systemd-analyze", "verify", f"{daemon}.service"]
    env = {"SYSTEMD_UNIT_PATH": f"{tmp_path}:"}
    assert output(*verify, env=env) == ""

    copy = tmp_path / f"{daemon}.service.d/usmkit.conf"
    copy.write_text(copy.read_text().replace(str(USMKIT), "/no/usmkit"))
    broken = subprocess.run(verify, env=os.environ | env, capture_output=True, text=True)
    assert "/no/usmkit" in broken.stderr


def test_drop_in_stops_a_start_without_the_module(lab, tmp_path):
    [check] = lab.agent([], "drop-in").settings("ExecStartPre")
    (tmp_path / "bin").mkdir()
    alone = shutil.copy(check[0], tmp_path / "bin")
    assert subprocess.run([alone, *check[1:]], capture_output=True).returncode == 126


def test_key_and_verify(lab):
    line = output(USMKIT, "key", "-u", USER.name, "-a", USER.auth, "-x", USER.priv,
                  stdin=f"{USER.auth_pass}\n{USER.priv_pass}\n")
    agent = lab.agent([line, access(USER)[1]], "drop-in")
    get = lab.get(USER, agent.address, "-d", ours=False)
    assert LOCATION in get.stdout

    verify = [USMKIT, "verify", "--json", "-c", agent.place.folder / "snmpd.conf", "-"]
    rows = output(*verify, stdin=get.stderr).splitlines()
    verdicts = [json.loads(row)["verdict"] for row in rows]
    assert verdicts == ["unauthenticated", "unauthenticated", "ok", "ok"]


def test_net_snmp_finds_the_mib(tmp_path):
    """Debian's Net-SNMP lacks the IETF's base modules, and Erlang has them."""
    for base in glob.glob("/usr/lib/erlang/lib/snmp-*/mibs/SNMPv2-*.mib"):
        shutil.copy(base, tmp_path)
    ours = "" if installed.PACKAGE else f":{installed.PREFIX}/share/snmp/mibs"
    (tmp_path / "snmp.conf").write_text(f"mibs :\nmibdirs +{tmp_path}{ours}\n")
    (tmp_path / "cert_indexes").mkdir()
    env = {"SNMPCONFPATH": str(tmp_path), "SNMP_PERSISTENT_DIR": str(tmp_path)}
    assert output("snmptranslate", "-On", "USMKIT-MIB::usmkitVersion.0", env=env) == f".{VERSION}\n"
