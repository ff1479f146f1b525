"""What the tests of usmkit rotate share: a relay that meddles, and a device with KeyChange."""
import dataclasses
import hashlib
import select
import socket
import threading

import wire
from devices import Device, fleet_rows, write

USM_USER = "1.3.6.1.6.3.15.1.2"
SPIN_LOCK = USM_USER + ".1.0"


def saved_agent(lab, lines, usm="stock", **options):
    """An snmpd whose createUser lines have gone, and left their users in its persistent file."""
    agent = lab.agent(lines, usm, **options)
    agent.configure([line for line in lines if not line.startswith("createUser")])
    agent.stop()
    agent.start()
    return agent


def renewed(user, generation="new"):
    return user.but(auth_pass=f"{generation}-auth-passphrase",
                    priv_pass=f"{generation}-priv-passphrase")


def files(lab, old, new):
    old, new = ([user.line("usmkitUser" if user.auth else "createUser") for user in users]
                for users in (old, new))
    return ["-c", write(lab, old), "--to", write(lab, new)]


def rotate(lab, old, new, *words, **options):
    return fleet_rows(lab, "rotate", files(lab, old, new), *words, **options)


class Relay:
    """Calls `meddle(number, send)` for each datagram, in either direction, counted from 0."""

    def __init__(self, port, meddle=lambda number, send: send()):
        self.meddle = meddle
        self.count = 0
        self.requests = []
        self._front = socket.socket(type=socket.SOCK_DGRAM)
        self._front.bind(("127.0.0.1", 0))
        self._back = socket.socket(type=socket.SOCK_DGRAM)
        self._back.bind(("127.0.0.1", 0))
        self._agent = ("127.0.0.1", port)
        self.address = "%s:%d" % self._front.getsockname()
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._relay)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        self._front.close()
        self._back.close()

    def _relay(self):
        client = None
        while not self._done.is_set():
            for source in select.select([self._front, self._back], [], [], 0.02)[0]:
                raw, sender = source.recvfrom(65536)
                if source is self._front:
                    client = sender
                    self.requests.append(raw)
                way, to = (self._back, self._agent) if source is self._front else (self._front,
                                                                                   client)
                self.count += 1
                self.meddle(self.count - 1, lambda way=way, raw=raw, to=to: way.sendto(raw, to))


@dataclasses.dataclass(frozen=True)
class Keyed(wire.User):
    """A user who has localized keys in place of passphrases."""
    keys: tuple = ()

    def auth_key(self, engine):
        return self.keys[0]

    def priv_key(self, engine):
        return self.keys[1]


def keys_of(user, engine):
    return user.auth_key(engine), user.priv_key(engine) if user.priv else None


def apply_key_change(auth, key, change):
    assert len(change) == 2 * len(key)
    stream, temporary = b"", key
    while len(stream) < len(key):
        temporary = hashlib.new(wire.AUTH[auth][0], temporary + change[:len(key)]).digest()
        stream += temporary
    return bytes(a ^ b for a, b in zip(stream, change[len(key):]))


class Changeable(Device):
    """Has one user. It stores `store(old_keys, new_keys)`, and answers a SET with `error`."""

    def __init__(self, user, store=lambda old, new: new, error=(0, 0), on_set=None, **quirks):
        super().__init__(user, **quirks)
        self.store, self.error, self.on_set = store, error, on_set
        self.lock = 41
        self.sets = []

    def has(self, user):
        return keys_of(self.users[user.name.encode()], self.engine) == keys_of(user, self.engine)

    def respond(self, request, user):
        error = (0, 0)
        if request.kind == wire.SET:
            self.sets.append(request)
            error = self.on_set and self.on_set(self) or self.take(request, user)
        body = wire.pdu(wire.RESPONSE, [(SPIN_LOCK, wire.integer(self.lock))], request.request_id,
                        *error)
        return self.reply(request, body, user)

    def take(self, request, user):
        (name, lock), *changes = request.bindings
        if (name, wire.number(lock)) != (SPIN_LOCK, self.lock):
            return 12, 1
        if self.error == (0, 0):
            self.lock += 1
            old = keys_of(user, self.engine)
            new = list(old)
            for name, change in changes:
                which = {"7": 0, "10": 1}[name.split(".")[11]]
                new[which] = apply_key_change(user.auth, old[which], change)
            self.users[request.user] = Keyed(user.name, user.auth, priv=user.priv,
                                             keys=tuple(self.store(old, new)))
        return self.error
