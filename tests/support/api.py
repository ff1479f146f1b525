"""Drives tests/probes/api, a program on the library's API, and a device for it to poll."""
import contextlib
import dataclasses
import re
import socket
import subprocess

import wire
from fake_agent import FakeAgent
from lab import PATIENCE, PROBES, SOURCE, USMKIT, Place, engine_id, free_port

LEVELS = {"noAuthNoPriv": 1, "authNoPriv": 2, "authPriv": 3}
OWN_ENGINE = engine_id(0xa91)


def cells(*rows):
    """For each cell of these rows in docs/architecture.md: its source, and all that follow it."""
    text = (SOURCE / "docs/architecture.md").read_text()
    found = []
    for row in rows:
        sources = re.search(rf"^\| {re.escape(row)} \| (.*) \|$", text, re.M)[1].split(", ")
        found += [(row, sources[at:]) for at in range(len(sources))]
    return found


class Sink:
    """A port that answers nothing of its own accord."""

    def __init__(self):
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.socket.settimeout(PATIENCE)
        self.address = "udp:%s:%d" % self.socket.getsockname()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def next(self, user=None):
        raw, self.sender = self.socket.recvfrom(65536)
        return wire.Message(raw, user)

    def answer(self, message):
        self.socket.sendto(message, self.sender)


class Crashed(Exception):
    pass


class Program:
    """`program.NAME(**arguments)` runs one of the driver's commands and returns its line."""

    def __init__(self, lab, ours=True, *, name="api", config=(), snmp_conf=(), env=None):
        place = Place(lab.new_folder(), ours, snmp_conf, env)
        config = [f"exactEngineID 0x{OWN_ENGINE.hex()}", *config]
        (place.folder / f"{name}.conf").write_text("".join(line + "\n" for line in config))
        self.stderr = place.folder / "stderr"
        with open(self.stderr, "w") as stderr:
            self.process = subprocess.Popen(
                [USMKIT, "run"] * ours + [PROBES / "api_driver", name], env=place.env, text=True,
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr)

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        if failure:
            self.process.kill()
        with contextlib.suppress(BrokenPipeError):
            self.process.stdin.close()
        self.process.stdout.close()
        assert self.process.wait(PATIENCE) == 0 or failure, self.stderr.read_text()

    def call(self, command, **arguments):
        words = [f"{name}={value.hex() if isinstance(value, bytes) else value}"
                 for name, value in arguments.items() if value is not None]
        print(command, *words, sep="\t", file=self.process.stdin, flush=True)
        if not (line := self.process.stdout.readline()):
            raise Crashed(self.stderr.read_text())
        return line.rstrip("\n")

    def __getattr__(self, command):
        return lambda **arguments: self.call(command, **arguments)

    def open(self, peer, user, *, keys=True, **arguments):
        given = {"auth": user.auth, "priv": user.priv, "level": LEVELS[user.level],
                 "auth_pass": user.auth_pass if keys and user.auth else None,
                 "priv_pass": user.priv_pass if keys and user.priv else None,
                 "timeout": PATIENCE * 1000}
        return self.call("open", peer=peer, user=user.name, **{**given, **arguments})

    def add(self, user, engine):
        return self.add_user(line=user.line("", engine).strip())

    def ask(self, device, slot=0, **arguments):
        """A GET in step with the device, so that no answer is waited for in vain."""
        result = self.send(slot=slot, **arguments)
        if result == "ok":
            result = "silence"
            while device.sync() and (read := self.read(slot=slot)) != "idle":
                result = read
        return result

    def start_listening(self, **arguments):
        self.port = free_port()
        assert self.listen(slot=15, address=f"udp:127.0.0.1:{self.port}", **arguments) == "ok"

    def takes(self, message):
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.sendto(message, ("127.0.0.1", self.port))
            return self.read(slot=15, wait=PATIENCE * 1000) == "ok"

    def takes_trap(self, user, engine, boots=1, time=1):
        return self.takes(wire.encode(user, engine, wire.notification("trap"), boots, time))

    @property
    def hints(self):
        return [line for line in self.stderr.read_text().splitlines() if line.startswith("usmkit:")]


@dataclasses.dataclass
class Quirks:
    unsigned_time_report: bool = False
    blank_discovery: bool = False  # boots and time are 0
    padding: bytes = b""
    nameless_reports: bool = False
    silent_on: tuple = ()  # the Reports that it does not send


class Device(FakeAgent):
    """An agent with one user and a clock that stands still, as RFC 3414 has it but for `quirks`."""

    def __init__(self, user, engine, quirks=None, **clock):
        super().__init__(user, engine, None, **clock)
        self.quirks = quirks or Quirks()
        self.respond = lambda request, user: self.response(request, "alive", user)

    def sync(self):
        """Returns once it has answered all that was sent to it before."""
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.settimeout(PATIENCE)
            udp.sendto(b"sync", self.socket.getsockname())
            return udp.recv(4) == b"sync"

    def handle(self, raw):
        if raw == b"sync":
            return raw
        reply = self.judge(raw)
        return reply and reply + self.quirks.padding

    def refuse(self, request, name, user=None):
        if name in self.quirks.silent_on and request.engine:
            return None
        nameless = self.quirks.nameless_reports and not user
        return self.report(request, name, user or wire.User("" if nameless else request.user))

    def judge(self, raw):
        request = wire.Message(raw)
        if not request.engine and self.quirks.blank_discovery:
            return self.report(request, "unknown-engine", wire.User(""), (0, 0))
        self.requests.append(request)
        if request.engine != self.engine:
            return self.refuse(request, "unknown-engine")
        if request.user != self.user.name.encode():
            return self.refuse(request, "unknown-user")
        if request.flags & 2 and not self.user.priv:
            return self.refuse(request, "unsupported-level")
        user = self.user.but(auth=self.user.auth if request.flags & 1 else None,
                             priv=self.user.priv if request.flags & 2 else None)
        if user.auth and not request.is_signed_by(user):
            return self.refuse(request, "wrong-digest")
        if user.auth and (request.boots != self.boots or abs(request.time - self.time) > 150):
            unsigned = self.quirks.unsigned_time_report
            signer = wire.User(user.name) if unsigned else user.but(priv=None)
            return self.refuse(request, "not-in-time-window", signer)
        try:
            request = wire.Message(raw, user)
            assert request.kind in (wire.GET, wire.INFORM)
        except (AssertionError, ValueError, IndexError):
            return self.refuse(request, "decryption-error")
        return self.respond(request, user)
