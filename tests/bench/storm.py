"""How many traps a second a receiver takes before it loses one, and the settings that matter."""
import contextlib
import os
import pathlib
import re
import signal
import subprocess
import sys
import time

from measure import (TOOLS, USER, cpu_seconds, interleaved, lab, localized_line, micro,
                     on_daemons_core, ratio, row, run_parts, send_traps, table)

ENGINES = 10_000
TRIAL_SECONDS, HALVINGS, TRIES = 0.5, 5, 3
FASTEST, HANDFUL = 200_000, 100
ROUNDS, TRAPS = 25, 512
COLD_START = b"3.6.1.6.3.1.1.5.1"

# What docs/fleets.md lists. Each is part of Snmptrapd's arguments.
SETTINGS = {
    "`-n`": {"args": ["-n"]},
    "`TZ=:/etc/localtime`": {"env": {"TZ": ":/etc/localtime"}},
    "`doNotRetainNotificationLogs yes`": {"config": ["doNotRetainNotificationLogs yes"]},
    "The senders on the first line of `hosts.allow`": {"allow": "snmptrapd: 127.0.0.0/255.0.0.0\n"},
    "`[snmp] serverRecvBuf 4194304`": {"snmp_conf": ["serverRecvBuf 4194304"]},
}
ALL_SETTINGS = {key: value for setting in SETTINGS.values() for key, value in setting.items()}


class Snmptrapd(lab.Receiver):
    """With Net-SNMP's defaults, but for scratch files in place of those in /etc and /var."""

    base_config = (lab.logs(USER),)
    base_args = ()
    engines = ENGINES

    def __init__(self, folder, users, usm, config=(), args=(), env=None, allow="", snmp_conf=()):
        comments = "# As in a distribution's file, there is nothing here but comments.\n" * 8
        (folder / "allow").write_text(allow + comments)
        (folder / "deny").write_text(comments)
        super().__init__(
            folder, [*users, *config], usm, args=["-x", folder / "agentx", *args],
            snmp_conf=snmp_conf,
            env={"LD_PRELOAD": str(TOOLS / "hosts_files.so"), "HOSTS_ALLOW": str(folder / "allow"),
                 "HOSTS_DENY": str(folder / "deny"), **(env or {})})


class Gosnmp:
    """It hashes a megabyte for each new engine, so meeting all 10,000 would take a minute."""

    engines = ENGINES // 10

    def __init__(self, folder):
        program = folder / "listener"
        subprocess.run(["go", "build", "-o", program, lab.SOURCE / "tests/bench/host/listener.go"],
                       env={**os.environ, "GO111MODULE": "off", "GOPATH": "/usr/share/gocode",
                            "GOFLAGS": "", "GOCACHE": str(lab.BUILD / "go-cache")}, check=True)
        self.port, self.log_path = lab.free_port(), folder / "log"
        with open(self.log_path, "ab") as log, on_daemons_core():
            self.process = subprocess.Popen(
                [program, str(self.port), USER.name, USER.auth_pass, USER.priv_pass], stdout=log)
        lab.wait_for(lambda: self.log_path.read_text() or self.process.poll(), "gosnmp to listen")

    def stop(self, how):
        self.process.send_signal(how)
        self.process.wait()


def is_idle(receiver):
    """Its socket is empty and it is asleep. On a busy machine, using no CPU would not show that."""
    queued = re.search(rf": \w{{8}}:{receiver.port:04X} \S+ \S+ \w+:(\w+)",
                       pathlib.Path("/proc/net/udp").read_text())[1]
    threads = pathlib.Path(f"/proc/{receiver.process.pid}/task").glob("*/stat")
    return not int(queued, 16) and all(") S " in thread.read_text() for thread in threads)


def take_log(receiver):
    """How many traps it has logged since the last call, once it has done with them all."""
    lab.wait_for(lambda: is_idle(receiver), "the receiver to catch up")
    logged = receiver.log_path.read_bytes().count(COLD_START)
    os.truncate(receiver.log_path, 0)
    return logged


def trial(receiver, rate):
    """The rate reached, if no trap was lost and the receiver was not merely queuing them."""
    count = int(rate * TRIAL_SECONDS)
    reached = send_traps(receiver.port, count, 0, receiver.engines, rate=rate)
    time.sleep(TRIAL_SECONDS / 50)
    kept_up = is_idle(receiver)
    return reached if take_log(receiver) == count and kept_up else 0


