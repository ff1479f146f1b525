"""Builds frames and capture files, and runs `usmkit verify` on them."""
import dataclasses
import ipaddress
import json
import struct
import subprocess

import lab
import wire

ENGINE = lab.engine_id(1)
OPS = wire.User("ops", "SHA", priv="AES")
MANAGER, AGENT = "192.0.2.1", "192.0.2.2"
MANAGER6, AGENT6 = "2001:db8::1", "2001:db8::2"
ETHERNET, NULL, RAW, LOOP, SLL, SLL2 = 1, 0, 101, 108, 113, 276
SYN, ACK = 2, 16


def request(user=OPS, size=0, engine=ENGINE, **options):
    """A message with about `size` octets more than the least."""
    body = wire.pdu(wire.SET, [(wire.SYS_CONTACT, wire.octets(b"x" * size))])
    return wire.encode(user, engine, body, **options)


def udp(payload, ports=(40000, 161)):
    return 17, struct.pack(">HHHH", *ports, 8 + len(payload), 0) + payload


def tcp(payload, sequence, flags=ACK, ports=(40000, 161)):
    header = struct.pack(">HHIIBBHHH", *ports, sequence % 2**32, 0, 5 << 4, flags, 65535, 0, 0)
    return 6, header + payload


def ip(segment, src=MANAGER, dst=AGENT, fragment=None):
    """`segment` is (protocol, octets), and `fragment` (ID, offset, whether more follow)."""
    protocol, payload = segment
    addresses = ipaddress.ip_address(src).packed + ipaddress.ip_address(dst).packed
    name, offset, more = fragment or (0, 0, False)
    if ":" not in src:
        return struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(payload), name, more << 13 | offset // 8,
                           64, protocol, 0) + addresses + payload
    if fragment:
        protocol, payload = 44, struct.pack(">BBHI", protocol, 0, offset | more, name) + payload
    return struct.pack(">IHBB", 6 << 28, len(payload), protocol, 64) + addresses + payload


def with_checksum(packet):
    """ip() leaves it out, as offloading does."""
    if packet[0] >> 4 == 6:
        return packet
    total = sum(struct.unpack(">10H", packet[:20])) % 0xffff
    return packet[:10] + struct.pack(">H", 0xffff - total) + packet[12:]


def fragments(segment, size, name=7, **ends):
    protocol, whole = segment
    return [ip((protocol, whole[at:at + size]), fragment=(name, at, at + size < len(whole)), **ends)
            for at in range(0, len(whole), size)]


def link(packet, kind=ETHERNET, tags=()):
    is_v6 = packet[0] >> 4 == 6
    ether_type = b"\x86\xdd" if is_v6 else b"\x08\x00"
    family = 30 if is_v6 else 2
    vlans = b"".join(struct.pack(">HH", tag, 5) for tag in tags)
    return {ETHERNET: b"\x02" * 12 + vlans + ether_type, SLL: bytes(14) + vlans + ether_type,
            SLL2: ether_type + bytes(18), NULL: struct.pack("<I", family),
            LOOP: struct.pack(">I", family), RAW: b""}[kind] + packet


def pcap(frames, kind=RAW, snap=262144, order="<", magic=0xa1b2c3d4):
    """A frame is its octets, or (seconds, octets)."""
    parts = [struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, snap, kind)]
    for frame in frames:
        seconds, frame = frame if isinstance(frame, tuple) else (0, frame)
        kept = frame[:snap]
        parts.append(struct.pack(order + "IIII", seconds, 0, len(kept), len(frame)) + kept)
    return b"".join(parts)


def block(kind, body, order="<"):
    """Of pcapng."""
    body += bytes(-len(body) % 4)
    size = struct.pack(order + "I", len(body) + 12)
    return struct.pack(order + "I", kind) + size + body + size


def packet_block(frame, interface=0, stamp=0, order="<"):
    head = struct.pack(order + "5I", interface, *divmod(stamp, 2**32), len(frame), len(frame))
    return block(6, head + frame, order)


def pcapng(interfaces, order="<", options=b""):
    """`interfaces` is a list of (link type, frames). Each is described just before its frames."""
    out = block(0x0a0d0d0a, struct.pack(order + "IHHq", 0x1a2b3c4d, 1, 0, -1), order)
    for number, (kind, frames) in enumerate(interfaces):
        out += block(1, struct.pack(order + "HHI", kind, 0, 262144 - number) + options, order)
        out += b"".join(packet_block(frame, number, order=order) for frame in frames)
    return out


def capture(*messages):
    """Each message in a datagram of its own."""
    return pcap([ip(udp(message)) for message in messages])


@dataclasses.dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def verdicts(self):
        return [row["verdict"] for row in self.rows]

    @property
    def ends(self):
        return [[row["src"], row["dst"]] for row in self.rows]

    @property
    def frames(self):
        return [row["frame"] for row in self.rows]

    @property
    def hint(self):
        return self.rows[-1]["hint"]


def usmkit(*args, stdin=b""):
    done = subprocess.run([lab.USMKIT, *args], capture_output=True, timeout=lab.PATIENCE,
                          input=stdin.encode() if isinstance(stdin, str) else stdin)
    assert done.returncode in (0, 1, 2), done.stderr
    return Result(done.returncode, done.stdout.decode(), done.stderr.decode(errors="replace"))


def summary(data, *args, user=OPS):
    return usmkit("verify", *(user.flags() if user else []), *args, "-", stdin=data)


def verify(data, *args, user=OPS):
    return summary(data, "--json", *args, user=user)


def tool(*command, stdin=b""):
    """The output of tshark, xxd or the like."""
    return subprocess.run(command, input=stdin, capture_output=True, check=True,
                          timeout=4 * lab.PATIENCE).stdout


# A discovery, a poll and its answer, and a poll with the wrong passphrase, as (message, way out).
EXCHANGE = [
    (wire.discovery(7), True), (request(salt=b"saltsalt", msg_id=8), True),
    (wire.encode(OPS, ENGINE, wire.pdu(wire.RESPONSE, [(wire.SYS_LOCATION, wire.octets("x" * 90))]),
                 salt=b"'\\\"/* |.", msg_id=8), False),
    (request(OPS.but(auth_pass="quite another one"), salt=b"ab cd ef", msg_id=9), True)]
VERDICTS = ["unauthenticated", "ok", "ok", "wrong-digest"]


def packets(exchange=EXCHANGE, ends=(MANAGER, AGENT)):
    return [ip(udp(message), *ends) if is_out else ip(udp(message, (161, 40000)), *ends[::-1])
            for message, is_out in exchange]


def ends_of(exchange=EXCHANGE, ends=(MANAGER, AGENT)):
    """As the JSON gives them."""
    there = [f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
             for host, port in zip(ends, (40000, 161))]
    return [there if is_out else there[::-1] for _, is_out in exchange]
