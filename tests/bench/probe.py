"""Times usmkit probe on a simulated fleet, beside a loop of snmpget.

Usage: probe.py [ROUNDS]

Each device has its own loopback address and engine ID, and answers after 50 ms; every tenth is
silent. The devices are Python, on the same machine, so they take part of the time.
"""
import json
import pathlib
import resource
import statistics
import subprocess
import sys
import time

from measure import USER, lab, row, scratch_lab, table, wire
from devices import Network, secrets_of, write

DELAY = 0.05
PATIENCE = ["-t1", "-r1"]
SAMPLE = 50


def fleet(network, count):
    return [network.device(USER, delay=DELAY, host=f"127.1.{n // 250}.{n % 250 + 1}",
                           tamper=(lambda *_: None) if n % 10 == 9 else None).address
            for n in range(count)]


def high_water(pid):
    """Peak resident octets so far, and open sockets. wait4() would count our own pages too."""
    try:
        status = pathlib.Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1]
        links = [str(fd.readlink()) for fd in pathlib.Path(f"/proc/{pid}/fd").iterdir()]
        return 1024 * int(status.split()[0]), sum(link.startswith("socket") for link in links)
    except (OSError, IndexError):
        return 0, 0


def run_probe(made, hosts, flags):
    folder = made.new_folder()
    command = [lab.USMKIT, "probe", *flags, *PATIENCE, "--json", "--hosts", write(made, hosts)]
    peaks = [(0, 0)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    start = time.monotonic()
    with open(folder / "out", "w") as out, subprocess.Popen(
            command, env=lab.Place(folder, False).env, stdout=out) as process:
        while process.poll() is None:
            peaks.append(high_water(process.pid))
            time.sleep(0.05)
    wall = time.monotonic() - start
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    verdicts = [json.loads(line)["verdict"] for line in (folder / "out").read_text().splitlines()]
    assert verdicts == ["no-answer" if n % 10 == 9 else "ok" for n in range(len(hosts))]
    return wall, sum(after[:2]) - sum(before[:2]), *map(max, zip(*peaks))


def run_loop(made, hosts, parallel):
    env = lab.Place(made.new_folder(), False).env
    start = time.monotonic()
    done = subprocess.run(["xargs", f"-P{parallel}", "-I{}", "snmpget", *USER.flags(), *PATIENCE,
                           "{}", wire.SYS_LOCATION], input="\n".join(hosts), env=env, text=True,
                          capture_output=True)
    assert done.stdout.count("a device") == len(hosts) * 9 // 10
    return time.monotonic() - start


def main(rounds=3):
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with scratch_lab() as made, Network() as network:
        hosts = fleet(network, 10000)
        table("usmkit probe", "Command", "Devices", "Time", "CPU", "Peak memory", "Sockets")
        for name, flags, count in (("`probe`", USER.flags(), 1000),
                                   ("`probe`, protocols left out", secrets_of(USER), 1000),
                                   ("`probe`", USER.flags(), 10000)):
            runs = [run_probe(made, hosts[:count], flags) for _ in range(rounds)]
            wall, cpu, memory, sockets = map(statistics.median, zip(*runs))
            row(name, f"{count:,}", f"{wall:.1f} s", f"{cpu:.2f} s", f"{memory / 2**20:.1f} MiB",
                f"{sockets:.0f}")
        for name, count, parallel in (("one after another", SAMPLE, 1), ("64 at once", 1000, 64)):
            wall = run_loop(made, hosts[:count], parallel)
            row(f"`snmpget`, {name}", f"{count:,}", f"{wall:.1f} s", "", "", "")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
