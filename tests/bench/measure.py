"""What the benchmarks of real daemons share."""
import contextlib
import os
import pathlib
import random
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "support"))
import lab  # noqa: E402
import wire  # noqa: E402

TOOLS = lab.BUILD / "tests/bench/host"
USER = wire.User("fleet", "SHA", priv="AES")
lab.PATIENCE = 600
CORES = sorted(os.sched_getaffinity(0))


@contextlib.contextmanager
def on_daemons_core():
    """What is started inside stays on one core, and all that follows on another.

    A virtual machine's cores can differ in speed by half, and a daemon keeps to one for seconds
    on end. So contenders that take turns must also share a core.
    """
    os.sched_setaffinity(0, CORES[-1:])
    try:
        yield
    finally:
        os.sched_setaffinity(0, CORES[:1])


class Lab(lab.Lab):
    def _start(self, *args, **options):
        with on_daemons_core():
            return super()._start(*args, **options)


@contextlib.contextmanager
def scratch_lab():
    """Its daemons are killed, since saving ten thousand users takes long and is not measured."""
    with tempfile.TemporaryDirectory() as folder:
        made = Lab(pathlib.Path(folder))
        try:
            yield made
        finally:
            os.sched_setaffinity(0, CORES)
            for daemon in made.daemons:
                daemon.stop(signal.SIGKILL)


def run_parts(*parts):
    """Runs each in a lab of its own: all of them, or those that the command line names."""
    named = {part.__name__: part for part in parts}
    if not set(sys.argv[1:]) <= set(named):
        sys.exit(f"The parts are: {' '.join(named)}")
    for name in sys.argv[1:] or named:
        with scratch_lab() as scratch:
            named[name](scratch)


def cpu_seconds(daemon):
    """User and system time so far. The clock ID is what clock_getcpuclockid() gives."""
    return time.clock_gettime(~daemon.process.pid << 3 | 2)


def resident_bytes(daemon):
    status = pathlib.Path(f"/proc/{daemon.process.pid}/status").read_text()
    return 1024 * int(re.search(r"RssAnon:\s*(\d+)", status)[1])


def send_traps(port, count, first, engines, user=USER, rate=None):
    """Waits for the receiver, unless a rate is given. Then it returns the rate that it reached."""
    words = [TOOLS / "send_traps", port, count, first, engines, user.line(""), rate]
    output = subprocess.check_output([str(word) for word in words if word is not None])
    return float(output) if rate else None


def localized_line(engine):
    """A createUser line with USER's keys, which spares stock two megabytes of hashing."""
    return (f"createUser -e 0x{engine.hex()} {USER.name} {USER.auth} -l "
            f"0x{USER.auth_key(engine).hex()} {USER.priv} -l 0x{USER.priv_key(engine).hex()}")


def interleaved(rounds, **contenders):
    """Each contender's results, taken in shuffled turns so that noise falls on all alike."""
    order = random.Random(0)
    results = {name: [] for name in contenders}
    for _ in range(rounds):
        for name in order.sample(list(contenders), len(contenders)):
            results[name].append(contenders[name]())
    return results


def ratio(ours, theirs):
    """The median of the rounds' ratios, and their quartiles."""
    low, middle, high = statistics.quantiles([a / b for a, b in zip(ours, theirs)], n=4)
    return f"{middle:.2f} ({low:.2f}–{high:.2f})"


def micro(seconds):
    return f"{statistics.median(seconds) * 1e6:.1f} µs"


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def table(title, *headings):
    print(f"\n### {title}\n")
    row(*headings)
    print("|---" * len(headings) + "|")
