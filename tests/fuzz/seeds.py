"""Writes a fuzz target's first inputs: seeds.py TARGET FOLDER. They are the same at every run."""
import gzip
import pathlib
import runpy
import sys

import frames
import texts
import wire
import wrappings

CUT = b"CUT!"
FIN = 1
SALT = b"saltsalt"
MESSAGE = wire.encode(wire.User("ops"), b"here")


class Known(wire.User):
    """A user with the master key that judge.c gives to all."""

    def auth_key(self, engine):
        return wire.localize(self.auth, b"k" * len(super().auth_key(engine)), engine)

    def priv_key(self, engine):
        return self.auth_key(engine)[:wire.PRIV[self.priv]]


class Unsealed(wire.User):
    """Leaves the encrypting to fuzz_signed.c."""

    def cipher(self, *_):
        return self

    def encryptor(self):
        return self

    def update(self, data):
        return data


def bodies():
    counter = [(wire.USM_STATS + ".2.0", wire.integer(1, 0x41))]
    return [wire.pdu(), wire.notification("x"), wire.pdu(wire.RESPONSE),
            wire.pdu(wire.REPORT, counter)]


def encode(user, *args, **options):
    return wire.encode(user, *args, salt=SALT if user.priv else b"", **options)


def message():
    users = [Known("open"), Known("auth", "SHA-512"), Known("old", "MD5", priv="DES"),
             Known("ops", "SHA", priv="AES"), Known("keyless", "SHA")]
    for role in range(4):
        yield bytes([role]) + wire.discovery()
        for user in users:
            for engine, body in zip([b"here", b"there", b"there", b"there"], bodies()):
                yield bytes([role]) + encode(user, engine, body, 5, 1000, long_form=role == 3)


def signed():
    users = [(0, Unsealed("auth", "SHA-512")), (0, Unsealed("old", "MD5", priv="DES")),
             (1, Unsealed("ops", "SHA", priv="AES")), (2, Unsealed("ops", "SHA-256", priv="3DES"))]
    for settings in (0x04, 0x05, 0x0d, 0x15, 0x2a, 0x45, 0x03):
        for choice, user in users:
            for engines in ([b"here"] * 5, [b"far"] * 5, [b"there", b"a", b"b", b"c", b"a"]):
                for body in bodies()[:3]:
                    yield bytes([settings]) + CUT.join(
                        bytes([40, choice]) + encode(user, engine, body, 5, time)
                        for engine, time in zip(engines, (1000, 1001, 990, 1100, 800)))


def config():
    key = "0x" + "ab" * 32
    for auth, priv in zip(list(wire.AUTH) * 2, wire.PRIV):
        yield f"ops {auth} 'pass phrase' {priv} \"pass\\\"phrase\" # comment".encode()
    yield f"-M -e 0x80001f88 o\\ ps SHA256 -m {key} AES256C -l {key}".encode()
    yield f"ops SHA-256 -l {key} DES".encode()
    yield from b"relaxed ops,MD5 DES,yes,no,true,false,native,openssl,1000".split(b",")


def credentials():
    key = "0x" + "ab" * 20
    defaults = ["defSecurityName ops", "defAuthType SHA", "[snmp] defPrivType AES",
                "defPassphrase hunter2 hunter2", 'defAuthPassphrase "hunter2-hunter2"',
                f"defPrivMasterKey {key}", f"defAuthLocalizedKey {key}", "defSecurityLevel priv"]
    lines = ["createUser -e 0x8001 ops SHA hunter2-hunter2 AES hunter2-hunter2 extra",
             f"usmkitUser ops SHA -l {key} 3DES", "includeFile other.conf", "\n".join(defaults),
             f'usmUser 1 3 0x8001 "ops" "ops" NULL .1.3.6.1.6.3.10.1.1.3 {key} '
             f'.1.3.6.1.6.3.10.1.2.4 {key} ""',
             '8001,"ops","SHA1","hunter2\\x22hunter2","AES256","hunter2-hunter2"',
             ',"ops","SHA2-256","hunter2-hunter2","AES192","hunter2-hunter2","AGENT++"']
    yield from (line.encode() for line in lines)
    yield CUT.join(line.encode() for line in lines + defaults[:4])
    yield "\r\n".join(lines).encode("utf-16")


