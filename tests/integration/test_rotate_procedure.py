"""Follows the procedure of docs/rotate.md, word for word, while PHP and Zabbix poll."""
import re
import signal
import sqlite3
import subprocess
import time
from contextlib import closing

import pytest

import pollers
import wire
from background import Background
from lab import PATIENCE, USMKIT, Place, logs, wait_for
from rotation import manual_blocks, renewed, saved_agent
from test_pollers import lab, start  # noqa: F401, as fixtures

OLD = wire.User("ops", "SHA-256", priv="AES")
NEW = renewed(OLD)
USERS, OVERRIDE, ROTATE, PROBE, RULES = manual_blocks()


class Zabbix(pollers.Zabbix):
    def add_host(self, db, n, agent, user):
        super().add_host(db, n, agent, user.but(auth="SHA"))
        db.execute("UPDATE interface_snmp SET authprotocol = 3")  # SHA-256

    def reload(self):
        """Zabbix 7 reads snmp.conf only as it starts."""
        self.process.terminate()
        self.process.wait(PATIENCE)
        self.wait_for_more(f"started [{self.process_name}]",
                           lambda: self.launch("zabbix_proxy", "-f", "-c", self.config))

    def lost(self):
        """A failed poll is either logged as a network error, or stored in place of a value."""
        with closing(sqlite3.connect(self.folder / "db", timeout=PATIENCE)) as db:
            stored = db.execute("SELECT value FROM proxy_history WHERE state != 0").fetchall()
        return stored + re.findall(r".*network error.*", self.log)


class ZabbixGet(Zabbix, pollers.ZabbixGet):
    pass


class ZabbixWalk(Zabbix, pollers.ZabbixWalk):
    pass


class Php(pollers.Apache):
    """With PHP's own timeout and retries."""

    def write(self, name, *lines):
        return super().write(name, *(
            line.replace("SHA-256", "SHA256").replace(", 5000000, 0", "") for line in lines))


class Visitor(Background):
    """Has PHP poll each agent in turn, without end."""

    def __init__(self, php):
        self.php, self.asked = php, [0] * len(php.targets)

    def step(self):
        for n in range(len(self.asked)):
            self.asked[n] += 1
            self.php.answers(n)
        time.sleep(0.02)

    def answers(self, n):
        return self.php.counts[n]

    def close(self):
        pass


def prepare(folder, agents):
    """Returns the two lines, with their secrets in this folder."""
    lines = [line.replace("/etc/snmp", str(folder)) for line in USERS]
    for name, line, user in zip(("old", "new"), lines, (OLD, NEW)):
        (folder / f"{name}.conf").write_text(line + "\n")
        (folder / f"{name}.auth").write_text(user.auth_pass + "\n")
        (folder / f"{name}.priv").write_text(user.priv_pass + "\n")
    (folder / "devices.csv").write_text("".join(agent.address + "\n" for agent in agents))
    return lines


@pytest.mark.parametrize("items", [Zabbix, ZabbixGet, ZabbixWalk])
def test_no_poll_and_no_trap_is_lost(lab, start, items):  # noqa: F811
    agents = [saved_agent(lab, [OLD.line(), *RULES], usm) for usm in ("stock", "dlmod")]
    folder = lab.new_folder()
    old, new = prepare(folder, agents)
    receiver = lab.receiver([old, logs(OLD)])
    zabbix, php = (start(kind, [(agent, OLD) for agent in agents], ()) for kind in (items, Php))

    def run(command):
        done = subprocess.run([USMKIT, *command.split()[1:], "-t10"], cwd=folder, text=True,
                              env=Place(lab.new_folder(), False).env, capture_output=True)
        return done.returncode, done.stdout.splitlines()[-1]

    def install(*lines):
        receiver.reload([*lines, logs(OLD)])
        for poller in zabbix, php:
            Place(poller.folder, True, [*lines, *OVERRIDE])
            poller.reload()

    def traps_taken():
        return [receiver.takes_trap(user, agents[0].engine) for user in (OLD, NEW)]

    def let_them_poll():
        marks = [(poller, n, poller.answers(n)) for poller in (zabbix, visitor) for n in (0, 1)]
        wait_for(lambda: all(poller.answers(n) > mark + 1 for poller, n, mark in marks), "polls")

    with Visitor(php) as visitor:
        let_them_poll()
        install(old, new)
        assert traps_taken() == [True, True]
        assert run(ROTATE[0]) == (0, "2 hosts: 2 would-change")
        assert run(PROBE[0]) == (1, "2 hosts: 2 wrong-digest")
        let_them_poll()
        assert run(ROTATE[1]) == (0, "2 hosts: 2 changed")
        let_them_poll()
        assert run(PROBE[0]) == (0, "2 hosts: 2 ok")
        install(new)
        assert traps_taken() == [False, True]
        let_them_poll()
    assert (php.counts, zabbix.lost()) == (visitor.asked, [])

    for agent in agents:
        agent.stop(signal.SIGKILL)
        agent.start()
        assert agent.outcome_for(NEW) == "response"
