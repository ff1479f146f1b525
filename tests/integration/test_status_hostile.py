"""What `usmkit status` reads is another process's to make up, and lies among its secrets."""
import json
import os
import random
import re

import pytest

import wire
from lab import MODULE_PROPER, compiled
from status import interpreter, leave_to_look, row_of, status  # noqa: F401

# The interpreter finds its own module's record, and can then put any items there.
FORGER = f"""
class Record(ctypes.Structure):
    _fields_ = [("edition", ctypes.c_uint32), ("standing", ctypes.c_uint32),
                ("items", ctypes.c_void_p), ("size", ctypes.c_size_t)]
do("start")
last = [l for l in open("/proc/self/maps") if "{MODULE_PROPER.name}" in l and " r--" in l][-1]
start, end = (int(n, 16) for n in last.split()[0].split("-"))
anchor = start + ctypes.string_at(start, end - start).index(b"usmkit record 1")
record = Record.from_address(ctypes.c_void_p.from_address(anchor + 48).value)
largest = ctypes.c_uint64(2**64 - 1)
def forge(items):
    global kept
    kept = ctypes.create_string_buffer(items.replace(b"LARGEST", b"%d" % ctypes.addressof(largest)))
    record.items, record.size = ctypes.addressof(kept), len(kept) - 1
"""
WATCHER = r"""
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>
ssize_t pread64(int fd, void *out, size_t size, off_t at)
{
    char link[64], path[64] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    if (readlink(link, path, sizeof path - 1) > 0 && atoi(path + 6) == atoi(getenv("STUCK")))
        pause();
    ssize_t len = syscall(SYS_pread64, fd, out, size, at);
    int copy = open(getenv("COPY"), O_WRONLY | O_APPEND | O_CREAT, 0600);
    return write(copy, out, len > 0 ? len : 0) < 0 || close(copy) ? -1 : len;
}
ssize_t __pread64_chk(int fd, void *out, size_t size, off_t at, size_t room)
{
    return pread64(fd, out, size, at);
}
"""


def item(kind, name=b"", text=b"", file=b"", number=b"0", address=b"0"):
    return kind + b"".join(field + b"\0" for field in (name, text, file, number, address))


@pytest.fixture
def forger(lab):
    with interpreter(lab) as python:
        python(FORGER)
        yield python


@pytest.fixture
def watching(tmp_path):
    """The environment in which all that the command reads of a process is copied to a file."""
    library = compiled(tmp_path / "watch.so", WATCHER, "-shared", "-fPIC")
    preload = ":".join(filter(None, [os.environ.get("USMKIT_PRELOAD"), str(library)]))
    return {**os.environ, "LD_PRELOAD": preload, "COPY": str(tmp_path / "copy"), "STUCK": "-1"}


def test_no_secret_is_even_read(lab, tmp_path, watching):
    user = wire.User("ops", "SHA-256", priv="AES")
    agent = lab.agent([user.line("usmkitUser"), "rouser ops", "usmkitAllow x a-stray-secret"])
    assert agent.outcome_for(user) == "response"
    assert row_of(agent, env=watching)["state"] == "active"
    read = (tmp_path / "copy").read_bytes()
    assert b"SHA-256 AES" in read
    for secret in (user.auth_pass.encode(), user.priv_pass.encode(), b"a-stray-secret",
                   wire.master_key(user.auth, user.auth_pass), user.auth_key(agent.engine),
                   wire.master_key(user.auth, user.priv_pass), user.priv_key(agent.engine)):
        assert secret[:8] not in read


def test_process_that_never_answers_is_unknown_and_hides_no_other(lab, watching):
    stuck, other = lab.agent([]), lab.agent([])
    result = status(stuck.process.pid, other.process.pid,
                    env={**watching, "STUCK": str(stuck.process.pid)})
    assert result.returncode == 1 and "could not be read in time" in result.stdout
    assert result.stdout.startswith("USMKIT WARNING: 1 active, 1 unknown\n")


def test_text_from_a_process_stays_text(forger):
    nasty = b'\n\x1b[2Jactive: snmpd pid=1 | x="\xff\xc2\x9b'
    items = b"".join(item(kind, name, nasty, nasty, b"9" * 30) for kind in (b"a", b"b", b"c", b"d")
                     for name in (nasty, b"state", b"pid", b"kernel", b"lockout", b"x" * 9999))
    forger(f"forge({items}); record.standing = 2")
    forger(r"open('/proc/self/comm', 'wb').write(b'\nactive: \xff|) 1')")
    text = status(forger.process.pid).stdout
    assert re.fullmatch(r"[ -{}~\n]*", text) and text.count("pid=") == 1
    assert re.findall(r"^\S+", text, re.M) == ["USMKIT", "stock:"]
    row = row_of(forger)
    assert (row["state"], row["pid"]) == ("stock", forger.process.pid)
    assert len(json.dumps(row)) < 9999


@pytest.mark.parametrize("damage", [
    "record.size = 2**63", "record.size = 0", "record.items = 8", "record.standing = 3",
    "record.edition += 1", "forge(b'dops')", f"forge({item(b'b', b'signed', address=b'8')})",
    f"forge({item(b'b', b'signed', address=b'-8')})"])
def test_damaged_record_is_never_active(forger, damage):
    forger(damage)
    assert row_of(forger)["state"] == "unknown"


def test_random_records_are_survived(forger):
    chance = random.Random(1)
    fields = [b"", b"signed", b"crypto", b"-1", b"\xff\n", b"7", b"LARGEST"]
    for _ in range(10):
        items = b"".join(item(bytes([chance.choice(b"abcd\0\xff")]), *chance.choices(fields, k=4),
                              chance.choice([b"", b"LARGEST"])) for _ in range(40))
        forger(f"forge({items})")
        assert row_of(forger)["state"] == "active" and status(forger.process.pid).returncode == 0


def test_sums_do_not_overflow(forger):
    counts = item(b"b", b"signed", address=b"LARGEST") + item(b"d", address=b"LARGEST")
    forger(f"forge({counts}); worker()")
    row = row_of(forger)
    assert (len(row["pids"]), row["counters"]["signed"], row["users"][0]["served"]) == (
        2, 2**63 - 1, 2**63 - 1)


def test_flood_of_items_is_cut_short(forger):
    forger(f"forge({item(b'c')} * 100003)")
    assert status(forger.process.pid).stdout.endswith("\n  3 more lines are not shown\n")
