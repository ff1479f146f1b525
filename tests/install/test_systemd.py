"""The manual's steps, word for word, under a real systemd in a container with only loopback."""
import os
import re
import shutil
import signal
import subprocess

import pytest

import installed
from lab import PATIENCE, wait_for

pytestmark = pytest.mark.skipif(not installed.FROM_PACKAGE, reason="the steps are the package's")
DOCS = installed.EXAMPLES.parent
REFUSED = 'usmkit: refused reason=unknown-user src=127.0.0.1 user="probe"'
TARGET = """[Unit]
Wants=snmpd.service snmptrapd.socket
After=snmpd.service snmptrapd.socket
"""


def make_root(root):
    """This machine's /usr, under an /etc that has Debian's Net-SNMP files and starts no more."""
    for folder in ("usr", "etc/systemd/system", "etc/collectd", "var/lib/snmp/cert_indexes"):
        (root / folder).mkdir(parents=True)
    for name in ("bin", "sbin", "lib", "lib64"):
        (root / name).symlink_to(f"usr/{name}")
    for name in ("passwd", "group", "os-release", "ld.so.cache"):
        shutil.copy(f"/etc/{name}", root / "etc")
    subprocess.run(["cp", "-a", "/etc/snmp", root / "etc"], check=True)
    for path in (root / "var/lib/snmp", root / "var/lib/snmp/cert_indexes"):
        shutil.chown(path, "Debian-snmp", "Debian-snmp")
    (root / "etc/machine-id").write_text("0123456789abcdef0123456789abcdef\n")
    (root / "etc/systemd/system/lab.target").write_text(TARGET)
    (root / "etc/collectd/collectd.conf").write_text(
        'FQDNLookup false\nBaseDir "/tmp"\nLoadPlugin snmp\nLoadPlugin uptime\n')


@pytest.fixture(scope="module")
def shell(tmp_path_factory):
    """Runs a script in the container, and returns what it prints."""
    folder = tmp_path_factory.mktemp("container")
    make_root(folder / "root")
    with open(folder / "log", "w") as log:
        nspawn = subprocess.Popen(
            ["systemd-nspawn", "--quiet", "--register=no", "--keep-unit", "--private-network",
             "--link-journal=no", "--resolv-conf=off", "--console=pipe", "--bind-ro=/usr",
             "--machine", f"usmkit-test-{os.getpid()}", "--directory", folder / "root", "--boot",
             "systemd.unit=lab.target"], stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def find_init():
        assert nspawn.poll() is None, (folder / "log").read_text()
        children = subprocess.getoutput(f"ps -o pid=,comm= --ppid {nspawn.pid}")
        return re.search(r"(\d+) systemd$", children, re.M)

    def run(script, check=True):
        result = subprocess.run(["nsenter", "--all", "--target", init, "sh", "-c", script],
                                env={"PATH": "/usr/bin:/usr/sbin"}, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, text=True, timeout=4 * PATIENCE)
        assert result.returncode == 0 or not check, result.stdout
        return result.stdout

    try:
        init = wait_for(find_init, "systemd to start")[1]
        wait_for(lambda: run("systemctl is-active lab.target", False) == "active\n", "the boot")
        assert re.findall(r"^ *(\w+):", run("cat /proc/net/dev"), re.M)[:1] == ["lo"]
        yield run
    finally:
        nspawn.send_signal(signal.SIGTERM)
        try:
            nspawn.wait(PATIENCE)
        finally:
            nspawn.kill()


def step(page, title):
    """The first block of commands after that title."""
    return re.search(rf"{title}.*?```sh\n(.*?)```", (DOCS / page).read_text(), re.S)[1]


def has_module(shell, unit):
    return "usmkit-usm.so" in shell(f"cat /proc/$(systemctl show -P MainPID {unit})/maps")


@pytest.mark.parametrize("daemon", ["snmpd", "snmptrapd"])
def test_enable_see_and_go_back(shell, daemon):
    page = "README.md"
    [see] = [line for line in step(page, "See that it is active").splitlines()
             if f"journalctl -u {daemon} " in line]

    def refusals():
        return shell(f"journalctl --sync; journalctl -u {daemon}").count(REFUSED)

    def stock_is_in_charge():
        before = refusals()
        assert "Unknown user name" in shell(see)
        return refusals() == before and not has_module(shell, daemon)

    shell("systemctl reset-failed")  # which also resets the limit on restarts
    assert stock_is_in_charge()
    shell("set -e\n" + step(page, "Enable it").replace("snmpd", daemon))
    wait_for(lambda: REFUSED in shell(see), "the refusal")
    shell(f"systemctl reload {daemon}")
    assert has_module(shell, daemon) and not stock_is_in_charge()
    shell("set -e\n" + step(page, "Go back").replace("snmpd", daemon))
    assert stock_is_in_charge()


def test_recipe_for_a_poller(shell):
    shell("systemctl start collectd")
    assert not has_module(shell, "collectd")
    shell("set -e\n" + step("docs/install.md", "in a poller").replace("zabbix-proxy", "collectd"))
    assert has_module(shell, "collectd")
