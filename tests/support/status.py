"""Runs `usmkit status`, and programs for it to look at."""
import contextlib
import json
import os
import pathlib
import subprocess
import sys

import pytest

from lab import PATIENCE, PROBES, USMKIT, Place

# Obeys lines of Python, and answers each with a line. The poller probe is its binding.
INTERPRETER = f"""
import ctypes, os, sys
binding = ctypes.CDLL("{PROBES}/binding.so")
def do(*lines):
    for line in lines:
        binding.poller_obey(ctypes.create_string_buffer(line.encode()))
held, holding = os.pipe()
def worker(*lines):
    done, doing = os.pipe()
    if pid := os.fork():
        os.read(done, 1)
        return pid
    do(*lines)
    os.close(holding)
    os.write(doing, b".")
    os.read(held, 1)
    os._exit(0)
for line in sys.stdin:
    result = None
    exec(eval(line))
    print("done", repr(result), flush=True)
"""


def only_root_may_look():
    scope = pathlib.Path("/proc/sys/kernel/yama/ptrace_scope")
    return scope.exists() and int(scope.read_text()) > 0


@pytest.fixture(autouse=True)
def leave_to_look():
    if os.geteuid() != 0 and only_root_may_look():
        pytest.skip("only root can read another process's memory here")


def status(*words, command=USMKIT, **options):
    return subprocess.run([command, "status", *map(str, words)], capture_output=True, text=True,
                          timeout=4 * PATIENCE, **options)


def rows(*words, **options):
    result = status("--json", *words, **options)
    found = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.returncode in (0, 1), result.stderr
    assert result.returncode == 1 or {row["state"] for row in found} == {"active"}
    return found


def row_of(program, **options):
    """The one row of a daemon or an interpreter."""
    [row] = rows(program.process.pid, **options)
    return row


class Interpreter:
    def __init__(self, process):
        self.process = process

    def __call__(self, code):
        """Runs the code, and returns what it has put in `result`."""
        print(repr(code), file=self.process.stdin, flush=True)
        while not (line := self.process.stdout.readline()).startswith("done "):
            assert line, "the interpreter has ended"
        return eval(line[len("done "):])


@contextlib.contextmanager
def interpreter(lab, snmp_conf=(), command=USMKIT):
    place = Place(lab.new_folder(), True, snmp_conf)
    with subprocess.Popen([command, "run", sys.executable, "-Sc", INTERPRETER], env=place.env,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            python = Interpreter(process)
            python("")
            yield python
        finally:
            process.kill()
