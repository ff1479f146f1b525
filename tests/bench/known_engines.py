"""What a known-engines file of 10,000 lines costs, beside none and one of a single line."""
import os
import statistics
import time

from fleet import ACCESS, TRAPS, send
from measure import USER, interleaved, lab, micro, ratio, row, scratch_lab, table, wire

LINES, ROUNDS = 10_000, 301
FILLER = "".join(f"10.{n >> 16}.{n >> 8 & 255}.{n & 255}:161 {lab.engine_id(n).hex()}\n"
                 for n in range(LINES - 1))


def files(place, last_line):
    """A config line for each size."""
    lines = {"none": []}
    for name, text in (("one", last_line), ("many", FILLER + last_line)):
        path = place.new_folder() / "known"
        path.write_text(text + "\n")
        lines[name] = [f"usmkitKnownEngines {path}"]
    return lines


def snmpget(place, lines, addresses):
    """Gives a function that times one run, to the next of the addresses."""
    env = lab.Place(place.new_folder(), True, lines).env
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    addresses = iter(addresses)

    def measure():
        words = [str(lab.USMKIT), "run", "snmpget", *USER.flags(), next(addresses),
                 wire.SYS_LOCATION]
        start = time.perf_counter()
        _, status = os.waitpid(os.posix_spawn(words[0], words, env, file_actions=quiet), 0)
        assert status == 0
        return time.perf_counter() - start
    return measure


def milli(seconds):
    return f"{statistics.median(seconds) * 1e3:.2f} ms"


def compare(title, unit, results):
    row(title, *(unit(results[name]) for name in ("none", "one", "many")),
        ratio(results["many"], results["none"]))


def whole_runs(place):
    others = [f"udp:127.0.1.{1 + n}:{{port}}" for n in range(40)]
    agent = place.agent(lab.access(USER), "stock", listen=others)
    sizes = files(place, f"127.0.0.1 {agent.engine.hex()}")

    def times(rounds, addresses):
        return interleaved(rounds, **{
            name: snmpget(place, lines, addresses) for name, lines in sizes.items()})

    listed = [agent.address] * ROUNDS
    compare("One snmpget, to a listed address", milli, times(ROUNDS, listed))
    compare("One snmpget that learns its address", milli, times(len(others), agent.listen[1:]))


def traps(place):
    sizes = files(place, f"127.0.0.1 {lab.engine_id(0).hex()}")
    # The host's walk along its notification log varies by more than a file costs.
    config = [USER.line("usmkitUser"), *ACCESS, "doNotRetainNotificationLogs yes"]
    receivers = {name: place.receiver(config + lines) for name, lines in sizes.items()}
    compare("CPU per trap in snmptrapd", micro, interleaved(21, **{
        name: lambda receiver=receiver: send(receiver, TRAPS, 0, 1)
        for name, receiver in receivers.items()}))


if __name__ == "__main__":
    table("Known engines", "Work", "No file", "1 line", f"{LINES:,} lines",
          "Ratio to no file (quartiles)")
    with scratch_lab() as scratch:
        whole_runs(scratch)
        traps(scratch)
