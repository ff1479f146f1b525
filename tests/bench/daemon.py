"""What USM costs inside snmpd and in one run of snmpget, beside stock."""
import os
import socket
import statistics
import struct
import time

from measure import (TOOLS, USER, cpu_seconds, interleaved, lab, micro, ratio, row, run_parts,
                     table, wire)

ROUNDS, REQUESTS, PIPELINED = 21, 1000, 32
DES_USER = wire.User("old", "MD5", priv="DES")
PLAIN_USER = wire.User("plain")
CONTACT = "x" * 255
LONG_GET = [("1.3.6.1.2.1.1.4.0", wire.NULL)] * 5


def ask_often(agent, request, at_once=1):
    """Keeps `at_once` requests waiting, and returns the last reply."""
    with socket.socket(type=socket.SOCK_DGRAM) as udp:
        udp.connect(("127.0.0.1", agent.port))
        udp.settimeout(10)
        for number in range(REQUESTS + at_once - 1):
            if number < REQUESTS:
                udp.send(request)
            if number >= at_once - 1:
                reply = udp.recv(65536)
    return reply


def poll(agent, user=USER, at_once=1):
    reply = ask_often(agent, agent.message(user), at_once)
    assert wire.Message(reply, user).bindings == [(wire.SYS_LOCATION, lab.LOCATION.encode())]


def poll_v2c(agent, at_once=1):
    request = wire.tlv(0x30, wire.integer(1) + wire.octets("lab") + wire.pdu())
    assert lab.LOCATION.encode() in ask_often(agent, request, at_once)


def poll_long_des(agent):
    reply = ask_often(agent, agent.message(DES_USER, wire.pdu(wire.GET, LONG_GET)))
    values = [value for _, value in wire.Message(reply, DES_USER).bindings]
    assert values == [CONTACT.encode()] * len(LONG_GET)
    return len(reply)


def whole_cpu(agent, send=poll, **options):
    def measure():
        agent.sync()
        before = cpu_seconds(agent)
        send(agent, **options)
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


def usm_alone(place):
    for user in (USER, USER.but(auth="SHA-512", priv="AES-256"), DES_USER):
        results = interleaved(ROUNDS, stock=metered(place, user, "stock"),
                              ours=metered(place, user, "dlmod"))
        (stock, stock_heap), (ours, our_heap) = (zip(*results[name]) for name in ("stock", "ours"))
        row(f"USM decode and encode of a GET, {user.auth} and {user.priv}", micro(stock),
            micro(ours), ratio(ours, stock))
        if user == USER:
            row("Heap allocations in those two", f"{max(stock_heap):g}", f"{max(our_heap):g}", "")


def agent(place, usm):
    users = [line for user in (USER, DES_USER, PLAIN_USER) for line in lab.access(user)]
    return place.agent([*users, f"sysContact {CONTACT}"], usm)


def snmpd(place):
    stock, ours = (agent(place, usm) for usm in ("stock", "dlmod"))
    for at_once, how in (1, "one at a time"), (PIPELINED, f"{PIPELINED} at a time"):
        cpu = interleaved(5 * ROUNDS, stock=whole_cpu(stock, at_once=at_once),
                          ours=whole_cpu(ours, at_once=at_once),
                          plain=whole_cpu(ours, user=PLAIN_USER, at_once=at_once),
                          v2c=whole_cpu(ours, poll_v2c, at_once=at_once))
        row(f"snmpd's whole CPU per GET, SHA and AES, {how}", micro(cpu["stock"]),
            micro(cpu["ours"]), ratio(cpu["ours"], cpu["stock"]))
        row("The same against an SNMPv2c GET", micro(cpu["v2c"]), micro(cpu["ours"]),
            ratio(cpu["ours"], cpu["v2c"]))
        row("A noAuthNoPriv GET against an SNMPv2c GET", micro(cpu["v2c"]), micro(cpu["plain"]),
            ratio(cpu["plain"], cpu["v2c"]))
    cpu = interleaved(ROUNDS, stock=whole_cpu(stock, poll_long_des),
                      ours=whole_cpu(ours, poll_long_des))
    row(f"snmpd's whole CPU, MD5 and DES, a reply of {poll_long_des(ours):,} octets",
        micro(cpu["stock"]), micro(cpu["ours"]), ratio(cpu["ours"], cpu["stock"]))


def one_snmpget(place, address, title, flags):
    env = lab.Place(place.new_folder(), False).env
    words = ["snmpget", *flags, address, wire.SYS_LOCATION]
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]

    def wall_time(command, env):
        def measure():
            start = time.perf_counter()
            _, status = os.waitpid(os.posix_spawnp(command[0], command, env, file_actions=quiet), 0)
            assert status == 0
            return time.perf_counter() - start
        return measure

    times = interleaved(10 * ROUNDS, stock=wall_time(words, env),
                        run=wall_time([str(lab.USMKIT), "run", *words], env),
                        inherited=wall_time(words, {**env, "LD_PRELOAD": str(lab.MODULE)}))
    for how, label in [("run", f"One whole `usmkit run snmpget`, {title}"),
                       ("inherited", "The same with `LD_PRELOAD` inherited")]:
        row(label, *(f"{statistics.median(times[name]) * 1e3:.1f} ms" for name in ("stock", how)),
            ratio(times[how], times["stock"]))


def snmpget(place):
    address = agent(place, "stock").address
    for title, flags in [("SHA and AES", USER.flags()), ("MD5 and DES", DES_USER.flags()),
                         ("SNMPv2c", ["-v2c", "-c", "lab"])]:
        one_snmpget(place, address, title, flags)


if __name__ == "__main__":
    table("In snmpd and snmpget", "Work", "Stock", "usmkit", "Ratio (quartiles)")
    run_parts(usm_alone, snmpd, snmpget)
