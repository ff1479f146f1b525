"""An SNMPv3 encoder and decoder for tests, written from the RFCs. It shares no code with usmkit."""
import dataclasses
import functools
import hashlib
import hmac
import itertools
import os

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

try:
    from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
except ImportError:  # before version 43
    TripleDES = algorithms.TripleDES

AUTH = {"MD5": ("md5", 12), "SHA": ("sha1", 12), "SHA-224": ("sha224", 16),
        "SHA-256": ("sha256", 24), "SHA-384": ("sha384", 32), "SHA-512": ("sha512", 48)}
PRIV = {"DES": 16, "3DES": 32, "AES": 16, "AES-192": 24, "AES-256": 32, "AES-192-C": 24,
        "AES-256-C": 32}
GET, GET_NEXT, RESPONSE, SET, _, GET_BULK, INFORM, TRAP, REPORT = range(0xa0, 0xa9)
USM_STATS = "1.3.6.1.6.3.15.1.1"
REPORTS = dict(enumerate(["unsupported-level", "not-in-time-window", "unknown-user",
                          "unknown-engine", "wrong-digest", "decryption-error"], 1))
SYS_UPTIME = "1.3.6.1.2.1.1.3.0"
SYS_CONTACT = "1.3.6.1.2.1.1.4.0"
SYS_LOCATION = "1.3.6.1.2.1.1.6.0"
COLD_START = "1.3.6.1.6.3.1.1.5.1"
NULL = b"\x05\x00"

_ids = itertools.count(1000)