def lossless_rate(receiver, ceiling):
    """By bisection. A rate gets several tries, since one stall of the machine loses traps."""
    low, high, best = 0, min(ceiling, FASTEST), 0
    for _ in range(HALVINGS):
        rate = (low + high) / 2
        reached = next(filter(None, (trial(receiver, rate) for _ in range(TRIES))), 0)
        low, high, best = (rate, high, max(best, reached)) if reached else (low, rate, best)
    return best


def hear_each_engine(receiver):
    """CPU seconds per trap, for traps that come back to back but fit in the socket's buffer."""
    before = cpu_seconds(receiver)
    for first in range(0, receiver.engines, HANDFUL):
        send_traps(receiver.port, HANDFUL, first, HANDFUL, rate=FASTEST)
        assert take_log(receiver) == HANDFUL
    return (cpu_seconds(receiver) - before) / receiver.engines


def storm_row(title, receiver):
    """All figures are for engines that the receiver has heard before."""
    hear_each_engine(receiver)
    cpu = hear_each_engine(receiver)
    send_traps(receiver.port, ENGINES, 0, receiver.engines, rate=FASTEST)
    kept = take_log(receiver)
    row(title, f"{round(lossless_rate(receiver, 1.6 / cpu), -2):,.0f}", micro([cpu]), f"{kept:,}")
    receiver.stop(signal.SIGKILL)


def storms(place):
    table("Trap storms", "Receiver", "Traps a second, none lost", "CPU per trap",
          "Kept of a burst of 10,000")
    each = [localized_line(lab.engine_id(n)) for n in range(ENGINES)]
    one = [USER.line("usmkitUser")]
    for title, users, usm, settings in [
            ("Stock, 10,000 `createUser` lines", each, "stock", {}),
            ("usmkit, the same lines", each, "run", {}),
            ("Stock, with the settings", each, "stock", ALL_SETTINGS),
            ("usmkit, with the settings", each, "run", ALL_SETTINGS),
            ("usmkit, with the settings and one `usmkitUser` line", one, "run", ALL_SETTINGS)]:
        storm_row(title, place._start(Snmptrapd, users, usm, **settings))
    with contextlib.ExitStack() as cleanup:
        listener = Gosnmp(place.new_folder())
        cleanup.callback(listener.stop, signal.SIGKILL)
        storm_row("gosnmp's listener, 1,000 engines", listener)


def cpu_per_trap(receiver):
    def measure():
        before = cpu_seconds(receiver)
        send_traps(receiver.port, TRAPS, 0, 1)
        spent = cpu_seconds(receiver) - before
        assert take_log(receiver) == TRAPS
        return spent / TRAPS
    return measure


def settings(place):
    """With one engine, so that stock's walk along its users does not hide the rest."""
    table("Host settings", "Setting", "Stock, CPU per trap", "Against none",
          "usmkit, CPU per trap", "Against none")
    rows = {"None": {}, **SETTINGS, "All of them": ALL_SETTINGS}
    users = [localized_line(lab.engine_id(0))]
    cpu = interleaved(ROUNDS, **{
        usm + title: cpu_per_trap(place._start(Snmptrapd, users, usm, **setting))
        for title, setting in rows.items() for usm in ("stock", "run")})
    for title in rows:
        row(title, *(cell for usm in ("stock", "run") for cell in (
            micro(cpu[usm + title]),
            ratio(cpu[usm + title], cpu[usm + "None"]) if rows[title] else "")))


def loopback_is_named_locally():
    """Without -n, snmptrapd looks up each sender's name, which must not reach a DNS server."""
    return (re.search(r"^hosts:\s*files", pathlib.Path("/etc/nsswitch.conf").read_text(), re.M)
            and re.search(r"^127\.0\.0\.1\s", pathlib.Path("/etc/hosts").read_text(), re.M))


if __name__ == "__main__":
    if not loopback_is_named_locally():
        sys.exit("storm.py needs 127.0.0.1 in /etc/hosts, and `hosts: files` in nsswitch.conf")
    os.environ.pop("TZ", None)
    run_parts(storms, settings)
