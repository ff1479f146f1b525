"""What a program that never loads Net-SNMP pays for inheriting the stub."""
import os
import statistics

from measure import interleaved, lab, ratio, row, table

ROUNDS = 300
LOOP = ["/bin/sh", "-c", "/bin/true; " * 20]


def cpu_time(command, **env):
    def measure():
        _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ | env), 0)
        assert status == 0
        return usage.ru_utime + usage.ru_stime
    return measure


if __name__ == "__main__":
    table("A shell that runs twenty trivial commands", "Started", "CPU", "Ratio (quartiles)")
    times = interleaved(ROUNDS, **{
        "Without usmkit": cpu_time(LOOP),
        "With the stub inherited": cpu_time(LOOP, LD_PRELOAD=str(lab.MODULE)),
        "By `usmkit run`": cpu_time([str(lab.USMKIT), "run", *LOOP])})
    for name, spent in times.items():
        row(name, f"{statistics.median(spent) * 1e3:.1f} ms", ratio(spent, times["Without usmkit"]))