def tlv(tag, content, long_form=False):
    size = len(content)
    if size < 128 and not long_form:
        return bytes([tag, size]) + content
    octets = size.to_bytes(4 if long_form else (size.bit_length() + 7) // 8, "big")
    return bytes([tag, 0x80 + len(octets)]) + octets + content


def integer(value, tag=2):
    return tlv(tag, value.to_bytes(value.bit_length() // 8 + 1, "big", signed=True))


def octets(value):
    return tlv(4, value.encode() if isinstance(value, str) else value)


def oid(dotted):
    arcs = [int(arc) for arc in dotted.strip(".").split(".")]
    out = b""
    for arc in [arcs[0] * 40 + arcs[1]] + arcs[2:]:
        septets = [arc >> shift & 127 for shift in range(0, arc.bit_length() or 1, 7)]
        out += bytes([s | 128 for s in septets[:0:-1]] + septets[:1])
    return tlv(6, out)


def dotted(content):
    arcs, arc = [], 0
    for octet in content:
        arc = arc << 7 | octet & 127
        if octet < 128:
            arcs.append(arc)
            arc = 0
    return ".".join(map(str, list(divmod(arcs[0], 40)) + arcs[1:]))


def take(data):
    """The first value's tag and content, and what follows it."""
    size, start = data[1], 2
    if size > 127:
        start += size - 128
        size = int.from_bytes(data[2:start], "big")
    if start + size > len(data):
        raise ValueError("BER value is cut short")
    return data[0], data[start:start + size], data[start + size:]


def items(data):
    found = []
    while data:
        tag, content, data = take(data)
        found.append((tag, content))
    return found


def number(content):
    return int.from_bytes(content, "big")


@functools.lru_cache(maxsize=256)
def master_key(auth, passphrase):
    data = passphrase.encode() if isinstance(passphrase, str) else passphrase
    return hashlib.new(AUTH[auth][0], (data * (2**20 // len(data) + 1))[:2**20]).digest()


def localize(auth, master, engine):
    return hashlib.new(AUTH[auth][0], master + engine + master).digest()


@dataclasses.dataclass(frozen=True)
class User:
    name: str
    auth: str = None
    auth_pass: str = "auth-passphrase"
    priv: str = None
    priv_pass: str = "priv-passphrase"

    def but(self, **changes):
        return dataclasses.replace(self, **changes)

    @property
    def level(self):
        return "authPriv" if self.priv else "authNoPriv" if self.auth else "noAuthNoPriv"

    def line(self, token="createUser", engine=None):
        words = [token] + (["-e", "0x" + engine.hex()] if engine else []) + [self.name]
        words += [self.auth, f'"{self.auth_pass}"'] if self.auth else []
        words += [self.priv, f'"{self.priv_pass}"'] if self.priv else []
        return " ".join(words)

    def flags(self):
        """The options of snmpget and its kin."""
        words = ["-v3", "-u", self.name, "-l", self.level]
        words += ["-a", self.auth, "-A", self.auth_pass] if self.auth else []
        return words + (["-x", self.priv, "-X", self.priv_pass] if self.priv else [])

    def auth_key(self, engine):
        return localize(self.auth, master_key(self.auth, self.auth_pass), engine)

    def priv_key(self, engine):
        key = localize(self.auth, master_key(self.auth, self.priv_pass), engine)
        if len(key) < PRIV[self.priv] and self.priv in ("AES-192", "AES-256"):
            key += hashlib.new(AUTH[self.auth][0], key).digest()
        elif len(key) < PRIV[self.priv]:
            key += localize(self.auth, master_key(self.auth, key), engine)
        return key[:PRIV[self.priv]]

    def cipher(self, engine, boots, time, salt):
        key = self.priv_key(engine)
        if "DES" in self.priv:
            iv = bytes(a ^ b for a, b in zip(key[-8:], salt))
            return Cipher(TripleDES((key[:-8] * 3)[:24]), modes.CBC(iv))
        iv = boots.to_bytes(4, "big") + time.to_bytes(4, "big") + salt
        return Cipher(algorithms.AES(key), modes.CFB(iv))

    def mac(self, engine, zeroed_message):
        return hmac.digest(self.auth_key(engine), zeroed_message, AUTH[self.auth][0])


def pdu(kind=GET, bindings=((SYS_LOCATION, NULL),), request_id=None, second=0, third=0):
    encoded = b"".join(tlv(0x30, oid(name) + value) for name, value in bindings)
    return tlv(kind, integer(request_id or next(_ids)) + integer(second) + integer(third)
               + tlv(0x30, encoded))


def notification(text, kind=TRAP):
    """A coldStart that carries `text`, by which a test finds it in the receiver's log."""
    return pdu(kind, [(SYS_UPTIME, integer(1, 0x43)), ("1.3.6.1.6.3.1.1.4.1.0", oid(COLD_START)),
                      (SYS_LOCATION, octets(text))])


def encode(user, engine, body=None, boots=1, time=1, *, reportable=None, msg_id=None,
           max_size=65507, mac_len=None, salt=None, scoped=None, context_engine=None,
           long_form=False):
    """A whole message. The keyword arguments serve to make odd or wrong ones."""
    body = body or pdu()
    if reportable is None:
        reportable = body[0] not in (RESPONSE, TRAP, REPORT)
    if scoped is None:
        scoped = tlv(0x30, octets(context_engine or engine) + octets(b"") + body, long_form)
    if salt is None:
        salt = os.urandom(8) if user.priv else b""
    if user.priv:
        scoped += bytes(-len(scoped) % 8 if "DES" in user.priv else 0)
        cipher = user.cipher(engine, boots, time, (salt + bytes(8))[:8])
        scoped = tlv(4, cipher.encryptor().update(scoped), long_form)
    if mac_len is None:
        mac_len = AUTH[user.auth][1] if user.auth else 0
    flags = bool(user.auth) + 2 * bool(user.priv) + 4 * reportable
    header = tlv(0x30, integer(msg_id or next(_ids)) + integer(max_size) + octets(bytes([flags]))
                 + integer(3), long_form)

    def assemble(mac):
        fields = (octets(engine) + integer(boots) + integer(time) + octets(user.name)
                  + tlv(4, mac, long_form) + octets(salt))
        parameters = tlv(4, tlv(0x30, fields, long_form), long_form)
        return tlv(0x30, integer(3) + header + parameters + scoped, long_form)

    zeroed = assemble(bytes(mac_len))
    return assemble(user.mac(engine, zeroed).ljust(mac_len)[:mac_len]) if user.auth else zeroed


class Message:
    """A decoded message. With `user`, its MAC is checked and its PDU decrypted."""

    def __init__(self, raw, user=None):
        self.raw = raw
        _, (_, header), (_, parameters), (_, data) = items(take(raw)[1])
        (_, msg_id), _, (_, flags), _ = items(header)
        self.msg_id, self.flags = number(msg_id), flags[0]
        self.engine, boots, time, self.user, self.mac, self.salt = (
            content for _, content in items(take(parameters)[1]))
        self.boots, self.time = number(boots), number(time)
        self.kind, self.request_id, self.error, self.bindings = None, None, None, []

        if self.flags & 1 and user:
            assert self.is_signed_by(user), "the MAC is wrong"
        if self.flags & 2:
            if not user:
                return
            cipher = user.cipher(self.engine, self.boots, self.time, self.salt)
            data = take(cipher.decryptor().update(data))[1]
        self.kind, body = items(data)[2]
        (_, request_id), (_, error), _, (_, bindings) = items(body)
        self.request_id, self.error = number(request_id), number(error)
        self.bindings = [(dotted(items(b)[0][1]), items(b)[1][1]) for _, b in items(bindings)]

    def is_signed_by(self, user):
        expected = user.mac(self.engine, self.raw.replace(self.mac, bytes(len(self.mac))))
        return self.mac == expected[:AUTH[user.auth][1]]

    @property
    def outcome(self):
        """"response", or the name of the USM Report."""
        if self.kind != REPORT:
            return "response" if self.kind == RESPONSE else f"pdu {self.kind}"
        name = self.bindings[0][0]
        return REPORTS[int(name.split(".")[-2])] if name.startswith(USM_STATS) else name


def discovery(msg_id=None):
    return encode(User(""), b"", pdu(GET, []), 0, 0, msg_id=msg_id)
