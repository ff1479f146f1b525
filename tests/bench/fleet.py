"""snmptrapd with many users and many engines, beside stock. Stock's start takes a minute."""
import signal
import time

from measure import (USER, cpu_seconds, interleaved, lab, micro, ratio, resident_bytes, row,
                     run_parts, send_traps, table, wire)

USERS, ENGINES, STRANGERS = 10_000, 1_000_000, 30_000
ROUNDS, TRAPS = 9, 2048
ACCESS = [lab.logs(USER), "format2 @\\n"]


def send(receiver, count, first, engines, user=USER, accepted=True):
    """CPU seconds per trap, having checked that all were logged, or none."""
    logged, before = receiver.log.count("@\n"), cpu_seconds(receiver)
    send_traps(receiver.port, count, first, engines, user)
    spent = cpu_seconds(receiver) - before
    assert receiver.log.count("@\n") - logged == count * accepted
    return spent / count


def timed(action):
    start = time.perf_counter()
    result = action()
    return time.perf_counter() - start, result


def start(place, lines, usm="run"):
    """-X leaves out the AgentX subagent, and with it NOTIFICATION-LOG-MIB's copy of each trap."""
    return place.receiver(lines + ACCESS, usm, args=["-X"])


def start_both(place, title, lines):
    seconds, receivers = {}, {}
    for usm in ("stock", "run"):
        seconds[usm], receivers[usm] = timed(lambda: start(place, lines, usm))
    row(title, f"{seconds['stock']:.1f} s", f"{seconds['run']:.2f} s",
        f"{seconds['stock'] / seconds['run']:.1f} times sooner")
    return receivers


def many_users(place):
    lines = [USER.line(engine=lab.engine_id(n)) for n in range(USERS)]
    many = start_both(place, "Start, 10,000 `createUser` lines sharing passphrases", lines)
    one = {usm: start(place, lines[:1], usm) for usm in many}
    cpu = {usm: interleaved(ROUNDS, one=lambda: send(one[usm], TRAPS, 0, 1),
                            many=lambda: send(many[usm], TRAPS, 0, USERS)) for usm in many}
    row("CPU per trap, 1 user", *(micro(cpu[usm]["one"]) for usm in cpu), "")
    row("CPU per trap, 10,000 users", *(micro(cpu[usm]["many"]) for usm in cpu),
        ratio(cpu["run"]["many"], cpu["run"]["one"]) + " of usmkit's with 1")

    many["stock"].stop(signal.SIGKILL)
    many["run"].stop()
    row("Restart, with the same users also in the persistent file", "",
        f"{timed(many['run'].start)[0]:.2f} s", "")

    start_both(place, "Start, 1,000 lines with all passphrases different", [
        USER.but(auth_pass=f"auth-pass-{n}", priv_pass=f"priv-pass-{n}").line(
            engine=lab.engine_id(n)) for n in range(USERS // 10)])


def many_engines(place):
    one, many = (start(place, [USER.line("usmkitUser")]) for _ in range(2))
    send(many, TRAPS, 0, 1)
    before = resident_bytes(many)
    first_sight = send(many, ENGINES, 0, ENGINES)
    row("Memory per engine, 1,000,000 authenticated", "",
        f"{(resident_bytes(many) - before) / ENGINES:.0f} bytes", "")
    cpu = interleaved(ROUNDS, one=lambda: send(one, TRAPS, 0, 1),
                      many=lambda: send(many, TRAPS, 0, ENGINES))
    row("CPU per trap, one `usmkitUser` line, 1 engine", "", micro(cpu["one"]), "")
    row("The same, 1,000,000 engines at first sight", "", micro([first_sight]), "")
    row("The same, 1,000,000 engines known", "", micro(cpu["many"]),
        ratio(cpu["many"], cpu["one"]) + " of that with 1")


def strangers(place):
    growth, cost = [], []
    for usm in ("stock", "run"):
        receiver = start(place, [USER.line()], usm)
        stranger = {"user": wire.User("stranger"), "accepted": False}
        send(receiver, TRAPS, 0, 1, **stranger)
        before = resident_bytes(receiver)
        send(receiver, STRANGERS, 0, STRANGERS, **stranger)
        growth.append(f"{(resident_bytes(receiver) - before) / 1e6:.1f} MB")
        cost.append(micro([send(receiver, TRAPS, STRANGERS, TRAPS, **stranger)]))
    row("Memory kept after unauthenticated traps from 30,000 engine IDs", *growth, "")
    row("CPU for each further one", *cost, "")


if __name__ == "__main__":
    table("In snmptrapd", "Work", "Stock", "usmkit", "Ratio (quartiles)")
    run_parts(many_users, many_engines, strangers)
