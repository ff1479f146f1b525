"""The package manager at work under running daemons. scripts/package throws its changes away."""
import os
import re

import pytest

import installed
from booted import container, step
from installed import PACKAGE
from lab import engine_id, wait_for

pytestmark = pytest.mark.skipif(not PACKAGE, reason="there is no package")
OLD_PACKAGE = os.environ.get("USMKIT_OLD_PACKAGE")
if installed.FROM_DEB:
    INSTALL, REMOVE = "dpkg --no-triggers --install", "dpkg --no-triggers --remove usmkit"
else:
    RPM = " ".join([*installed.RPM, "--nodeps", "--force-debian"])
    INSTALL, REMOVE = f"{RPM} -U --replacepkgs", f"{RPM} -e usmkit"
DAEMONS = ("snmpd", "snmptrapd")
USER = "usmkitUser ops SHA auth-passphrase AES priv-passphrase"
FLAGS = "-v3 -u ops -l authPriv -a SHA -A auth-passphrase -x AES -X priv-passphrase"
KNOWN = "/var/lib/snmp/known_engines"
GET = f"usmkit run snmpget --usmkitKnownEngines={KNOWN} {FLAGS} 127.0.0.1 1.3.6.1.2.1.1.3.0"


@pytest.fixture
def shell(tmp_path):
    database = "/var/lib/dpkg" if installed.FROM_DEB else "/var/lib/rpm"
    with container(tmp_path, "--bind=/usr", f"--bind={database}",
                   *(f"--bind-ro={path}" for path in (PACKAGE, OLD_PACKAGE) if path)) as run:
        yield run
        run(f"{INSTALL} {PACKAGE}")


def follow(shell, title):
    for daemon in DAEMONS:
        shell("set -e\n" + step("README.md", title).replace("snmpd", daemon))


def told_to_restart(said):
    return {daemon for daemon in DAEMONS if re.search(rf"Restart them.*\b{daemon}\b", said, re.S)}


def pids(shell):
    return shell(f"systemctl show -P MainPID {' '.join(DAEMONS)}")


def takes_trap(shell, engine):
    text = os.urandom(8).hex()

    def log():
        return shell("journalctl --sync; journalctl -u snmptrapd")

    refused = log().count("reason=wrong-engine")
    shell(f"snmptrap {FLAGS} -e {engine} -Z 1,1 127.0.0.1 0 .1.3 .1.3 s {text}")
    wait_for(lambda: text in shell("cat /var/lib/snmp/heard")
             or log().count("reason=wrong-engine") > refused, "the trap")
    return text in shell("cat /var/lib/snmp/heard")


@pytest.mark.skipif(not OLD_PACKAGE, reason="needs git fetch --unshallow")
@pytest.mark.skipif(not installed.FROM_DEB, reason="the last release had only a .deb")
def test_upgrade_from_the_last_release(shell):
    old, new = (shell(f"dpkg-deb -f {path} Version").strip() for path in (OLD_PACKAGE, PACKAGE))
    shell(f"dpkg --compare-versions {old} lt {new}")
    # Enough lines for the old version to make its index.
    lines = "".join(f"192.0.2.{n % 250}:{n + 1} {engine_id(n).hex()}\n" for n in range(1000))
    shell(f"""set -e
        {INSTALL} {OLD_PACKAGE}
        printf '%s\\n' '{USER}' 'rouser ops priv' >>/etc/snmp/snmpd.conf
        printf '%s\\n' '{USER}' 'authUser execute ops priv' 'usmkitKnownEngines {KNOWN} strict' \\
            'traphandle default /usr/bin/tee -a /var/lib/snmp/heard' >>/etc/snmp/snmptrapd.conf
        install -o Debian-snmp /dev/null /var/lib/snmp/heard
        printf '# usmkit-known-engines 1\\n{lines}' >{KNOWN}""")
    follow(shell, "Enable it")
    shell(f"{GET} && {GET} && test -e {KNOWN}.index")
    stored, running = shell(f"cat {KNOWN}"), pids(shell)
    [engine] = re.findall(r"^127\.0\.0\.1:161 (\w+)$", stored, re.M)

    def all_is_in_force():
        return ("Timeticks" in shell(GET) and takes_trap(shell, engine)
                and not takes_trap(shell, engine_id(1).hex()) and shell(f"cat {KNOWN}") == stored)

    assert all_is_in_force()
    assert told_to_restart(shell(f"{INSTALL} {PACKAGE}")) == set(DAEMONS)
    assert all_is_in_force()
    shell(f"systemctl reload {' '.join(DAEMONS)}")
    assert all_is_in_force() and pids(shell) == running

    shell("systemctl restart snmpd")
    assert told_to_restart(shell("/var/lib/dpkg/info/usmkit.postinst configure")) == {"snmptrapd"}
    shell("systemctl restart snmptrapd")
    assert new in shell(f"usmkit status {' '.join(DAEMONS)}")
    assert all_is_in_force()
    shell(f"sed -i s/{engine}/{engine_id(1).hex()}/ {KNOWN}")
    said = shell(GET, check=False)
    assert f"{engine_id(1).hex()}, not {engine}" in said and "Timeticks" not in said


def test_removal_names_what_still_enables_it(shell):
    drop_ins = [f"/etc/systemd/system/{daemon}.service.d/usmkit.conf" for daemon in DAEMONS]
    follow(shell, "Enable it")
    shell(f"echo 'dlmod usmkit {installed.MODULE}' >'/etc/snmp/a b.conf'")
    shell("mkdir /etc/cron.d && echo '* * * * * root usmkit run poll' >/etc/cron.d/poll")
    running = pids(shell)
    said = shell(f"{INSTALL} {PACKAGE}")
    assert "Warning" not in said and told_to_restart(said) == set(DAEMONS)
    said = shell(REMOVE)
    assert sorted(re.findall(r"^  (/.*)", said, re.M)) == [
        "/etc/cron.d/poll", "/etc/snmp/a b.conf", *drop_ins]
    assert pids(shell) == running
    shell(f"ls {' '.join(drop_ins)} && test ! -e {installed.MODULE}")


def test_removal_is_quiet_after_going_back(shell):
    follow(shell, "Enable it")
    follow(shell, "Go back")
    shell(f"echo '# dlmod usmkit {installed.MODULE}' >>/etc/snmp/snmpd.conf")
    assert "Restart them" not in shell(f"{INSTALL} {PACKAGE}")
    assert "Warning" not in shell(REMOVE)
