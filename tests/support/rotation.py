"""What the tests of usmkit rotate share: a relay that meddles, and a device with KeyChange."""
import dataclasses
import hashlib
import re

import wire
from background import Relay
from devices import Device, fleet_rows, write
from lab import SOURCE

USM_USER = "1.3.6.1.6.3.15.1.2"
SPIN_LOCK = USM_USER + ".1.0"


def manual_blocks():
    """The lines of each example in docs/rotate.md."""
    blocks = re.findall(r"```\w*\n(.*?)\n *```", (SOURCE / "docs/rotate.md").read_text(), re.S)
    return [[line.strip() for line in block.splitlines()] for block in blocks]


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


class Meddler(Relay):
    """Calls `meddle(number, send)` for each datagram, in either direction, counted from 0."""

    def __init__(self, port, meddle):
        super().__init__(port)
        self.meddle = meddle
        self.count = 0
        self.requests = []

    def pass_on(self, raw, is_request, send):
        self.requests += [raw] * is_request
        self.count += 1
        self.meddle(self.count - 1, send)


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