def packet():
    stream = MESSAGE * 3
    segments = [frames.tcp(b"", 99, frames.SYN), frames.tcp(stream[:30], 100),
                frames.tcp(stream[90:], 190), frames.tcp(stream[30:100], 130),
                frames.tcp(b"", 100 + len(stream), FIN)]
    for ends in ({}, {"src": "2001:db8::1", "dst": "2001:db8::2"}):
        for link in (frames.ETHERNET, frames.SLL, frames.SLL2, frames.NULL):
            for packets in ([frames.ip(frames.udp(MESSAGE), **ends)],
                            frames.fragments(frames.udp(MESSAGE), 48, **ends)[::-1],
                            [frames.ip(segment, **ends) for segment in segments]):
                yield link.to_bytes(2, "big") + CUT.join(
                    b"\1\0" + frames.link(p, link, [0x8100]) for p in packets)
    inner = [*frames.fragments(frames.udp(MESSAGE), 48), frames.ip(frames.udp(MESSAGE))]
    inner.append(frames.ip((1, b"\3\3" + bytes(6) + inner[-1])))
    for link, wrap in [*wrappings.LINKS.values(), *wrappings.TUNNELS.values()]:
        yield link.to_bytes(2, "big") + CUT.join(b"\1\0" + wrap(p) for p in inner)


def dump():
    rows = texts.rows
    frame = frames.link(frames.ip(frames.udp(MESSAGE)))
    banner = f"Received {len(MESSAGE)} byte packet from UDP: [192.0.2.1]:1024->[192.0.2.2]:161\n"
    for text in (MESSAGE.hex(), MESSAGE.hex(":"), ", ".join(f"0x{n:02x}" for n in MESSAGE),
                 rows(frame, "{:04x}  {:48}  {}"), rows(MESSAGE, "{:08x}: {:40} {}", 2),
                 rows(frame[14:], "\t0x{:04x}:  {}", 2), banner + rows(MESSAGE, "{:04}: {}    {}"),
                 f"Sending {len(MESSAGE)} bytes to UDP/IPv6: [::1]:161\n"
                 + rows(MESSAGE, "{:04}: {}"),
                 rows(MESSAGE[:32], "{:08x}  {}  |{}|") + "*\n00000050  00\n"):
        for encoding in ("ascii", "utf-8-sig", "utf-16"):
            yield b"\6" + text.encode(encoding)
    for forms, octets in (texts.MESSAGES, MESSAGE), (texts.PACKETS, frame[14:]):
        yield from (b"\x50" + form(octets).encode() * 2 for form in forms.values())
    yield (f'\x50"layers": {{\n"frame_raw": "{frame.hex()}"\n"frame.number": "7"\n"ip.src": "::1"\n'
           f'"frame.time_epoch": "1.5"\n"udp.srcport": "5"\n"udp.payload": "{MESSAGE.hex(":")}"\n'
           f'Frame 9: x\nData: {MESSAGE[:30].hex()}…\nFrame (9 bytes):\n').encode()
    yield f"\x50Node 0: 192.0.2.1:5\nNode 1: [::1]:161\n\t{MESSAGE.hex()}\n=====\n".encode()


def file():
    packet = frames.ip(frames.udp(MESSAGE))
    blocks = (frames.block(3, len(packet).to_bytes(4, "little") + packet)
              + frames.block(0xbad, packet)
              + frames.block(2, frames.packet_block(packet)[8:-4]))
    options = b"\x09\0\1\0\x89\0\0\0\x0e\0\x08\0" + bytes(8)
    for data in (frames.pcap([packet]), frames.pcap([packet], order=">", magic=0xa1b23c4d),
                 frames.pcapng([(frames.RAW, [packet])], options=options) + blocks
                 + frames.pcapng([(0, []), (frames.ETHERNET, [frames.link(packet)])], ">"),
                 MESSAGE + b"\n" + MESSAGE, frames.link(packet), MESSAGE.hex().encode(),
                 b"snoop" + bytes(20)):
        yield data
        yield gzip.compress(data[:40], 0, mtime=0) + gzip.compress(data[40:], mtime=0)


def http_digest():
    yield (b'Negotiate ab==, HMACDigest realm="a\\"b", snonce="1", domain="/a http://c:80/", '
           b'reason=stale, algorithm=HMAC-MD5, pw-algorithm="MD5", salt="s", Basic realm="r"')
    yield (b'HMACDigest username="u", realm="r", cnonce="c", snonce="s", uri=/a?b, '
           b'created="2006-04-06T00:00:00Z", response="0a", headers="A B "')


if __name__ == "__main__":
    target, folder = sys.argv[1:]
    own_file = pathlib.Path(__file__).with_name(f"seeds_{target}.py")
    make = runpy.run_path(own_file)["seeds"] if own_file.exists() else globals().get(target, list)
    for number, seed in enumerate(make()):
        (pathlib.Path(folder) / f"seed-{number}").write_bytes(seed)
