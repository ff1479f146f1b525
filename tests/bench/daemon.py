"""What USM costs inside snmpd and in one run of snmpget, beside stock."""
import os
import socket
import statistics
import struct
import time

from measure import (TOOLS, USER, cpu_seconds, interleaved, lab, micro, ratio, row, scratch_lab,
                     table, wire)

ROUNDS, REQUESTS = 21, 1000


def ask_often(agent, request):
    """One request at a time, as a poller sends them."""
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.connect(("127.0.0.1", agent.port))
        udp.settimeout(10)
        for _ in range(REQUESTS):
            udp.send(request)
            reply = udp.recv(65536)
    return reply


def poll(agent, user):
    reply = ask_often(agent, agent.message(user))
    assert wire.Message(reply, user).bindings == [(wire.SYS_LOCATION, lab.LOCATION.encode())]


def poll_v2c(agent, _):
    reply = ask_often(agent, wire.tlv(0x30, wire.integer(1) + wire.octets("lab") + wire.pdu()))
    assert lab.LOCATION.encode() in reply


def whole_cpu(agent, send=poll):
    def measure():
        agent.sync()
        before = cpu_seconds(agent)
        send(agent, USER)
        return (cpu_seconds(agent) - before) / REQUESTS
    return measure


def metered(place, user, usm):
    """Gives a function that measures seconds and allocations in USM per request."""
    totals = place.new_folder() / "totals"
    totals.write_bytes(bytes(32))
    meter = TOOLS / "meter.so"
    agent = place.agent(lab.access(user) + [f"dlmod meter {meter}"], usm,
                        env={"METER_FILE": str(totals), "LD_PRELOAD": str(meter)})
    poll(agent, user)

    def measure():
        agent.sync()
        before = struct.unpack("4Q", totals.read_bytes())
        poll(agent, user)
        calls, spent, clock, allocations = (
            a - b for a, b in zip(struct.unpack("4Q", totals.read_bytes()), before))
        assert calls == 2 * REQUESTS
        return (spent - clock) / 1e9 / REQUESTS, allocations / REQUESTS
    return measure


def inside_snmpd(place):
    for user in (USER, USER.but(auth="SHA-512", priv="AES-256"), USER.but(auth="MD5", priv="DES")):
        results = interleaved(ROUNDS, stock=metered(place, user, "stock"),
                              ours=metered(place, user, "dlmod"))
        (stock, stock_heap), (ours, our_heap) = (zip(*results[name]) for name in ("stock", "ours"))
        row(f"USM decode and encode of a GET, {user.auth} and {user.priv}", micro(stock),
            micro(ours), ratio(ours, stock))
        if user == USER:
            row("Heap allocations in those two", f"{max(stock_heap):g}", f"{max(our_heap):g}", "")

    stock, ours = (place.agent(lab.access(USER), usm) for usm in ("stock", "dlmod"))
    cpu = interleaved(ROUNDS, stock=whole_cpu(stock), ours=whole_cpu(ours),
                      v2c=whole_cpu(stock, poll_v2c))
    row("snmpd's whole CPU per GET, SHA and AES", micro(cpu["stock"]), micro(cpu["ours"]),
        ratio(cpu["ours"], cpu["stock"]))
    row("The same over SNMPv2c, against stock's SNMPv3", micro(cpu["v2c"]), "",
        ratio(cpu["v2c"], cpu["stock"]))
    return stock


def one_snmpget(place, agent):
    env = lab.Place(place.new_folder(), False).env
    words = ["snmpget", *USER.flags(), agent.address, wire.SYS_LOCATION]
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]

    def wall_time(command):
        def measure():
            start = time.perf_counter()
            _, status = os.waitpid(os.posix_spawnp(command[0], command, env, file_actions=quiet), 0)
            assert status == 0
            return time.perf_counter() - start
        return measure

    times = interleaved(10 * ROUNDS, stock=wall_time(words),
                        ours=wall_time([str(lab.USMKIT), "run", *words]))
    row("One whole snmpget, launcher included",
        *(f"{statistics.median(times[name]) * 1e3:.1f} ms" for name in ("stock", "ours")),
        ratio(times["ours"], times["stock"]))


if __name__ == "__main__":
    table("In snmpd and snmpget", "Work", "Stock", "usmkit", "Ratio (quartiles)")
    with scratch_lab() as scratch:
        one_snmpget(scratch, inside_snmpd(scratch))
