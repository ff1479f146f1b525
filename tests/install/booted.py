"""A real systemd, with Debian's units, in a container that has only loopback."""
import contextlib
import os
import re
import shutil
import signal
import subprocess

import installed
from lab import PATIENCE, wait_for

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


@contextlib.contextmanager
def container(folder, *options):
    """Gives a function that runs a script in it, and returns what that prints."""
    make_root(folder / "root")
    with open(folder / "log", "w") as log:
        nspawn = subprocess.Popen(
            ["systemd-nspawn", "--quiet", "--register=no", "--keep-unit", "--private-network",
             "--link-journal=no", "--resolv-conf=off", "--console=pipe", *options,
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
    """The first block of commands after that title, in a page of the installed manual."""
    text = (installed.EXAMPLES.parent / page).read_text()
    return re.search(rf"{title}.*?```sh\n(.*?)```", text, re.S)[1]
