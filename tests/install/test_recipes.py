"""docs/recipes.md, word for word, under a real systemd in a container with only loopback."""
import shlex
import subprocess

import pytest

import booted
import installed
from lab import wait_for

pytestmark = pytest.mark.skipif(not installed.FROM_DEB, reason="the steps are Debian's")
KNOWN = "/var/lib/usmkit/known_engines"
FLEET = "-v3 -u fleet -l authPriv -a SHA -A fleet-auth -x AES -X fleet-priv"
USERS = """usmkitUser fleet SHA fleet-auth AES fleet-priv
usmkitUser old MD5 fleet-auth
"""

# It stands in for Zabbix: each start polls once, as that user, and can write nowhere.
POLLER = """[Service]
Type=oneshot
User=zabbix
ProtectSystem=strict
EnvironmentFile=/etc/poller
ExecStart=-/usr/bin/snmpget -Oqv -t5 -r0 $OPTIONS 127.0.0.1 1.3.6.1.2.1.1.4.0
StandardOutput=truncate:/run/polled
"""


def put(shell, path, text):
    shell(f"printf %s {shlex.quote(text)} >{path}")


def follow(shell, title, *replacement):
    script = booted.step("docs/recipes.md", title)
    assert not replacement or replacement[0] in script
    # `set -e` passes over a failure to the left of &&, but the last line's status counts.
    return shell("set -e; cd /root\n" + (script.replace(*replacement) if replacement else script))


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    """With usmkit enabled in snmpd, snmptrapd and the poller."""
    folder = tmp_path_factory.mktemp("recipes")
    with booted.container(folder, "--bind-ro=/usr") as shell:
        subprocess.run(["cp", "-a", "/etc/fail2ban", folder / "root/etc"], check=True)
        shell("mkdir -p /root; getent passwd zabbix || systemd-sysusers --inline 'u zabbix'")
        put(shell, "/etc/systemd/system/zabbix-proxy.service", POLLER)
        put(shell, "/etc/poller", f"OPTIONS={FLEET}")
        put(shell, "/etc/snmp/snmpd.conf.d/fleet.conf", USERS + "rouser fleet\nrouser old\n")
        put(shell, "/etc/snmp/snmptrapd.conf",
            USERS + "authUser log fleet\nauthUser log old\n[snmp] logOption f /run/traps/log\n")
        shell("install -d -o Debian-snmp /run/traps")
        for unit in ("snmpd", "snmptrapd", "zabbix-proxy"):
            shell(f"cp -r {installed.drop_in(unit).parent} /etc/systemd/system/")
        shell("systemctl daemon-reload && systemctl restart snmpd snmptrapd")
        yield shell


@pytest.fixture
def shell(machine):
    machine("systemctl reset-failed")  # which also resets the limit on restarts
    return machine


def get(shell, options):
    return shell(f"snmpget -t1 -r0 {options} 127.0.0.1 1.3.6.1.2.1.1.4.0", check=False)


def works(said):
    return "me@example.org" in said


def poll(shell, options=FLEET):
    put(shell, "/etc/poller", f"OPTIONS={options}")
    return shell("systemctl reset-failed; systemctl restart zabbix-proxy && cat /run/polled")


def test_jail_stops_the_guesser_alone(shell):
    follow(shell, "Ban a sender")
    wait_for(lambda: "banned" in shell("fail2ban-client status usmkit", False), "the jail")
    guesser = f"--clientaddr=127.0.0.9 {FLEET}"
    assert works(get(shell, guesser))
    for options in [FLEET] * 5 + [guesser] * 5:
        assert not works(get(shell, options + " -A wrong-guess"))
    wait_for(lambda: "127.0.0.9" in shell("nft list ruleset"), "the ban")
    assert not works(get(shell, guesser)) and works(get(shell, FLEET))
    shell("fail2ban-client unban 127.0.0.9")
    assert works(get(shell, guesser))
    shell("systemctl stop fail2ban")


def test_changed_credential_needs_a_restart(shell):
    def as_ops():
        auth, priv = shell("cat /etc/credstore/ops.auth /etc/credstore/ops.priv").split()
        return f"-v3 -u ops -l authPriv -a SHA-256 -A {auth} -x AES -X {priv}"

    follow(shell, "Secrets from systemd")
    old = as_ops()
    assert works(get(shell, old)) and "restart it" not in shell("usmkit check snmpd")
    shell("echo another-passphrase >/etc/credstore/ops.auth; systemctl reload snmpd")
    assert not works(get(shell, as_ops())) and works(get(shell, old))
    assert "restart it" in shell("usmkit check snmpd")
    assert "no longer readable" not in shell("journalctl --sync; journalctl -u snmpd")
    shell("systemctl restart snmpd")
    assert works(get(shell, as_ops())) and not works(get(shell, old))


def test_lines_bind_the_poller_and_leave_snmpget_quiet(shell):
    old = "-v3 -u old -l authNoPriv -a MD5 -A fleet-auth"
    assert works(poll(shell, old))
    follow(shell, "Lines for a poller")
    assert not works(poll(shell, old)) and works(poll(shell))
    said = get(shell, old)
    assert works(said) and "Unknown token" not in said


def test_shared_known_engines(shell):
    def is_taken(engine):
        def seen():
            return shell("cat /run/traps/log")
        before = len(seen())
        shell(f"snmptrap {FLEET} -e {engine} 127.0.0.1 1 1.3.6.1.6.3.1.1.5.1")
        return "wrong-engine" not in wait_for(lambda: seen()[before:], "the trap")

    def listed():
        return shell(f"grep ^127.0.0.1:161 {KNOWN}").split()[1:]

    put(shell, "/root/ops.conf", USERS.splitlines()[0])
    put(shell, "/root/switches.csv", "name,address\nswitch,127.0.0.1\n")
    follow(shell, "Lines for a poller")
    follow(shell, "One known-engines file")
    [first], second = listed(), "80001f88046e6577"
    assert works(poll(shell)) and is_taken(first) and not is_taken(second)

    shell("echo engineID new >>/etc/snmp/snmpd.conf; systemctl restart snmpd")
    assert not works(poll(shell))
    follow(shell, "To forget a device", "192.0.2.7", "127.0.0.1")
    assert works(poll(shell)) and listed() == [second]
    assert is_taken(second) and not is_taken(first)
    assert shell(f"stat -c '%U:%G %a' {KNOWN}") == "zabbix:Debian-snmp 640\n"

    shell("rm /etc/systemd/system/zabbix-proxy.service.d/known.conf")
    assert "ReadWritePaths" in shell("! usmkit check snmp --unit zabbix-proxy")
