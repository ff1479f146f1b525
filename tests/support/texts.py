"""A message as programs print it: name -> function of it, or of its IP packet.

The devices' layouts are reconstructions.
"""
import base64
import json
import pprint
import textwrap

from frames import link

STAMP = "Dec 20 10:15:01 host poller[4321]: "


def rows(data, form, group=1, width=48, origin=0, size=16, upper=False):
    """A dump in which `form` places the offset, the hex and the text column."""
    def line(at):
        row = data[at:at + size]
        digits = row.hex(" ", -group).ljust(width)
        return form.format(origin + at, digits.upper() if upper else digits,
                           "".join(chr(c) if 32 <= c < 127 else "." for c in row))
    return "".join(line(at) + "\n" for at in range(0, len(data), size))


def wrapped(text, width, prefix=""):
    return "".join(prefix + text[at:at + width] + "\n" for at in range(0, len(text), width))


def listed(numbers, prefix=""):
    return "".join(prefix + line + "\n" for line in textwrap.wrap(", ".join(map(str, numbers)), 60))


def paged(text, prompt):
    lines = text.splitlines(True)
    return "".join(line if n % 3 != 2 else prompt + line for n, line in enumerate(lines))


def escaped(data, form, plain=range(32, 127)):
    return "".join(chr(c) if c in plain and c not in b'"\\' else form.format(c) for c in data)


def b64(data):
    return base64.b64encode(data).decode()


def ios(packet):
    return rows(link(packet), "  {:04X}:  {}   {}", 4, 35, upper=True)


def memory(data):
    """As Cisco IOS prints a buffer: from anywhere in a row, and without the top bit as text."""
    blank = len(data) % 16
    digits = "  " * blank + data.hex().upper()
    text = " " * blank + "".join(chr(c & 127) if 32 <= c & 127 < 127 else "." for c in data)
    return "".join("%08X: %-35s  %s\n" % (
        0x0f1a2c00 + at, " ".join(digits[2 * at + n:][:8] for n in range(0, 32, 8)), text[at:][:16])
        for at in range(0, len(text), 16))


WIPE = "\b" * 9 + " " * 8 + "\b" * 9

