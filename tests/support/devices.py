"""Scripted devices that follow RFC 3414 but for their quirks, and a way to run probe and rotate."""
import heapq
import itertools
import json
import selectors
import socket
import time

import wire
from background import Background
from lab import USMKIT, engine_id

SYS_DESCR = "1.3.6.1.2.1.1.1.0"
_numbers = itertools.count(0xd00000)


class Device:
    """`silent_on` names the Reports that it keeps to itself. `tamper(self, request, reply)` has
    the last word on each answer, and `lock_after` failures it ignores all but discovery."""

    def __init__(self, *users, engine=None, boots=1, clock=1000, silent_on=(), lock_after=None,
                 tamper=None, delay=0, host="127.0.0.1", port=0):
        self.users = {user.name.encode(): user for user in users}
        self.engine = engine_id(next(_numbers)) if engine is None else engine
        self.boots, self.time = boots, clock
        self.silent_on, self.lock_after, self.tamper = silent_on, lock_after, tamper
        self.delay = delay
        self.requests = []  # all but discovery
        self.failures = self.discoveries = 0
        self.socket = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET,
                                    socket.SOCK_DGRAM)
        self.socket.bind((host, port))
        self.sender = self.socket
        self.port = self.socket.getsockname()[1]
        self.address = f"udp6:[{host}]:{self.port}" if ":" in host else f"{host}:{self.port}"

    def reply(self, request, body, user, **options):
        return wire.encode(user, self.engine, body, self.boots, self.time, msg_id=request.msg_id,
                           **options)

    def report(self, request, name, user=None):
        self.failures += name not in ("unknown-engine", "not-in-time-window")
        if name in self.silent_on:
            return None
        counter = next(n for n, known in wire.REPORTS.items() if known == name)
        body = wire.pdu(wire.REPORT, [(f"{wire.USM_STATS}.{counter}.0", wire.integer(1, 0x41))])
        return self.reply(request, body, user or wire.User(""))

    def respond(self, request, user):
        bindings = [(name, wire.octets("a device")) for name, _ in request.bindings]
        return self.reply(request, wire.pdu(wire.RESPONSE, bindings, request.request_id), user)

    def judge(self, request):
        user = self.users.get(request.user)
        if not user:
            return self.report(request, "unknown-user")
        if request.flags & 1 and not user.auth or request.flags & 2 and not user.priv:
            return self.report(request, "unsupported-level")
        user = user.but(auth=user.auth if request.flags & 1 else None,
                        priv=user.priv if request.flags & 2 else None)
        if user.auth:
            zeroed = request.raw.replace(request.mac, bytes(len(request.mac)))
            if request.mac != user.mac(self.engine, zeroed)[:wire.AUTH[user.auth][1]]:
                return self.report(request, "wrong-digest")
            if not self.is_timely(request):
                return self.report(request, "not-in-time-window", user.but(priv=None))
        try:
            opened = wire.Message(request.raw, user)
            assert opened.kind in (wire.GET, wire.GET_NEXT, wire.SET) and opened.bindings
        except (AssertionError, IndexError, ValueError):
            return self.report(request, "decryption-error")
        request.kind = opened.kind
        return self.respond(opened, user)

    def is_timely(self, request):
        return request.boots == self.boots != 2**31 - 1 and abs(request.time - self.time) <= 150

    def answer(self, raw):
        request = wire.Message(raw)
        if not request.user:
            self.discoveries += 1
            reply = self.report(request, "unknown-engine")
        else:
            self.requests.append(request)
            is_locked = self.lock_after is not None and self.failures >= self.lock_after
            reply = None if is_locked else self.judge(request)
        return self.tamper(self, request, reply) if self.tamper else reply


class Network(Background):
    """Serves any number of devices on one thread."""

    def __init__(self):
        self._selector = selectors.DefaultSelector()
        self._due = []
        self._order = itertools.count()

    def close(self):
        for key in self._selector.get_map().values():
            key.fileobj.close()
        self._selector.close()

    def add(self, device):
        self._selector.register(device.socket, selectors.EVENT_READ, device)
        return device

    def device(self, *users, **quirks):
        return self.add(Device(*users, **quirks))

    def step(self):
        wait = min(self._due[0][0] - time.monotonic(), 0.02) if self._due else 0.02
        for key, _ in self._selector.select(max(wait, 0)):
            raw, sender = key.fileobj.recvfrom(65536)
            if reply := key.data.answer(raw):
                due = time.monotonic() + key.data.delay
                heapq.heappush(self._due, (due, next(self._order), key.data, reply, sender))
        while self._due and self._due[0][0] <= time.monotonic():
            _, _, device, reply, sender = heapq.heappop(self._due)
            device.sender.sendto(reply, sender)


def secrets_of(user):
    """Its flags without the protocols."""
    return ["-u", user.name, "-A", user.auth_pass] + (["-X", user.priv_pass] if user.priv else [])


def write(lab, lines):
    path = lab.new_folder() / "file"
    path.write_bytes(lines if isinstance(lines, bytes) else "\n".join([*lines, ""]).encode())
    return path


def fleet_command(lab, command, *words, **options):
    """A timeout that a loaded machine does not reach. Tests that wait for one give their own."""
    result = lab.run(USMKIT, command, "-t10", *words, ours=False, **options)
    assert "-passphrase" not in result.stdout + result.stderr
    return result


def fleet_rows(lab, command, *words, **options):
    """The JSON lines, after checking that the exit status agrees with them."""
    result = fleet_command(lab, command, "--json", *words, **options)
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    good = all(row["verdict"] in ("ok", "would-change", "changed", "already") for row in rows)
    assert (result.returncode, result.stderr) == (0 if good else 1, ""), result.stderr
    return rows


def pick(row, *names):
    return tuple(row[name] for name in names)
