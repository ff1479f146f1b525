"""A flood of good and bad messages leaves memory flat. USMKIT_FLOOD is how many for each daemon."""
import os
import pathlib
import random
import re
import signal
import socket

import pytest

import wire
from lab import PATIENCE, access, engine_id, preloading, wait_for
from traffic import USER, bad_messages

TOTAL = int(os.environ.get("USMKIT_FLOOD", 500_000))
WARM_UP = 5000
BATCH = 50  # fits the socket's buffer, so none is lost
HEAP_GROWTH_MAX, RESIDENT_GROWTH_MAX = 16 * 1024, 2 * 1024 * 1024
NO_TIMERS = ["-I", "-ifTable,ifXTable,hw_cpu,cpu,cpu_linux,diskio"]  # they allocate as they poll
STRANGER = b"\x80strangerID"
FLEET = wire.User("fleet", "SHA-256", priv="DES")


def memory(daemon):
    """Octets allocated, and octets resident."""
    status = pathlib.Path(f"/proc/{daemon.process.pid}/status")
    wait_for(lambda: "S (sleeping)" in status.read_text(), "the daemon to free the last message")
    logged = len(daemon.log)
    daemon.process.send_signal(signal.SIGUSR2)
    heap = wait_for(lambda: re.search(r"heap: (\d+)\n", daemon.log[logged:]), "the meter")
    return int(heap[1]), 1024 * int(re.search(r"RssAnon:\s+(\d+)", status.read_text())[1])


def batch_for(daemon, kind, rng):
    """Half are good, and 20 of those get a Response."""
    good = [daemon.message(user, wire.pdu(kind) if kind == wire.GET
                           else wire.notification("x", kind)) for user in (USER, FLEET) * 10]
    good += [wire.encode(FLEET, engine_id(rng.randrange(10**6)), wire.notification("x"))
             for _ in range(5)]
    strangers = [wire.encode(user, STRANGER, wire.notification("x"))
                 for user in (FLEET, FLEET.but(name="nobody"), wire.User("")) * 3]
    return good + bad_messages(daemon, USER, rng) + bad_messages(daemon, FLEET, rng) + strangers


def flood(daemon, kind, count):
    """Returns how many answers were encrypted, as Responses alone are."""
    rng = random.Random(count)
    end, responses = wire.discovery(0x7eeeeeee), 0
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.settimeout(PATIENCE)
        udp.connect(("127.0.0.1", daemon.port))
        for number in range(count // BATCH):
            if number % 1000 == 0:  # making messages is slow, but their clock must stay fresh
                daemon.sync()
                batches = [batch_for(daemon, kind, rng) for _ in range(40)]
            for message in batches[number % len(batches)]:
                udp.send(message.replace(STRANGER, rng.randbytes(len(STRANGER))))
            udp.send(end)
            while b"\x02\x04\x7e\xee\xee\xee" not in (reply := udp.recv(65536))[:20]:
                responses += b"\x04\x01\x03\x02\x01\x03" in reply[:32]
    return responses


@pytest.mark.parametrize("kind", [wire.GET, wire.INFORM], ids=["snmpd", "snmptrapd"])
def test_memory_stays_flat(lab, kind):
    config = [USER.line(), FLEET.line("usmkitUser"), "usmkitMaxEngines 100"]
    env = {"ASAN_OPTIONS": os.environ["ASAN_OPTIONS"] + ":quarantine_size_mb=1",
           **preloading("heap_meter")}
    if kind == wire.GET:
        daemon = lab.agent(config + access(USER) + ["rouser fleet"], env=env, args=NO_TIMERS)
    else:
        daemon = lab.receiver(config + ["authUser net ops", "authUser net fleet"], env=env)
    flood(daemon, kind, WARM_UP)
    before = memory(daemon)
    assert flood(daemon, kind, TOTAL) == TOTAL // BATCH * 20
    heap, resident = (now - then for now, then in zip(memory(daemon), before))
    print(f"{daemon.program}: {TOTAL} messages; heap grew by {heap}, resident set by {resident}")
    assert heap <= HEAP_GROWTH_MAX and resident <= RESIDENT_GROWTH_MAX