MESSAGES = {
    "remark": lambda m: m.hex() + "   <-- this one, 12 of 34\n",
    "comment": lambda m: m.hex(" ") + "  # bad\n",
    "time stamp": lambda m: "2023-11-14 10:15:01.410 " + m.hex(" ") + "\n",
    "epoch": lambda m: "1700000000.123 rx " + m.hex() + " ok\n",
    "stuck to a word": lambda m: "payloada" + m.hex() + "\n",
    "columns": lambda m: f"1\t192.0.2.1\t40000\t{m.hex()}\t161\t3\n",
    "csv": lambda m: f'"1","Nov 14, 2023","{m.hex(":")}","161"\n',
    "json": lambda m: json.dumps({"time": 17, "data": m.hex(), "len": len(m)}) + "\n",
    "sql": lambda m: f"INSERT INTO t VALUES (7, x'{m.hex()}');\n",
    "dashes": lambda m: m.hex("-").upper() + "\n",
    "dots": lambda m: m.hex(".", -2) + "\n",
    "percent": lambda m: "GET /?q=" + "".join(f"%{c:02X}" for c in m) + " HTTP/1.1\n",
    "no zeros": lambda m: " ".join(f"{c:x}" for c in m) + "\n",
    "by field": lambda m: f"{m[:2].hex()} {m[2:5].hex()} {m[5:7].hex(' ')} {m[7:].hex()}\n",
    "one octet a line": lambda m: m.hex("\n") + "\n",
    "java casts": lambda m: "byte[] b = {\n" + listed(f"(byte)0x{c:02x}" for c in m) + "};\n",
    "go syntax": lambda m: "[]byte{" + ", ".join(map(hex, m)) + "}\n",
    "node": lambda m: f"<Buffer {m.hex(' ')}>\n",
    "c array with text": lambda m: "const unsigned char pkt1[] = { /* Packet 1 */\n" + "".join(
        "".join(f"0x{c:02x}, " for c in m[at:at + 8]) + "/* ab.12.cd */\n"
        for at in range(0, len(m), 8)) + "};\n",
    "wrapped anywhere": lambda m: wrapped(m.hex(":"), 70),
    "wrapped with a remark": lambda m: wrapped(m.hex(), 50)[:-1] + " <-- fails\n",
    "wrapped in syslog": lambda m: wrapped(m.hex(" "), 48, STAMP),
    "wrapped behind a time": lambda m: wrapped(m.hex(" "), 48, "10:15:01 "),
    "wrapped below a label": lambda m: "Hex-STRING: " + wrapped(m.hex(" ").upper(), 48),
    "wrapped and paged": lambda m: paged(wrapped(m.hex(), 40), "--More--\r        \r"),
    "text but no offsets": lambda m: rows(m, "{1}  {2}"),
    "decimal": lambda m: "GET RESPONSE OK: [" + " ".join(map(str, m)) + "]\n",
    "python list": lambda m: f"2023-11-14 10:15:01,410 got {list(m)}\n",
    "java list": lambda m: str([c - 256 * (c > 127) for c in m]) + "\n",
    "erlang": lambda m: "Packet: <<" + listed(m, "    ").replace(" ", "").rstrip() + ">>\n",
    "one number a line": lambda m: json.dumps(list(m), indent=2) + "\n",
    "bytes": lambda m: f"it's {m!r}, isn't it\n",
    "bytearray": lambda m: f"{STAMP}{bytearray(m)!r}\n",
    "bytes wrapped": lambda m: pprint.pformat(m) + "\n",
    "bytes in json": lambda m: json.dumps({"msg": f"got {m!r}"}) + "\n",
    "bytes unquoted": lambda m: "data=" + escaped(m, "\\x{:02x}", range(48, 123)) + "\n",
    "strace": lambda m: 'sendto(3, "%s", 58, 0, NULL, 0) = 58\n' % escaped(m, "\\{:03o}"),
    "json string": lambda m: json.dumps({"data": m.decode("latin-1")}) + "\n",
    "c string": lambda m: wrapped("".join(f"\\x{c:02x}" for c in m), 64, '"').replace(
        "\n", '" \\\n'),
    "base64": lambda m: b64(m) + "\n",
    "base64 wrapped": lambda m: base64.encodebytes(m).decode(),
    "base64 wrapped anywhere": lambda m: wrapped(b64(m), 61, "  "),
    "base64 in json": lambda m: json.dumps({"payload": b64(m), "port": 161}) + "\n",
    "base64 for urls": lambda m: "/m/x" + base64.urlsafe_b64encode(m).decode().rstrip("=") + "\n",
    "yaml": lambda m: "  - packet: 1\n    data: !!binary |\n" + wrapped(b64(m), 76, " " * 6),
    "pysnmp": lambda m: rows(m, "2023-11-14_10:15:01.41121 {:05}: {}", upper=True),
    "perl": lambda m: f"debug: [1] dump(): {len(m)} bytes\n" + rows(m, "[{:04}]  {}  {}"),
    "rows in syslog": lambda m: rows(m, STAMP + "{:04x}  {}  {}"),
    "rows among other lines": lambda m: rows(m, "{:04x}  {}  {}\n" + STAMP + "cache 12 of 40"),
    "rows in one line": lambda m: STAMP + rows(m, "{:04}: {}  {}").replace("\n", "#012") + "\n",
    "rows with spaces squeezed": lambda m: rows(m, "{:04x} {} {}", width=0),
    "rows of 8": lambda m: rows(m, "{:x}: {}  {}", width=23, size=8),
    "rows of 32": lambda m: rows(m, "{:06x} {}  {}", width=95, size=32),
    "netty": lambda m: "|  0  1  2  3 |\n+--+\n" + rows(m, "|{:08x}| {}|{:16}|") + "+--+\n",
    "powershell": lambda m: rows(m, "{:016X} {} {}", upper=True),
    "strace rows": lambda m: rows(m, " | {:05x}  {}  {:16} |"),
    "gdb": lambda m: "".join(f"0x{0x7ffe1000 + at:012x}:\t" + "\t".join(
        f"0x{c:02x}" for c in m[at:at + 8]) + "\n" for at in range(0, len(m), 8)),
    "a number in each prefix": lambda m: wrapped(m.hex(" "), 48, "thread 4321: "),
}

