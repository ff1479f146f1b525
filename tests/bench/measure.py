"""What the benchmarks of real daemons share."""
import contextlib
import pathlib
import re
import signal
import statistics
import sys
import tempfile
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "support"))
import lab  # noqa: E402
import wire  # noqa: E402

TOOLS = lab.BUILD / "tests/bench/host"
USER = wire.User("fleet", "SHA", priv="AES")
lab.PATIENCE = 600


@contextlib.contextmanager
def scratch_lab():
    """Its daemons are killed, since saving ten thousand users takes long and is not measured."""
    with tempfile.TemporaryDirectory() as folder:
        made = lab.Lab(pathlib.Path(folder))
        try:
            yield made
        finally:
            for daemon in made.daemons:
                daemon.stop(signal.SIGKILL)


def cpu_seconds(daemon):
    """User and system time so far. The clock ID is what clock_getcpuclockid() gives."""
    return time.clock_gettime(~daemon.process.pid << 3 | 2)


def resident_bytes(daemon):
    status = pathlib.Path(f"/proc/{daemon.process.pid}/status").read_text()
    return 1024 * int(re.search(r"RssAnon:\s*(\d+)", status)[1])


def interleaved(rounds, **contenders):
    """Each contender's results, taken in turns so that noise falls on all alike."""
    results = {name: [] for name in contenders}
    for number in range(rounds):
        for name in list(contenders)[::1 if number % 2 else -1]:
            results[name].append(contenders[name]())
    return results


def ratio(ours, theirs):
    """The median of the rounds' ratios, and their quartiles."""
    low, middle, high = statistics.quantiles([a / b for a, b in zip(ours, theirs)], n=4)
    return f"{middle:.3f} ({low:.3f}–{high:.3f})"


def micro(seconds):
    return f"{statistics.median(seconds) * 1e6:.1f} µs"


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def table(title, *headings):
    print(f"\n### {title}\n")
    row(*headings)
    print("|---" * len(headings) + "|")