PACKETS = {
    "fortigate": lambda p: "0.104512 port1 in 192.0.2.9.5 -> 192.0.2.8.6: udp 58\n"
                           + rows(link(p), "0x{:04x}\t {}\t{}", 2, 39) + "\n",
    "fortigate without a link": lambda p: rows(p, "0x{:04x}   {}        {}", 2, 39),
    "asa": lambda p: "   1: 10:15:01.410123       192.0.2.9.5 > 192.0.2.8.6:  udp 58\n"
                     + rows(link(p), "0x{:04x}\t {}\t{}", 2, 39).rstrip() + " \n",
    "ios": lambda p: "10:15:00.123 UTC Nov 14 2023 : IPv4 LES CEF    : Gi0/1 None\n\n"
                     + rows(link(p), "{:08X}: {}  {}", 4, 35, 0x4a3c1e40, upper=True) + "\n",
    "ios from mid-row": lambda p: "10:15:00.123 UTC : IPv4 LES CEF : Tu0 None\n\n" + memory(p),
    "ios in syslog": lambda p: rows(link(p), "000123: *Nov 14 10:15:00.123: {:08X}: {}  {}", 4, 35,
                                    0x07e01a50, upper=True),
    "ios xe": lambda p: "1\n" + ios(p) + "\n",
    "more": lambda p: paged(ios(p), " --More-- " + WIPE),
    "more without backspaces": lambda p: paged(ios(p), " --More--         "),
    "more on a line of its own": lambda p: paged(ios(p), "<--- More --->\n              \n"),
    "more over telnet": lambda p: paged(ios(p), "--More--\r\0        \r\0"),
    "junos more": lambda p: paged(ios(p), "---(more 12%)---\r                \r"),
    "huawei more": lambda p: paged(ios(p), "  ---- More ----\x1b[42D" + " " * 42 + "\x1b[42D"),
    "any prompt": lambda p: paged(ios(p), "Press any key to continue (Q to quit)"),
    "a row twice": lambda p: "".join(line * (1 + (n == 3)) for n, line in
                                     enumerate(ios(p).splitlines(True))),
    "junos": lambda p: rows(b"MGC\x81\0\0" + link(p), "0x{:04x}   {}        {}", 2, 39),
    "cooked": lambda p: rows(link(p, 276), "\t0x{:04x}:  {}", 2),
    "no offsets": lambda p: "12:00:00.1 In IP\n" + rows(link(p), "\t\t\t {1}", 2),
    "k12": lambda p: "+---------+---------------+----------+\n10:15:01,410,123   ETHER\n|0   |"
                     + link(p).hex("|") + "|\n\n",
    "stream with a label": lambda p: f"{STAMP}frame={link(p).hex()} end\n",
    "stream wrapped": lambda p: wrapped(link(p).hex(), 32),
    "stream wrapped in syslog": lambda p: wrapped(link(p).hex(" "), 48, STAMP),
    "scapy": lambda p: repr(link(p)) + "\n",
    "base64 frame": lambda p: json.dumps({"packet": b64(link(p))}) + "\n",
    "decimal frame": lambda p: str(list(link(p))) + "\n",
}
